//! The real window under Xvfb, driven by `xdotool`, in a host and as the app.

#[path = "../../../src/editor/tests/landmarks.rs"]
pub mod landmarks;
mod screen;
mod undo;
mod vst3;

use crate::emulator::{Emulator, Firmware};
use bourdon::Param;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::tail::PluginTail;

use self::landmarks::Landmark;
use self::screen::{Embeds, Running, Screen, xdotool};
use crate::audio::Audio;
use crate::daw::{eventually, in_both_formats};
use crate::host::{Host, SECOND, on};

/// It dies so fast that only a bow can keep it sounding. It stands in the middle of the stage.
const ONE_STRING: &str = "format = 1\ntitle = \"One string\"\n[[element]]\nname = \"string\"\n\
                          notes = \"A3\"\nexciter = \"bow\"\ndecay = 0.3\n";

fn one_string() -> Host {
    let mut host = Host::live();
    let mut state = host.save_json();
    state["fields"]["instrument"] = ONE_STRING.into();
    host.load_json(&state);
    host.stream().paced = true;
    host
}

fn click(window: u32, (_, [x, y]): Landmark) {
    let line = format!("mousemove --window {window} {x} {y} sleep 0.3 click 1 sleep 0.3");
    assert!(xdotool(&line).status().unwrap().success());
}

/// Drags to and fro across the string for two seconds, while `listen` takes a tenth of a second at
/// a time. Returns whether an A3 was held for a whole second.
fn bows(window: u32, mut listen: impl FnMut() -> Audio) -> bool {
    let stroke = |step: i32| {
        format!("mousemove --window {window} {} 590 sleep 0.02 ", 406 + 8 * (step % 20 - 10).abs())
    };
    let line =
        format!("{} mousedown 1 {} mouseup 1", stroke(5), (6..106).map(stroke).collect::<String>());
    let (mut hand, mut tenths) = (Running(xdotool(&line).spawn().unwrap()), Vec::new());
    while hand.0.try_wait().unwrap().is_none() {
        tenths.push(listen());
    }
    let is_a3 = |tenth: &Audio| tenth.level() > -50.0 && tenth.cents_from(220.0).abs() < 30;
    let heard: Vec<_> = tenths.iter().map(is_a3).collect();
    heard.windows(10).any(|second| second == [true; 10])
}

fn tenth(host: &mut Host) -> Audio {
    host.instance.call_on_main_thread_callback();
    host.render(SECOND / 10, &[])
}

#[test]
fn a_drag_bows_a_string_in_one_of_two_open_instances() {
    let Some(screen) = Screen::alone() else { return };
    let (mut left, mut right) = (one_string(), one_string());
    let frames = [screen.frame(0), screen.frame(1300)];
    let windows = [screen.open(&mut left, frames[0]), screen.open(&mut right, frames[1])];
    left.stream().paced = false;
    let mut listen = || {
        assert_eq!(tenth(&mut left).peak(), 0.0);
        tenth(&mut right)
    };
    eventually("the right one to be bowed", || bows(windows[1], &mut listen));
    eventually("the bow to lift", || listen().level() < -90.0);

    screen.close(&mut right, frames[1]);
    left.stream().paced = true;
    eventually("the left one to be bowed", || bows(windows[0], || tenth(&mut left)));
    screen.close(&mut left, frames[0]);
}

#[test]
fn a_window_that_is_shown_long_after_it_was_made_is_drawn() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Host::live(), screen.frame(0));
    host.stream().paced = true;
    let (gui, plugin) = (host.extension::<PluginGui>(), host.instance.plugin_handle());
    gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
        .unwrap();
    // SAFETY: the frame lasts as long as the screen, which outlasts the plugin.
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(frame.into())) }.unwrap();
    // A note makes it ask to be drawn while it is still hidden.
    host.render(SECOND / 2, &[(0, on(57))]);
    gui.show(&host.instance.plugin_handle()).unwrap();
    eventually("the window to be drawn", || {
        screen.child(frame).is_some_and(|it| screen.is_drawn(it))
    });
    screen.close(&mut host, frame);
}

#[test]
fn fifty_openings_change_no_sample_and_leave_no_thread() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, mut unopened, frame) = (Host::live(), Host::live(), screen.frame(0));
    let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
    let mut after_first = 0;
    host.stream().paced = true;
    for opening in 0..50 {
        let notes = [(0, on(57 + opening % 20))];
        let audio = host.render_while(SECOND / 5, &notes, |host| {
            screen.open(host, frame);
            screen.close(host, frame);
        });
        assert!(audio.level() > -50.0);
        assert_eq!(audio.first_difference(&unopened.render(SECOND / 5, &notes)), None);
        after_first = if opening == 0 { threads() } else { after_first };
    }
    eventually("the windows' threads to end", || threads() <= after_first);
}

