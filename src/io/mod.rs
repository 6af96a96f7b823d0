//! Reading matrices, and writing what was proved. Only decimal conversion is trusted by proofs.

mod exact;
mod market;
mod npy;
#[cfg(feature = "files")]
mod npz;
mod numeric;
mod reader;
mod report;
mod table;

pub use exact::ExactMatrix;
#[cfg(feature = "files")]
pub use npz::write_npz;
pub use reader::Reader;
pub use report::{
    Report, ReportCertificate, ReportDisc, ReportRegion, ReportUnproved, ReportVerdicts,
};
pub use table::Table;
