//! Pictures of the real window, taken under Xvfb while each instrument plays its demo phrase.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::{command, output, packages, run, target};

const README_PICTURE: &str = "docs/editor.png";
/// Each size, and where the Demo button is at that size.
const SIZES: [(&str, &str, &str); 2] =
    [("default", "1200 780", "724 25"), ("smallest", "900 600", "580 25")];
const NEXT_BUTTON: &str = "236 25";

/// Ends a process when dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn take() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "screenshots are taken under Xvfb, on Linux");
    packages::ensure(&[packages::APP, packages::GAMEPAD, packages::WINDOW, packages::SCREENSHOTS])?;
    run(&mut command("cargo", "build --locked --workspace --all-features"))?;
    let (app, folder) = (target()?.join("debug/bourdon"), target()?.join("screenshots"));
    let list = output(&mut command(&app, "list --json")).context("`bourdon list` failed")?;
    fs::create_dir_all(&folder)?;

    let mut server = command("Xvfb", "-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset");
    let mut server =
        Running(server.stdout(Stdio::piped()).spawn().context("Xvfb could not start")?);
    let mut display = String::from(":");
    BufReader::new(server.0.stdout.take().context("Xvfb said nothing")?).read_line(&mut display)?;
    let on_display = |program: &Path, arguments: &str| -> Command {
        let mut command = command(program, arguments);
        // The user's presets and Morphs stay out of it.
        command.env("XDG_DATA_HOME", &folder).env("XDG_CONFIG_HOME", &folder);
        command.env("BOURDON_MORPH_PORTS", "").env("DISPLAY", display.trim());
        command
    };
    let xdotool =
        |line: &str| output(&mut on_display("xdotool".as_ref(), line)).context("xdotool failed");

    for (name, size, demo_button) in SIZES {
        let _app = Running(on_display(&app, "--backend dummy").stderr(Stdio::null()).spawn()?);
        let window = xdotool("search --sync --onlyvisible --name ^Bourdon$")?;
        xdotool(&format!("windowsize {window} {size} sleep 2"))?;
        for number in 0..list.matches("\"slot\"").count() {
            // Once the demo is on, each next instrument plays its own.
            let button = if number == 0 { demo_button } else { NEXT_BUTTON };
            xdotool(&format!("mousemove --window {window} {button} sleep 0.2 click 1 sleep 0.2"))?;
            xdotool("mousemove 1399 899 sleep 1.4")?;
            let picture = folder.join(format!("{number:02}-{name}.png"));
            run(on_display("import".as_ref(), &format!("-strip -window {window}")).arg(picture))?;
        }
    }
    fs::copy(folder.join("00-default.png"), README_PICTURE)?;
    println!("The pictures are in {}, in the browser's order.", folder.display());
    Ok(())
}
