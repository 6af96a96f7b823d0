//! `svd` and `range --singular`.

use radiipol::io::SvdReport;
use radiipol::{Precision, RigorousScalar, SingularValues};

use super::arguments::Search;
use super::arithmetic::{self, Task};
use super::input::{self, Input};
use super::search::{self, Job};
use super::{Fault, Host, blame};

/// With up to this many rows and columns together, `svd` searches the box of a wide matrix.
const SEARCH_UP_TO: usize = 16;
/// It then tests this many boxes unless there is a budget: a second's work at most.
const BOXES: u64 = 4000;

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
        let is_sharp = |own: &radiipol::Ball<S::Float>| {
            radiipol::Bound::scale_up(own.radius(), 50) <= own.mignitude()
        };
        Ok(Answer {
            report: SvdReport::new(&all),
            text: all.to_string(),
            values: all.values().iter().map(radiipol::Ball::to_binary64).collect(),
            is_sharp: all.values().iter().all(is_sharp),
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
    const BITS: [u32; 3] = [128, 384, 1024];
    let options = &task.arguments.common;
    let is_wanted =
        options.precision == Some(super::arguments::Bits::Auto) && !task.input.is_wide(options);
    for bits in BITS {
        if is_wanted && !answer.as_ref().is_ok_and(|own| own.is_sharp) {
            answer = task.run::<radiipol::BigBall>(Precision::new(bits).unwrap_or(Precision::MAX));
        }
    }
    answer
}
