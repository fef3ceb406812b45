//! `bourdon bench` gives every figure. What the figures are depends on the machine, and is not tested.

use serde_json::Value;

use crate::Folder;

const ONE_STRING: &str = "format = 1\n[[element]]\nname = 'string'\nnote = 'A3'\n";

#[test]
fn bench_times_every_factory_instrument_and_judges_every_budget() {
    let folder = Folder::new();
    let report: Value = serde_json::from_str(&folder.print("bench --quick --json")).unwrap();
    let list: Vec<Value> = serde_json::from_str(&folder.print("list --json")).unwrap();
    let entries = report["instruments"].as_array().unwrap();
    assert_eq!(entries.len(), list.len());
    for listed in &list {
        let entry = entries.iter().find(|entry| entry["name"] == listed["name"]).unwrap();
        for key in ["nodes", "playing", "scalar", "at_192_khz", "automated", "worst_tail_second"] {
            assert!(entry[key].is_number(), "{key} of {entry}");
        }
        let shares = entry["stages"].as_object().unwrap().values();
        let whole: f64 = shares.map(|share| share.as_f64().unwrap()).sum();
        assert!((whole - 1.0).abs() < 1e-6, "{entry}");
    }
    let budgets = report["budgets"].as_array().unwrap();
    for case in ["scalar", "192 kHz", "tail", "asleep", "99.9th", "Ten times", "first sound"] {
        let row = budgets.iter().find(|row| row["case"].as_str().unwrap().contains(case)).unwrap();
        assert_eq!(row["met"], row["worst"].as_f64().unwrap() <= row["at_most"].as_f64().unwrap());
    }
}

#[test]
fn bench_times_only_the_file_it_is_given() {
    let folder = Folder::new();
    folder.write("mine.toml", ONE_STRING);
    let text = folder.print("bench mine.toml --quick");
    assert_eq!(text.lines().filter(|line| line.starts_with("| mine.toml")).count(), 3, "{text}");
    assert!(text.contains("| Budget") && !text.contains("hurdy-gurdy"), "{text}");
}

#[test]
fn bench_refuses_to_time_silence() {
    let folder = Folder::new();
    folder.write("mute.toml", format!("{ONE_STRING}play = 'none'"));
    let output = folder.run("bench mute.toml --quick");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && output.stdout.is_empty());
    assert!(complaint.contains("mute.toml: it made no sound"), "{complaint}");
}
