//! Files that tests read but the repository does not hold, such as recordings from real devices.
//! They are looked for in a folder named `shared` beside the repository.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file or folder of reference data. If it is absent, the calling test is reported as skipped.
pub(crate) fn find(name: &str) -> Option<PathBuf> {
    // The test harness hides what a passing test prints, unless it is written straight to the stream.
    find_or_report(&Path::new("../shared").join(name), &mut io::stderr())
}

fn find_or_report(path: &Path, log: &mut impl Write) -> Option<PathBuf> {
    if !path.exists() {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let line = format!("SKIPPED {test}: it needs {}, which is absent\n", path.display());
        log.write_all(line.as_bytes()).unwrap();
    }
    path.exists().then(|| path.to_owned())
}

#[test]
fn a_test_whose_data_is_absent_is_named_as_skipped() {
    let (folder, mut log) = (tempfile::tempdir().unwrap(), Vec::new());
    assert!(find_or_report(folder.path(), &mut log).is_some() && log.is_empty());
    assert_eq!(find_or_report(&folder.path().join("frames.json"), &mut log), None);
    let log = String::from_utf8(log).unwrap();
    assert!(log.starts_with("SKIPPED reference_data::a_test_") && log.contains("frames.json"));
}
