//! What each system's archive holds, and how it is packed.

use std::process::Command;

use crate::command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    Mac,
    Windows,
}

/// A file's name where it comes from, and its path in the archive.
type Files = &'static [(&'static str, &'static str)];

impl System {
    pub const THIS: Self = match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => Self::Windows,
        (_, true) => Self::Mac,
        _ => Self::Linux,
    };

    pub fn bundles(self) -> &'static [&'static str] {
        match self {
            Self::Mac => &["Bourdon.vst3", "Bourdon.clap", "Bourdon.app"],
            _ => &["Bourdon.vst3", "Bourdon.clap"],
        }
    }

    pub fn programs(self) -> Files {
        match self {
            Self::Linux => &[("bourdon", "bourdon"), ("bourdon-app", "bourdon-app")],
            Self::Mac => {
                &[("bourdon", "bourdon"), ("bourdon-app", "Bourdon.app/Contents/MacOS/Bourdon")]
            }
            Self::Windows => {
                &[("bourdon.exe", "bourdon.exe"), ("bourdon-app.exe", "bourdon-app.exe")]
            }
        }
    }

    /// From `packaging`. The Finder runs a script only if its name ends in `.command`.
    pub fn installers(self) -> Files {
        match self {
            Self::Linux => &[
                ("install.sh", "install.sh"),
                ("uninstall.sh", "uninstall.sh"),
                ("bourdon.svg", "bourdon.svg"),
                ("70-bourdon-morph.rules", "70-bourdon-morph.rules"),
            ],
            Self::Mac => {
                &[("install.sh", "Install.command"), ("uninstall.sh", "Uninstall.command")]
            }
            Self::Windows => &[
                ("Install.cmd", "Install.cmd"),
                ("Uninstall.cmd", "Uninstall.cmd"),
                ("shortcut.js", "shortcut.js"),
            ],
        }
    }

    /// Text with the system's line endings, without which its scripts go wrong.
    pub fn lines(self, text: &str) -> String {
        let text = text.replace("\r\n", "\n");
        if self == Self::Windows { text.replace('\n', "\r\n") } else { text }
    }

    /// The archive's name, and the command that packs the folder `name` into it.
    pub fn archiver(self, name: &str) -> (String, Command) {
        let file = format!("{name}.{}", if self == Self::Linux { "tar.gz" } else { "zip" });
        let archiver = match self {
            Self::Linux => command("tar", &format!("--owner=0 --group=0 -czf {file} {name}")),
            // It keeps what signatures and tickets store beside a file's contents.
            Self::Mac => command("ditto", &format!("-c -k --keepParent {name} {file}")),
            // Git brings another `tar`, which writes no zip.
            Self::Windows => match std::env::var("SystemRoot") {
                Ok(root) => command(root + r"\System32\tar.exe", &format!("-a -cf {file} {name}")),
                Err(_) => command("zip", &format!("-qr {file} {name}")),
            },
        };
        (file, archiver)
    }
}
