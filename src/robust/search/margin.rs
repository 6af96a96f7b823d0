//! Deciding a property, and bracketing its margin.

use super::bracket::{Bracket, Question};
use super::climb::Summit;
use super::driver::{Attempt, Limits, Search};
use super::model::Model;
use crate::eigen::Property;
use crate::robust::claims::Reason;
use crate::robust::covering::Proof;
use crate::robust::goal::Goal;
use crate::robust::piece::Piece;
use crate::robust::shortfall::Shortfall;
use crate::robust::witness::{Midpoint, MidpointProof, Witness};
use crate::robust::working::WorkingFamily;
use crate::scalar::text::{Direction, Number, print_directed};
use crate::scalar::{Float, Precision};

/// With a margin to find, the decision itself may spend this share of the budget.
const DECISION_SHARE: f64 = 0.4;
/// A failure is looked for at factors that grow this much each time, up to the last.
const FACTOR_GROWTH: f64 = 4.0;
pub(in crate::robust) const LARGEST_FACTOR: f64 = 1e12;
/// A ray is bisected to this relative width, and its factor then has this many digits.
const RAY_TOLERANCE: f64 = 2e-6;
const FACTOR_DIGITS: usize = 6;
/// New climbs run at this share of the least failing factor, at most this many times.
const JUST_INSIDE: f64 = 0.9995;
const DESCENTS: usize = 12;
/// Bisections of the factor for a complex singular member.
const SINGULAR_BISECTIONS: usize = 12;
/// The factor at which a formula loses its value is bisected to this relative width.
const DOMAIN_TOLERANCE: f64 = 2e-5;
/// One step of that bisection encloses the formulas about this many times for each parameter.
const ENCLOSURES_PER_PARAMETER: f64 = 80.0;

/// What a search found.
pub(crate) struct Found {
    /// The proof at the largest factor.
    pub proof: Option<Proof>,
    /// Where no box was proved, the midpoint may have been.
    pub midpoint: Option<MidpointProof>,
    /// A witness at a factor of at most 1.
    pub witness: Option<Witness>,
    /// The witness at the least factor.
    pub nearest: Option<Witness>,
    /// About the factor at which a formula loses its value, if that comes before any failure.
    pub domain_end: Option<f64>,
    pub reason: Reason,
    pub covered: f64,
    pub shortfall: Option<Shortfall>,
    /// So many eigenvalues of the midpoint seem to rest at 0 or 1, if all others seem stable.
    pub resting: usize,
}

impl Found {
    pub fn nothing(reason: Reason) -> Self {
        Self {
            proof: None,
            midpoint: None,
            witness: None,
            nearest: None,
            domain_end: None,
            reason,
            covered: 0.0,
            shortfall: None,
            resting: 0,
        }
    }

    /// Adds what the midpoint shows.
    pub fn judge_midpoint<F: Float>(&mut self, working: &WorkingFamily<'_, F>, property: Property) {
        match Midpoint::judge(working, property) {
            Midpoint::Holds(proof) => self.midpoint = Some(proof),
            Midpoint::Fails(witness) => {
                (self.nearest, self.witness) = (Some(*witness.clone()), Some(*witness))
            }
            Midpoint::Unknown => {}
        }
    }
}

/// The least factor at which a witness is known.
struct Nearest {
    property: Property,
    goal: Goal,
    factor: f64,
    witness: Option<Witness>,
}

/// A short decimal at or above the factor.
fn short(factor: f64) -> Option<(f64, Number)> {
    let number = Number::parse(&print_directed(&factor, FACTOR_DIGITS, Direction::Up)).ok()?;
    Some((number.bounds::<f64>(Precision::BINARY64).1, number))
}

/// A factor between the two. Across orders of magnitude it grows from the good one, since a proof
/// may be out of reach long before the bad one.
fn next_factor(good: f64, bad: f64) -> f64 {
    if good > 0.0 && bad > FACTOR_GROWTH * good {
        (good * bad).sqrt().min(FACTOR_GROWTH * good)
    } else {
        (good + bad) / 2.0
    }
}

impl Model<'_> {
    /// A point inside the box is on the surface of a smaller one, with a smaller factor.
    fn on_surface(&self, point: Vec<f64>, factor: f64) -> (Vec<f64>, f64) {
        let scaled = || (0..point.len()).filter(|&k| !self.unknowns.is_fixed(k));
        let size = scaled().fold(0.0, |size: f64, k| size.max(point[k].abs()));
        let mut stretched = point.clone();
        scaled().for_each(|k| stretched[k] /= size);
        self.confine(&mut stretched);
        let is_same = scaled().all(|k| (stretched[k] * size - point[k]).abs() < RAY_TOLERANCE);
        if size > 0.0 && is_same { (stretched, factor * size) } else { (point, factor) }
    }
}

