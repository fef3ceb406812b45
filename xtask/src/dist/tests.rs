//! The scripts that install on Linux and macOS, run on archives of stand-ins.

use std::collections::BTreeSet;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::*;

fn write_script(path: &Path, line: &str) -> Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    fs::write(path, format!("#!/bin/sh\n{line}\n"))?;
    Ok(fs::set_permissions(path, fs::Permissions::from_mode(0o755))?)
}

fn files_in(home: &Path) -> BTreeSet<String> {
    let found = output(command("find", "").arg(home).args(["-type", "f", "-printf", "%P\n"]));
    found.unwrap_or_default().lines().map(String::from).collect()
}

/// Installs twice and uninstalls, and returns the files that were installed.
fn install(system: System, check: impl Fn(&Path) -> Result<()>) -> Result<BTreeSet<String>> {
    let root = tempfile::tempdir()?;
    let [built, archive, home, tools] =
        ["built", "un packed", "Zoë's $home 100%", "tools"].map(|name| root.path().join(name));
    let made =
        ["Bourdon.vst3/plugin", "Bourdon.clap", "Bourdon.app/plist", "bourdon", "bourdon-app"];
    made.iter().try_for_each(|name| write_script(&built.join(name), ""))?;
    let (name, targets, features) = Default::default();
    let (bundles, programs) = (built.clone(), vec![built]);
    gather(&Build { system, name, targets, features, bundles, programs }, &archive)?;
    let kept = [".local/share/bourdon/presets/mine.toml", ".vst3/Other.vst3"];
    kept.iter().try_for_each(|name| write_script(&home.join(name), ""))?;
    ["Manual/index.html", "Licences.txt"]
        .iter()
        .try_for_each(|it| write_script(&archive.join(it), ""))?;
    write_script(
        &tools.join("uname"),
        if system == System::Mac { "echo Darwin" } else { "echo Linux" },
    )?;

    let execute = |script: PathBuf| {
        assert!(fs::metadata(&script)?.permissions().mode() & 0o100 != 0);
        let path = format!("{}:/usr/bin:/bin", tools.display());
        run(Command::new("/bin/sh").arg(script).env_clear().env("HOME", &home).env("PATH", path))
    };
    let [(_, install), (_, uninstall), ..] = system.installers() else { unreachable!() };
    execute(archive.join(install))?;
    write_script(&home.join(".local/lib/bourdon/Manual/outdated.html"), "")?;
    execute(archive.join(install))?;
    check(&home)?;
    let installed = files_in(&home).into_iter().filter(|it| !kept.contains(&it.as_str())).collect();
    // The copy that was installed does it, once the archive has been thrown away.
    remove(&archive)?;
    execute(home.join(".local/lib/bourdon").join(uninstall))?;
    assert_eq!(files_in(&home), kept.map(String::from).into());
    Ok(installed)
}

#[test]
fn linux_gets_its_plugins_programs_and_menu_entry_and_keeps_the_users_files() -> Result<()> {
    let entry = ".local/share/applications/bourdon.desktop";
    let installed = install(System::Linux, |home| {
        let text = fs::read_to_string(home.join(entry))?;
        assert!(text.contains(r#"/Zoë's \\$home 100%%/.local/lib/bourdon/bourdon-app""#), "{text}");
        Ok(())
    })?;
    for file in [".vst3/Bourdon.vst3/plugin", ".clap/Bourdon.clap", ".local/bin/bourdon", entry] {
        assert!(installed.contains(file), "{file}: {installed:#?}");
    }
    assert!(!installed.iter().any(|file| file.contains("outdated") || file.contains(".new")));
    Ok(())
}

#[test]
fn macos_gets_its_plugins_and_its_app() -> Result<()> {
    let installed = install(System::Mac, |_| Ok(()))?;
    for file in [
        "Library/Audio/Plug-Ins/VST3/Bourdon.vst3/plugin",
        "Library/Audio/Plug-Ins/CLAP/Bourdon.clap",
        "Applications/Bourdon.app/Contents/MacOS/Bourdon",
        ".local/bin/bourdon",
    ] {
        assert!(installed.contains(file), "{file}: {installed:#?}");
    }
    Ok(())
}
