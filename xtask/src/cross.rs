//! Checks the other platforms from Debian.
//!
//! It uses Debian's own compiler, which comes with the source of its standard library, so that
//! any target can be built with nothing but apt.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{command, output, packages, run, target};

const ARM: &str = "aarch64-unknown-linux-gnu";
const QEMU: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu";
const KERNEL_TESTS: [&str; 3] =
    ["tests::solvers::linear", "tests::solvers::every_size", "tests::solvers::every_instrument"];

pub fn check() -> Result<()> {
    ensure!(Path::new("/etc/debian_version").exists(), "this task runs on Debian");
    packages::ensure(&[packages::CROSS])?;
    for system in ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"] {
        run(&mut cargo("check", system, "--features standalone,gamepad")?)?;
    }
    run(&mut cargo("test", ARM, "--lib --no-run")?)?;
    // Cargo counts it a success when a name matches no test.
    let tests = output(&mut cargo("test", ARM, "--lib -- --list")?).context("qemu did not run")?;
    for name in KERNEL_TESTS {
        ensure!(tests.contains(name), "there is no test named `{name}`");
    }
    run(cargo("test", ARM, "--lib --")?.args(KERNEL_TESTS))
}

fn cargo(task: &str, system: &str, rest: &str) -> Result<Command> {
    let options = format!("-Zbuild-std=std,panic_unwind --locked -p bourdon --target {system}");
    let mut cargo = command("/usr/bin/cargo", &format!("{task} {options} {rest}"));
    cargo
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", target()?.join("cross"))
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", QEMU);
    Ok(cargo)
}
