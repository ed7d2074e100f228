//! The `corrie` command.

mod bench;
mod check;
mod completions;
mod console;
mod export;
mod failure;
mod flags;
mod flight;
mod frame_cost;
mod info;
mod interrupt;
mod load;
mod new;
mod render;
mod sun_path;
mod surface;
mod view;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};

use failure::Failure;

#[global_allocator]
static ALLOCATOR: corrie::tooling::ReportingAllocator = corrie::tooling::ReportingAllocator;

/// Draws landscapes from heightmaps and Horde3D-style XML materials.
///
/// With no command, opens INPUT, or the built-in demo, in a window.
#[derive(Parser)]
#[command(name = "corrie", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Fly over a landscape in a window, and edit its materials live
    View(view::Args),
    /// Draw a picture, or a flight as pictures or a film; needs no display
    Render(render::Args),
    /// Time a flight; needs no display
    Bench(bench::Args),
    /// Report every problem in a scene, material or heightmap
    Check(check::Args),
    /// Describe a heightmap or, with no file, the OpenGL driver
    Info(info::Args),
    /// Write an editable copy of the demo, or a scene for your own heightmap
    New(new::Args),
    /// Write the landscape as glTF, or its heights as a heightmap, for Blender or another engine
    Export(export::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

fn main() -> ExitCode {
    let started = Instant::now();
    if let Some(failure) = misspelt_command() {
        return failure.report();
    }
    let cli = Cli::parse();
    console::start_log();
    let outcome = match cli.command.unwrap_or(Command::View(cli.view)) {
        Command::View(args) => view::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Bench(args) => bench::run(&args, started),
        Command::Check(args) => check::run(&args),
        Command::Info(args) => info::run(&args),
        Command::New(args) => new::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// A failure that suggests the right command, if the first argument looks like a misspelt one.
///
/// Clap cannot do this: any first word that is no command counts as INPUT, even `rendr`.
fn misspelt_command() -> Option<Failure> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let cli = Cli::command();
    let names = cli.get_subcommands().map(|command| command.get_name());
    let (distance, name) = names.map(|name| (strsim::osa_distance(&word, name), name)).min()?;
    // Up to a third of the letters may be wrong.
    let is_near_miss = (1..=name.len() / 3).contains(&distance);
    if !is_near_miss || word.starts_with('-') || Path::new(&word).exists() {
        return None;
    }
    Some(Failure::Usage(format!("`{word}` is no command and no file; did you mean `corrie {name}`?")))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::Cli;

    #[test]
    fn the_manual_names_every_command_and_flag() {
        let manual = concat!(
            include_str!("../../../docs/command-line.md"),
            include_str!("../../../docs/heightmaps.md")
        );
        for command in Cli::command().get_subcommands() {
            assert!(manual.contains(&format!("## corrie {}", command.get_name())), "{}", command.get_name());
            for flag in command.get_arguments().filter_map(|argument| argument.get_long()) {
                assert!(manual.contains(&format!("`--{flag}")), "--{flag}");
            }
        }
    }
}
