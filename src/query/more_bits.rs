//! When eigenvalues get more bits than doubles have.

use super::precision::not_raised;
use super::request::Request;
use super::spectrum::Solved;
use crate::eigen::{Escalation, Stop};
use crate::exact::Written;
use crate::{Ball, BigBall, Error, Family, Precision, RigorousScalar, Spectrum};

/// Up to this order and precision, more bits take a few hundredths of a second.
const SMALL_ORDER: usize = 12;
const FEW_BITS: Precision = Precision::of(512);
/// Eigenvalues are seldom closer than this many times the digits of the entries allow.
const PATIENCE_PER_BIT: u64 = 4;
const LEAST_PATIENCE: u64 = 1024;

pub(super) fn is_small_point(family: &Family) -> bool {
    family.size() <= SMALL_ORDER && !family.is_wide()
}

impl Request {
    /// The input as it was written. All precisions share its exact facts, which may take longer than any
    /// of them.
    fn written(family: &Family) -> Option<Written<'_>> {
        family.as_written().map(|(a, b)| Written::new(a, b, Escalation::EXACT_WORK))
    }

    fn at<S: RigorousScalar>(
        &self,
        family: &Family,
        written: Option<&Written<'_>>,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        let Some(written) = written else { return self.spectrum::<S>(family, precision) };
        let mut spectrum =
            self.solver(family.is_hermitian()).solve_written::<S>(written, precision)?;
        family.add_identities(&mut spectrum);
        Ok(spectrum)
    }

    /// Doubles, unless only a few more bits decide everything.
    pub(super) fn with_a_few_more_bits(&self, family: &Family) -> Result<Solved, Error> {
        let (doubles, written) =
            (self.spectrum::<Ball>(family, Precision::BINARY64)?, Self::written(family));
        if doubles.is_complete()
            && !doubles.is_decided()
            && let Ok((finer, _)) = Escalation::new()
                .limit(FEW_BITS)
                .run(|precision| self.at::<BigBall>(family, written.as_ref(), precision))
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
        let written = Self::written(family);
        let doubles = self.at::<Ball>(family, written.as_ref(), Precision::BINARY64).ok();
        if let Some(stop) = doubles.as_ref().and_then(|doubles| escalation.accepts(doubles))
            && let Some(doubles) = doubles
        {
            return Ok((Box::new(doubles), Some(stop), None));
        }
        let finer =
            escalation.run(|precision| self.at::<BigBall>(family, written.as_ref(), precision));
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
