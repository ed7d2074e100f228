//! Makes a film with ffmpeg, which gets the frames through a pipe.
//!
//! ffmpeg writes to the temporary folder, and only a finished film goes to its place. So a failure leaves an earlier
//! film whole, and ffmpeg never sees the user's name for the file, which it might take for a flag or a protocol.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use corrie::{Error, Picture, tooling};
use tempfile::TempPath;

use super::film_format::FilmFormat;
use crate::failure::{Failure, Outcome};
use crate::interrupt;

/// The most bytes that are kept of what ffmpeg prints.
const LONGEST_COMPLAINT: u64 = 2048;
/// While ffmpeg finishes a film, signals are looked for at this interval.
const POLLING_INTERVAL: Duration = Duration::from_millis(20);

/// Where ffmpeg is, if it is on `PATH`.
pub(super) fn find() -> Option<PathBuf> {
    let name = format!("ffmpeg{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

/// A film that is being made. Dropping it stops ffmpeg, and then deletes what ffmpeg has written.
pub(super) struct Film<'a> {
    /// Where the finished film goes.
    target: &'a Path,
    encoder: Encoder,
    unfinished: TempPath,
}

/// A running ffmpeg.
struct Encoder {
    process: Child,
    /// Gives the start of what ffmpeg has printed, once it has ended.
    complaints: Option<JoinHandle<String>>,
}

impl<'a> Film<'a> {
    pub fn start(
        program: &Path,
        format: &FilmFormat,
        [width, height]: [u32; 2],
        frame_rate: f64,
        target: &'a Path,
    ) -> Outcome<Self> {
        let folder = std::env::temp_dir();
        let suffix = format!(".{}", format.extension);
        let unfinished = path::absolute(&folder)
            .and_then(|folder| tempfile::Builder::new().prefix("corrie-").suffix(&suffix).tempfile_in(folder))
            .map_err(|cause| Failure::writing(&folder, &cause))?
            .into_temp_path();

        let mut command = Command::new(program);
        // Without `-xerror`, ffmpeg reports success although the end of the film did not fit on the disk.
        command.args(["-hide_banner", "-loglevel", "error", "-xerror", "-y"]);
        command.args(["-f", "rawvideo", "-pix_fmt", "rgba", "-s", &format!("{width}x{height}")]);
        command.args(["-framerate", &frame_rate.to_string(), "-i", "pipe:0"]);
        command.args(format.arguments()).args(["-f", format.muxer]).arg(&unfinished);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn();
        let mut process = started
            .map_err(|cause| Failure::Message(format!("{} cannot be started: {cause}", program.display())))?;
        let complaints = process.stderr.take().map(|stream| thread::spawn(|| start_of(stream)));
        Ok(Self { target, encoder: Encoder { process, complaints }, unfinished })
    }

    pub fn add(&mut self, picture: &Picture) -> Outcome {
        let pipe = self.encoder.process.stdin.as_mut();
        if pipe.is_some_and(|pipe| pipe.write_all(picture.rgba()).is_ok()) {
            return Ok(());
        }
        self.wait()?;
        Err(self.failure("ffmpeg ended before the last frame"))
    }

    /// Waits for the end of the film, and puts it in its place.
    pub fn finish(mut self) -> Outcome {
        self.wait()?;
        let is_filled = |file: &File| file.metadata().is_ok_and(|metadata| metadata.len() > 0);
        let Some(mut film) = File::open(&self.unfinished).ok().filter(is_filled) else {
            return Err(self.failure("ffmpeg wrote nothing"));
        };
        let Err(refusal) = tooling::write_file_from(self.target, &mut film) else { return Ok(()) };
        // The film may have taken hours to draw.
        Err(match self.unfinished.keep() {
            Ok(kept) => {
                let file = refusal.file().display();
                let cause = refusal.message();
                Failure::Message(format!("{file}: {cause}\n      = the film is kept as {}", kept.display()))
            }
            Err(_) => Error::from(refusal).into(),
        })
    }

    /// Ends ffmpeg's input, and fails unless ffmpeg then succeeds.
    fn wait(&mut self) -> Outcome {
        drop(self.encoder.process.stdin.take());
        loop {
            thread::sleep(POLLING_INTERVAL);
            // Ctrl+C reaches ffmpeg too, and is then the cause to report.
            interrupt::check()?;
            match self.encoder.process.try_wait() {
                Ok(None) => {}
                Ok(Some(status)) if status.success() => return Ok(()),
                Ok(Some(status)) => return Err(self.failure(&format!("ffmpeg failed ({status})"))),
                Err(cause) => return Err(Failure::Message(format!("cannot wait for ffmpeg: {cause}"))),
            }
        }
    }

    /// Adds ffmpeg's own words to `cause`. ffmpeg must have ended.
    fn failure(&mut self, cause: &str) -> Failure {
        let complaints =
            self.encoder.complaints.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        let mut message = format!("{}: the film was not written: {cause}", self.target.display());
        for line in complaints.lines() {
            message = message + "\n      = " + line;
        }
        Failure::Message(message)
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // Killing fails only if ffmpeg has ended already.
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Returns the start of a stream as text, and drains the rest so that the writer is never blocked.
fn start_of(mut stream: impl Read) -> String {
    let mut start = Vec::new();
    stream.by_ref().take(LONGEST_COMPLAINT).read_to_end(&mut start).ok();
    io::copy(&mut stream, &mut io::sink()).ok();
    String::from_utf8_lossy(&start).into_owned()
}
