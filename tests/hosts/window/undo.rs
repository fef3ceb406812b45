//! The keys for undo and redo, inside a host.

use super::screen::{Embeds, Screen, xdotool};
use super::{click, landmarks};
use crate::daw::{eventually, in_both_formats};

fn undo_and_redo_stay_in_the_window_and_other_keys_reach_the_host<H: Embeds>() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (H::live(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    let press = |keys: &str| {
        assert!(xdotool(&format!("key --delay 100 {keys}")).status().unwrap().success())
    };
    let mut instrument = || {
        host.serve_window();
        host.save_json()["fields"]["instrument"].clone()
    };
    let first = instrument();
    click(window, landmarks::PREVIOUS);
    eventually("another instrument", || instrument() != first);
    for (keys, is_first) in
        [("ctrl+z", true), ("ctrl+shift+z", false), ("ctrl+z", true), ("ctrl+y", false)]
    {
        press(keys);
        eventually(keys, || (instrument() == first) == is_first);
    }
    press("ctrl+s z space");
    let mut heard = Vec::new();
    eventually("the host's keys, and no others", || {
        heard.extend(screen.keys());
        heard == ['s', 'z', ' '].map(u32::from)
    });
    screen.close(&mut host, frame);
}

in_both_formats!(undo_and_redo_stay_in_the_window_and_other_keys_reach_the_host);
