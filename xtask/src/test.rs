//! Every check that a change must pass.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::{bundle, command, output, packages, run, target};

const REQUIREMENTS: &str = "tests/python/requirements.txt";
/// The same flags throughout, so that the dependencies are built once.
const EVERYTHING: &str = "--locked --workspace --all-features";
/// Only Bourdon's own code is checked, and lightly optimised, which keeps its second build short.
const CHECKED: &str = "--config profile.dev.package.bourdon.debug-assertions=true \
                       --config profile.dev.package.bourdon.overflow-checks=true \
                       --config profile.dev.package.bourdon.opt-level=1";
/// The modules whose tests feed the code random or damaged input.
const PROPERTY_TESTS: &str = "cli:: control:: devices:: instrument:: physics:: runtime:: \
                              engine::tests::energy:: engine::tests::files::";

pub fn run_all(full: bool) -> Result<()> {
    packages::ensure(&[packages::APP, packages::GAMEPAD, packages::WINDOW, packages::TESTS])?;
    let python = python_environment()?;

    // Incremental compilation slows a first build, and a build server never makes a second.
    let incremental = (!has_incremental_cache()?).then_some(("CARGO_INCREMENTAL", "0"));
    let cargo = |arguments: &str| {
        let mut cargo = command("cargo", arguments);
        cargo.envs(incremental);
        cargo
    };

    run(&mut cargo("fmt --all --check"))?;
    run(&mut command(&python, "-m ruff format --check --no-cache ."))?;
    run(&mut command(&python, "-m ruff check --no-cache ."))?;
    for features in [EVERYTHING, "--locked --workspace"] {
        run(&mut cargo(&format!("clippy {features} --all-targets -- -D warnings")))?;
    }

    // These are the bundles with the allocation check on.
    run(&mut cargo(&format!("build {EVERYTHING} --all-targets")))?;
    nice_plug_xtask::bundle(&target()?, "bourdon", &[], false)?;
    let clap = bundle::folder()?.join("Bourdon.clap");
    let mut variables = vec![
        ("BOURDON_CLAP", clap.clone()),
        ("BOURDON_VST3", bundle::folder()?.join("Bourdon.vst3")),
    ];
    variables.extend(full.then(|| ("BOURDON_FULL", "1".into())));

    run(cargo(&format!("test {EVERYTHING} --no-fail-fast")).envs(variables.clone()))?;
    let filters = if full { "" } else { PROPERTY_TESTS };
    run(&mut cargo(&format!("test {EVERYTHING} {CHECKED} --lib -- {filters}")))?;
    run(command(&python, "-m pytest -q -rs -p no:cacheprovider tests/python").envs(variables))?;
    // It is not on crates.io, so it cannot be fetched here.
    match output(&mut command("clap-validator", "--version")) {
        Some(_) => run(command("clap-validator", "validate --only-failed").arg(clap))?,
        None => eprintln!("skipped: clap-validator is not on the PATH"),
    }
    Ok(())
}

/// Whether Bourdon has been compiled incrementally in this build folder, as it is by a developer.
fn has_incremental_cache() -> Result<bool> {
    let caches = fs::read_dir(target()?.join("debug/incremental")).into_iter().flatten().flatten();
    Ok(caches
        .map(|cache| cache.file_name())
        .any(|name| name.to_string_lossy().starts_with("bourdon-")))
}

/// Has the test that holds the manual's tables to the code write them instead.
pub fn rewrite_docs() -> Result<()> {
    packages::ensure(&[packages::APP, packages::GAMEPAD])?;
    let arguments = format!("test {EVERYTHING} --lib instrument::keys::manual");
    run(command("cargo", &arguments).env("BOURDON_REWRITE_DOCS", "1"))
}

/// Makes the virtual environment that holds the scripted hosts, and returns its interpreter.
fn python_environment() -> Result<PathBuf> {
    let folder = target()?.join("venv");
    let (system, python) = match cfg!(windows) {
        true => ("python", folder.join("Scripts/python.exe")),
        false => ("python3", folder.join("bin/python")),
    };
    let installed = folder.join("requirements.txt");
    if !python.exists() || fs::read(&installed).ok() != Some(fs::read(REQUIREMENTS)?) {
        run(command(system, "-m venv --clear").arg(&folder))?;
        run(command(&python, "-m pip install --quiet --requirement").arg(REQUIREMENTS))?;
        fs::copy(REQUIREMENTS, installed)?;
    }
    Ok(python)
}