#[test]
fn an_instance_destroyed_just_after_its_window_has_let_go_of_the_graphics_driver() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Host::live(), screen.frame(0));
    let has_driver = || {
        let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
        let mut names =
            threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("comm")));
        names.any(|name| name.starts_with("llvmpipe"))
    };
    screen.open(&mut host, frame);
    assert!(has_driver());
    host.extension::<PluginGui>().destroy(&host.instance.plugin_handle());
    drop(host);
    assert!(!has_driver());
}

#[test]
fn the_host_may_not_put_it_to_sleep_until_its_window_has_closed() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (one_string(), screen.frame(0));
    let is_endless = |host: &mut Host| {
        tenth(host);
        host.extension::<PluginTail>().get(&host.stream().processor.plugin_handle()).is_infinite()
    };
    assert!(!is_endless(&mut host));
    let changes_heard = |host: &mut Host| {
        tenth(host);
        host.stream().processor.access_handler(|heard| heard.0)
    };
    assert!(!host.take_process_request());
    screen.open(&mut host, frame);
    // A host that has put it to sleep already would never play the window's keys.
    eventually("the host to be woken", || host.take_process_request());
    assert_eq!(changes_heard(&mut host), 1);
    assert!(is_endless(&mut host));
    // nice-plug never calls `editor_closed`, so the plugin has to notice for itself.
    screen.close(&mut host, frame);
    eventually("the tail to change", || changes_heard(&mut host) == 2);
    assert!(!is_endless(&mut host));
}

