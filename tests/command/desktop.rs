//! An X server and a home folder of a test's own, and a sound card that it can listen to.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use crate::landmarks::Landmark;

/// Kills a process when dropped.
pub struct Killed(pub Child);

impl Killed {
    #[track_caller]
    pub fn ending(&mut self) -> ExitStatus {
        eventually("the process to end", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }

    /// Does as Ctrl-C does.
    pub fn interrupt(&mut self) -> ExitStatus {
        // SAFETY: it takes no pointer, and the process is this one's child.
        unsafe { libc::kill(self.0.id() as i32, libc::SIGINT) };
        self.ending()
    }
}

impl Drop for Killed {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// Waits for far longer than anything takes, even on an overloaded machine.
#[track_caller]
pub fn eventually(what: &str, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

pub struct Desktop {
    display: String,
    home: tempfile::TempDir,
    _server: Killed,
}

impl Desktop {
    pub fn new() -> Self {
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset".split(' '));
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) = (Killed(server.unwrap()), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let (display, home) = (format!(":{}", number.trim()), tempfile::tempdir().unwrap());
        // No test may reach a real sound card.
        fs::write(home.path().join("alsa.conf"), "").unwrap();
        Self { display, home, _server: server }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments.split_whitespace()).env("DISPLAY", &self.display);
        command.env("BOURDON_HOME", self.path("bourdon")).env("BOURDON_MORPH_PORTS", "");
        command.env("ALSA_CONFIG_PATH", self.path("alsa.conf")).env("LP_NUM_THREADS", "1");
        command
    }

    /// Starts an app, and gives it the keys by putting the pointer on its bottom line. With no window
    /// manager, the window lies at the screen's corner.
    pub fn open(&self, app: &mut Command) -> Killed {
        let mut app = Killed(app.spawn().unwrap());
        eventually("the window", || {
            assert_eq!(app.0.try_wait().unwrap(), None);
            self.has_window("^Bourdon$")
        });
        self.xdotool("mousemove 40 767");
        app
    }

    pub fn has_window(&self, name: &str) -> bool {
        let mut search = self.command("xdotool", "search --onlyvisible --name");
        search.arg(name).output().unwrap().status.success()
    }

    pub fn xdotool(&self, line: &str) {
        assert!(self.command("xdotool", line).output().unwrap().status.success(), "{line}");
    }

    pub fn click(&self, (_, [x, y]): Landmark) {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.5"));
    }

    /// Holds the computer's key for A4 until that is what the card plays.
    #[track_caller]
    pub fn play_a4(&self, card: &SoundCard) {
        eventually("an A4", || {
            self.xdotool("keydown h sleep 1.5");
            let is_heard = is_a4(&card.latest(), card.sample_rate);
            self.xdotool("keyup h sleep 0.1");
            is_heard
        });
    }

    /// Starts a recording, and returns its file.
    #[track_caller]
    pub fn record(&self) -> PathBuf {
        self.xdotool("key --delay 200 ctrl+r");
        let first = || fs::read_dir(self.path("bourdon/recordings")).ok()?.next()?.ok();
        eventually("a recording", || first().is_some());
        first().unwrap().path()
    }
}

/// Whether a stretch of interleaved stereo has far more of A4 than of the semitones beside it.
pub fn is_a4(samples: &[f32], sample_rate: u32) -> bool {
    let amplitude = |hertz: f64| {
        let (step, frames) =
            (std::f64::consts::TAU * hertz / f64::from(sample_rate), samples.len() / 2);
        let sum = samples.chunks(2).enumerate().fold([0.0; 2], |[x, y], (frame, sample)| {
            let (sine, cosine) = (step * frame as f64).sin_cos();
            [x + cosine * f64::from(sample[0]), y + sine * f64::from(sample[0])]
        });
        sum[0].hypot(sum[1]) / frames as f64
    };
    amplitude(440.0) > 1e-3_f64.max(4.0 * amplitude(415.3).max(amplitude(466.2)))
}

/// The rate of a recording, which must hold an A4 somewhere.
#[track_caller]
pub fn rate_of_a4_in(file: &Path) -> u32 {
    let reader = hound::WavReader::open(file).unwrap();
    let rate = reader.spec().sample_rate;
    let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
    assert!(samples.chunks_exact(rate as usize / 2).any(|part| is_a4(part, rate)));
    rate
}

/// An ALSA device that writes to a pipe, which is read in real time. Dropping it pulls it out.
pub struct SoundCard {
    sample_rate: u32,
    heard: Arc<Mutex<Vec<f32>>>,
    configuration: PathBuf,
}

impl SoundCard {
    /// Makes `name` ALSA's only device. Whatever it is given is converted to stereo at `sample_rate`.
    pub fn plug_in(desktop: &Desktop, name: &str, sample_rate: u32) -> Self {
        let (path, configuration) = (desktop.path("card"), desktop.path("alsa.conf"));
        let _ = fs::remove_file(&path);
        let c_path = CString::new(path.as_os_str().as_bytes()).unwrap();
        // SAFETY: the path ends in a zero.
        assert_eq!(unsafe { libc::mkfifo(c_path.as_ptr(), 0o600) }, 0);
        let pipe = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(&path).unwrap();
        let slave = format!("type file slave.pcm {{ type null }} file {path:?} format raw");
        let card = format!(
            "pcm.{name} {{ type plug hint.description 'Test card' slave {{ pcm {{ {slave} }} \
             format FLOAT_LE channels 2 rate {sample_rate} }} }}"
        );
        replace(&configuration, &card);
        let heard = Arc::default();
        let its_heard = Arc::downgrade(&heard);
        thread::spawn(move || listen(pipe, sample_rate, &its_heard));
        Self { sample_rate, heard, configuration }
    }

    /// The last quarter of a second.
    pub fn latest(&self) -> Vec<f32> {
        let heard = self.heard.lock().unwrap();
        heard[heard.len().saturating_sub(self.sample_rate as usize / 4 * 2)..].to_vec()
    }
}

impl Drop for SoundCard {
    fn drop(&mut self) {
        replace(&self.configuration, "");
    }
}

/// Through a new file, which ALSA notices within the second.
fn replace(file: &Path, text: &str) {
    fs::write(file.with_extension("new"), text).unwrap();
    fs::rename(file.with_extension("new"), file).unwrap();
}

fn listen(mut pipe: File, sample_rate: u32, heard: &Weak<Mutex<Vec<f32>>>) {
    let (mut piece, mut bytes) = (vec![0; 8 * sample_rate as usize / 50], Vec::new());
    while let Some(heard) = heard.upgrade() {
        let length = pipe.read(&mut piece).unwrap_or(0);
        bytes.extend(&piece[..length]);
        let frames: Vec<_> = bytes.drain(..bytes.len() / 8 * 8).collect();
        heard.lock().unwrap().extend(frames.as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)));
        thread::sleep(Duration::from_millis(20));
    }
}
