//! The window under `egui_kittest`, with a real engine behind it and a host that keeps a record.

mod audible;
mod browser;
mod checks;
mod controls;
mod designer;
mod entries;
mod format_2;
mod landmarks;
mod menus;
mod morph;
mod movement;
mod osc;
mod playing;
mod presets;
mod screen;
mod standalone;
mod status;
mod switches;
mod undo;
mod vary;
mod window;
mod words;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use nice_plug::context::PluginApi;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::plugin::PluginState;
use nice_plug::prelude::{ParamPtr, Params};

use super::app::App;
use super::geometry::DEFAULT_SIZE;
use super::measure::Sound;
use super::session::Session;
use crate::{Instrument, Param};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Told {
    Begin(Param),
    Set(Param),
    End(Param),
}

#[derive(Default)]
struct Host {
    pointers: Vec<ParamPtr>,
    told: Mutex<Vec<Told>>,
    /// It hears of changes without passing them on, as a host does while its audio is off.
    is_idle: AtomicBool,
    must_panic: AtomicBool,
}

impl Host {
    fn note(&self, told: fn(Param) -> Told, pointer: ParamPtr) {
        assert!(!self.must_panic.load(Ordering::Relaxed), "the host fell over");
        let index = self.pointers.iter().position(|own| *own == pointer).unwrap();
        self.told.lock().unwrap().push(told(Param::ALL[index]));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.note(Told::Begin, pointer);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, travel: f32) {
        self.note(Told::Set, pointer);
        if !self.is_idle.load(Ordering::Relaxed) {
            // SAFETY: the caller keeps the parameter alive, and this is how a host changes it.
            unsafe { pointer._internal_set_normalized_value(travel) };
        }
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.note(Told::End, pointer);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the window never reads the state through the host")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("it would be loaded on the audio thread")
    }

    fn request_restart(&self) {}
}

struct Rig {
    ui: Harness<'static, App>,
    sound: Sound,
    host: Arc<Host>,
    /// The left channel since it was last cleared.
    heard: Vec<f32>,
    folder: tempfile::TempDir,
    modifiers: Modifiers,
}

fn every_kind() -> Instrument {
    Instrument::from_toml(include_str!("every-kind.toml")).unwrap()
}

/// An instrument from the text of its entries.
fn instrument(entries: &str) -> Instrument {
    Instrument::from_toml(&format!("format = 1\ntitle = \"Test\"\n{entries}")).unwrap()
}

impl Rig {
    fn new(instrument: &Instrument) -> Self {
        Self::sized(instrument, DEFAULT_SIZE)
    }

