//! Regression runs: suites of pictures, their comparison with goldens, and reports.

mod compare;
mod folder;
mod html;
mod junit;
mod names;
mod outcome;
mod run;
mod suite;
mod voxels;

pub use compare::{Comparison, Tolerance, compare};
pub use html::HtmlReport;
pub use junit::junit_xml;
pub use names::fault_on_windows;
pub use outcome::{Outcome, Pictures, Status, Summary};
pub use run::Checker;
pub use suite::{Shot, Suite};
pub use voxels::{ChangeViews, Changes, EXTENSION as RECORD_EXTENSION, Shell, align};
