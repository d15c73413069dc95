//! `quadrel completions SHELL`

use clap_complete::Shell;

#[derive(clap::Args)]
pub struct Args {
    /// The shell to write for
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "quadrel", &mut script);
    crate::say!("{}", String::from_utf8_lossy(&script).trim_end());
}
