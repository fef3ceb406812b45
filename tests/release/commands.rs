//! Every released command and flag is still accepted.

use std::process::{Command, Output};

fn run(arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bourdon"));
    command.args(arguments.split_whitespace()).output().unwrap()
}

/// What a command prints. It must succeed.
#[track_caller]
pub fn print(arguments: &str) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

const COMMAND_LINES: &[&str] = &[
    "--backend dummy --output-device out --sample-rate 44100 --period-size 128",
    "-b jack -r 8000 -p 16",
    "-b alsa -r 384000 -p 16384",
    "--midi-input keys --midi-output loop --connect-jack-midi-input port --osc 9000",
    "--osc 0.0.0.0:9000",
    "list --json",
    "render harp song.mid --output out.wav --rate 96000 --block 64 --tail 1.5",
    "render harp -o out.wav --set decay=2 --set key=-1 --ramp buzz=0:1 --ramp output=-9:0",
    "render harp -o out.wav --scl a.scl --kbm a.kbm --input in.wav",
    "gallery folder",
    "check harp",
    "bench harp cello --quick --json",
    "morph --port a --port b --instrument harp --seconds 2.5 --output out.wav",
    "morph -o out.wav --role SM1=first --role SM2=none --sensitivity 1.5",
    "morph --udev-rule",
    #[cfg(unix)]
    "morph --benchmark",
];

#[test]
fn every_released_command_line_is_understood() {
    // Arguments are read in order, so `--help` at the end is reached only if the rest were good.
    for line in COMMAND_LINES {
        assert!(print(&format!("{line} --help")).contains("Usage:"), "{line}");
    }
    for line in ["--no-such-flag", "render harp --no-such-flag", "no-such-command", "list extra"] {
        assert!(!run(&format!("{line} --help")).status.success(), "{line}");
    }
    for flag in ["--version", "-V"] {
        assert!(print(flag).starts_with("bourdon "));
    }
    assert!(print("help render").contains("--ramp") && print("-h").contains("render"));
}
