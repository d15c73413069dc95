//! Regression runs: suites of pictures, their comparison with goldens, and reports.

mod compare;
mod html;
mod junit;
mod run;
mod suite;

pub use compare::{Comparison, Tolerance, compare};
pub use html::HtmlReport;
pub use junit::junit_xml;
pub use run::{Checker, Outcome, Pictures, Status, Summary};
pub use suite::{Shot, Suite};
