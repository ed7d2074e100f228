//! Results to stdout; diagnostics and progress to stderr. Unlike `println!`, nothing here panics.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use corrie::tooling;
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::{Failure, INTERRUPTED, Outcome};

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
pub fn result(text: impl Display) -> Outcome {
    let mut output = io::stdout().lock();
    match writeln!(output, "{text}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Message(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints the result of a command that has written `output`. If that is standard output, the text goes to stderr, so
/// that the file stays whole.
pub fn result_beside(output: &Path, text: impl Display) -> Outcome {
    if !tooling::is_standard_output(output) {
        return result(text);
    }
    remark(text);
    Ok(())
}

/// Prints a line to stderr. A failure is ignored, since there is nowhere left to report it.
pub fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn remarks(lines: impl IntoIterator<Item = impl Display>) {
    for line in lines {
        remark(line);
    }
}

/// Rows of a name and a value, with the values lined up.
pub fn table(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let lines: Vec<_> = rows.iter().map(|(name, value)| format!("{name:width$}  {value}")).collect();
    lines.join("\n")
}

/// A number with its noun, as in "1 error" and "2 errors".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A progress bar that shows only on a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    /// How many positions the bar for loading has, from empty to full.
    const STEPS: u64 = 1000;
    /// Loading that ends sooner than this shows no bar.
    const DELAY: Duration = Duration::from_millis(300);

    /// A bar for loading, which [`reporter`](Self::reporter) moves.
    pub fn new() -> Self {
        Self::with_template(Self::STEPS, "loading [{bar:40}] {percent}%")
    }

    /// A bar for drawing frames, which [`advance`](Self::advance) moves.
    pub fn of_frames(frames: u32) -> Self {
        let progress =
            Self::with_template(frames.into(), "drawing [{bar:40}] {pos}/{len} frames, {eta} left");
        // One frame may take seconds, so this bar shows at once.
        progress.0.tick();
        progress
    }

    fn with_template(steps: u64, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        Self(ProgressBar::new(steps).with_style(style))
    }

    /// Counts one more frame as done.
    pub fn advance(&self) {
        self.0.inc(1);
    }

    /// A function to call with the share done, from 0 to 1.
    pub fn reporter(&self) -> impl Fn(f32) + Send + Sync + 'static {
        let bar = self.0.clone();
        move |share| {
            if bar.elapsed() > Self::DELAY && !bar.is_finished() {
                bar.set_position((share * Self::STEPS as f32) as u64);
            }
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Prints log records to stderr.
struct Log;

impl log::Log for Log {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        let is_verbose = log::max_level() > log::Level::Warn;
        metadata.target().starts_with("corrie") || is_verbose
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            remark(format_args!("{}: {}", record.level().as_str().to_lowercase(), record.args()));
        }
    }

    fn flush(&self) {}
}

/// Shows the library's warnings or, with `CORRIE_LOG=info` or `debug`, what every crate logs.
pub fn start_log() {
    let level = std::env::var("CORRIE_LOG").ok().and_then(|level| level.parse().ok());
    if log::set_logger(&Log).is_ok() {
        log::set_max_level(level.unwrap_or(log::LevelFilter::Warn));
    }
}

impl Failure {
    /// Prints the failure, and returns the exit code: 2 for wrong usage, as in clap; 130 after a signal; otherwise 1.
    pub fn report(self) -> ExitCode {
        if !matches!(self, Self::Reported) {
            remark(&self);
        }
        ExitCode::from(match self {
            Self::Usage(_) => 2,
            Self::Interrupted => INTERRUPTED,
            _ => 1,
        })
    }
}
