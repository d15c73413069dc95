//! One self-contained HTML page of a run, with failures first.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::junit::escaped;
use super::{ChangeViews, Outcome, Pictures, Status, Summary};
use crate::error::{Error, Result};
use crate::files::Picture;
use crate::files::file::Draft;
use crate::words::{counted, grouped};

/// Sections wait in temporary files, so that memory does not grow with the number of shots.
pub struct HtmlReport {
    path: PathBuf,
    /// Failed, blessed and passed shots.
    sections: [File; 3],
}

impl HtmlReport {
    pub fn new(path: &Path) -> Result<Self> {
        let spool = || tempfile::tempfile().map_err(|error| Error::cannot_write(path, error));
        Ok(Self { path: path.into(), sections: [spool()?, spool()?, spool()?] })
    }

    pub fn add(&mut self, outcome: &Outcome, pictures: &Pictures) -> Result<()> {
        let (order, status) = match outcome.status {
            Status::Failed => (0, "failed"),
            Status::Blessed => (1, "blessed"),
            Status::Passed => (2, "passed"),
        };
        let quads = outcome
            .quads_resident
            .zip(outcome.quads_drawn)
            .map(|(resident, drawn)| format!("{}, {} drawn", counted(resident, "quad"), grouped(drawn)));
        let facts: Vec<_> = quads
            .into_iter()
            .chain(outcome.max_quads.map(|budget| format!("budget {}", grouped(budget))))
            .chain([format!("{} ms", outcome.millis)])
            .collect();
        let figures =
            [("Expected", &pictures.expected), ("Actual", &pictures.actual), ("Difference", &pictures.difference)]
                .map(|(title, picture)| figure(title, picture.as_ref()));
        let section = format!(
            "<section class=\"{status}\">\n<h2><span>{status}</span> {}</h2>\n<p><b>{}</b> {}</p>\n<div>{}</div>\n{}</section>\n",
            escaped(&outcome.name),
            escaped(&outcome.message),
            facts.join(" · "),
            if pictures.actual.is_some() { figures.concat() } else { String::new() },
            pictures.changes.as_ref().map(change_row).unwrap_or_default(),
        );
        self.sections[order].write_all(section.as_bytes()).map_err(|error| Error::cannot_write(&self.path, error))
    }

    pub fn finish(mut self, summary: &Summary) -> Result<()> {
        let (suite, tally) = (escaped(&summary.suite), summary.tally());
        let write = |out: &mut dyn Write| {
            writeln!(
                out,
                "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">"
            )?;
            writeln!(
                out,
                "<title>{tally}: {suite}</title>\n<style>\n{}</style>",
                include_str!("../../assets/report.css")
            )?;
            writeln!(out, "<h1>{tally}</h1>\n<p>{suite} on {}</p>", escaped(&summary.adapter))?;
            writeln!(
                out,
                "<p>In each difference, <i class=\"wrong\">red</i> is wrong, and <i class=\"forgiven\">blue</i> is an edge that moved by a pixel, which is forgiven.</p>"
            )?;
            if !summary.unused_goldens.is_empty() {
                writeln!(out, "<p>No shot uses: {}</p>", escaped(&summary.unused_goldens.join(", ")))?;
            }
            self.sections
                .iter_mut()
                .try_for_each(|section| section.rewind().and_then(|()| io::copy(section, out)).map(drop))
        };
        Draft::with(&self.path, write)?.commit()
    }
}

fn change_row(views: &ChangeViews) -> String {
    let figures = [("Before", &views.before), ("After", &views.after), ("The whole model", &views.whole)]
        .map(|(title, picture)| figure(title, Some(picture)));
    format!("<p>{}</p>\n<div>{}</div>\n", escaped(&views.caption), figures.concat())
}

fn figure(title: &str, picture: Option<&Picture>) -> String {
    let content = picture.map_or("<em>none</em>".into(), |picture| {
        format!("<img alt=\"{title}\" src=\"data:image/png;base64,{}\">", BASE64_STANDARD.encode(picture.to_png()))
    });
    format!("<figure><figcaption>{title}</figcaption>{content}</figure>")
}
