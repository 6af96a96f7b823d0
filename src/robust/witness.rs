//! Members that are proved to fail, or to reach far.

use std::sync::Arc;

use super::goal::Measure;
use super::working::{FamilyId, WorkingFamily};
use crate::eigen::{Property, Spectrum, Verdict};
use crate::family::Member;
use crate::scalar::text::Number;
use crate::scalar::{Ball, Bound, Float, Precision};
use crate::spectral::product_of_eigenvalues;

/// Up to this order, a member that doubles cannot judge is worth more bits, up to this many.
#[cfg(feature = "many-digits")]
const ESCALATE_UP_TO: (usize, Precision) = (16, Precision::of(512));

/// Above this order, only the members that reach the ends of the whole spectrum are kept. All of them
/// would take memory as the cube of the order.
const MEMBERS_UP_TO: usize = 40;

/// The proof that a property fails for some member of the input as it was written.
#[derive(Clone, Debug)]
#[must_use]
pub struct Witness {
    family: FamilyId,
    member: Member,
    /// The determinant has the other sign here.
    opposite: Option<Member>,
    property: Property,
    factor: Number,
}

impl Witness {
    /// The member that is proved to fail, unless the failure lies [`between`](Self::between) two.
    pub fn member(&self) -> Option<&Member> {
        self.opposite.is_none().then_some(&self.member)
    }

    /// Two members whose real determinants have opposite signs. A member on the segment of the
    /// box between them is singular.
    pub fn between(&self) -> Option<[&Member; 2]> {
        Some([&self.member, self.opposite.as_ref()?])
    }

    /// The factor on the radii within which the members lie, if this is about this question.
    pub(super) fn factor<F: Float>(
        &self,
        working: &WorkingFamily<'_, F>,
        property: Property,
    ) -> Option<&Number> {
        (self.family == working.id() && self.property == property).then_some(&self.factor)
    }

    pub(crate) fn factor_as_text(&self) -> String {
        self.factor.text()
    }

    /// The witness at these values of the unknowns, if it can be proved to be one.
    pub(super) fn at<F: Float>(
        working: &WorkingFamily<'_, F>,
        property: Property,
        factor: Number,
        values: &[Number],
    ) -> Option<Self> {
        let factor = factor.abs();
        let member = Member::new(working.unknowns(), &factor, values)?;
        if verdict(working, &member, property) == Verdict::No {
            return Some(Self { family: working.id(), member, opposite: None, property, factor });
        }
        let unknowns = working.unknowns();
        let has_real_determinant = unknowns.real || unknowns.hermitian;
        if property != Property::Invertible || !has_real_determinant {
            return None;
        }
        let midpoint = Member::new(unknowns, &Number::ZERO, &vec![Number::ZERO; values.len()])?;
        let differ = is_determinant_positive(working, &midpoint)?
            != is_determinant_positive(working, &member)?;
        // The way between the two members must not cross a pole.
        let is_defined = || {
            working.encloser.evaluator.cover(factor.bounds::<f64>(Precision::BINARY64).1).is_ok()
        };
        (differ && is_defined()).then_some(Self {
            family: working.id(),
            member: midpoint,
            opposite: Some(member),
            property,
            factor,
        })
    }
}

/// The proof that the midpoint of a family has a property.
pub(crate) struct MidpointProof {
    family: FamilyId,
    property: Property,
}

impl MidpointProof {
    pub fn is_about<F: Float>(&self, working: &WorkingFamily<'_, F>, property: Property) -> bool {
        self.family == working.id() && self.property == property
    }
}

/// What is proved about the midpoint.
pub(super) enum Midpoint {
    Holds(MidpointProof),
    Fails(Box<Witness>),
    Unknown,
}

