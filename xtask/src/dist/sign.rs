//! Signs what an archive holds, and has Apple notarise it, as far as the environment names the means.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::System;
use crate::files::remove;
use crate::{command, run};

/// A "Developer ID Application" identity in the keychain.
const MAC_IDENTITY: &str = "BOURDON_MAC_IDENTITY";
/// A keychain in which `notarytool store-credentials` has kept an account, under the name `bourdon`.
const NOTARY_KEYCHAIN: &str = "BOURDON_NOTARY_KEYCHAIN";
/// The thumbprint of a certificate in the user's store. `signtool` must be on the `PATH`.
const WINDOWS_CERTIFICATE: &str = "BOURDON_WINDOWS_CERTIFICATE";
const TIME_SERVER: &str = "http://timestamp.digicert.com";
/// Lets the app load JACK and MTS-ESP, which others have signed.
const ENTITLEMENTS: &str = "packaging/entitlements.plist";

pub fn sign(system: System, folder: &Path) -> Result<()> {
    let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    steps(system, folder, variable).iter_mut().try_for_each(run)?;
    Ok(remove(&folder.with_added_extension("notary.zip")).map(drop)?)
}

fn steps(system: System, folder: &Path, variable: impl Fn(&str) -> Option<String>) -> Vec<Command> {
    let mut steps = Vec::new();
    let mut step = |program, options: &str, rest: &[&Path]| {
        let mut step = command(program, options);
        step.args(rest);
        steps.push(step);
    };
    match (system, variable(WINDOWS_CERTIFICATE)) {
        (System::Windows, Some(thumbprint)) => {
            let options =
                format!("sign /sha1 {thumbprint} /fd sha256 /tr {TIME_SERVER} /td sha256");
            let vst3 = format!("Bourdon.vst3/Contents/{}-win/Bourdon.vst3", windows_processor());
            for name in ["bourdon.exe", "bourdon-app.exe", "Bourdon.clap", &vst3] {
                step("signtool", &options, &[&folder.join(name)]);
            }
        }
        (System::Mac, _) => {
            // Apple Silicon runs nothing that is unsigned, so with no identity it is signed ad hoc.
            let identity = variable(MAC_IDENTITY);
            let hardened = if identity.is_some() { "--options runtime --timestamp" } else { "" };
            for name in system.bundles().iter().chain(&["bourdon"]) {
                let is_program = ["Bourdon.app", "bourdon"].contains(name);
                let rights = if is_program {
                    format!("--entitlements {ENTITLEMENTS}")
                } else {
                    String::new()
                };
                let signer = Path::new(identity.as_deref().unwrap_or("-"));
                step(
                    "codesign",
                    &format!("--force {hardened} {rights} --sign"),
                    &[signer, &folder.join(name)],
                );
            }
            if let Some(keychain) = identity.and(variable(NOTARY_KEYCHAIN)) {
                let zip = folder.with_added_extension("notary.zip");
                step("ditto", "-c -k --keepParent", &[folder, &zip]);
                step(
                    "xcrun",
                    "notarytool submit --wait --keychain-profile bourdon --keychain",
                    &[keychain.as_ref(), &zip],
                );
                // This fails if Apple has refused. A bare program cannot carry a ticket.
                for name in system.bundles() {
                    step("xcrun", "stapler staple", &[&folder.join(name)]);
                }
            }
        }
        _ => {}
    }
    steps
}

fn windows_processor() -> &'static str {
    if cfg!(target_arch = "aarch64") { "arm64" } else { "x86_64" }
}

#[test]
fn it_signs_and_notarises_only_as_far_as_it_has_the_means() {
    let lines = |system, names: &[&str]| -> Vec<String> {
        let variable = |name: &str| names.contains(&name).then(|| "A B".to_owned());
        steps(system, "out".as_ref(), variable).iter().map(|step| format!("{step:?}")).collect()
    };
    assert!(
        lines(System::Windows, &[]).is_empty() && lines(System::Linux, &[MAC_IDENTITY]).is_empty()
    );
    assert_eq!(lines(System::Windows, &[WINDOWS_CERTIFICATE]).len(), 4);
    let ad_hoc = lines(System::Mac, &[NOTARY_KEYCHAIN]);
    assert!(ad_hoc.len() == 4 && ad_hoc.iter().all(|line| line.contains(r#""--sign" "-""#)));

    let whole = lines(System::Mac, &[MAC_IDENTITY, NOTARY_KEYCHAIN]);
    assert!(
        whole[..4]
            .iter()
            .all(|line| line.contains("runtime") && line.contains(r#""--sign" "A B""#))
    );
    let has_rights: Vec<_> = whole[..4].iter().map(|line| line.contains(ENTITLEMENTS)).collect();
    assert_eq!(has_rights, [false, false, true, true]);
    assert!(
        whole[5].contains("notarytool") && whole[6..].iter().all(|line| line.contains("staple"))
    );
}
