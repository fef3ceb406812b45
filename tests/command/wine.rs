//! The Windows archive under Wine, with this system's sound card, keyboard and Morph in software.
//!
//! `cargo xtask cross` makes the archive and Wine's folder, and runs these one at a time.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::desktop::{Desktop, SoundCard, eventually, rate_of_a4_in};
use crate::emulator::{Emulator, Firmware};

/// A desktop on which the archive is unpacked, in a folder with an awkward name.
struct Windows {
    desktop: Desktop,
    archive: PathBuf,
}

fn prefix() -> PathBuf {
    std::env::var_os("WINEPREFIX").expect("`cargo xtask cross` runs these").into()
}

/// A path as Windows programs see it.
fn dos(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

impl Windows {
    fn new() -> Self {
        let desktop = Desktop::new();
        let folder = desktop.path("Téléchargé (1) 楽器");
        let zip = std::env::var_os("BOURDON_ARCHIVE").expect("`cargo xtask cross` runs these");
        let unzip = Command::new("unzip").arg("-q").arg(zip).arg("-d").arg(&folder).status();
        assert!(unzip.unwrap().success());
        let archive = fs::read_dir(folder).unwrap().next().unwrap().unwrap().path();
        Self { desktop, archive }
    }

    /// A program of the archive's, or of Windows's.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let own = Some(self.archive.join(program)).filter(|path| path.exists());
        let mut wine = self.desktop.command("wine", "");
        wine.arg(own.unwrap_or(program.into())).args(arguments.split_whitespace());
        wine.env("BOURDON_HOME", dos(&self.desktop.path("bourdon"))).current_dir(&self.archive);
        wine.stdin(Stdio::null());
        wine
    }

    /// What a program prints on both its outputs, and whether it succeeded.
    fn run(&self, command: &mut Command) -> (String, bool) {
        // A pipe would be held open by Wine's own processes.
        let log = fs::File::create(self.desktop.path("log")).unwrap();
        let status = command.stdout(log.try_clone().unwrap()).stderr(log).status().unwrap();
        let log = fs::read(self.desktop.path("log")).unwrap();
        (String::from_utf8_lossy(&log).into_owned(), status.success())
    }

    #[track_caller]
    fn succeed(&self, command: &mut Command) -> String {
        let (log, has_succeeded) = self.run(command);
        assert!(has_succeeded, "{log}");
        log
    }

    /// The value of one of Windows's variables, as a path here.
    fn folder(&self, variable: &str) -> PathBuf {
        let value = self.succeed(&mut self.command("cmd", &format!("/c echo %{variable}%")));
        let value = value.lines().last().unwrap().trim().strip_prefix("C:\\").unwrap();
        prefix().join("drive_c").join(value.replace('\\', "/"))
    }
}

impl Drop for Windows {
    /// Wine's desktop must end before its X server does.
    fn drop(&mut self) {
        for option in ["--kill", "--wait"] {
            let _ = Command::new("wineserver").arg(option).status();
        }
    }
}

#[test]
#[ignore = "needs Wine"]
fn the_app_plays_the_computers_keys_through_wasapi_and_records_them() {
    let windows = Windows::new();
    let (desktop, mut app) = (&windows.desktop, windows.command("bourdon-app.exe", ""));
    let card = SoundCard::plug_in(desktop, "default", 48_000);
    let mut app = desktop.open(&mut app);
    // Wine gives its windows the keys once they are clicked.
    desktop.xdotool("click 1 sleep 1");
    desktop.play_a4(&card);
    let file = desktop.record();
    desktop.play_a4(&card);
    desktop.xdotool("key --delay 200 ctrl+q");
    assert!(app.ending().success());
    assert_eq!(rate_of_a4_in(&file), 48_000);
}

#[test]
#[ignore = "needs Wine"]
fn ctrl_c_ends_the_command_while_its_window_is_open() {
    let windows = Windows::new();
    let mut app = windows.desktop.open(&mut windows.command("bourdon.exe", "-b dummy"));
    assert_eq!(app.interrupt().code(), Some(130));
}

