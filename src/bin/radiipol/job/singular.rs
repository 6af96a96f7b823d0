//! `svd` and `range --singular`.

use radiipol::io::SvdReport;
use radiipol::{Bound, Precision, RigorousScalar, SingularValues};

use super::arguments::{Backend, Bits, Search};
use super::arithmetic::{self, Task};
use super::input::{self, Input};
use super::search::{self, Job};
use super::{Fault, Host, blame};

/// With up to this many rows and columns together, `svd` searches the box of a wide matrix.
const SEARCH_UP_TO: usize = 16;
/// It then tests this many boxes unless there is a budget: a second's work at most.
const BOXES: u64 = 4000;
/// The precisions that `--precision auto` tries after doubles.
const AUTO_BITS: [u32; 3] = [128, 384, 1024];
/// A value is sharp if its radius is this many bits below it, which is 15 digits.
const SHARP_BITS: i64 = 50;
/// And it is poor if it lacks even this many, which is 6 digits.
const POOR_BITS: i64 = 20;

struct Bounding<'a, H> {
    input: &'a Input,
    arguments: &'a Search,
    is_range: bool,
    host: &'a H,
}

/// The singular values, in any precision.
pub struct Answer {
    pub report: SvdReport,
    pub text: String,
    /// Rounded outward to doubles.
    #[allow(dead_code, reason = "only the Python package has arrays")]
    pub values: Vec<radiipol::Ball>,
    /// Whether each value has its first 15 digits.
    #[cfg_attr(not(feature = "many-digits"), allow(dead_code, reason = "there are no more bits"))]
    is_sharp: bool,
}

impl<H> Bounding<'_, H> {
    /// Whether `--precision auto` was not given, and would go beyond this precision.
    fn auto_may_help(&self, precision: Precision) -> bool {
        let options = &self.arguments.common;
        cfg!(feature = "many-digits")
            && options.precision != Some(Bits::Auto)
            && !self.input.is_wide(options)
            && AUTO_BITS.iter().any(|bits| *bits > precision.bits())
    }
}

impl<H: Host> Task for &Bounding<'_, H> {
    type Output = Answer;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Answer, Fault> {
        let Bounding { input, arguments: Search { common: options, budget }, is_range, host } =
            *self;
        let is_small = input.shape().0 + input.shape().1 <= SEARCH_UP_TO;
        let all = if is_range
            || (input.is_wide(options) && (is_small || budget.is_some()) && !options.hermitian)
        {
            let family = input.clone().into_family(options)?;
            Job::new(&family, options, budget.or((!is_range).then_some(BOXES)), host)
                .watched(|own| own.precision(precision).svd::<S>(&family))?
        } else {
            let matrix = input.enclose::<S>(options, precision)?.0;
            SingularValues::with(&matrix, &search::products(options))
                .map_err(blame(input::problem(options)))?
        };
        let all_have = |bits| {
            all.values().iter().all(|value| value.radius().scale_up(bits) <= value.mignitude())
        };
        let mut text = all.to_string();
        if !all_have(POOR_BITS) && self.auto_may_help(precision) {
            text += "\n\nSome values have few digits or none. They may be zero, or the precision too low to tell.\n\
                     Try --precision auto";
            text += if options.backend == Backend::Ball { "." } else { " with --backend ball." };
        }
        Ok(Answer {
            report: SvdReport::new(&all),
            text,
            values: all.values().iter().map(radiipol::Ball::to_binary64).collect(),
            is_sharp: all_have(SHARP_BITS),
        })
    }
}

pub fn run(arguments: &Search, is_range: bool, host: &impl Host) -> Result<Answer, Fault> {
    let options = &arguments.common;
    if options.pencil.is_some() || options.plot.is_some() {
        return Err(Fault("--pencil and --plot do not apply to singular values".into()));
    }
    let input = Input::read(options, false, host)?;
    let task = &Bounding { input: &input, arguments, is_range, host };
    let answer = arithmetic::run(options, task);
    #[cfg(feature = "many-digits")]
    let answer = escalate(task, answer);
    let mut answer = answer?;
    if is_range {
        answer.report.kind = "range".into();
    }
    Ok(answer)
}

/// With `--precision auto`, adds bits until each value of a single matrix is sharp. A zero never is.
#[cfg(feature = "many-digits")]
fn escalate(
    task: &Bounding<'_, impl Host>,
    mut answer: Result<Answer, Fault>,
) -> Result<Answer, Fault> {
    let options = &task.arguments.common;
    let is_wanted = options.precision == Some(Bits::Auto) && !task.input.is_wide(options);
    for bits in AUTO_BITS {
        if is_wanted && !answer.as_ref().is_ok_and(|own| own.is_sharp) {
            let precision = Precision::new(bits).unwrap_or(Precision::MAX);
            match task.run::<radiipol::BigBall>(precision) {
                Err(Fault(cause)) if answer.is_ok() => {
                    task.host.tell(format!("the precision was not raised: {cause}"));
                    break;
                }
                finer => answer = finer,
            }
        }
    }
    answer
}
