//! Writes `Bourdon.vst3` and `Bourdon.clap`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::{command, output, run, target};

pub fn folder() -> Result<PathBuf> {
    Ok(target()?.join("bundled"))
}

/// Builds and bundles. The arguments are those of nice-plug's bundler, its command included.
pub fn build(arguments: &[String]) -> Result<()> {
    nice_plug_xtask::main_with_args("cargo xtask", arguments.iter().cloned())?;
    for (name, kind) in [("Bourdon.vst3", "vst3"), ("Bourdon.clap", "clap"), ("Bourdon.app", "app")]
    {
        let bundle = folder()?.join(name);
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

fn version() -> Result<String> {
    let id = output(&mut command("cargo", "pkgid bourdon")).context("`cargo pkgid` failed")?;
    Ok(id.trim().rsplit(['@', '#']).next().unwrap_or_default().to_owned())
}

/// The bundler gives every plugin its own name as vendor and the version 1.0.0.
fn own_identity(plist: &str, kind: &str, version: &str) -> String {
    plist
        .replace("com.nice-plug.bourdon", &format!("bourdon.instrument.{kind}"))
        .replace("<string>1.0.0</string>", &format!("<string>{version}</string>"))
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn a_macos_bundle_gets_its_own_id_and_version() -> Result<()> {
        let home = std::env::temp_dir().join(format!("bourdon-plist-{}", std::process::id()));
        fs::create_dir_all(home.join("Contents"))?;
        let (system, kind) = (CompilationTarget::MacOSUniversal, BundleType::Plugin);
        maybe_create_macos_bundle_metadata("bourdon", "Bourdon", &home, system, kind)?;
        let plist = fs::read_to_string(home.join("Contents/Info.plist"))?;
        fs::remove_dir_all(home)?;

        let plist = own_identity(&plist, "clap", "3.2.1");
        assert!(plist.contains(">bourdon.instrument.clap<") && !plist.contains("nice-plug"));
        assert_eq!(plist.matches(">3.2.1<").count(), 2);
        Ok(())
    }
}
