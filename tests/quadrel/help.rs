//! `--help`, `--version` and shell completions.

use crate::support::*;

#[test]
fn every_command_opens_its_help_with_examples_that_parse() {
    let sandbox = Sandbox::new();
    let cli = quadrel::cli::command();
    for name in cli.get_subcommands().map(|command| command.get_name()).chain([""]) {
        let help = sandbox.run(&format!("{name} --help")).ok().out;
        let examples: Vec<_> = help.lines().take(16).filter(|line| line.starts_with("  quadrel")).collect();
        assert!((2..=3).contains(&examples.len()), "{help}");
        for example in examples {
            let words = shlex::split(example.split(" > ").next().unwrap()).unwrap();
            let matches = cli.clone().try_get_matches_from(words).unwrap_or_else(|error| panic!("{example}: {error}"));
            assert!(name.is_empty() || matches.subcommand_name() == Some(name), "{example}");
        }
        assert!(!help.contains("Possible values"), "{help}");
    }
}

#[test]
fn rarely_used_options_come_last_and_still_name_their_choices() {
    let help = Sandbox::new().run("shot -h").ok().out;
    let (common, rare) = help.split_once("Rarely needed:").unwrap();
    assert!(common.contains("--angle") && common.contains("--background") && common.contains("wireframe"), "{help}");
    assert!(rare.contains("--gpu-memory") && rare.contains("octree-culled"), "{help}");
}

#[test]
fn completions_know_the_commands_their_choices_and_their_paths() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        sandbox.run(&format!("completions {shell}")).expect(0, &["export", "bless", "turntable"]);
    }
    let zsh = sandbox.run("completions zsh").expect(0, &["wireframe"]).out;
    let worlds: Vec<_> = zsh.lines().filter(|line| line.contains(":world -- ")).collect();
    assert!(!worlds.is_empty() && worlds.iter().all(|line| line.contains(":_files")), "{worlds:?}");
    sandbox.run("completions dos").expect(2, &["bash"]);
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_written_is_an_error_unless_the_reader_has_left() {
    let sandbox = Sandbox::new();
    for arguments in ["--help", "shot -h", "help check", "--version", "completions bash"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Output::of(sandbox.command(arguments).stdout(full)).expect(3, &["cannot write to standard output"]);
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Output::of(sandbox.command(arguments).stdout(writer)).ok().err, "");
    }
}
