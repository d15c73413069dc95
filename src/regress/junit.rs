//! JUnit XML, which CI systems show as test results.

use super::{Status, Summary};

/// Text that stays text in XML and HTML. Neither can hold control characters, even escaped.
pub(super) fn escaped(text: &str) -> String {
    quick_xml::escape::escape(
        text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}"),
    )
    .into()
}

pub fn junit_xml(summary: &Summary) -> String {
    let seconds = |millis: u64| millis as f64 / 1000.0;
    let suite = escaped(&summary.suite);
    let total = seconds(summary.shots.iter().map(|shot| shot.millis).sum());
    let counts = format!(
        r#"name="{suite}" tests="{}" failures="{}" errors="0" time="{total}""#,
        summary.shots.len(),
        summary.failed
    );
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n");
    xml +=
        &format!("    <properties><property name=\"adapter\" value=\"{}\"/></properties>\n", escaped(&summary.adapter));
    for shot in &summary.shots {
        let message = escaped(&shot.message);
        let body = match shot.status {
            Status::Passed => String::new(),
            Status::Failed => format!(r#"<failure message="{message}">{message}</failure>"#),
            Status::Blessed => format!("<system-out>blessed: {message}</system-out>"),
        };
        xml += &format!(
            "    <testcase name=\"{}\" classname=\"{suite}\" time=\"{}\">{body}</testcase>\n",
            escaped(&shot.name),
            seconds(shot.millis)
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
