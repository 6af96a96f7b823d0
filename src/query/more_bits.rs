//! When eigenvalues get more bits than doubles have.

use super::precision::not_raised;
use super::request::Request;
use super::spectrum::Solved;
use crate::eigen::{Escalation, Stop};
use crate::{Ball, BigBall, Error, Family, Precision};

/// Up to this order and precision, more bits take a few hundredths of a second.
const SMALL_ORDER: usize = 12;
const FEW_BITS: Precision = Precision::of(512);
/// Eigenvalues are seldom closer than this many times the digits of the entries allow.
const PATIENCE_PER_BIT: u64 = 4;
const LEAST_PATIENCE: u64 = 1024;

pub(super) fn is_small_point(family: &Family) -> bool {
    family.shape().0 <= SMALL_ORDER && !family.is_wide()
}

impl Request {
    /// Doubles, unless only a few more bits decide everything.
    pub(super) fn with_a_few_more_bits(&self, family: &Family) -> Result<Solved, Error> {
        let doubles = self.spectrum::<Ball>(family, Precision::BINARY64)?;
        if doubles.is_complete()
            && !doubles.is_decided()
            && let Some((a, b)) = family.as_written()
            && let Ok((finer, _)) =
                Escalation::new().limit(FEW_BITS).solve(&self.solver(family.is_hermitian()), a, b)
            && finer.is_decided()
        {
            return Ok((Box::new(finer), None, None));
        }
        Ok((Box::new(doubles), None, None))
    }

    fn escalation(&self, family: &Family) -> Escalation {
        let mut escalation = Escalation::new();
        for property in self.required_properties() {
            escalation = escalation.require(property);
        }
        if let Some(limit) = self.max_precision {
            escalation = escalation.limit(limit);
        }
        let patience = family.span().saturating_mul(PATIENCE_PER_BIT);
        escalation.patience(Precision::of(
            patience.clamp(LEAST_PATIENCE, Precision::MAX.bits().into()) as u32,
        ))
    }

    /// Tries doubles first, and keeps their answer unless more bits prove as much. What they cannot
    /// hold, more bits may; any other fault comes up again.
    pub(super) fn with_enough_bits(&self, family: &Family) -> Result<Solved, Error> {
        let escalation = self.escalation(family);
        let solver = self.solver(family.is_hermitian());
        // All precisions share the exact facts, which may take longer than any of them.
        let written = family.as_written().map(|(a, b)| solver.written(a, b));
        let doubles = match &written {
            Some(written) => solver.solve_written::<Ball>(written, Precision::BINARY64),
            None => self.spectrum::<Ball>(family, Precision::BINARY64),
        }
        .ok();
        if let Some(stop) = doubles.as_ref().and_then(|doubles| escalation.accepts(doubles))
            && let Some(doubles) = doubles
        {
            return Ok((Box::new(doubles), Some(stop), None));
        }
        let finer = escalation.run(|precision| match &written {
            Some(written) => solver.solve_written::<BigBall>(written, precision),
            None => self.spectrum::<BigBall>(family, precision),
        });
        match (doubles, finer) {
            (Some(doubles), Ok((finer, stop))) if doubles.merit() > finer.merit() => {
                Ok((Box::new(doubles), Some(stop), None))
            }
            (_, Ok((finer, stop))) => Ok((Box::new(finer), Some(stop), None)),
            (Some(doubles), Err(error)) => {
                Ok((Box::new(doubles), Some(Stop::Limit), Some(not_raised(&error))))
            }
            (None, Err(error)) => Err(error),
        }
    }
}
