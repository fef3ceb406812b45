//! The real window inside a host's own, on Windows.
//!
//! They need a desktop with OpenGL, which a build server lacks, so they run with `--ignored`.
//! `cargo xtask cross` does that under Wine.

#[path = "../../src/editor/tests/landmarks.rs"]
pub mod landmarks;

use std::ptr::{null, null_mut};

use bourdon::Param;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use self::landmarks::{Landmark, NEXT};
use crate::daw::{Daw, eventually};
use crate::host::{Host, SECOND, on};
use crate::vst3::Vst3;
use crate::{assert_passed, run_alone};

trait Embeds: Daw {
    fn embed(&mut self, frame: HWND);
    fn remove(&mut self);
    /// Takes the window's edits, and passes them back to the plugin.
    fn serve(&mut self);
}

impl Embeds for Host {
    fn embed(&mut self, frame: HWND) {
        let (gui, plugin) = (self.extension::<PluginGui>(), self.instance.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::WIN32, is_floating: false })
            .unwrap();
        // SAFETY: the frame lasts as long as the process.
        unsafe { gui.set_parent(&plugin, Window::from_win32_hwnd(frame)) }.unwrap();
        gui.show(&plugin).unwrap();
    }

    fn remove(&mut self) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
    }

    fn serve(&mut self) {
        self.instance.call_on_main_thread_callback();
        self.render(256, &[]);
    }
}

impl Embeds for Vst3 {
    fn embed(&mut self, frame: HWND) {
        // Only the lower half of a window's handle is ever used.
        self.attach(frame as u32);
    }

    fn remove(&mut self) {
        self.detach();
    }

    fn serve(&mut self) {
        let edits = self.edits();
        self.echo(&edits);
    }
}

/// A window of the host's. The calling test is run again in a process with a home folder of its own,
/// and only that one gets it.
fn frame_alone() -> Option<HWND> {
    let home = tempfile::tempdir().unwrap();
    if let Some(output) = run_alone(&[("BOURDON_HOME", home.path().to_str().unwrap())]) {
        assert_passed(&output);
        return None;
    }
    let (class, style, none) = (windows_sys::w!("STATIC"), WS_POPUP | WS_VISIBLE, null_mut());
    // SAFETY: the class is the system's own, and every other pointer may be null.
    Some(unsafe {
        CreateWindowExW(0, class, null(), style, 0, 0, 1300, 850, none, none, none, null())
    })
}

/// Runs the thread's message loop for a moment, as a host does between its own tasks.
fn turn() {
    let (start, mut message) = (std::time::Instant::now(), MSG::default());
    while start.elapsed().as_millis() < 100 {
        // SAFETY: the message is a local.
        unsafe {
            match PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) {
                0 => std::thread::sleep(std::time::Duration::from_millis(2)),
                _ => _ = DispatchMessageW(&message),
            }
        }
    }
}

fn child(frame: HWND) -> HWND {
    // SAFETY: it takes no pointer.
    unsafe { GetWindow(frame, GW_CHILD) }
}

fn click(window: HWND, (_, [x, y]): Landmark) {
    // SAFETY: neither takes a pointer. The frame lies at the screen's corner.
    unsafe { SetCursorPos(x as i32, y as i32) };
    for message in [WM_MOUSEMOVE, WM_LBUTTONDOWN, WM_LBUTTONUP] {
        unsafe { PostMessageW(window, message, 0, (y << 16 | x) as isize) };
        turn();
    }
}

fn a_click_chooses_an_instrument<D: Embeds>() {
    let Some(frame) = frame_alone() else { return };
    let mut host = D::live();
    let slot = |host: &mut D| host.save_json()["params"][Param::Instrument.id()].clone();
    for _ in 0..2 {
        host.embed(frame);
        let (before, mut area) = (slot(&mut host), RECT::default());
        eventually("another instrument", || {
            click(child(frame), NEXT);
            host.serve();
            slot(&mut host) != before
        });
        eventually("the project to be marked", || {
            turn();
            host.take_dirty()
        });
        // SAFETY: the rectangle is a local.
        unsafe { GetClientRect(child(frame), &mut area) };
        assert_eq!([area.right, area.bottom], [1200, 780]);
        host.remove();
        turn();
        assert!(child(frame).is_null());
    }
}

fn openings_change_no_sample<D: Embeds>() {
    let Some(frame) = frame_alone() else { return };
    let (mut host, mut unopened) = (D::live(), D::live());
    for opening in 0..10 {
        let notes = [(0, on(57 + opening))];
        let audio = host.render_while(2 * SECOND, &notes, |host| {
            host.embed(frame);
            turn();
            assert!(!child(frame).is_null());
            host.remove();
        });
        assert!(audio.level() > -50.0);
        assert_eq!(audio.first_difference(&unopened.render(2 * SECOND, &notes)), None);
    }
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn a_click_chooses_an_instrument_in_clap() {
    a_click_chooses_an_instrument::<Host>();
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn a_click_chooses_an_instrument_in_vst3() {
    a_click_chooses_an_instrument::<Vst3>();
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn openings_change_no_sample_in_clap() {
    openings_change_no_sample::<Host>();
}

#[test]
#[ignore = "needs a desktop with OpenGL"]
fn openings_change_no_sample_in_vst3() {
    openings_change_no_sample::<Vst3>();
}
