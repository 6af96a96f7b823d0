//! `svd` and `range --singular`.

use radiipol::io::SvdReport;
use radiipol::{Precision, RigorousScalar, SingularValues};

use crate::arguments::Search;
use crate::arithmetic::{self, Task};
use crate::input::{self, Input};
use crate::search::{self, Job};
use crate::{Fault, blame, output};

/// With up to this many rows and columns together, `svd` searches the box of a wide matrix.
const SEARCH_UP_TO: usize = 16;
/// It then tests this many boxes unless there is a budget: a second's work at most.
const BOXES: u64 = 4000;

#[derive(Clone, Copy)]
struct Bounding<'a> {
    input: &'a Input,
    arguments: &'a Search,
    is_range: bool,
}

/// The report and the text, and whether each value has its first 15 digits.
type Answer = (SvdReport, String, bool);

impl Task for Bounding<'_> {
    type Output = Answer;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Answer, Fault> {
        let Self { input, arguments: Search { common: options, budget }, is_range } = self;
        let is_small = input.shape().0 + input.shape().1 <= SEARCH_UP_TO;
        let all = if is_range
            || (input.is_wide(options) && (is_small || budget.is_some()) && !options.hermitian)
        {
            let family = input.clone().into_family(options)?;
            let decider = search::decider(options, budget.or((!is_range).then_some(BOXES)));
            Job { family: &family, decider: &decider, options }
                .watched(|own| own.precision(precision).svd::<S>(&family))?
        } else {
            let matrix = input.enclose::<S>(options, precision)?.0;
            SingularValues::with(&matrix, &search::products(options))
                .map_err(blame(input::problem(options)))?
        };
        let is_sharp = |own: &radiipol::Ball<S::Float>| {
            radiipol::Bound::scale_up(own.radius(), 50) <= own.mignitude()
        };
        Ok((SvdReport::new(&all), all.to_string(), all.values().iter().all(is_sharp)))
    }
}

/// Whether every bound is finite.
pub fn run(arguments: &Search, is_range: bool) -> Result<bool, Fault> {
    let options = &arguments.common;
    if options.pencil.is_some() || options.plot.is_some() {
        return Err(Fault("--pencil and --plot do not apply to singular values".into()));
    }
    arithmetic::check(options)?;
    let input = Input::read(options, false)?;
    let task = Bounding { input: &input, arguments, is_range };
    let answer = arithmetic::run(options, task);
    #[cfg(feature = "many-digits")]
    let answer = escalate(task, answer);
    let (mut report, text, _) = answer?;
    if is_range {
        report.kind = "range".into();
    }
    output::report(options.json, &report, &text)?;
    Ok(report.singular_values.iter().all(|ends| ends[1] != "Infinity"))
}

/// With `--precision auto`, adds bits until each value of a single matrix is sharp. A zero never is.
#[cfg(feature = "many-digits")]
fn escalate(task: Bounding<'_>, mut answer: Result<Answer, Fault>) -> Result<Answer, Fault> {
    const BITS: [u32; 3] = [128, 384, 1024];
    let options = &task.arguments.common;
    let is_wanted =
        options.precision == Some(crate::arguments::Bits::Auto) && !task.input.is_wide(options);
    for bits in BITS {
        if is_wanted && !answer.as_ref().is_ok_and(|own| own.2) {
            answer = task.run::<radiipol::BigBall>(Precision::new(bits).unwrap_or(Precision::MAX));
        }
    }
    answer
}
