//! Where the user's own files are kept.

use std::path::PathBuf;

/// Names one folder for all of them, for a portable drive or a test.
const VARIABLE: &str = "BOURDON_HOME";

/// For settings.
pub(crate) fn config() -> Option<PathBuf> {
    named().or_else(|| Some(dirs::config_dir()?.join("bourdon")))
}

/// For what the user has made.
pub(crate) fn data() -> Option<PathBuf> {
    named().or_else(|| Some(dirs::data_dir()?.join("bourdon")))
}

/// For what stays on this computer, where a Windows profile roams.
#[cfg(feature = "standalone")]
pub(crate) fn local_data() -> Option<PathBuf> {
    named().or_else(|| Some(dirs::data_local_dir()?.join("bourdon")))
}

/// For the app's recordings, until the user chooses another.
pub(crate) fn recordings() -> Option<PathBuf> {
    let music = || dirs::audio_dir().or_else(|| Some(dirs::home_dir()?.join("Music")));
    named().map(|home| home.join("recordings")).or_else(|| Some(music()?.join("Bourdon")))
}

fn named() -> Option<PathBuf> {
    std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from)
}