    fn sized(instrument: &Instrument, size: Vec2) -> Self {
        let ((sound, mut app), folder) =
            (Sound::with_app(instrument).unwrap(), tempfile::tempdir().unwrap());
        app.folder = Some(folder.path().join("presets"));
        let pointers = app.session.params.param_map().into_iter().map(|entry| entry.1).collect();
        let host = Arc::new(Host { pointers, ..Host::default() });
        let builder = Harness::builder().with_size(size).with_step_dt(1.0 / 60.0);
        let whole = move |ui: &mut egui::Ui, app: &mut App| {
            let window = ui.ctx().content_rect();
            let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(window));
            ui.set_clip_rect(window);
            app.frame(&mut ui);
        };
        let mut ui = builder.build_ui_state(whole, app);
        let context = ui.ctx.clone();
        ui.state_mut().open(&context, Some(GuiContext::new(Arc::clone(&host) as _)));
        let mut rig =
            Self { ui, sound, host, heard: Vec::new(), folder, modifiers: Modifiers::NONE };
        rig.run(3);
        rig
    }

    fn session(&self) -> &Session {
        &self.ui.state().session
    }

    /// Renders and draws for some sixtieths of a second.
    fn run(&mut self, frames: usize) {
        for _ in 0..frames {
            let (params, Sound { engine, receiver, .. }) =
                (&self.ui.state().session.params, &mut self.sound);
            receiver.report_setup(engine);
            receiver.update(engine, |param| params.value(param));
            params.shared.serve();
            self.sound.render(&mut self.heard);
            self.ui.step();
            let fault = &self.ui.state().fault;
            assert!(fault.is_none() || self.host.must_panic.load(Ordering::Relaxed), "{fault:?}");
        }
    }

    /// The RMS level over the next frames, in dBFS.
    fn listen(&mut self, frames: usize) -> f32 {
        self.heard.clear();
        self.run(frames);
        10.0 * (self.heard.iter().map(|x| x * x).sum::<f32>() / self.heard.len() as f32).log10()
    }

    fn has(&self, label: &str) -> bool {
        self.ui.query_all_by_label(label).next().is_some()
    }

    fn says(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    fn can_undo(&self) -> bool {
        !self.ui.get_by_label("Undo").accesskit_node().is_disabled()
    }

    fn centre(&self, label: &str) -> Pos2 {
        self.ui.get_by_label(label).rect().center()
    }

    fn event(&mut self, event: Event) {
        self.ui.event(event);
        self.run(1);
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.modifiers = modifiers;
        self.event(Event::ModifiersChanged(modifiers));
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.event(Event::PointerMoved(pos));
        self.event(Event::PointerButton { pos, button, pressed, modifiers: self.modifiers });
    }

    fn click_at(&mut self, pos: Pos2) {
        self.button(pos, PointerButton::Primary, true);
        self.button(pos, PointerButton::Primary, false);
    }

    /// Clicks, and waits long enough that the next click is not a double one.
    fn click(&mut self, label: &str) {
        self.click_at(self.centre(label));
        self.run(20);
    }

    fn right_click(&mut self, label: &str) {
        let pos = self.centre(label);
        self.button(pos, PointerButton::Secondary, true);
        self.button(pos, PointerButton::Secondary, false);
        self.run(20);
    }

    /// Chooses an option of a control's right-click menu, and closes that if it stays open.
    fn ask_menu(&mut self, control: &str, option: &str) {
        self.right_click(control);
        self.click(&format!("{control} > {option}"));
        if self.has(&format!("{control} > Reset")) {
            self.escape();
        }
    }

    fn escape(&mut self) {
        self.ui.key_press(Key::Escape);
        self.run(3);
    }

    /// Types a value for a knob or a fader.
    fn type_into(&mut self, control: &str, text: &str) {
        self.click(&format!("{control} value"));
        self.enter(text);
    }

    /// Turns the wheel by some notches, one frame apart, with the pointer at a place.
    fn wheel(&mut self, pos: Pos2, notches: i32) {
        self.event(Event::PointerMoved(pos));
        for _ in 0..notches.abs() {
            self.event(Event::MouseWheel {
                unit: egui::MouseWheelUnit::Line,
                delta: Vec2::new(0.0, notches.signum() as f32),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
                modifiers: self.modifiers,
            });
        }
    }

    fn is_dimmed(&self, control: &str) -> bool {
        let start = format!("{control} is dimmed.");
        let mut all = self.ui.query_all_by_label_contains(&start);
        all.any(|node| node.accesskit_node().label().is_some_and(|it| it.starts_with(&start)))
    }

    fn slide(&mut self, from: Pos2, to: Pos2, frames: usize) {
        for step in 1..=frames {
            self.event(Event::PointerMoved(from.lerp(to, step as f32 / frames as f32)));
        }
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, PointerButton::Primary, true);
        self.slide(from, to, 10);
        self.button(to, PointerButton::Primary, false);
        self.run(4);
    }

    /// Types over the text of the active field, and presses Enter.
    fn enter(&mut self, text: &str) {
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.event(Event::Text(text.to_owned()));
        self.ui.key_press(Key::Enter);
        self.run(4);
    }

    /// What the host has been told since the last call, without repeats.
    fn told(&self) -> Vec<Told> {
        let mut told = std::mem::take(&mut *self.host.told.lock().unwrap());
        told.dedup();
        told
    }
}
