//! Writes `Bourdon.vst3` and `Bourdon.clap`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{command, files, output, run, target};

/// The window library needs macOS 14, and the app's audio library 14.2.
const PLUGIN_KEYS: &[(&str, &str)] = &[("LSMinimumSystemVersion", "14.0")];
const APP_KEYS: &[(&str, &str)] = &[
    ("LSMinimumSystemVersion", "14.2"),
    ("LSApplicationCategoryType", "public.app-category.music"),
    // macOS ends an app that gives no reason for one of these, or refuses it without asking.
    (
        "NSMicrophoneUsageDescription",
        "Bourdon does not listen. macOS asks this when an audio interface has inputs as well as outputs.",
    ),
    ("NSLocalNetworkUsageDescription", "Bourdon can be played over OSC from other devices."),
];

pub fn folder() -> Result<PathBuf> {
    Ok(target()?.join("bundled"))
}

/// Builds and bundles. The arguments are those of nice-plug's bundler, its command included.
pub fn build(arguments: &[String]) -> Result<()> {
    nice_plug_xtask::main_with_args("cargo xtask", arguments.iter().cloned())?;
    mend(&folder()?)
}

/// Puts right what the bundler gets wrong in a folder of bundles.
pub fn mend(bundles: &Path) -> Result<()> {
    mend_arm_folder(&bundles.join("Bourdon.vst3/Contents"))?;
    for (name, kind) in [("Bourdon.vst3", "vst3"), ("Bourdon.clap", "clap"), ("Bourdon.app", "app")]
    {
        let bundle = bundles.join(name);
        let plist = bundle.join("Contents/Info.plist");
        // Only a macOS bundle has one.
        let Ok(text) = fs::read_to_string(&plist) else { continue };
        fs::write(&plist, own_identity(&text, kind, &version()?))?;
        if cfg!(target_os = "macos") {
            // The change has broken the bundler's signature.
            run(command("codesign", "--force --sign -").arg(&bundle))?;
        }
    }
    Ok(())
}

pub fn version() -> Result<String> {
    let id = output(&mut command("cargo", "pkgid bourdon")).context("`cargo pkgid` failed")?;
    Ok(id.trim().rsplit(['@', '#']).next().unwrap_or_default().to_owned())
}

/// VST3 hosts on Windows for Arm look in `arm64-win`, and the bundler writes `arm_64-win`.
fn mend_arm_folder(contents: &Path) -> Result<()> {
    let (written, wanted) = (contents.join("arm_64-win"), contents.join("arm64-win"));
    if written.exists() {
        files::remove(&wanted)?;
        fs::rename(written, wanted)?;
    }
    Ok(())
}

/// The bundler gives every plugin its own name as vendor and the version 1.0.0, and leaves keys out.
fn own_identity(plist: &str, kind: &str, version: &str) -> String {
    // A bundle that is left from an earlier build has been mended already.
    if !plist.contains("com.nice-plug.") {
        return plist.to_owned();
    }
    let keys = if kind == "app" { APP_KEYS } else { PLUGIN_KEYS };
    let entry =
        |(key, text): &(&str, &str)| format!("  <key>{key}</key>\n    <string>{text}</string>\n  ");
    plist
        .replace("com.nice-plug.bourdon", &format!("bourdon.instrument.{kind}"))
        .replace("<string>1.0.0</string>", &format!("<string>{version}</string>"))
        .replace("<plist>", "<plist version=\"1.0\">")
        .replace("</dict>", &(keys.iter().map(entry).collect::<String>() + "</dict>"))
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    fn plist(kind: &str) -> Result<String> {
        let home = tempfile::tempdir()?;
        fs::create_dir_all(home.path().join("Contents"))?;
        let system = CompilationTarget::MacOSUniversal;
        let bundle_type = if kind == "app" { BundleType::Binary } else { BundleType::Plugin };
        maybe_create_macos_bundle_metadata("bourdon", "Bourdon", home.path(), system, bundle_type)?;
        let plist = fs::read_to_string(home.path().join("Contents/Info.plist"))?;
        Ok(own_identity(&plist, kind, "3.2.1"))
    }

    #[test]
    fn a_macos_bundle_gets_its_own_id_and_version() -> Result<()> {
        let plist = plist("clap")?;
        assert!(plist.contains(">bourdon.instrument.clap<") && !plist.contains("nice-plug"));
        assert_eq!(plist.matches(">3.2.1<").count(), 2);
        assert_eq!(own_identity(&plist, "clap", "3.2.1"), plist);
        Ok(())
    }

    #[test]
    fn the_app_is_drawn_at_retina_scale_and_gives_a_reason_for_the_microphone() -> Result<()> {
        let plist: String = plist("app")?.lines().map(str::trim).collect();
        let entries = plist.split_once("<dict>").unwrap().1.split_once("</dict>").unwrap().0;
        for entry in [
            "<key>NSHighResolutionCapable</key><true/>",
            "<key>NSMicrophoneUsageDescription</key><string>Bourdon",
            "<key>LSMinimumSystemVersion</key><string>14.2</string>",
        ] {
            assert!(entries.contains(entry), "{entry}");
        }
        Ok(())
    }

    #[test]
    fn the_plugin_for_windows_on_arm_is_moved_to_where_hosts_look() -> Result<()> {
        let contents = tempfile::tempdir()?;
        for build in ["old", "new"] {
            fs::create_dir(contents.path().join("arm_64-win"))?;
            fs::write(contents.path().join("arm_64-win/Bourdon.vst3"), build)?;
            mend_arm_folder(contents.path())?;
            assert_eq!(fs::read_to_string(contents.path().join("arm64-win/Bourdon.vst3"))?, build);
        }
        Ok(())
    }
}
