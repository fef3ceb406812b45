//! Pictures of the real window under Xvfb: the tutorial's steps, and each instrument's demo phrase.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::xvfb::{self, Running};
use crate::{command, output, packages, run, target};

const TUTORIAL_FOLDER: &str = "docs/designer";
const README_PICTURE: &str = "docs/editor.png";
/// Each size, and where the Demo and Next buttons are at that size.
const SIZES: [(&str, &str, &str, &str); 2] =
    [("default", "1200 780", "724 25", "236 25"), ("smallest", "900 600", "470 25", "130 25")];
/// The pictures of docs/designer.md, and what leads to each: `X Y` is a click, `X Y X Y` is a drag,
/// and anything else is typed and entered.
const TUTORIAL: [(&str, &str); 6] = [
    ("strings", "855 25, 45 125, 80 160, 140 125, 140 185, 1170 454, 7, 140 125"),
    ("connection", "140 310, 110 75, 520 440 520 560, 724 25"),
    ("cut", "508 75, 490 535 570 535, 458 75, 395 600, 724 25"),
    ("mapping", "45 75, 140 125, 140 542, 1080 108, Mute, 1000 217"),
    ("problem", "80 236, 1170 454, 500"),
    ("saved", "1152 619, 632 25, Zither, 798 25, 724 25"),
];
/// Out of the window, so that no tooltip shows.
const AWAY: &str = "mousemove 1399 899 sleep 1.4";

pub fn take() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "screenshots are taken under Xvfb, on Linux");
    packages::ensure(&[packages::APP, packages::GAMEPAD, packages::WINDOW, packages::SCREENSHOTS])?;
    run(&mut command("cargo", "build --locked --workspace --all-features"))?;
    let (app, folder) = (target()?.join("debug/bourdon"), target()?.join("screenshots"));
    let list = output(&mut command(&app, "list --json")).context("`bourdon list` failed")?;
    fs::create_dir_all(&folder)?;

    let (_server, display) = xvfb::start()?;
    let on_display = |program: &Path, arguments: &str| -> Command {
        let mut command = command(program, arguments);
        // The user's presets and Morphs stay out of it.
        command.env("XDG_DATA_HOME", &folder).env("XDG_CONFIG_HOME", &folder);
        command.env("BOURDON_MORPH_PORTS", "").env("DISPLAY", &display);
        command
    };
    let xdotool =
        |line: &str| output(&mut on_display("xdotool".as_ref(), line)).context("xdotool failed");

    let open = |size: &str| -> Result<(Running, String)> {
        let app = Running(
            on_display(&app, "--backend dummy --no-autosave").stderr(Stdio::null()).spawn()?,
        );
        let window = xdotool("search --sync --onlyvisible --name ^Bourdon$")?;
        xdotool(&format!("windowsize {window} {size} sleep 2"))?;
        Ok((app, window))
    };
    let save = |window: &str, picture: &Path| {
        xdotool(AWAY)?;
        run(on_display("import".as_ref(), &format!("-strip -window {window}")).arg(picture))
    };

    let (tutorial, window) = open(SIZES[0].1)?;
    fs::create_dir_all(TUTORIAL_FOLDER)?;
    for (name, steps) in TUTORIAL {
        for step in steps.split(", ") {
            xdotool(&script(&window, step))?;
        }
        save(&window, &Path::new(TUTORIAL_FOLDER).join(format!("{name}.png")))?;
    }
    drop(tutorial);
    // The next run must not be asked whether to replace the tutorial's preset.
    fs::remove_dir_all(folder.join("bourdon/presets")).context("the tutorial saved no preset")?;

    for (name, size, demo_button, next_button) in SIZES {
        let (_app, window) = open(size)?;
        for number in 0..list.matches("\"slot\"").count() {
            // Once the demo is on, each next instrument plays its own.
            xdotool(&script(&window, if number == 0 { demo_button } else { next_button }))?;
            save(&window, &folder.join(format!("{number:02}-{name}.png")))?;
        }
    }
    fs::copy(folder.join("00-default.png"), README_PICTURE)?;
    println!("The pictures are in {}, in the browser's order.", folder.display());
    Ok(())
}

/// What xdotool is told for one step.
fn script(window: &str, step: &str) -> String {
    let go = |x, y| format!("mousemove --window {window} {x} {y} sleep 0.3");
    match step.split(' ').collect::<Vec<_>>()[..] {
        [x, y] => format!("{} click 1 sleep 0.5", go(x, y)),
        [x, y, to_x, to_y] => {
            format!("{} mousedown 1 sleep 0.3 {} mouseup 1 sleep 0.5", go(x, y), go(to_x, to_y))
        }
        _ => format!("type --args 1 {step} sleep 0.3 key Return sleep 0.5"),
    }
}
