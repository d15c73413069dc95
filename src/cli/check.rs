//! `quadrel check SUITE.toml`

use std::path::PathBuf;
use std::process::ExitCode;

use super::common::{print_json, warn_of};
use super::progress::Progress;
use crate::capture::parse_list;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::files::file;
use crate::pipeline::default_workers;
use crate::regress::{Checker, HtmlReport, Outcome, RECORD_EXTENSION, Shot, Status, Suite, Summary, junit_xml};
use crate::render::Gpu;
use crate::words::{counted, listed};

#[derive(clap::Args)]
pub struct Args {
    /// A suite file, or a folder whose .vox files are each checked on every side
    suite: PathBuf,
    /// Write the goldens that are new or failing
    #[arg(long)]
    bless: bool,
    /// Only shots whose name holds this text; give it again for more
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Only the Ith of every N shots, counted from 1, to split a suite across machines
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<[usize; 2]>,
    /// Write one self-contained page with expected, actual and difference
    #[arg(long, alias = "html", value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

fn parse_shard(text: &str) -> Result<[usize; 2], &'static str> {
    parse_list(&text.replace('/', ","))
        .filter(|[index, count]| (1..=*count).contains(index))
        .ok_or("expected I/N with I from 1 to N, such as 2/4")
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut suite = Suite::read(&args.suite)?;
    if let skipped @ 1.. = if args.bless { 0 } else { suite.skip_newcomers() } {
        crate::note!(
            "note: {} here will be checked too once you bless again with --bless.",
            counted(skipped as u64, "Minecraft file")
        );
    }
    check_report_names(args)?;
    let shots = choose_shots(args, &suite)?;
    let mut checker = Checker::new(Engine::new(Gpu::headless()?, default_workers()), args.bless);
    checker.shows_changes = args.report.is_some();
    let mut report = args.report.as_deref().map(HtmlReport::new).transpose()?;

    let mut progress = Progress::new("Checking");
    let mut outcomes = Vec::new();
    for shot in &shots {
        let (outcome, pictures) = checker.check(shot, &suite.golden(shot))?;
        report.as_mut().map_or(Ok(()), |report| report.add(&outcome, &pictures))?;
        progress.suspend(|| {
            warn_of(checker.engine.take_notices().iter().map(|notice| format!("{}: {notice}", shot.name)));
            if args.json { crate::note!("{}", line(&outcome)) } else { crate::say!("{}", line(&outcome)) }
        });
        outcomes.push(outcome);
        progress.set(outcomes.len() as f32 / shots.len() as f32);
    }
    drop(progress);

    let unused = suite.unused_goldens().iter().map(|path| path.display().to_string()).collect();
    let summary = Summary::new(args.suite.display().to_string(), checker.engine.gpu().name(), outcomes, unused);
    print_summary(args, &summary);
    note_missing_records(checker.unrecorded);
    let junit = args.junit.as_ref().map_or(Ok(()), |path| file::write(path, junit_xml(&summary).as_bytes()));
    report.map_or(Ok(()), |report| report.finish(&summary))?;
    match &args.report {
        Some(path) => crate::note!("The report is {}", path.display()),
        None if summary.failed > 0 && !args.bless => {
            crate::note!("Add --report report.html to see the pictures, or --bless to accept them.")
        }
        None => {}
    }
    checker.write_error.map_or(junit, Err)?;
    Ok(u8::from(summary.failed > 0).into())
}

/// A slip such as `--report *.vox` must not write over what is being checked.
fn check_report_names(args: &Args) -> Result<()> {
    let is_input = |path: &&PathBuf| {
        file::is_same(path, &args.suite)
            || ["toml", "png", RECORD_EXTENSION].contains(&file::extension(path).as_str())
            || crate::scene::Format::named(path).is_some()
    };
    let clash = args.junit.as_ref().filter(|_| args.junit == args.report);
    match args.report.iter().chain(&args.junit).find(is_input).or(clash) {
        Some(path) => {
            Err(Error::bad_file(path, "each report needs a name of its own, such as report.html or results.xml"))
        }
        None => Ok(()),
    }
}

fn choose_shots<'a>(args: &Args, suite: &'a Suite) -> Result<Vec<&'a Shot>> {
    let is_picked = |shot: &&Shot| args.filter.is_empty() || args.filter.iter().any(|text| shot.name.contains(text));
    let picked: Vec<_> = suite.shots.iter().filter(is_picked).collect();
    // A mistyped filter must not pass by checking nothing.
    if picked.is_empty() {
        return Err(Error::bad_file(&args.suite, format!("no shot's name holds \"{}\"", args.filter.join("\" or \""))));
    }
    let [index, count] = args.shard.unwrap_or([1, 1]);
    Ok(picked.into_iter().skip(index - 1).step_by(count).collect())
}

fn line(outcome: &Outcome) -> String {
    let Outcome { name, message, written, .. } = outcome;
    match outcome.status {
        Status::Passed => format!("ok       {name}: {}", counted(outcome.quads_resident.unwrap_or(0), "quad")),
        Status::Failed => format!("FAILED   {name}: {message}"),
        Status::Blessed => format!("blessed  {name}: wrote {}, as {message}", listed(written)),
    }
}

fn print_summary(args: &Args, summary: &Summary) {
    if args.json {
        return print_json(summary);
    }
    for path in &summary.unused_goldens {
        crate::say!("unused   {path}: no shot has this golden");
    }
    crate::say!("{}", summary.tally());
}

fn note_missing_records(models: u64) {
    if models > 0 {
        crate::note!(
            "note: only one side of {} was checked, as there is a picture but no record of voxels. Bless again with --bless to cover the rest.",
            counted(models, "model")
        );
    }
}
