//! The system packages that each task needs on Linux. macOS and Windows need none.

use anyhow::{Context, Result};

use crate::{command, output, run};

/// Debian names. Where there is a choice, any will do and the first is installed.
pub const APP: &str = "pkg-config libasound2-dev libjack-jackd2-dev|libjack-dev";
pub const GAMEPAD: &str = "libudev-dev";
/// What the window loads when it opens.
pub const WINDOW: &str =
    "libx11-xcb1 libxcursor1 libxkbcommon-x11-0 libgl1 libegl1 libgl1-mesa-dri";
pub const TESTS: &str = "python3-venv libatomic1 libfreetype6 ardour xvfb xdotool";
pub const SCREENSHOTS: &str = "xvfb xdotool imagemagick";
pub const CROSS: &str = "rustc-web cargo-web rust-web-src";
pub const ARM: &str = "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user";
pub const WINE: &str = "gcc-mingw-w64-x86-64-win32 wine wine64 xvfb xdotool zip unzip";

/// Names the missing packages and installs them with apt. Without apt it can only name them all.
pub fn ensure(lists: &[&str]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let wanted = lists.iter().flat_map(|list| list.split_whitespace());
    if output(&mut command("apt-get", "--version")).is_none() {
        let names = first_choices(wanted);
        eprintln!("This needs your system's equivalents of these Debian packages: {names}");
        return Ok(());
    }
    let missing = first_choices(wanted.filter(|choices| !choices.split('|').any(is_installed)));
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Installing these system packages: {missing}");
    let is_root = output(&mut command("id", "-u")).is_some_and(|id| id.trim() == "0");
    let apt = |arguments: &str| {
        let line = format!("DEBIAN_FRONTEND=noninteractive apt-get {arguments}");
        run(&mut if is_root {
            command("env", &line)
        } else {
            command("sudo", &format!("env {line}"))
        })
    };
    // One dead source fails the update, and the install may work all the same.
    if let Err(error) = apt("update -qq") {
        eprintln!("warning: {error}");
    }
    apt(&format!("install -y -qq --no-install-recommends {missing}"))
        .with_context(|| format!("install these packages, then try again: {missing}"))
}

/// Whether the headers of these libraries are there, or are not needed.
pub fn can_build_with(libraries: &str) -> bool {
    !cfg!(target_os = "linux")
        || output(&mut command("pkg-config", &format!("--exists {libraries}"))).is_some()
}

fn first_choices<'a>(wanted: impl Iterator<Item = &'a str>) -> String {
    wanted.filter_map(|choices| choices.split('|').next()).collect::<Vec<_>>().join(" ")
}

fn is_installed(package: &str) -> bool {
    output(command("dpkg-query", "--show --showformat=${Status}").arg(package))
        .is_some_and(|status| status.contains("ok installed"))
}
