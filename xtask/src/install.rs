//! Puts the plugins and the command where hosts and shells look for them, and takes them away.

use std::env::consts::{EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::files::{copy, remove};
use crate::{bundle, demo, packages, target};

struct Places {
    vst3: PathBuf,
    clap: PathBuf,
    command: PathBuf,
    /// The app without a console, which only Windows needs.
    app: Option<PathBuf>,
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
            app: cfg!(windows).then(|| cargo.join("bin").join("bourdon-app.exe")),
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
    if let Some(app) = &places.app {
        replace(&target()?.join("release/bourdon-app.exe"), app)?;
    }
    let wav = target()?.join("demo.wav");
    demo::play(&places.clap, &wav).context("the installed plugin did not play")?;

    println!("\nBourdon is installed. Rescan the plugins in your DAW.");
    println!("  VST3     {}", places.vst3.display());
    println!("  CLAP     {}", places.clap.display());
    println!("  Command  {}", places.command.display());
    places.app.iter().for_each(|app| println!("  App      {}", app.display()));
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
    let Places { vst3, clap, command, app } = Places::of_this_user()?;
    for path in [vst3, clap, command].into_iter().chain(app) {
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
