//! Checks the other platforms from Debian.
//!
//! It uses Debian's own compiler, which comes with the source of its standard library, so that
//! any target can be built with nothing but apt.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{command, output, packages, run, target};

const ARM: &str = "aarch64-unknown-linux-gnu";
const QEMU: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu";
const KERNEL_TESTS: [&str; 3] =
    ["tests::solvers::linear", "tests::solvers::every_size", "tests::solvers::every_instrument"];

/// Installs the compiler, and the packages of `lists`.
pub fn prepare(lists: &[&str]) -> Result<()> {
    ensure!(Path::new("/etc/debian_version").exists(), "this task runs on Debian");
    packages::ensure(&[&[packages::CROSS], lists].concat())
}

pub fn folder() -> Result<PathBuf> {
    Ok(target()?.join("cross"))
}

/// For the systems that cannot be linked here.
pub fn check_types() -> Result<()> {
    prepare(&[])?;
    for system in ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"] {
        run(&mut cargo("check", system, "--features standalone,gamepad --all-targets")?)?;
    }
    Ok(())
}

pub fn test_arm() -> Result<()> {
    prepare(&[packages::ARM])?;
    run(&mut cargo("test", ARM, "--lib --no-run")?)?;
    // Cargo counts it a success when a name matches no test.
    let tests = output(&mut cargo("test", ARM, "--lib -- --list")?).context("qemu did not run")?;
    for name in KERNEL_TESTS {
        ensure!(tests.contains(name), "there is no test named `{name}`");
    }
    run(cargo("test", ARM, "--lib --")?.args(KERNEL_TESTS))
}

pub fn cargo(task: &str, system: &str, rest: &str) -> Result<Command> {
    let options = format!("-Zbuild-std=std,panic_unwind --locked -p bourdon --target {system}");
    let mut cargo = command("/usr/bin/cargo", &format!("{task} {options} {rest}"));
    cargo
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", folder()?)
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", QEMU);
    Ok(cargo)
}
