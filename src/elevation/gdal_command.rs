//! Runs one of GDAL's commands: with no shell and no network, for a limited time, into memory.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(300);
/// The most bytes that are kept of a command's standard error.
const LONGEST_COMPLAINT: u64 = 4096;

/// Environment variables that keep GDAL offline. Some formats can name other files, and GDAL would fetch URLs.
const OFFLINE: [(&str, &str); 10] = [
    ("CPL_VSIL_CURL_ALLOWED_FILENAME", "none"),
    // libcurl refuses a proxy of an unknown scheme before it looks up or connects to anything.
    ("GDAL_HTTP_PROXY", "offline://none"),
    ("GDAL_HTTPS_PROXY", "offline://none"),
    ("ALL_PROXY", "offline://none"),
    ("PROJ_NETWORK", "OFF"),
    ("GDAL_VRT_ENABLE_PYTHON", "NO"),
    ("GDAL_SKIP", "HTTP WMS WMTS WCS OGCAPI PostGISRaster"),
    // Without the next two settings, GDAL may write an index beside an archive, and keep 5% of all memory.
    ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
    ("GDAL_CACHEMAX", "256"),
    ("CPL_DEBUG", "OFF"),
];
/// Environment variables that are removed, since they could override the proxy of [`OFFLINE`].
const PROXY_VARIABLES: [&str; 6] =
    ["no_proxy", "NO_PROXY", "http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy"];

pub(super) enum Failure {
    NotInstalled,
    Other(String),
}

/// What a command has printed.
struct Printed {
    output: Vec<u8>,
    complaints: String,
}

/// Returns the command's standard output. Fails if the command fails, prints over `most_bytes` or takes too long.
pub(super) fn run(program: &str, arguments: &[&OsStr], most_bytes: u64) -> Result<Vec<u8>, Failure> {
    let mut command = Command::new(program);
    command.args(arguments).envs(OFFLINE);
    for name in PROXY_VARIABLES {
        command.env_remove(name);
    }
    output_within(&mut command, most_bytes, TIME_LIMIT)
}

fn output_within(command: &mut Command, most_bytes: u64, time: Duration) -> Result<Vec<u8>, Failure> {
    let program = command.get_program().to_string_lossy().into_owned();
    let failure = |cause: String| Failure::Other(format!("{program} {cause}"));
    let started = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = started.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Failure::NotInstalled,
        _ => failure(format!("cannot be started: {error}")),
    })?;
    let stdout = child.stdout.take();
    let stderr = child.stderr.take();
    let (sender, receiver) = mpsc::channel();
    let complaints = thread::Builder::new().spawn(move || stderr.map(start_of).unwrap_or_default());
    let read_output = move |complaints: thread::JoinHandle<String>| {
        let mut bytes = Vec::new();
        let read = stdout.map_or(Ok(0), |stdout| stdout.take(most_bytes + 1).read_to_end(&mut bytes));
        let is_whole = read.is_ok() && bytes.len() as u64 <= most_bytes;
        let printed = if is_whole {
            // The command has ended once both of its streams have.
            Some(Printed { output: bytes, complaints: complaints.join().unwrap_or_default() })
        } else {
            None
        };
        drop(sender.send(printed));
    };
    if let Err(cause) =
        complaints.and_then(|complaints| thread::Builder::new().spawn(|| read_output(complaints)))
    {
        drop(child.kill());
        drop(child.wait());
        return Err(Failure::Other(crate::process::threads::refusal(cause)));
    }
    let outcome = receiver.recv_timeout(time);
    if !matches!(outcome, Ok(Some(_))) {
        drop(child.kill());
    }
    let succeeded = child.wait().is_ok_and(|status| status.success());
    match outcome {
        Ok(Some(Printed { output, .. })) if succeeded => Ok(output),
        Ok(Some(Printed { complaints, .. })) => {
            let first =
                complaints.lines().find(|line| line.starts_with("ERROR")).or(complaints.lines().next());
            Err(failure(format!("failed: {}", first.unwrap_or("it gave no cause"))))
        }
        Ok(None) => Err(failure(format!("wrote more than the limit of {} MiB", most_bytes >> 20))),
        Err(_) => Err(failure(format!("was stopped at the limit of {} seconds", time.as_secs()))),
    }
}

/// Returns the start of a stream as text, and drains the rest so that the writer is never blocked.
fn start_of(mut stream: impl Read) -> String {
    let mut start = Vec::new();
    drop(stream.by_ref().take(LONGEST_COMPLAINT).read_to_end(&mut start));
    drop(io::copy(&mut stream, &mut io::sink()));
    String::from_utf8_lossy(&start).into_owned()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn cause(words: &[&str], time: Duration) -> String {
        match output_within(Command::new(words[0]).args(&words[1..]), 1 << 20, time) {
            Ok(bytes) => String::from_utf8(bytes).unwrap(),
            Err(Failure::NotInstalled) => "not installed".to_owned(),
            Err(Failure::Other(cause)) => cause,
        }
    }

    #[test]
    fn a_command_is_bounded_in_time_and_in_output() {
        assert_eq!(cause(&["echo", "$HOME;", "*"], TIME_LIMIT), "$HOME; *\n");
        assert!(cause(&["sleep", "1000"], Duration::from_millis(20)).contains("stopped at the limit"));
        assert!(cause(&["yes"], TIME_LIMIT).contains("limit of 1 MiB"));
        assert_eq!(cause(&["no-such-command"], TIME_LIMIT), "not installed");
    }
}
