//! `corrie new`: a folder with a scene to edit.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use corrie::Error;
use corrie::tooling::{self, Starter};

use crate::console::{self, Progress};
use crate::failure::{Failure, Outcome};
use crate::flags;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write to; no file in it is ever overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// In place of the demo, write the scene that `corrie view FILE` shows, with a copy of FILE and its sidecars
    #[arg(long = "heightmap", value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Heightmap")]
    heightmap: flags::DrapedHeightmap,
}

/// A file that the new scene needs, and its place in the new folder.
struct FileCopy<'a> {
    from: &'a Path,
    to: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    let options = args.heightmap.options();
    let drape = args.heightmap.drape.as_deref();
    let starter = match &args.file {
        Some(file) => {
            let progress = Progress::new();
            tooling::heightmap_starter(file, &options, drape, &progress.reporter())?
        }
        None if options.is_empty() && drape.is_none() => tooling::demo_starter(),
        None => {
            return Err(Failure::Usage("the flags that describe a heightmap need --heightmap FILE".into()));
        }
    };
    console::remarks(&starter.notes);
    let mut copies = Vec::new();
    for (from, name) in &starter.copies {
        let to = args.folder.join(name);
        // A file that is in the folder already is used where it lies.
        if from.canonicalize().ok() != to.canonicalize().ok() {
            copies.push(FileCopy { from, to });
        }
    }

    let targets = starter.files.iter().map(|(name, _)| args.folder.join(name));
    refuse_conflicts(targets.chain(copies.iter().map(|copy| copy.to.clone())))?;
    let mut written = Vec::new();
    if let Err(failure) = write_all(&args.folder, &starter, &copies, &mut written) {
        // Files left from a failed attempt would block the next attempt.
        for path in &written {
            let _ = fs::remove_file(path);
        }
        return Err(failure);
    }

    let (scene_name, _) = &starter.files[0];
    let scene = args.folder.join(scene_name).display().to_string();
    let quoted = if scene.contains(' ') { format!("\"{scene}\"") } else { scene };
    console::result(format_args!(
        "Wrote {} to {}. To see it, and every edit that you save:\n\n    corrie view {quoted}",
        console::count(written.len(), "file"),
        args.folder.display(),
    ))
}

/// Fails if any of `targets` exists, or if a file stands where a target needs a folder.
fn refuse_conflicts(targets: impl Iterator<Item = PathBuf>) -> Outcome {
    let in_the_way = |target: PathBuf| {
        let blocks = |path: &&Path| path.symlink_metadata().is_ok() && (*path == target || !path.is_dir());
        target.ancestors().find(blocks).map(Path::to_owned)
    };
    let mut conflicts: Vec<_> = targets.filter_map(in_the_way).collect();
    conflicts.sort();
    conflicts.dedup();
    let Some((first, others)) = conflicts.split_first() else { return Ok(()) };
    let others = match others.len() {
        0 => String::new(),
        more => format!(", as well as {}", console::count(more, "other file")),
    };
    Err(Failure::Message(format!("{} already exists{others}; nothing was written", first.display())))
}

/// Writes the starter's files and makes the `copies`. Each file that is created is added to `written`.
fn write_all(folder: &Path, starter: &Starter, copies: &[FileCopy], written: &mut Vec<PathBuf>) -> Outcome {
    for (name, bytes) in &starter.files {
        written.push(create(&folder.join(name), &mut &bytes[..])?);
    }
    for copy in copies {
        let unreadable =
            |cause| Failure::Message(format!("{}: cannot read it: {cause}", copy.from.display()));
        written.push(create(&copy.to, &mut File::open(copy.from).map_err(unreadable)?)?);
    }
    Ok(())
}

/// Writes a new file and any folders above it, and returns its path.
fn create(path: &Path, content: &mut impl Read) -> Outcome<PathBuf> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|cause| Failure::writing(folder, &cause))?;
    }
    Ok(tooling::write_new_file(path, [], content).map_err(Error::from)?)
}
