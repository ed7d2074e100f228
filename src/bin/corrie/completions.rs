//! `corrie completions`: a script that completes commands and flags.

use clap::Command;
use clap_complete::Shell;

use crate::console;
use crate::failure::Outcome;

#[derive(clap::Args)]
pub struct Args {
    shell: Shell,
}

pub fn run(args: &Args, mut command: Command) -> Outcome {
    // The generator panics if its writer fails, so the script is written to memory first.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "corrie", &mut script);
    console::result(String::from_utf8_lossy(&script).trim_end())
}