#[test]
#[ignore = "needs Wine"]
fn the_app_has_no_console_and_so_shows_its_error_in_a_box() {
    let windows = Windows::new();
    let subsystem = |program| {
        let bytes = fs::read(windows.archive.join(program)).unwrap();
        bytes[u32::from_le_bytes(bytes[0x3c..0x40].try_into().unwrap()) as usize + 92]
    };
    // A program for windows, and one for a console.
    assert_eq!(["bourdon-app.exe", "bourdon.exe"].map(subsystem), [2, 3]);
    let app = windows.command("bourdon-app.exe", "--output-device nothing").spawn().unwrap();
    let _app = crate::desktop::Killed(app);
    eventually("the box", || windows.desktop.has_window("^Bourdon cannot start$"));
}

#[test]
#[ignore = "needs Wine"]
fn a_morph_plays_through_a_com_port_and_a_missing_port_is_called_missing() {
    let windows = Windows::new();
    let path = windows.desktop.path("morph");
    let morph = Emulator::plug_in(&path, Firmware::new("SM1")).unwrap();
    morph.device().press(0, [0.25, 0.9], 126.0);
    let mut name = windows.command("reg", r"add HKLM\Software\Wine\Ports /f /v COM77 /d");
    windows.succeed(name.arg(&path));
    // Wine reads its ports as it starts.
    assert!(Command::new("wineserver").arg("--wait").status().unwrap().success());

    let mut play = windows.command("bourdon.exe", "morph --port COM77 --seconds 8 -o take.wav");
    let shown = windows.succeed(play.env("BOURDON_MORPH_GRACE", "30"));
    assert!(shown.contains("COM77: Morph SM1") && shown.contains("126 g: wheel A2"), "{shown}");
    let take = hound::WavReader::open(windows.archive.join("take.wav")).unwrap();
    assert!(take.into_samples::<f32>().any(|sample| sample.unwrap().abs() > 0.01));
    let (shown, _) =
        windows.run(&mut windows.command("bourdon.exe", "morph --port COM78 --seconds 1"));
    assert!(shown.contains("COM78: there is no such port"), "{shown}");
}

#[test]
#[ignore = "needs Wine"]
fn it_installs_with_and_without_an_administrators_rights_and_uninstalls_all_but_the_presets() {
    let windows = Windows::new();
    let [local, roaming, common] =
        ["LOCALAPPDATA", "APPDATA", "CommonProgramFiles"].map(|name| windows.folder(name));
    let (program, preset) =
        (local.join("Programs/Bourdon"), roaming.join("bourdon/presets/a.toml"));
    fs::create_dir_all(preset.parent().unwrap()).unwrap();
    fs::write(&preset, "mine").unwrap();
    let key = r"query HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Bourdon";
    let is_listed = || windows.run(&mut windows.command("reg", key)).1;

    for plugins in [common.clone(), local.join("Programs/Common")] {
        // Wine refuses nobody, so a file in the way stands in for a lack of rights.
        let _ = fs::remove_dir_all(common.join("VST3")).or(fs::remove_file(common.join("VST3")));
        if plugins != common {
            fs::write(common.join("VST3"), "").unwrap();
        }
        let installed = [
            plugins.join("VST3/Bourdon.vst3/Contents/x86_64-win/Bourdon.vst3"),
            plugins.join("CLAP/Bourdon.clap"),
            program.join("bourdon-app.exe"),
            program.join("Manual/index.html"),
            roaming.join("Microsoft/Windows/Start Menu/Programs/Bourdon.lnk"),
        ];
        // The second time, it replaces what is there.
        for _ in 0..2 {
            let log = windows.succeed(&mut windows.command("cmd", "/c Install.cmd /quiet"));
            installed.iter().for_each(|path| assert!(path.exists(), "{path:?}\n{log}"));
        }
        let mut list = windows.command(&dos(&program.join("bourdon.exe")), "list");
        assert!(windows.succeed(&mut list).contains("hurdy-gurdy") && is_listed());

        let mut uninstall = windows.command("cmd", "/c");
        let (log, _) =
            windows.run(uninstall.arg(dos(&program.join("Uninstall.cmd"))).arg("/quiet"));
        installed.iter().for_each(|path| assert!(!path.exists(), "{path:?}\n{log}"));
        // Wine holds a running script open, and so cannot remove its folder once that is empty.
        let left = fs::read_dir(&program).map_or(0, Iterator::count);
        assert!(left == 0 && !is_listed() && preset.exists(), "{log}");
    }
}