impl Midpoint {
    pub fn judge<F: Float>(working: &WorkingFamily<'_, F>, property: Property) -> Self {
        let (family, zeros) = (working.id(), vec![Number::ZERO; working.unknowns().count()]);
        let Some(member) = Member::new(working.unknowns(), &Number::ZERO, &zeros) else {
            return Self::Unknown;
        };
        match verdict(working, &member, property) {
            Verdict::Yes => Self::Holds(MidpointProof { family, property }),
            Verdict::No => Self::Fails(Box::new(Witness {
                family,
                member,
                opposite: None,
                property,
                factor: Number::ZERO,
            })),
            Verdict::Unknown => Self::Unknown,
        }
    }
}

/// The verdict on one member, with more bits if it is small and needs them.
fn verdict<F: Float>(
    working: &WorkingFamily<'_, F>,
    member: &Member,
    property: Property,
) -> Verdict {
    let spectrum = working.spectrum_of(member);
    let verdict =
        spectrum.clone().map_or(Verdict::Unknown, |spectrum| working.verdict(spectrum, property));
    #[cfg(feature = "many-digits")]
    if verdict == Verdict::Unknown && is_worth_more_bits(working, spectrum, property) {
        let escalation = crate::eigen::Escalation::new().limit(ESCALATE_UP_TO.1).require(property);
        let finer = escalation.solve(&working.solver, &member.matrix(), member.pencil().as_ref());
        return finer.map_or(Verdict::Unknown, |(spectrum, _)| working.verdict(spectrum, property));
    }
    verdict
}

/// Infinite eigenvalues make many digits slow, and no precision gives them a real part. So they get more
/// bits only in a single pencil, and only for the sake of its finite eigenvalues.
#[cfg(feature = "many-digits")]
fn is_worth_more_bits<F: Float>(
    working: &WorkingFamily<'_, F>,
    spectrum: Option<Spectrum<F>>,
    property: Property,
) -> bool {
    let is_small = working.unknowns().order() <= ESCALATE_UP_TO.0;
    let Some(mut spectrum) = spectrum
        .filter(|spectrum| spectrum.beyond().is_some_and(crate::eigen::Beyond::is_infinite))
    else {
        return is_small;
    };
    spectrum.keep_finite();
    is_small
        && working.unknowns().count() == 0
        && working.verdict(spectrum, property) != Verdict::Yes
}

/// The sign of the real determinant of A, as the product of its eigenvalues.
fn is_determinant_positive<F: Float>(
    working: &WorkingFamily<'_, F>,
    member: &Member,
) -> Option<bool> {
    let precision: Precision = working.context.precision;
    let spectrum =
        (working.solve_exact)(&working.solver, &member.matrix(), None, precision).ok()?;
    is_product_positive(&spectrum)
}

/// The sign of the product of all eigenvalues, which must be real.
pub(super) fn is_product_positive<F: Float>(spectrum: &Spectrum<F>) -> Option<bool> {
    let product = product_of_eigenvalues(spectrum).0;
    (product.real_part().mignitude() > Bound::ZERO).then(|| product.centre().re > F::zero())
}

/// Some member has a measure of at least this value.
#[derive(Clone)]
pub(crate) struct Attained {
    family: FamilyId,
    measure: Measure,
    value: f64,
    member: Option<Arc<Member>>,
}

impl Attained {
    pub(super) fn at<F: Float>(
        working: &WorkingFamily<'_, F>,
        measure: Measure,
        values: &[Number],
    ) -> Option<Self> {
        let member = Member::new(working.unknowns(), &Number::Binary(1.0), values)?;
        let lower = measure.bounds(&working.spectrum_of(&member)?)?.0;
        let value = Ball::at(lower.into()).to_binary64().lower();
        let order = working.unknowns().order();
        let member = (order <= MEMBERS_UP_TO || measure.rank == working.unknowns().counted())
            .then(|| Arc::new(member));
        value.is_finite().then(|| Self { family: working.id(), measure, value, member })
    }

    /// The value and the member, if they are of this measure of this family.
    pub fn about<F: Float>(
        &self,
        working: &WorkingFamily<'_, F>,
        measure: Measure,
    ) -> Option<(f64, Option<&Arc<Member>>)> {
        (self.family == working.id() && self.measure == measure)
            .then_some((self.value, self.member.as_ref()))
    }
}
