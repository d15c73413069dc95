//! Pictures with no window, and regression runs over suites of them.

mod compare;
mod html;
mod junit;
pub mod options;
mod run;
mod shot;
mod step;
mod suite;

pub use compare::{Comparison, Tolerance, compare};
pub use html::HtmlReport;
pub use junit::junit_xml;
pub use options::ShotOptions;
pub use run::{Checker, Outcome, Pictures, Status, Summary};
pub use shot::{ShotFigures, describe_view, pose, take_shot};
pub use step::Step;
pub use suite::{Shot, Suite};