#[test]
fn keys_reach_the_host_unless_a_value_is_being_typed() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (one_string(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    let press = |keys: &str| {
        assert!(xdotool(&format!("key --delay 100 {keys}")).status().unwrap().success())
    };
    let mut heard = Vec::new();
    click(window, landmarks::STAGE);
    press("space r");
    eventually("the keys", || {
        heard.extend(screen.keys());
        heard == [' ', 'r'].map(u32::from)
    });
    // A slow frame may miss the first keys.
    eventually("a typed value that the host did not see", || {
        screen.keys();
        click(window, landmarks::OUTPUT_VALUE);
        press("minus 6 space Return");
        tenth(&mut host);
        host.text(Param::Output) == "-6.0 dB" && screen.keys().is_empty()
    });
    screen.close(&mut host, frame);
}

#[test]
fn a_project_keeps_the_windows_size_and_zoom() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Host::live(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    assert_eq!(screen.size(window), [1200, 780]);
    let [width, height] = landmarks::NARROW;
    let (gui, size) = (host.extension::<PluginGui>(), GuiSize { width, height });
    gui.set_size(&host.instance.plugin_handle(), size).unwrap();
    let is_saved = |host: &mut Host, geometry: &str| {
        host.instance.call_on_main_thread_callback();
        host.save_json()["fields"]["window"].as_str().is_some_and(|saved| saved.contains(geometry))
    };
    eventually("the size to be saved", || is_saved(&mut host, r#""width":1000.0,"height":640.0"#));

    eventually("the zoom to be saved", || {
        click(window, landmarks::ZOOM);
        click(window, landmarks::ZOOM_125);
        is_saved(&mut host, r#""zoom":1.25"#)
    });
    eventually("the window to grow", || screen.size(window) == [1250, 800]);
    screen.close(&mut host, frame);

    let config = std::path::PathBuf::from(std::env::var_os("XDG_CONFIG_HOME").unwrap());
    let (usual, aside) = (config.join("bourdon/window.json"), config.join("aside"));
    std::fs::rename(&usual, &aside).unwrap();
    let mut reloaded = Host::live();
    assert!(reloaded.load(&host.save()));
    let window = screen.open(&mut reloaded, frame);
    assert_eq!(screen.size(window), [1250, 800]);
    let told = reloaded.extension::<PluginGui>().get_size(&reloaded.instance.plugin_handle());
    assert_eq!(told, Some(GuiSize { width: 1250, height: 800 }));
    screen.close(&mut reloaded, frame);

    // A new instance starts as the last window was left.
    std::fs::rename(&aside, &usual).unwrap();
    let mut new = Host::live();
    let window = screen.open(&mut new, frame);
    assert_eq!(screen.size(window), [1250, 800]);
    screen.close(&mut new, frame);
}

fn a_change_in_the_window_marks_the_project_and_opening_the_window_does_not<D: Embeds>() {
    let Some(screen) = Screen::alone() else { return };
    let config = std::path::PathBuf::from(std::env::var_os("XDG_CONFIG_HOME").unwrap());
    let usual = r#"{"width":1200.0,"height":780.0,"zoom":1.0}"#;
    std::fs::create_dir_all(config.join("bourdon")).unwrap();
    std::fs::write(config.join("bourdon/window.json"), usual).unwrap();
    let (mut host, frame) = (D::inactive(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    assert!(host.stays_clean());
    click(window, landmarks::PREVIOUS);
    host.assert_marked_dirty("another instrument");
    screen.close(&mut host, frame);
    assert!(host.stays_clean());
}

in_both_formats!(a_change_in_the_window_marks_the_project_and_opening_the_window_does_not);

#[test]
fn a_damaged_state_shows_a_message_in_its_own_instance_until_a_good_one_is_loaded() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, mut neighbour) = (one_string(), one_string());
    let state = host.save();
    let is_red = |[red, green, blue]: [u8; 3]| red > 150 && red / 3 * 2 > green.max(blue);
    let warns = |window| screen.shows(window, [16, 60, 50, 50], is_red);
    // A project is loaded before its windows are opened.
    assert!(!host.load(&state[..state.len() / 2]));
    let frames = [screen.frame(0), screen.frame(1300)];
    let windows = [screen.open(&mut host, frames[0]), screen.open(&mut neighbour, frames[1])];
    eventually("the message", || warns(windows[0]));
    assert!(!warns(windows[1]));
    assert!(!neighbour.load(b"noise"));
    eventually("the message in an open window", || warns(windows[1]));
    assert!(host.load(&state));
    eventually("the message to go", || !warns(windows[0]));
    screen.close(&mut host, frames[0]);
    screen.close(&mut neighbour, frames[1]);
}

#[test]
fn one_click_takes_a_morph_and_its_touches_come_and_go_on_the_page() {
    let Some(screen) = Screen::alone() else { return };
    let port = std::env::var("BOURDON_MORPH_PORTS").unwrap();
    let morph = Emulator::plug_in(port.as_ref(), Firmware::new("SM01180216801")).unwrap();
    let (mut host, frame) = (Host::live(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    click(window, landmarks::MORPH_PAGE);
    eventually("the Morph to be asked for", || {
        click(window, landmarks::TAKE_THE_MORPH);
        tenth(&mut host);
        host.text(Param::Morph) == "on"
    });
    assert!(morph.delivers(3));
    let is_yellow = |[red, green, blue]: [u8; 3]| red > 180 && green > 150 && blue < 110;
    let shows_touch = || screen.shows(window, [910, 280, 270, 180], is_yellow);
    assert!(!shows_touch());
    morph.device().press(0, [0.5, 0.5], 300.0);
    eventually("the touch to show", shows_touch);
    morph.device().lift(0);
    eventually("the touch to go", || !shows_touch());
    screen.close(&mut host, frame);
}

#[cfg(feature = "standalone")]
#[test]
fn a_drag_bows_a_string_in_the_app() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let Some(screen) = Screen::alone() else { return };
    let home = std::path::PathBuf::from(std::env::var_os("XDG_DATA_HOME").unwrap());
    std::fs::create_dir_all(home.join("bourdon/presets")).unwrap();
    std::fs::write(home.join("bourdon/presets/one.toml"), ONE_STRING).unwrap();
    // A sound card that is the app's standard output, which this test reads in real time.
    let card = "pcm.default { type file slave.pcm { type null } file 1 format raw }";
    std::fs::write(home.join("alsa.conf"), card).unwrap();
    let mut app = Command::new(env!("CARGO_BIN_EXE_bourdon"));
    app.args(["--backend", "alsa"]).env("ALSA_CONFIG_PATH", home.join("alsa.conf"));
    let mut app = Running(app.stdout(Stdio::piped()).spawn().unwrap());
    let mut sound = app.0.stdout.take().unwrap();
    let mut listen = || {
        let mut bytes = vec![0; 8 * SECOND / 10];
        sound.read_exact(&mut bytes).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
        let side = |at: usize| {
            bytes
                .chunks(8)
                .map(|frame| f32::from_ne_bytes(frame[at..at + 4].try_into().unwrap()))
                .collect()
        };
        Audio { rate: SECOND as f64, left: side(0), right: side(4) }
    };
    let mut window = 0;
    eventually("the app's window", || {
        let found = xdotool("search --onlyvisible --name ^Bourdon$").output().unwrap().stdout;
        window = String::from_utf8_lossy(&found).trim().parse().unwrap_or(0);
        window != 0 && screen.is_drawn(window)
    });
    assert_eq!(listen().peak(), 0.0);
    // The instrument before the first is the user's last.
    click(window, landmarks::PREVIOUS);
    eventually("the string to be bowed", || bows(window, &mut listen));
    eventually("the bow to lift", || listen().level() < -90.0);
}
