//! Reading matrices, and writing what was proved. Proofs trust only the decimal conversion here.
//!
//! ```
//! use radiipol::Ball;
//! use radiipol::io::{Reader, Report};
//!
//! let exact = Reader::new().read_bytes(b"A = [0.1 1/3; 2 1.25 +/- 0.05];")?;
//! let report = Report::new(&radiipol::eig(&exact.enclose::<Ball>()?)?);
//! assert!(report.complete && report.regions.len() == 2);
//! # Ok::<(), radiipol::Error>(())
//! ```

mod read;
mod write;

pub use crate::robust::run::ReportRun;
pub use read::{Decimal, ExactMatrix, Reader};
pub(crate) use write::decision::Rows;
pub use write::decision::{DecisionReport, ReportMargin, ReportWitness};
pub use write::map::MapReport;
#[cfg(feature = "files")]
pub use write::npz::write_npz;
#[cfg(feature = "plot")]
pub use write::plot::plot_svg;
#[cfg(feature = "plot")]
pub use write::plot_family::{plot_box_svg, plot_map_svg, plot_ranges_svg};
pub use write::ranges::{RangeReport, ReportRange};
pub use write::report::{
    Report, ReportBeyond, ReportCertificate, ReportDisc, ReportRegion, ReportUnproved,
    ReportVerdicts,
};
pub use write::singular::SvdReport;
pub use write::table::Table;
