//! The project's chores: `cargo xtask help` lists them.

mod bundle;
mod cross;
mod demo;
mod dist;
mod files;
mod install;
mod packages;
mod screenshots;
mod test;
mod wine;
mod xvfb;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};

const USAGE: &str = "\
cargo xtask install                   build and install the plugins and the command
cargo xtask uninstall                 remove them; presets are kept
cargo xtask test [--full]             format, lints and tests; --full adds the long ones
cargo xtask bundle bourdon --release  write the plugins to target/bundled
cargo xtask docs                      rewrite the manual's tables of keys and parameters
cargo xtask screenshots               picture every instrument, and renew the README's picture
cargo xtask dist [--asio]             write this system's archive to target/dist
cargo xtask dist --test-build         the same, from the build that the tests use
cargo xtask cross [wine|types|arm]    run Windows under Wine, type-check MSVC and macOS, test NEON";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match dispatch(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: &[String]) -> Result<()> {
    env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["test"] => test::run_all(false),
        ["test", "--full"] => test::run_all(true),
        ["bundle" | "bundle-universal", ..] => bundle::build(arguments),
        ["docs"] => test::rewrite_docs(),
        ["screenshots"] => screenshots::take(),
        ["dist"] => dist::from_release(false),
        ["dist", "--asio"] => dist::from_release(true),
        ["dist", "--test-build"] => dist::from_test_build(),
        ["cross"] => {
            cross::check_types().and_then(|()| cross::test_arm()).and_then(|()| wine::test())
        }
        ["cross", "types"] => cross::check_types(),
        ["cross", "arm"] => cross::test_arm(),
        ["cross", "wine"] => wine::test(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is not a task. These are:\n{USAGE}", arguments.join(" ")),
    }
}

/// A command from a program and its space-separated arguments.
fn command(program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split_whitespace());
    command
}

/// Shows a command and runs it. Its failure is an error.
fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    let status = command.status().with_context(|| format!("`{line}` could not start"))?;
    ensure!(status.success(), "`{line}` failed");
    Ok(())
}

/// What a command prints, or `None` if it is missing or fails.
fn output(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Cargo's build folder, wherever the user has put it: this program is in its `debug`.
fn target() -> Result<PathBuf> {
    let program = env::current_exe()?;
    Ok(program.ancestors().nth(2).context("xtask is not in a build folder")?.to_owned())
}