impl Nearest {
    fn record(
        &mut self,
        factor: f64,
        prove: impl FnOnce((f64, &Number)) -> Option<Witness>,
    ) -> bool {
        let found = short(factor)
            .filter(|rounded| rounded.0 < self.factor)
            .and_then(|rounded| Some((rounded.0, prove((rounded.0, &rounded.1))?)));
        let Some((factor, witness)) = found else { return false };
        (self.factor, self.witness) = (factor, Some(witness));
        true
    }

    /// Follows a failing point towards the midpoint, and climbs again just inside.
    fn descend<F: Float>(
        &mut self,
        search: &mut Search<'_, F>,
        mut factor: f64,
        mut summit: Summit,
    ) {
        for _ in 0..DESCENTS {
            let (point, outside) = search.model.on_surface(summit.point, factor);
            let property = self.property;
            if search.model.unknowns.has_fixed()
                && search.model.seems_to_reach(self.goal, 0.0, &point, 0.0)
                && self.record(0.0, |trial| search.witness(property, trial, &point))
            {
                return;
            }
            let (mut low, mut high) = (0.0, outside);
            while high - low > RAY_TOLERANCE * high
                && search.budget.may_climb(search.budget.costs.step)
            {
                let middle = (low + high) / 2.0;
                let score = search
                    .model
                    .look(middle, &point)
                    .map(|look| search.model.score(self.goal, look.values()).0);
                *(if score.is_some_and(|score| score < 0.0) { &mut low } else { &mut high }) =
                    middle;
            }
            let mut trials = [high, high * (1.0 + 10.0 * RAY_TOLERANCE), outside].into_iter();
            if !trials
                .any(|trial| self.record(trial, |trial| search.witness(property, trial, &point)))
            {
                return;
            }
            factor = self.factor * JUST_INSIDE;
            summit = search.model.climb(self.goal, factor, (point, 1.0), None, &mut search.budget);
            if summit.score < 0.0 {
                summit = search.model.explore(self.goal, factor, 0.0, &mut search.budget);
            }
            if summit.score < 0.0 {
                return;
            }
        }
    }

    fn record_singular<F: Float>(&mut self, search: &mut Search<'_, F>, factor: f64) -> bool {
        self.record(factor, |factor| search.singular_witness(factor))
    }

    /// Looks for a failure at ever larger factors from this one, and then for the least.
    fn find<F: Float>(&mut self, search: &mut Search<'_, F>, first: f64) {
        let factors = std::iter::successors(Some(first), |factor| Some(factor * FACTOR_GROWTH));
        for factor in factors.take_while(|factor| *factor <= LARGEST_FACTOR) {
            if search.needs_singular_member(self.goal) {
                self.record_singular(search, factor);
            } else {
                let summit = search.model.explore(self.goal, factor, 0.0, &mut search.budget);
                if summit.score >= 0.0 {
                    self.descend(search, factor, summit);
                }
            }
            if self.witness.is_some() {
                break;
            }
        }
        let mut low = 0.0;
        let is_singular = self.witness.is_some() && search.needs_singular_member(self.goal);
        for _ in 0..if is_singular { SINGULAR_BISECTIONS } else { 0 } {
            let middle = (low + self.factor) / 2.0;
            if !self.record_singular(search, middle) {
                low = middle;
            }
        }
    }
}

impl<F: Float> Question<F> for Nearest {
    fn at(&self, factor: f64) -> (Goal, f64) {
        (self.goal, factor)
    }

    /// A distant bad factor says nothing about how fine the steps should be.
    fn scale(&self, bracket: &Bracket) -> f64 {
        bracket.bad.min(FACTOR_GROWTH * bracket.good.max(1.0))
    }

    fn between(&self, good: f64, bad: f64) -> f64 {
        next_factor(good, bad)
    }

    fn learn(&mut self, search: &mut Search<'_, F>, factor: f64, summit: Summit) -> f64 {
        self.descend(search, factor, summit);
        self.factor.min(factor)
    }
}

