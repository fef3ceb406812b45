//! `bourdon bench` gives every figure. What the figures are depends on the machine, and is not tested.

use serde_json::Value;

use crate::Folder;

const ONE_STRING: &str = "format = 1\n[[element]]\nname = 'string'\nnote = 'A3'\n";

/// Each budget in the manual's table, with its limit and unit.
fn budgets_in_the_manual() -> Vec<(String, String)> {
    let lines = include_str!("../../docs/performance.md").lines();
    let rows = lines.skip_while(|line| !line.starts_with("| Budget")).skip(2);
    let budget = |row: &str| {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        (cells[1].to_owned(), cells[2].to_owned())
    };
    rows.take_while(|row| row.starts_with('|')).map(budget).collect()
}

#[test]
fn bench_times_every_factory_instrument_against_the_budgets_of_the_manual() {
    let folder = Folder::new();
    let report: Value = serde_json::from_str(&folder.print("bench --quick --json")).unwrap();
    let list: Vec<Value> = serde_json::from_str(&folder.print("list --json")).unwrap();
    let entries = report["instruments"].as_array().unwrap();
    assert_eq!(entries.len(), list.len());
    for (entry, listed) in entries.iter().zip(&list) {
        let checked = folder.print(&format!("check {}", listed["name"].as_str().unwrap()));
        assert_eq!(entry["name"], listed["name"]);
        assert!(checked.contains(&format!("\n{} nodes,", entry["nodes"])), "{entry}\n{checked}");
        for key in ["playing", "scalar", "at_192_khz", "automated", "first_sound_seconds"] {
            assert!(entry[key].as_f64() > Some(0.0), "{key} of {entry}");
        }
    }

    let judged = |row: &Value| {
        let [case, unit] = ["case", "unit"].map(|key| row[key].as_str().unwrap());
        (case.to_owned(), format!("{} {unit}", row["at_most"].as_f64().unwrap()))
    };
    let judged: Vec<_> = report["budgets"].as_array().unwrap().iter().map(judged).collect();
    let mut promised = budgets_in_the_manual();
    // A quick run leaves the Morph out, and only some processors have AVX2.
    let has_avx2 = entries[0]["avx2"].is_number();
    promised.retain(|(case, _)| !case.starts_with("Morph") && (has_avx2 || !case.contains("AVX2")));
    assert_eq!(judged, promised);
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
