//! Eigenvalues: at which precision, and what follows if a requirement stays open.

use super::answer::{Answer, Content, Eigenvalues};
use super::precision::in_backend;
use super::request::{Request, Requirement};
use super::spectrum::Solved;
#[cfg(feature = "many-digits")]
use super::{more_bits::is_small_point, request::Backend, request::Bits};
use crate::{Error, Family, Note, Precision, RigorousScalar, Verdict};

impl Request {
    /// Encloses all eigenvalues of every member. It takes the family, so that it can free the exact
    /// entries of a widened matrix before the proof starts.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Solver::solve_family`](crate::Solver::solve_family).
    pub fn eig(&self, family: Family) -> Result<Answer, Error> {
        self.check()?;
        let may_search = self.required_properties().next().is_some() && family.is_wide();
        let kept = may_search.then(|| family.clone());
        let (spectrum, stop, note) = match (self.backend, self.precision) {
            #[cfg(feature = "many-digits")]
            (Backend::Ball, Bits::Default) if is_small_point(&family) => {
                self.with_a_few_more_bits(&family)?
            }
            #[cfg(feature = "many-digits")]
            (_, Bits::Auto) => self.with_enough_bits(&family)?,
            _ => in_backend!(self.once(family))?,
        };
        let mut all =
            Eigenvalues { spectrum, stop, decisions: Vec::new(), required: self.require.clone() };
        let mut notes = Vec::from_iter(note);
        if let Some(family) = kept
            && let Err(error) = self.search_what_is_open(&family, &mut all, &mut notes)
        {
            notes.push(error.note().after("the box was not searched: "));
        }
        Ok(Answer::new(Content::Eigenvalues(all), notes))
    }

    fn once<S: RigorousScalar>(&self, family: Family, bits: Precision) -> Result<Solved, Error> {
        Ok((Box::new(self.spectrum::<S>(family, bits)?), None, None))
    }

    fn search_what_is_open(
        &self,
        family: &Family,
        all: &mut Eigenvalues,
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        let whole_box =
            Self { margin: false, fixed: Vec::new(), except: 0, piece: None, ..self.clone() };
        for property in self.required_properties() {
            let is_open = all.spectrum.verdict_on(Requirement::Has(property)) == Verdict::Unknown;
            if is_open && all.decisions.iter().all(|decision| decision.property() != property) {
                let (decision, note) = whole_box.decision(family, property)?;
                all.decisions.push(decision);
                notes.extend(note);
            }
        }
        Ok(())
    }
}
