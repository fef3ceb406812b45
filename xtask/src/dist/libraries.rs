//! Refuses an archive whose plugin or programs need a library that their system may lack.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use goblin::Object;

use super::System;

/// Every Linux with a desktop has these. What the window needs is loaded only when it opens.
const LINUX_PLUGIN: &str =
    "ld-linux libc.so libm.so libdl.so libpthread.so librt.so libgcc_s.so libudev.so";
const LINUX_PROGRAMS: &str = "libasound.so";
/// The compilers' own, which Windows does not bring.
const NOT_IN_WINDOWS: &str = "vcruntime msvcp libgcc libwinpthread libstdc++";

pub fn check(system: System, folder: &Path) -> Result<()> {
    // A Mac links only to its own frameworks.
    if system == System::Mac {
        return Ok(());
    }
    for name in system.programs().iter().map(|(_, name)| *name).chain(["Bourdon.clap"]) {
        let bytes = fs::read(folder.join(name))?;
        let needed = match Object::parse(&bytes)? {
            Object::Elf(file) => file.libraries,
            Object::PE(file) => file.libraries,
            _ => Vec::new(),
        };
        ensure!(!needed.is_empty(), "{name} is neither a program nor a plugin");
        println!("{name} needs {}", needed.join(" "));
        let is_plugin = name == "Bourdon.clap";
        let lacking: Vec<_> = needed.iter().filter(|it| !is_usual(system, it, is_plugin)).collect();
        ensure!(lacking.is_empty(), "{name} needs {lacking:?}, which not every desktop has");
    }
    Ok(())
}

fn is_usual(system: System, library: &str, is_plugin: bool) -> bool {
    let is_in = |list: &str| list.split(' ').any(|start| library.to_lowercase().starts_with(start));
    match system {
        System::Windows => !is_in(NOT_IN_WINDOWS),
        _ => is_in(LINUX_PLUGIN) || !is_plugin && is_in(LINUX_PROGRAMS),
    }
}

#[test]
fn a_library_that_must_be_installed_is_refused() {
    let linux = ["libc.so.6", "libasound.so.2", "libjack.so.0", "libcairo.so.2"];
    assert_eq!(linux.map(|it| is_usual(System::Linux, it, true)), [true, false, false, false]);
    assert_eq!(linux.map(|it| is_usual(System::Linux, it, false)), [true, true, false, false]);
    let windows = ["KERNEL32.dll", "VCRUNTIME140.dll", "libgcc_s_seh-1.dll"];
    assert_eq!(windows.map(|it| is_usual(System::Windows, it, true)), [true, false, false]);
}
