//! Checks the other platforms from Debian.
//!
//! It uses Debian's own compiler, which comes with the source of its standard library, so that
//! any target can be built with nothing but apt.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::{command, packages, run, target};

const ARM: &str = "aarch64-unknown-linux-gnu";

pub fn check() -> Result<()> {
    ensure!(Path::new("/etc/debian_version").exists(), "this task runs on Debian");
    packages::ensure(&[packages::CROSS])?;
    let cargo = |task: &str, system: &str, rest: &str| {
        let options = format!("-Zbuild-std=std,panic_unwind --locked -p bourdon --target {system}");
        run(command("/usr/bin/cargo", &format!("{task} {options} {rest}"))
            .env("RUSTC", "/usr/bin/rustc")
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_TARGET_DIR", target()?.join("cross"))
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
            .env(
                "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
                "qemu-aarch64 -L /usr/aarch64-linux-gnu",
            ))
    };
    for system in ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"] {
        cargo("check", system, "--features standalone,gamepad")?;
    }
    cargo("test", ARM, "--lib -- tests::solvers::linear tests::solvers::every_instrument")
}
