//! The window in the VST3 host, which fails a test for any call from the window's own thread.

use bourdon::Param;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::screen::{Screen, xdotool};
use super::{click, landmarks};
use crate::daw::{Daw, eventually};
use crate::host::{SECOND, on};
use crate::vst3::{Edit, Vst3};

/// Clicks until the host has heard of a whole gesture on `param`, and returns all that it heard.
fn edit(host: &mut Vst3, window: u32, landmark: landmarks::Landmark, param: Param) -> Vec<Edit> {
    let (end, mut edits) = (Edit::End(host.id(param).get()), Vec::new());
    click(window, landmark);
    eventually("the edit", || {
        edits.extend(host.edits());
        edits.contains(&end)
    });
    edits
}

#[test]
fn edits_reach_the_host_on_its_main_thread_whether_or_not_it_is_processing() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Vst3::new(false), screen.frame(0));
    let window = screen.open(&mut host, frame);
    click(window, landmarks::MORPH_PAGE);
    let id = host.id(Param::Morph).get();
    let edits = edit(&mut host, window, landmarks::TAKE_THE_MORPH, Param::Morph);
    assert_eq!(edits, [Edit::Begin(id), Edit::Set(id, 1.0), Edit::End(id)]);
    assert_eq!(host.text(Param::Morph), "on");

    host.activate(SECOND as f64, 256);
    let before = host.text(Param::Instrument);
    let edits = edit(&mut host, window, landmarks::NEXT, Param::Instrument);
    assert_eq!(host.text(Param::Instrument), before);
    host.echo(&edits);
    assert_ne!(host.text(Param::Instrument), before);
    host.assert_marked_dirty("another instrument");
}

#[test]
fn a_bypassed_host_saves_the_windows_edits_and_its_late_echoes_load_nothing() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Vst3::offline(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    let held_back = [(); 3].map(|()| edit(&mut host, window, landmarks::NEXT, Param::Instrument));
    let mut slots: Vec<_> = held_back.iter().map(|edits| edits[1]).collect();
    slots.dedup();
    assert_eq!(slots.len(), 3);
    let saved = host.save_json();
    for edits in held_back {
        host.echo(&edits);
        assert!(host.save_json()["fields"]["instrument"] == saved["fields"]["instrument"]);
    }
    assert_eq!(host.save_json()["params"], saved["params"]);
}

#[test]
fn openings_under_automation_change_no_sample_and_leave_nothing_behind() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, mut unopened, frame) = (Vst3::live(), Vst3::live(), screen.frame(0));
    let count = |what| std::fs::read_dir(format!("/proc/self/{what}")).unwrap().count();
    let mut after_first = [0; 2];
    host.stream().paced = true;
    for opening in 0..10 {
        let knob = host.set(Param::PlateStiffness, &(5 + opening).to_string());
        let messages = [(0, on(57 + opening)), (999, knob)];
        let audio = host.render_while(SECOND / 5, &messages, |host| {
            screen.open(host, frame);
            screen.close(host, frame);
        });
        assert_eq!(audio.first_difference(&unopened.render(SECOND / 5, &messages)), None);
        after_first = if opening == 0 { ["task", "fd"].map(count) } else { after_first };
    }
    eventually("the windows' threads and sockets to end", || {
        count("task") <= after_first[0] && count("fd") <= after_first[1]
    });
}

#[test]
fn the_host_resizes_the_window_and_the_window_asks_the_host() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Vst3::new(false), screen.frame(0));
    let window = screen.open(&mut host, frame);
    let view = host.view.clone().unwrap();
    let mut size = ViewRect { left: 0, top: 0, right: 10, bottom: 10 };
    // SAFETY: the view is attached, and the rectangle is a local.
    unsafe {
        assert_eq!([view.canResize(), view.checkSizeConstraint(&mut size)], [kResultOk; 2]);
        assert_eq!([size.right, size.bottom], [675, 450]);
        [size.right, size.bottom] = landmarks::NARROW.map(|side| side as i32);
        assert_eq!(view.onSize(&mut size), kResultOk);
        eventually("the size to be saved", || {
            view.getSize(&mut size);
            [size.right, size.bottom] == [1000, 640]
        });
    }
    eventually("the host to be asked for room", || {
        click(window, landmarks::ZOOM);
        click(window, landmarks::ZOOM_125);
        host.main_thread.turn();
        host.main_thread.record().size == Some([1250, 800])
    });
    eventually("the window to grow", || screen.size(window) == [1250, 800]);
}

#[test]
fn an_instance_deleted_in_mid_gesture_ends_it_and_its_view_may_outlive_it() {
    let Some(screen) = Screen::alone() else { return };
    let (mut host, frame) = (Vst3::live(), screen.frame(0));
    let window = screen.open(&mut host, frame);
    let [x, y] = landmarks::OUTPUT_VALUE.1;
    let (x, mut edits) = (x - 60, Vec::new());
    let hold = format!("mousemove --window {window} {x} {y} sleep 0.3 mousedown 1 sleep 0.3");
    assert!(xdotool(&hold).status().unwrap().success());
    eventually("the gesture to begin", || {
        assert!(xdotool("mousemove_relative -- -3 0").status().unwrap().success());
        edits.extend(host.edits());
        !edits.is_empty()
    });
    assert!(!edits.iter().any(|edit| matches!(edit, Edit::End(_))));
    let view = host.view.take().unwrap();
    drop(host);
    eventually("the window to go", || screen.child(frame).is_none());
    let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
    // SAFETY: the view is held, and the rectangle is a local.
    assert_eq!(unsafe { [view.getSize(&mut size), view.removed()] }, [kResultFalse; 2]);
}
