//! The entry points. They take from the search only what carries its own proof.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::covering::Proof;
use super::decision::{Decision, Margin, Reason, Run};
use super::dominance;
use super::goal::{Goal, Measure};
use super::piece::Piece;
use super::ranges::{Range, Ranges};
use super::search::{Budget, End, Search};
use super::setting::{Setting, SolveExact};
use super::value_set::ValueSet;
use super::witness::{self, Witness};
use crate::Error;
use crate::eigen::{Property, Solver, Spectrum, Verdict};
use crate::family::{Family, Frame, Member, Unknowns};
use crate::matrix::{Multiplier, Options};
use crate::progress::{Observer, Progress};
use crate::scalar::text::Number;
use crate::scalar::{Ball, Float, Precision, RigorousScalar, check_environment, compiled};

/// Proves that every member of the family has the property, or finds a member that is proved to
/// lack it. The question is NP-hard, so it may stay undecided. [`Decider`] has the options.
///
/// # Errors
/// A matrix is not square or out of range, Hermitian members were asked for and there are none, or
/// positive definiteness was asked without Hermitian members, or with a B that is not definite.
pub fn decide(family: &Family, property: Property) -> Result<Decision, Error> {
    Decider::new().decide::<Ball>(family, property)
}

/// Outer and inner bounds on the real and imaginary parts of the eigenvalues of all members, and on
/// each ordered eigenvalue of Hermitian members.
///
/// ```
/// let spring: radiipol::Family = "[0 1; [-9, -4] -2]".parse()?;
/// let ranges = radiipol::range(&spring)?;
/// let ([_, outer], [_, inner]) = (ranges.imaginary_parts().outer(), ranges.imaginary_parts().inner());
/// assert!(2.828 < inner && outer < 2.831);
/// # Ok::<(), radiipol::Error>(())
/// ```
///
/// # Errors
/// As for [`decide`], or if the matrix is empty.
pub fn range(family: &Family) -> Result<Ranges, Error> {
    Decider::new().range::<Ball>(family)
}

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
    options: Options,
    precision: Precision,
    boxes: Option<u64>,
    margin: bool,
    piece: Option<Piece>,
    cancel: Option<Arc<AtomicBool>>,
    observer: Observer,
}

impl Default for Decider {
    fn default() -> Self {
        Self::new()
    }
}

