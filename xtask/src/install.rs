//! Puts the plugins and the command where hosts and shells look for them, and takes them away.

use std::env::consts::{EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

use crate::{bundle, demo, packages, target};

struct Places {
    vst3: PathBuf,
    clap: PathBuf,
    command: PathBuf,
}

impl Places {
    fn of_this_user() -> Result<Self> {
        let home = dirs::home_dir().context("there is no home folder")?;
        let local = dirs::data_local_dir().context("there is no folder for application data")?;
        let (vst3, clap) = plugin_folders(OS, &home, &local);
        let cargo = ["CARGO_INSTALL_ROOT", "CARGO_HOME"].into_iter().find_map(env::var_os);
        let cargo = cargo.map_or_else(|| home.join(".cargo"), PathBuf::from);
        Ok(Self {
            vst3: vst3.join("Bourdon.vst3"),
            clap: clap.join("Bourdon.clap"),
            command: cargo.join("bin").join(format!("bourdon{EXE_SUFFIX}")),
        })
    }
}

/// The per-user VST3 and CLAP folders, which need no administrator.
fn plugin_folders(system: &str, home: &Path, local_data: &Path) -> (PathBuf, PathBuf) {
    let both = |parent: PathBuf| (parent.join("VST3"), parent.join("CLAP"));
    match system {
        "macos" => both(home.join("Library/Audio/Plug-Ins")),
        "windows" => both(local_data.join("Programs").join("Common")),
        _ => (home.join(".vst3"), home.join(".clap")),
    }
}

pub fn install() -> Result<()> {
    // The plugins build without any of these, so they are still worth installing.
    if let Err(error) = packages::ensure(&[packages::APP, packages::GAMEPAD, packages::WINDOW]) {
        eprintln!("warning: {error:#}");
    }
    let has_app = packages::can_build_with("alsa jack");
    let has_gamepad = packages::can_build_with("libudev");
    let app = if has_app { "--features standalone" } else { "" };
    let gamepad = if has_gamepad { "--features gamepad" } else { "" };
    let arguments = format!("bundle bourdon --release --locked {app} {gamepad}");
    bundle::build(&arguments.split_whitespace().map(str::to_owned).collect::<Vec<_>>())?;

    let places = Places::of_this_user()?;
    replace(&bundle::folder()?.join("Bourdon.vst3"), &places.vst3)?;
    replace(&bundle::folder()?.join("Bourdon.clap"), &places.clap)?;
    replace(&target()?.join(format!("release/bourdon{EXE_SUFFIX}")), &places.command)?;
    let wav = target()?.join("demo.wav");
    demo::play(&places.clap, &wav).context("the installed plugin did not play")?;

    println!("\nBourdon is installed. Rescan the plugins in your DAW.");
    println!("  VST3     {}", places.vst3.display());
    println!("  CLAP     {}", places.clap.display());
    println!("  Command  {}", places.command.display());
    println!("  Demo     {} (played by the installed plugin)", wav.display());
    let path = env::var_os("PATH").unwrap_or_default();
    if !env::split_paths(&path).any(|folder| places.command.parent() == Some(&folder)) {
        println!("The command's folder is not on your PATH. Add it, or give the whole path.");
    }
    if !has_app {
        println!("The standalone app was left out, since the ALSA or JACK headers are missing.");
    }
    if !has_gamepad {
        println!("Gamepads were left out, since the udev headers are missing.");
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    let Places { vst3, clap, command } = Places::of_this_user()?;
    for path in [vst3, clap, command] {
        let removed = remove(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        println!("{} {}", if removed { "Removed" } else { "There was no" }, path.display());
    }
    Ok(())
}

/// Copies beside the destination and then renames, since writing into a library that a running
/// host has loaded would crash it.
fn replace(source: &Path, destination: &Path) -> Result<()> {
    let staged = destination.with_added_extension("new");
    let steps = || {
        remove(&staged)?;
        copy(source, &staged)?;
        remove(destination)?;
        fs::rename(&staged, destination)
    };
    steps().with_context(|| format!("cannot install {}; is it in use?", destination.display()))
}

fn copy(source: &Path, destination: &Path) -> io::Result<()> {
    if source.is_file() {
        destination.parent().map_or(Ok(()), fs::create_dir_all)?;
        return fs::copy(source, destination).map(drop);
    }
    fs::read_dir(source)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&source.join(&name), &destination.join(name))
    })
}

/// Returns whether there was anything to remove.
fn remove(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path).map(|()| true),
        Ok(_) => fs::remove_file(path).map(|()| true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}
