//! What proofs return, and what follows from it. Only the theorems can build any of this.

mod findings;
mod method;
mod pair;
mod partition;
mod property;
mod region;
mod spectrum;
mod verdicts;
mod zone;

pub use findings::{Beyond, Unproved};
pub(crate) use findings::{Exactly, Findings, Subject, Traits};
pub use method::Method;
pub use pair::PairCertificate;
pub(in crate::eigen::proof) use partition::{Partition, prune};
pub use property::Property;
pub use region::Region;
pub(crate) use region::meeting;
pub use spectrum::Spectrum;
pub(crate) use verdicts::answers;
pub use verdicts::{Inertia, Verdict};
pub use zone::Zone;
pub(crate) use zone::{Shape, turned_unit};
