//! Makes the archive from which Bourdon is installed without Rust.

mod libraries;
mod licences;
mod manual;
mod sign;
mod system;
#[cfg(all(test, target_os = "linux"))]
mod tests;

use std::env::consts::ARCH;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use self::system::System;
use crate::files::{copy, remove};
use crate::{bundle, command, output, packages, run, target};

const FEATURES: &str = "standalone,gamepad";
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// What has been built, and for what.
pub struct Build {
    pub system: System,
    /// The end of the archive's name.
    pub name: String,
    pub targets: Vec<String>,
    pub features: String,
    /// The folder that the bundler wrote.
    pub bundles: PathBuf,
    /// The folder of the command and the app, for each target.
    pub programs: Vec<PathBuf>,
}

pub fn from_release(with_asio: bool) -> Result<()> {
    packages::ensure(&[packages::APP, packages::GAMEPAD])?;
    let features = format!("{FEATURES}{}", if with_asio { ",asio" } else { "" });
    let mut build = Build { features, ..for_this_computer("release")? };
    let mut task = "bundle";
    if build.system == System::Mac {
        (task, build.name) = ("bundle-universal", "macos-universal".into());
        build.targets = MAC_TARGETS.map(String::from).into();
        let target = target()?;
        build.programs = MAC_TARGETS.map(|name| target.join(name).join("release")).into();
    }
    let arguments = format!("{task} bourdon --release --locked --features {}", build.features);
    bundle::build(&arguments.split(' ').map(String::from).collect::<Vec<_>>())?;
    pack(&build).map(drop)
}

/// Tries the packing without a release build. What it packs is not for playing.
pub fn from_test_build() -> Result<()> {
    packages::ensure(&[packages::APP, packages::GAMEPAD])?;
    run(&mut command(
        "cargo",
        "build --locked --workspace --all-features --lib --bins --test layout",
    ))?;
    nice_plug_xtask::bundle(&target()?, "bourdon", &[], false)?;
    let build = for_this_computer("debug")?;
    bundle::mend(&build.bundles)?;
    pack(&Build { name: format!("{}-test", build.name), ..build }).map(drop)
}

fn for_this_computer(profile: &str) -> Result<Build> {
    let host = output(&mut command("rustc", "--print host-tuple")).context("`rustc` failed")?;
    Ok(Build {
        system: System::THIS,
        name: format!("{}-{ARCH}", std::env::consts::OS),
        targets: vec![host.trim().into()],
        features: FEATURES.into(),
        bundles: bundle::folder()?,
        programs: vec![target()?.join(profile)],
    })
}

/// Returns the archive. The folder that it holds is left beside it.
pub fn pack(build: &Build) -> Result<PathBuf> {
    let version = bundle::version()?;
    let (dist, name) = (target()?.join("dist"), format!("bourdon-{version}-{}", build.name));
    let folder = dist.join(&name);
    remove(&folder)?;
    gather(build, &folder)?;
    let notices = licences::notices(&build.targets, &build.features)?;
    fs::write(folder.join("Licences.txt"), build.system.lines(&notices))?;
    manual::write(&folder.join("Manual"))?;
    libraries::check(build.system, &folder)?;
    sign::sign(build.system, &folder)?;

    let (file, mut archiver) = build.system.archiver(&name);
    remove(&dist.join(&file))?;
    run(archiver.current_dir(&dist))?;
    println!("The archive is {}", dist.join(&file).display());
    Ok(dist.join(file))
}

/// Copies in the plugins, the programs and the scripts that install them.
fn gather(build: &Build, folder: &Path) -> Result<()> {
    let take = |source: &Path, name: &str| {
        copy(source, &folder.join(name))
            .with_context(|| format!("cannot copy {}", source.display()))
    };
    let bundles = build.system.bundles();
    bundles.iter().try_for_each(|name| take(&build.bundles.join(name), name))?;
    for (built, name) in build.system.programs() {
        let sources: Vec<_> = build.programs.iter().map(|folder| folder.join(built)).collect();
        match &sources[..] {
            [only] => take(only, name)?,
            _ => run(command("lipo", "-create -output").arg(folder.join(name)).args(sources))?,
        }
    }
    for (source, name) in build.system.installers() {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../packaging").join(source);
        take(&source, name)?;
        fs::write(folder.join(name), build.system.lines(&fs::read_to_string(source)?))?;
    }
    Ok(())
}
