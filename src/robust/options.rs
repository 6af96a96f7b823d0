//! The options of a search, and what every question makes of them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::covering::jobs::{Crew, Helpers};
use super::piece::Piece;
use super::search::{Budget, Search};
use super::working::WorkingFamily;
use crate::Error;
use crate::eigen::{Property, Solver};
use crate::family::Unknowns;
use crate::matrix::{Context, Options};
use crate::progress::{Observer, Progress};
use crate::scalar::{Float, Precision, RigorousScalar, check_environment};

/// The options of a search over a box.
///
/// The budget counts work and not time, so an answer is the same on any number of threads.
///
/// ```
/// use radiipol::{Ball, Decider, Family, Property};
///
/// let family = "[-3 -2; 1 0]".parse::<Family>()?.widen("1")?;
/// let decision = Decider::new().margin(true).decide::<Ball>(&family, Property::Hurwitz)?;
/// let margin = decision.margin().unwrap();
/// assert!(0.333 < margin.lower() && margin.upper() < Some(0.334));
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Decider {
    pub(super) options: Options,
    precision: Precision,
    pub(super) boxes: Option<u64>,
    pub(super) margin: bool,
    pub(super) fixed: Vec<String>,
    pub(super) except: usize,
    pub(super) tolerance: Option<f64>,
    pub(super) piece: Option<Piece>,
    cancel: Option<Arc<AtomicBool>>,
    observer: Observer,
    helpers: Option<Arc<dyn Helpers>>,
}

impl Default for Decider {
    fn default() -> Self {
        Self::new()
    }
}

impl Decider {
    /// The defaults, as in [`decide`](crate::decide) and [`range`](crate::range).
    pub fn new() -> Self {
        Self {
            options: Options::new(),
            precision: Precision::BINARY64,
            boxes: None,
            margin: false,
            fixed: Vec::new(),
            except: 0,
            tolerance: None,
            piece: None,
            cancel: None,
            observer: Observer::default(),
            helpers: None,
        }
    }

    /// Chooses the products and the threads.
    pub fn options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// The working precision, for a backend that has a choice.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// The most boxes to test. By default the work is limited instead, to about ten seconds' worth
    /// on one core. That allows no search above an order of about 600, and only one test of the whole box.
    pub fn budget(self, boxes: u64) -> Self {
        Self { boxes: Some(boxes), ..self }
    }

    /// Whether a decision brackets the [`Margin`](super::Margin) too.
    pub fn margin(self, margin: bool) -> Self {
        Self { margin, ..self }
    }

    /// The margin leaves the range of this parameter as it is, as for a wave number. It may be repeated.
    pub fn fixed(mut self, name: impl Into<String>) -> Self {
        self.fixed.push(name.into());
        self
    }

    /// Asks Hurwitz or Schur stability of all eigenvalues but at most this many, as where a conserved
    /// quantity puts one at 0.
    ///
    /// ```
    /// use radiipol::{Ball, Decider, Family, Property, robust::Outcome};
    ///
    /// let pool: Family = "a = [1, 2]; b = [1, 3]; A = [-a, b; a, -b]".parse()?;
    /// let decision = Decider::new().except(1).decide::<Ball>(&pool, Property::Hurwitz)?;
    /// assert_eq!((decision.outcome(), decision.zeros()), (Outcome::Holds, 1));
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    pub fn except(self, count: usize) -> Self {
        Self { except: count, ..self }
    }

    /// Each end of a range is refined until its outer and its inner bound agree to this share of its own
    /// size, or the budget is spent. The default is 1e-3. A narrow range is refined further, and so is
    /// any while that is cheap.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    pub(crate) fn check_tolerance(&self) -> Result<(), Error> {
        match self.tolerance.filter(|share| !(*share > 0.0 && share.is_finite())) {
            Some(share) => Err(Error::value(format!(
                "the tolerance must be a positive number, and is {share}"
            ))),
            None => Ok(()),
        }
    }

    /// Restricts a decision to one piece of the box. Its witness may still lie anywhere.
    pub fn piece(self, piece: Piece) -> Self {
        Self { piece: Some(piece), ..self }
    }

    /// Ends the search soon after the flag is set, with what is proved by then.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `hook` as the budget is spent. It must not change the floating-point mode.
    pub fn on_progress(self, hook: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Observer(Some(Arc::new(hook))), ..self }
    }

    pub(crate) fn observed_by(self, observer: &Observer) -> Self {
        Self { observer: observer.clone(), ..self }
    }

    pub(crate) fn helped_by(self, helpers: Option<Arc<dyn Helpers>>) -> Self {
        Self { helpers, ..self }
    }

    /// The helpers for a search of this family, whose map is `over` these coordinates if it has one.
    pub(super) fn crew<'a, F: Float>(
        &self,
        working: &'a WorkingFamily<'a, F>,
        over: &[usize],
    ) -> Option<Crew<'a, F>> {
        Some(Crew::new(self.helpers.clone()?, working, over))
    }

    /// The context of every test. It uses one thread, so that a test gives the same numbers however
    /// many run at once.
    pub(super) fn context<S: RigorousScalar>(&self) -> Context<S::Float> {
        let precision = S::one().to_ball().with_precision(self.precision).precision();
        Context::new::<S>(&self.options.clone().threads(1), precision)
    }

    pub(super) fn working<'a, S: RigorousScalar>(
        &self,
        unknowns: &'a Unknowns,
    ) -> Result<WorkingFamily<'a, S::Float>, Error> {
        check_environment()?;
        let solver =
            Solver::new().options(&self.options).threads(1).vectors(false).tighten_up_to(0);
        if unknowns.counted() == 0 && unknowns.order() > 0 {
            return Err(Error::value("no regular member has a finite eigenvalue"));
        }
        WorkingFamily::new(unknowns, &self.context::<S>(), &solver, Solver::solve_exact::<S>)
    }

    /// Likewise for a question about this property.
    pub(super) fn working_on<'a, S: RigorousScalar>(
        &self,
        unknowns: &'a Unknowns,
        property: Property,
    ) -> Result<WorkingFamily<'a, S::Float>, Error> {
        let (working, count) = (self.working::<S>(unknowns)?, unknowns.counted());
        let cause = match (self.except, property) {
            (0, _) => return Ok(working),
            (except, Property::Hurwitz | Property::Schur) if except < count => {
                return Ok(WorkingFamily { except, ..working });
            }
            (except, Property::Hurwitz | Property::Schur) => {
                format!(
                    "the exceptions must be fewer than the {count} eigenvalues, and are {except}"
                )
            }
            _ => "only Hurwitz and Schur stability have exceptions".into(),
        };
        Err(Error::value(cause).advise("check {except}"))
    }

    pub(super) fn allowance<F: Float>(&self, working: &WorkingFamily<'_, F>) -> Budget {
        Budget::new(self.boxes, working, self.cancel.clone(), self.observer.clone())
    }

    pub(super) fn search<'a, F: Float>(&self, working: &'a WorkingFamily<'a, F>) -> Search<'a, F> {
        Search::new(working, self.allowance(working), self.options.threads)
    }
}