impl Decider {
    /// The defaults, as in [`decide`] and [`range`].
    pub fn new() -> Self {
        Self {
            options: Options::new(),
            precision: Precision::BINARY64,
            boxes: None,
            margin: false,
            piece: None,
            cancel: None,
            observer: Observer::default(),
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

    /// Whether a decision brackets the [`Margin`] too.
    pub fn margin(self, margin: bool) -> Self {
        Self { margin, ..self }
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

    /// [`decide`] in the backend `S`.
    ///
    /// # Errors
    /// As for [`decide`], or if a piece is not one of this family or comes with a margin, or if a
    /// margin for Hermitian members is asked about midpoints that are not Hermitian.
    pub fn decide<S: RigorousScalar>(
        &self,
        family: &Family,
        property: Property,
    ) -> Result<Decision, Error> {
        type Decide<F> = fn(&Decider, &Setting<'_, F>, Property) -> Result<Decision, Error>;
        let unknowns = Unknowns::new(family)?;
        compiled!(decide_in::<S::Float> as Decide)(self, &self.setting::<S>(&unknowns)?, property)
    }

    /// [`range`] in the backend `S`.
    ///
    /// # Errors
    /// As for [`range`].
    pub fn range<S: RigorousScalar>(&self, family: &Family) -> Result<Ranges, Error> {
        type Bound<F> = fn(&Decider, &Setting<'_, F>) -> Result<Ranges, Error>;
        let unknowns = Unknowns::new(family)?;
        compiled!(range_in::<S::Float> as Bound)(self, &self.setting::<S>(&unknowns)?)
    }

    /// Halves a piece along the unknown that seems to matter most there. It is `None` if nothing is
    /// left to halve.
    ///
    /// # Errors
    /// As for [`Decider::decide`].
    pub fn split(
        &self,
        family: &Family,
        property: Property,
        piece: &Piece,
    ) -> Result<Option<[Piece; 2]>, Error> {
        let unknowns = Unknowns::new(family)?;
        let setting = self.setting::<Ball>(&unknowns)?;
        let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
        let unknown =
            self.search(&setting).most_sensitive(Goal::of(property, unknowns.order()), &sides);
        Ok(unknown.and_then(|unknown| piece.halves(unknown)))
    }

    /// The cells of a family with two unknowns, with the verdict on each.
    #[cfg(feature = "plot")]
    pub(crate) fn map(
        &self,
        unknowns: &Unknowns,
        property: Property,
    ) -> Result<Vec<super::covering::Tile>, Error> {
        let setting = self.setting::<Ball>(unknowns)?;
        Ok(self.search(&setting).map(Goal::of(property, unknowns.order())))
    }

    fn setting<'a, S: RigorousScalar>(
        &self,
        unknowns: &'a Unknowns,
    ) -> Result<Setting<'a, S::Float>, Error> {
        check_environment()?;
        let precision =
            S::exact(1.0).to_ball().with_precision(self.precision).centre().re.precision();
        let options = self.options.clone().threads(1);
        let solve_exact: SolveExact<S::Float> = Solver::solve_exact::<S>;
        let frame = Frame::new(unknowns, precision)?;
        Ok(Setting {
            value_set: ValueSet::new(&frame),
            frame,
            multiplier: Multiplier::new::<S>(&options, precision),
            solver: Solver::new().options(&options).vectors(false).tighten_up_to(0),
            solve_exact,
        })
    }

    fn allowance<F: Float>(&self, setting: &Setting<'_, F>) -> Budget {
        Budget::new(self.boxes, setting, self.cancel.clone(), self.observer.clone())
    }

    fn search<'a, F: Float>(&self, setting: &'a Setting<'a, F>) -> Search<'a, F> {
        Search::new(setting, self.allowance(setting), self.options.threads)
    }
}

fn foreign_piece() -> Error {
    Error::value("the piece is not one of this family")
}

fn run<F: Float>(setting: &Setting<'_, F>, boxes: u64) -> Run {
    let (unknowns, multiplier) = (setting.unknowns(), &setting.multiplier);
    Run {
        order: unknowns.order(),
        hermitian: unknowns.hermitian,
        pencil: unknowns.is_pencil(),
        backend: multiplier.backend.name,
        products: multiplier.products,
        precision: multiplier.precision,
        boxes,
    }
}

/// Whether the midpoint is Hermitian, with a definite B if it has one.
fn has_real_spectrum_at_midpoint<F: Float>(setting: &Setting<'_, F>) -> bool {
    let unknowns = setting.unknowns();
    let spectrum = || setting.spectrum_over(1.0, &vec![(0.0, 0.0); unknowns.count()]);
    unknowns.hermitian
        && (!unknowns.is_pencil() || spectrum().is_some_and(|own| own.ordered().is_some()))
}

/// Why a covering would not answer this question, if it would not.
fn objection<F: Float>(
    decider: &Decider,
    setting: &Setting<'_, F>,
    property: Property,
) -> Option<&'static str> {
    let (unknowns, is_about_sign) = (setting.unknowns(), property == Property::PositiveDefinite);
    if is_about_sign && !unknowns.hermitian {
        Some("positive definiteness is a property of Hermitian members; say --hermitian")
    } else if is_about_sign && !has_real_spectrum_at_midpoint(setting) {
        Some("positive definiteness of a pencil needs a B whose midpoint is proved definite")
    } else if is_about_sign && unknowns.is_pencil() && decider.piece.is_some() {
        Some("positive definiteness of a pencil is about the whole box, and not a piece")
    } else if decider.margin && decider.piece.is_some() {
        Some("a margin is about the whole box, and not a piece")
    } else if decider.margin && !unknowns.is_centred {
        Some("a margin for Hermitian members needs Hermitian midpoints")
    } else {
        None
    }
}

/// The decision for a matrix that is too large to search: by its diagonal, or by the regions of `eig`.
fn decide_at_once<F: Float>(
    decider: &Decider,
    setting: &Setting<'_, F>,
    property: Property,
    sides: &[(f64, f64)],
) -> Decision {
    let (unknowns, goal) = (setting.unknowns(), Goal::of(property, setting.unknowns().order()));
    let verdict = match setting.frame.enclose(1.0, sides) {
        Ok(form) if dominance::as_given(&form, goal, &setting.multiplier) => Some(Verdict::Yes),
        _ if decider.allowance(setting).affords_spectrum() => {
            setting.spectrum_over(1.0, sides).map(|all| all.verdict(property))
        }
        _ => None,
    };
    let at_midpoint =
        |_| Witness::at(setting, property, Number::ZERO, &vec![Number::ZERO; sides.len()]);
    let (holds, witness) = (
        verdict == Some(Verdict::Yes),
        verdict.filter(|own| *own == Verdict::No).and_then(at_midpoint),
    );
    let margin = Margin { lower: f64::from(holds), failure: witness.clone().map(|own| (0.0, own)) };
    Decision {
        property,
        holds,
        margin: (decider.margin && (holds || witness.is_some())).then_some(margin),
        witness,
        reason: Reason::Budget,
        covered: 0.0,
        piece: decider.piece.clone().map(|piece| (piece, unknowns.fingerprint())),
        run: run(setting, 1),
    }
}

fn decide_in<F: Float>(
    decider: &Decider,
    setting: &Setting<'_, F>,
    property: Property,
) -> Result<Decision, Error> {
    let (unknowns, piece) = (setting.unknowns(), decider.piece.clone().unwrap_or_default());
    let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
    if let Some(cause) = objection(decider, setting, property) {
        return Err(Error::value(cause));
    }
    if decider.allowance(setting).is_too_small() {
        return Ok(decide_at_once(decider, setting, property, &sides));
    }
    let goal = Goal::of(property, unknowns.order());
    let mut search = decider.search(setting);
    let found = search.decide(property, &piece, decider.margin);

    let is_point = unknowns.count() == 0;
    let midpoint_holds = || {
        let midpoint = Member::new(unknowns, &Number::ZERO, &vec![Number::ZERO; unknowns.count()]);
        midpoint.is_some_and(|member| witness::verdict(setting, &member, property) == Verdict::Yes)
    };
    let lower = found.proof.and_then(|proof: Proof| proof.factor(goal, &piece));
    let size = |witness: &Witness| witness.factor(property).cloned();
    let is_within_input = |witness: &Witness| {
        size(witness).is_some_and(|own| own.compare(&Number::Binary(1.0)).is_le())
    };
    let failure = found
        .nearest
        .and_then(|witness| Some((size(&witness)?.bounds::<f64>(Precision::BINARY64).1, witness)));
    let midpoint_fails = failure.as_ref().is_some_and(|failure| failure.0 == 0.0);
    let has_margin = decider.margin && (lower.is_some() || midpoint_fails || midpoint_holds());
    Ok(Decision {
        property,
        holds: lower.is_some_and(|factor| factor >= 1.0)
            || (is_point && found.witness.is_none() && midpoint_holds()),
        witness: found.witness.filter(is_within_input),
        margin: has_margin.then(|| Margin { lower: lower.unwrap_or(0.0), failure }),
        reason: found.reason,
        covered: found.covered,
        piece: decider.piece.clone().map(|piece| (piece, unknowns.fingerprint())),
        run: run(setting, search.boxes()),
    })
}

/// The outer and the inner bound of one measure, from above.
fn bounds<F: Float>(measure: Measure, all: Option<&Spectrum<F>>, end: &End) -> [f64; 2] {
    let by_search = end.proof.as_ref().and_then(|proof| match proof.goal() {
        Goal::Below(own, limit)
            if own == measure && proof.factor(proof.goal(), &Piece::whole())? >= 1.0 =>
        {
            Some(limit)
        }
        _ => None,
    });
    let outer = by_search.into_iter().chain(measure.upper_bound(all)).fold(f64::INFINITY, f64::min);
    [outer, end.attained.and_then(|own| own.value(measure)).unwrap_or(f64::NEG_INFINITY)]
}

fn range_in<F: Float>(decider: &Decider, setting: &Setting<'_, F>) -> Result<Ranges, Error> {
    let (unknowns, order) = (setting.unknowns(), setting.unknowns().order());
    if order == 0 {
        return Err(Error::shape("the matrix is empty, so it has no eigenvalues"));
    }
    let (allowance, whole) = (decider.allowance(setting), vec![(0.0, 1.0); unknowns.count()]);
    let all = allowance.affords_spectrum().then(|| setting.spectrum_over(1.0, &whole)).flatten();
    let is_definite = has_real_spectrum_at_midpoint(setting);
    // Each range is two measures: its lower end is the upper end for the opposite direction.
    let pair = |turns: u8, rank, opposite| {
        [Measure { turns: turns + 2, rank: opposite }, Measure { turns, rank }]
    };
    let pairs = if is_definite {
        Vec::from_iter((1..=order).map(|rank| pair(0, rank, order + 1 - rank)))
    } else if unknowns.real {
        // The imaginary parts of real members are symmetric.
        vec![pair(0, order, order), [Measure { turns: 1, rank: order }; 2]]
    } else {
        vec![pair(0, order, order), pair(1, order, order)]
    };
    let (ends, boxes) = if allowance.is_too_small() {
        (vec![Default::default(); pairs.len()], u64::from(all.is_some()))
    } else {
        let mut search = decider.search(setting);
        (search.ends(&pairs, all.as_ref()), search.boxes())
    };
    let range = |(measures, ends): (&[Measure; 2], &[End; 2])| {
        let [low, high] = [0, 1].map(|k| bounds(measures[k], all.as_ref(), &ends[k]));
        Range { outer: [-low[0], high[0]], inner: [-low[1], high[1]] }
    };
    let (ranges, run) = (Vec::from_iter(pairs.iter().zip(&ends).map(range)), run(setting, boxes));
    let (first, last) = (ranges[0], ranges[ranges.len() - 1]);
    if !is_definite {
        return Ok(Ranges { real_parts: first, imaginary_parts: last, ordered: None, run });
    }
    // A finite outer bound shows every B invertible, and so definite like the one at the midpoint.
    let stays_definite =
        !unknowns.is_pencil() || ranges.iter().flat_map(Range::outer).any(f64::is_finite);
    let size = if stays_definite { 0.0 } else { f64::INFINITY };
    Ok(Ranges {
        real_parts: Range {
            outer: [first.outer[0], last.outer[1]],
            inner: [first.inner[0], last.inner[1]],
        },
        imaginary_parts: Range { outer: [-size, size], inner: [0.0; 2] },
        ordered: stays_definite.then_some(ranges),
        run,
    })
}
