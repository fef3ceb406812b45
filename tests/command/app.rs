//! The app, on an X server of its own, from one start to the next.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::landmarks::{Landmark, OUTPUT_VALUE, PREVIOUS};

/// Kills a process when dropped.
struct Killed(Child);

impl Drop for Killed {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

struct Desktop {
    display: String,
    home: tempfile::TempDir,
    _server: Killed,
}

impl Desktop {
    fn new() -> Self {
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset".split(' '));
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) = (Killed(server.unwrap()), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let (display, home) = (format!(":{}", number.trim()), tempfile::tempdir().unwrap());
        Self { display, home, _server: server }
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).env("DISPLAY", &self.display);
        command.envs(["XDG_DATA_HOME", "XDG_CONFIG_HOME"].map(|name| (name, self.home.path())));
        command.env("BOURDON_MORPH_PORTS", "").env("LP_NUM_THREADS", "1");
        command
    }

    /// Starts the app. With no window manager, its window lies at the screen's corner.
    fn start(&self, options: &str) -> Killed {
        let mut app = self.command(env!("CARGO_BIN_EXE_bourdon"), &format!("-b dummy {options}"));
        let app = Killed(app.stderr(Stdio::null()).spawn().unwrap());
        self.xdotool("search --sync --onlyvisible --name ^Bourdon$");
        app
    }

    fn xdotool(&self, line: &str) {
        assert!(self.command("xdotool", line).output().unwrap().status.success(), "{line}");
    }

    fn click(&self, (_, [x, y]): Landmark) {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.5"));
    }

    fn saved(&self) -> Value {
        let file = self.home.path().join("bourdon/autosave/sound-1.json");
        // It is never seen half written.
        fs::read(file).map_or(Value::Null, |bytes| serde_json::from_slice(&bytes).unwrap())
    }

    /// Repeats an action until the saved sound passes a test, since a slow frame may miss it.
    #[track_caller]
    fn until(&self, action: impl Fn(), is_done: impl Fn(&Value) -> bool) {
        for _ in 0..20 {
            action();
            let start = Instant::now();
            while start.elapsed() < Duration::from_secs(5) {
                if is_done(&self.saved()) {
                    return;
                }
                std::thread::sleep(Duration::from_millis(20));
            }
        }
        panic!("the saved sound is still {}", self.saved()["params"]);
    }

    /// Types a value for the output level, and waits until it is saved.
    #[track_caller]
    fn attenuate(&self, decibels: u8) {
        let enter = || {
            self.click(OUTPUT_VALUE);
            self.xdotool(&format!("key --delay 100 minus {decibels} Return"));
        };
        self.until(enter, |saved| output(saved) == -i32::from(decibels));
    }
}

fn output(saved: &Value) -> i32 {
    saved["params"]["output"]["f32"].as_f64().unwrap_or(0.0).round() as i32
}

#[test]
fn the_app_reopens_with_its_sound_after_being_killed_and_undoes_from_the_keyboard() {
    let desktop = Desktop::new();
    let app = desktop.start("");
    desktop.attenuate(6);
    let first = desktop.saved()["fields"]["instrument"].clone();
    desktop.until(|| desktop.click(PREVIOUS), |saved| saved["fields"]["instrument"] != first);
    drop(app);
    let killed = desktop.saved();

    // What is saved after a change shows what the app had opened with.
    let _app = desktop.start("");
    desktop.attenuate(9);
    assert_eq!(desktop.saved()["fields"]["instrument"], killed["fields"]["instrument"]);
    for (keys, level) in [("ctrl+z", -6), ("ctrl+shift+z", -9), ("ctrl+z", -6), ("ctrl+y", -9)] {
        desktop.until(|| desktop.xdotool(&format!("key {keys}")), |saved| output(saved) == level);
    }
}
