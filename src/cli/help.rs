//! The layout of `--help`: examples first, one entry for each option, and rarely used options last.

use std::io::{ErrorKind, Write};

use clap::{Arg, Command, ValueHint};

use crate::error::{Error, Result};

struct Page {
    command: &'static str,
    /// What each example does, and its command line.
    examples: &'static [(&'static str, &'static str)],
    /// The ids of the options that go last.
    rare: &'static [&'static str],
}

const PAGES: [Page; 10] = [
    Page {
        command: "quadrel",
        examples: &[
            ("Fly and build in endless terrain", "quadrel"),
            ("Open a model, and keep your edits in a file", "quadrel castle.vox --save castle.quadrel"),
            ("Fly and build in a Minecraft world, which is never written to", "quadrel ~/.minecraft/saves/NAME"),
        ],
        rare: &["mesher", "merge_by", "without", "gpu_memory"],
    },
    Page {
        command: "shot",
        examples: &[
            ("A model, framed whole", "quadrel shot castle.vox -o castle.png"),
            (
                "An isometric sprite",
                "quadrel shot castle.vox -o icon.png --angle 45,30 --ortho --background transparent",
            ),
            ("Terrain at dusk", "quadrel shot terrain -o dusk.png --time 17:40 --eye 22,9,74 --target -6,17,22"),
        ],
        rare: &["mesher", "merge_by", "hud", "borders", "without", "gpu_memory"],
    },
    Page {
        command: "render",
        examples: &[
            ("A model in a studio", "quadrel render castle.vox -o castle.png"),
            (
                "With its shadow, to lay over something else",
                "quadrel render castle.vox -o castle.png --background transparent",
            ),
            ("At sunset, and cleaner", "quadrel render castle.vox -o castle.png --time 17:30 --samples 256"),
        ],
        rare: &["without"],
    },
    Page {
        command: "map",
        examples: &[
            ("A whole world, and where its players are", "quadrel map ~/.minecraft/saves/NAME -o map.png"),
            ("Terrain, at four blocks a pixel", "quadrel map terrain -o bay.png --scale 4"),
        ],
        rare: &[],
    },
    Page {
        command: "materials",
        examples: &[
            ("The colours of a model, or the items of a schematic", "quadrel materials castle.vox"),
            ("Its lowest layer, for a spreadsheet", "quadrel materials castle.vox --region 0,0,0,999,1,999 --csv"),
        ],
        rare: &[],
    },
    Page {
        command: "stats",
        examples: &[
            ("Compare every mesher on a model", "quadrel stats castle.vox"),
            (
                "One mesher on part of the terrain",
                "quadrel stats terrain --mesher greedy --region 0,0,0,64,64,64 --json",
            ),
        ],
        rare: &["merge_by", "whole"],
    },
    Page {
        command: "check",
        examples: &[
            ("Accept a folder of models as they are", "quadrel check models --bless"),
            ("See what has changed since", "quadrel check models --report report.html"),
            ("Run some of a suite's shots in CI", "quadrel check suite.toml --filter door --junit results.xml"),
        ],
        rare: &["shard"],
    },
    Page {
        command: "export",
        examples: &[
            ("For a game engine", "quadrel export castle.vox -o castle.glb --scale 0.1 --origin base"),
            ("For printing, at 2 mm a voxel", "quadrel export castle.vox -o castle.stl --scale 2"),
            ("Part of the terrain, for MagicaVoxel", "quadrel export terrain -o bay.vox --region -64,-16,-64,64,64,64"),
        ],
        rare: &["mesher", "merge_by"],
    },
    Page {
        command: "bench",
        examples: &[
            ("Fly over terrain, off screen", "quadrel bench"),
            ("Fly in a window, and see far", "quadrel bench --window --quality high --distance 4096"),
        ],
        rare: &["mesher", "merge_by", "without", "gpu_memory"],
    },
    Page {
        command: "completions",
        examples: &[
            ("Bash", "quadrel completions bash > ~/.local/share/bash-completion/completions/quadrel"),
            ("Zsh, with ~/.zfunc in $fpath", "quadrel completions zsh > ~/.zfunc/_quadrel"),
            ("Fish", "quadrel completions fish > ~/.config/fish/completions/quadrel.fish"),
        ],
        rare: &[],
    },
];

/// Lays out the help of a command and of those under it.
pub fn arrange(command: Command) -> Command {
    let mut command = command.mut_args(name_choices).mut_args(hint_at_paths).mut_subcommands(arrange);
    let Some(page) = PAGES.iter().find(|page| page.command == command.get_name()) else { return command };
    for id in page.rare {
        // This also moves the option to the end, and headings are shown in the order of their options.
        command = command.mut_arg(id, |option| option.help_heading("Rarely needed"));
    }
    for id in super::render::NOT_TRACED.iter().filter(|_| page.command == "render") {
        command = command.mut_arg(id, |option| option.hide(true));
    }
    let heading = *command.get_styles().get_header();
    let examples: String = page.examples.iter().map(|(purpose, line)| format!("  # {purpose}\n  {line}\n")).collect();
    command.help_template(format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{heading}Examples:{heading:#}\n{examples}\n{{all-args}}{{after-help}}"
    ))
}

/// Names an option's choices in its sentence, where clap would give each one a line.
fn name_choices(option: Arg) -> Arg {
    let choices = option.get_possible_values();
    if choices.is_empty() || !option.get_action().takes_values() {
        return option;
    }
    let names: Vec<_> = choices.iter().filter(|choice| !choice.is_hide_set()).map(|choice| choice.get_name()).collect();
    let help = option.get_help().map(ToString::to_string).unwrap_or_default();
    let (sentence, default) = help.split_at(help.find(" [default").unwrap_or(help.len()));
    option.help(format!("{sentence}: {}{default}", names.join(", "))).hide_possible_values(true)
}

/// Shells then offer files for a `WORLD`, as they do for options that are plain paths.
fn hint_at_paths(option: Arg) -> Arg {
    if option.get_id() == "world" { option.value_hint(ValueHint::AnyPath) } else { option }
}

/// Prints the help or the version, which clap hands over as an error. They are results like any other.
pub fn print(text: &clap::Error) -> Result<()> {
    match text.print().and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Machine(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
