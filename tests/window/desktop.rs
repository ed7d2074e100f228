//! An X server with the viewer on it, worked by keyboard and mouse.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::project::{Project, SCENE};
use crate::shot::{BLUE, RED, Shot};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);
/// Straight down on the middle of the ramp, with north at the top.
pub const FROM_ABOVE: &str = "--eye 50,70,50 --look-at 50,0,50";

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub struct Desktop {
    // Declared first, so that it ends before the server does.
    viewer: Process,
    _server: Process,
    /// Holds the server's framebuffer and the viewer's output.
    folder: TempDir,
    display: String,
    window: String,
    size: [u32; 2],
}

impl Desktop {
    /// Opens the project's scene in a window of `size` pixels, and waits for the picture.
    pub fn open(project: &Project, size: [u32; 2], flags: &str) -> Self {
        let command =
            project.command(&format!("view {SCENE} --size {}x{} --target-fps 0 {flags}", size[0], size[1]));
        Self::start(command, size, 1)
    }

    /// `size` is what the window is expected to have, on a desktop that is scaled by `scale`.
    pub fn start(mut viewer: Command, size: [u32; 2], scale: u32) -> Self {
        let folder = TempDir::new().unwrap();
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1024x800x24",
            "-nolisten",
            "tcp",
            "-noreset",
            "-nocursor",
        ]);
        server.arg("-fbdir").arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Process(server.spawn().expect("these tests need Xvfb"));
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb did not start");
        let display = format!(":{}", number.unwrap());

        let output = File::create(folder.path().join("output")).unwrap();
        viewer.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        let viewer = Process(viewer.stdout(output.try_clone().unwrap()).stderr(output).spawn().unwrap());
        let mut desktop = Self { viewer, _server: server, folder, display, window: String::new(), size };
        desktop.see("the first picture", |shot| shot.count(RED) + shot.count(BLUE) > 0);
        desktop.window = desktop.xdotool("search --onlyvisible --name corrie");
        desktop.xdotool(&format!("windowfocus --sync {} mousemove 5 5", desktop.window));
        desktop
    }

    pub fn xdotool(&self, words: &str) -> String {
        let mut command = Command::new("xdotool");
        let output = command.args(words.split_whitespace()).env("DISPLAY", &self.display).output();
        let output = output.expect("these tests need xdotool");
        assert!(output.status.success(), "xdotool {words}: {output:?}\n{}", self.output());
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    pub fn resize(&mut self, size: [u32; 2]) {
        self.xdotool(&format!("windowsize {} {} {}", self.window, size[0], size[1]));
        self.size = size;
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.window))
    }

    /// All that the viewer has printed.
    pub fn output(&self) -> String {
        fs::read_to_string(self.folder.path().join("output")).unwrap()
    }

    /// Presses C, and returns the eye and the point looked at.
    pub fn camera(&self) -> [[f64; 3]; 2] {
        let printed = || {
            let output = self.output();
            output.lines().filter(|line| line.contains("--fov")).map(str::to_owned).collect::<Vec<_>>()
        };
        let before = printed().len();
        self.xdotool("key c");
        let line = self.wait("the camera", || printed().get(before).cloned());
        let numbers: Vec<f64> = line.split([' ', ',']).filter_map(|word| word.parse().ok()).collect();
        [0, 1].map(|point| numbers.as_chunks().0[point])
    }

    pub fn shot(&self) -> Shot {
        Shot::from_dump(&fs::read(self.folder.path().join("Xvfb_screen0")).unwrap(), self.size)
    }

    #[track_caller]
    pub fn see(&self, what: &str, holds: impl Fn(&Shot) -> bool) -> Shot {
        self.wait(what, || Some(self.shot()).filter(&holds))
    }

    #[track_caller]
    pub fn until(&self, what: &str, holds: impl Fn() -> bool) {
        self.wait(what, || holds().then_some(()));
    }

    #[track_caller]
    pub fn wait<T>(&self, what: &str, attempt: impl Fn() -> Option<T>) -> T {
        poll(attempt).unwrap_or_else(|| {
            let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{what}.png"));
            self.shot().0.save(&path).unwrap();
            panic!("waited in vain for {what}; see {}\n{}", path.display(), self.output())
        })
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.viewer.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        poll(|| self.viewer.0.try_wait().unwrap()).expect("the viewer did not end").code()
    }

    /// How often the viewer's main thread has gone to sleep, as it does at least once in each frame.
    pub fn naps(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.viewer.0.id())).unwrap();
        status
            .lines()
            .find_map(|line| line.strip_prefix("voluntary_ctxt_switches:"))
            .unwrap()
            .trim()
            .parse()
            .unwrap()
    }
}

fn poll<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        match attempt() {
            None => std::thread::sleep(Duration::from_millis(100)),
            found => return found,
        }
    }
    None
}