impl<F: Float> Search<'_, F> {
    fn needs_singular_member(&self, goal: Goal) -> bool {
        goal == Goal::Nonzero && !self.model.has_real_determinant()
    }

    fn singular_witness(&mut self, factor: (f64, &Number)) -> Option<Witness> {
        let values = self.model.singular_member(factor, &mut self.budget)?;
        Witness::at(self.working, Property::Invertible, factor.1.clone(), &values)
    }

    /// About the least factor at which a formula meets a pole or a cut, if that is clearly below
    /// `bad`. No covering can pass it. The input itself is free of them.
    fn domain_end(&mut self, bad: f64) -> Option<f64> {
        let unknowns = self.working.unknowns();
        let cost = ENCLOSURES_PER_PARAMETER
            * unknowns.parameters() as f64
            * unknowns.formulas.cost(Precision::BINARY64);
        let (mut defined, mut undefined) = (1.0, bad * JUST_INSIDE);
        if undefined <= defined || self.model.seems_defined(undefined) {
            return None;
        }
        while undefined - defined > DOMAIN_TOLERANCE * undefined {
            if self.budget.boxes_until(1.0, false) == 0 {
                return None;
            }
            self.budget.pay(cost);
            let factor = next_factor(defined, undefined);
            if self.model.seems_defined(factor) {
                defined = factor;
            } else {
                undefined = factor;
            }
        }
        Some(undefined)
    }

    /// A proof on the piece at factor 1, or a witness. The midpoint and a few climbs come first.
    fn settle(
        &mut self,
        property: Property,
        piece: &Piece,
        share: f64,
        found: &mut Found,
    ) -> Option<Summit> {
        let (goal, one) = (self.working.goal(property), (1.0, &Number::Binary(1.0)));
        let (mut covering, mut record) = (self.covering(goal, 1.0, piece), f64::NEG_INFINITY);
        if self.needs_singular_member(goal) {
            found.witness = self.singular_witness(one);
        }
        let summit = self.model.explore(goal, 1.0, 0.0, &mut self.budget);
        let mut suspect = Some(summit.clone()).filter(|best| best.score > self.threshold(goal));
        let mut worst = summit.clone();
        while found.witness.is_none() {
            if let Some(summit) = suspect.take() {
                found.witness = self.witness(property, one, &summit.point);
                if found.witness.is_some() {
                    return Some(summit);
                }
                if summit.score > worst.score {
                    worst = summit;
                }
            }
            match self.attempt(&mut covering, Limits { share, cells: usize::MAX }, &mut record) {
                Attempt::Suspect(summit) => suspect = Some(summit),
                Attempt::Proved(proof) => {
                    found.proof = Some(proof);
                    break;
                }
                Attempt::Unfinished(covered, has_open_cells) => {
                    found.covered = covered;
                    found.shortfall = Some(self.shortfall(&covering, goal, &worst.point));
                    found.reason = if has_open_cells { Reason::Budget } else { Reason::Precision };
                    // A climb may stop just short of a sharp summit, which then is no suspect.
                    found.witness = self.witness_at_fractions(property, one, &summit.point);
                    return found.witness.is_some().then_some(summit);
                }
            }
        }
        None
    }

    /// Brackets the margin, once the input itself is settled. `summit` is its failing point, if any.
    fn bracket_margin(&mut self, property: Property, summit: Option<Summit>, found: &mut Found) {
        let goal = self.working.goal(property);
        let factor = if found.witness.is_some() { 1.0 } else { f64::INFINITY };
        let mut nearest = Nearest { property, goal, factor, witness: found.witness.clone() };
        match summit {
            Some(summit) => nearest.descend(self, 1.0, summit),
            None => nearest.find(self, FACTOR_GROWTH / 2.0),
        }
        let good = f64::from(found.proof.is_some());
        let bad = nearest.factor.min(if good > 0.0 { LARGEST_FACTOR } else { FACTOR_GROWTH });
        let domain_end = self.domain_end(bad);
        if let Some(end) = domain_end {
            // Members often fail right behind a pole.
            nearest.find(self, end * (1.0 + DOMAIN_TOLERANCE));
        }
        let bad = domain_end.unwrap_or(bad).min(nearest.factor);
        let mut bracket = Bracket::new(good, bad, found.proof.take(), 1.0 - self.budget.spent());
        while self.narrow(&mut bracket, &mut nearest, 1.0) {}
        found.domain_end = domain_end.filter(|end| *end < nearest.factor * JUST_INSIDE);
        if found.witness.is_none() && nearest.factor <= 1.0 {
            found.witness = nearest.witness.clone();
        }
        (found.proof, found.nearest) = (bracket.proof, nearest.witness);
    }

    pub fn decide(&mut self, property: Property, piece: &Piece, margin: bool) -> Found {
        let unknowns = self.working.unknowns();
        let (goal, mut found) = (self.working.goal(property), Found::nothing(Reason::Precision));
        found.resting = self.model.resting(property);
        let starts_at_midpoint = self.model.values.is_empty()
            || self.model.score(goal, &self.model.values).0 > self.threshold(goal);
        if starts_at_midpoint {
            self.budget.pay(self.budget.costs.member + self.budget.costs.step);
            found.judge_midpoint(self.working, property);
        }
        if found.witness.is_some() || unknowns.order() == 0 {
            return found;
        }
        let summit =
            self.settle(property, piece, if margin { DECISION_SHARE } else { 1.0 }, &mut found);
        if margin && unknowns.count() > 0 {
            self.bracket_margin(property, summit, &mut found);
        }
        // A margin starts there. And the exact polynomial may decide a single matrix that doubles do not.
        let needs_midpoint = margin || (unknowns.count() == 0 && found.witness.is_none());
        if needs_midpoint && found.proof.is_none() && !starts_at_midpoint {
            found.judge_midpoint(self.working, property);
        }
        if self.budget.is_cancelled() {
            found.reason = Reason::Cancelled;
        }
        found
    }
}
