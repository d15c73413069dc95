//! Arguments and printing, with one file for each command.

mod bench;
mod census;
mod check;
mod common;
mod completions;
mod export;
mod help;
mod map;
mod materials;
mod pictures;
mod play;
mod progress;
mod region;
mod render;
mod shot;
mod stats;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::scene::Source;

const EXIT_HELP: &str = "Exit status: 0 done; 1 `check` found a failure; 2 bad arguments or input; 3 no adapter, no display or a write error.";

/// A voxel renderer and mesher. With no command, it opens a window to fly and build in.
#[derive(Parser)]
#[command(name = "quadrel", version, args_conflicts_with_subcommands = true, after_help = EXIT_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    play: play::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Take one picture, with no display
    Shot(pictures::Args),
    /// Trace one picture with bounced light, with no display
    Render(render::Args),
    /// Draw a world from above, and list its places, with no GPU
    Map(map::Args),
    /// List what it takes to build, in stacks and shulker boxes
    Materials(materials::Args),
    /// Count quads, vertices, bytes and time for each mesher
    Stats(stats::Args),
    /// Compare a folder of models, or a suite of shots, with its goldens
    Check(check::Args),
    /// Write a world as .glb, .obj, .stl, .vox, .schem or .quadrel
    Export(export::Args),
    /// Measure a scripted flight with edits
    Bench(bench::Args),
    /// Print a script that completes commands and options in a shell
    Completions(completions::Args),
}

/// The whole command line, with its help laid out.
pub fn command() -> clap::Command {
    help::arrange(Cli::command())
}

pub fn main() -> ExitCode {
    let status = run(&std::env::args_os().collect::<Vec<_>>());
    status.and_then(|status| crate::terminal::check_results().map(|()| status)).unwrap_or_else(|error| {
        crate::note!("error: {error}");
        error.exit_status().into()
    })
}

fn run(words: &[OsString]) -> Result<ExitCode> {
    let Some(cli) = parse(words)? else { return Ok(ExitCode::SUCCESS) };
    let done = |()| ExitCode::SUCCESS;
    match cli.command {
        None => play::run(cli.play).map(done),
        Some(Command::Shot(args)) => shot::run(&args).map(done),
        Some(Command::Render(args)) => render::run(&args).map(done),
        Some(Command::Map(args)) => map::run(&args).map(done),
        Some(Command::Materials(args)) => materials::run(&args).map(done),
        Some(Command::Stats(args)) => stats::run(&args).map(done),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Export(args)) => export::run(&args).map(done),
        Some(Command::Bench(args)) => bench::run(args).map(done),
        Some(Command::Completions(args)) => {
            completions::run(&args, command());
            Ok(ExitCode::SUCCESS)
        }
    }
}

/// Gives `None` if the help or the version was asked for, and has been printed.
fn parse(words: &[OsString]) -> Result<Option<Cli>> {
    let cli = command();
    // A mistyped or misplaced command would be taken for a `WORLD`, and the word after it blamed.
    let commands: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
    let is_command = |word: &&OsString| *word == "help" || commands.iter().any(|name| word == name);
    let is_unknown = |word: &&OsString| {
        word.to_str().is_some_and(|text| text.chars().all(char::is_alphabetic))
            && !is_command(word)
            && matches!(Source::parse(word), Ok(Source::File(path)) if !path.exists())
    };
    if let Some(word) = words.get(1).filter(is_unknown) {
        return Err(Error::Input(format!(
            "{}: no such file or command. The commands are {}; see `quadrel --help`",
            word.display(),
            commands.join(", ")
        )));
    }
    match cli.clone().try_get_matches_from(words).and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => Ok(Some(cli)),
        Err(text) if !text.use_stderr() => help::print(&text).map(|()| None),
        Err(error) => match words.iter().skip(1).find(is_command) {
            Some(command) if *command != words[1] => {
                Err(Error::Input(format!("the command comes before its options: quadrel {} …", command.display())))
            }
            _ => error.exit(),
        },
    }
}
