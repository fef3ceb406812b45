//! The built CLAP and VST3 plugins, loaded as a DAW loads them.
//!
//! With `--all-features`, the plugin aborts the tests if `process()` allocates or frees.

mod audio;
mod bounces;
mod daw;
mod devices;
#[cfg(unix)]
#[path = "../../src/devices/morph/emulator/mod.rs"]
pub mod emulator;
mod faults;
#[path = "../release/fingerprint.rs"]
pub mod fingerprint;
mod host;
mod lifecycle;
#[cfg(unix)]
mod morph;
mod movement;
mod osc;
mod playing;
mod promises;
mod soak;
mod state;
mod tuning;
pub mod vst3;
#[cfg(windows)]
pub mod win32;
#[cfg(target_os = "linux")]
pub mod window;

use std::process::{Command, Output};

/// The instruments in the first slots, which are the paper's.
const INSTRUMENTS: [&str; 3] = ["hurdy-gurdy", "bowed-sitar", "hammered-dulcimer"];

/// The variable that is set in a process from `run_alone`.
const ALONE: &str = "BOURDON_TEST_ALONE";

/// Runs the calling test again in a process of its own, with `variables` set, and returns how that
/// ended. In that process it returns `None`.
fn run_alone(variables: &[(&str, &str)]) -> Option<Output> {
    std::env::var_os(ALONE).is_none().then(|| {
        Command::new(std::env::current_exe().unwrap())
            .args([std::thread::current().name().unwrap(), "--exact", "--nocapture"])
            .arg("--include-ignored")
            .env(ALONE, "1")
            .env("BOURDON_MORPH_GRACE", "30")
            .envs(variables.iter().copied())
            .output()
            .unwrap()
    })
}

/// Fails unless the process from `run_alone` ran its test and passed. Returns its log.
#[track_caller]
fn assert_passed(output: &Output) -> String {
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    let ran = String::from_utf8_lossy(&output.stdout).contains("1 passed");
    assert!(output.status.success() && ran, "{}\n{log}", output.status);
    log
}

/// As `run_alone`, with a home folder of its own, and in it the only two ports that may be Morphs.
fn run_at_home(variables: &[(&str, &str)]) -> Option<Output> {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().to_str().unwrap();
    let ports = format!("{home}/0,{home}/1");
    let own = [("BOURDON_MORPH_PORTS", &*ports), ("HOME", home), ("XDG_CONFIG_HOME", home)];
    run_alone(&[&own, variables].concat())
}
