//! The window's access to its instance: parameters, the instrument, and the sound.

mod changes;

use std::fmt::Display;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use super::baseline::{Baseline, Fingerprint};
use super::history::{History, Step, Version};
use super::stash::Stash;
use super::variation::Variation;
use crate::Error;
use crate::control::Gesture;
use crate::instrument::{Design, Instrument, Param, Settings, Tuning};
use crate::runtime::HostParams;
use crate::runtime::app_link::AppLink;
use crate::runtime::{Command, Remote};

/// Seconds between the edits of a drag, a little over the engine's crossfade.
pub(super) const EDIT_INTERVAL: f64 = 0.04;

pub(super) struct Session {
    pub(super) params: Arc<HostParams>,
    pub(super) remote: Remote,
    /// The way to the app's devices. `None` inside a host.
    pub(super) app_link: Option<Arc<AppLink>>,
    /// The way to the host, while a window is open.
    gui: Option<GuiContext>,
    version: Version,
    /// For each parameter, a value that the host has yet to pass on, and the one it replaces.
    asked: [Option<(f32, f32)>; Param::COUNT],
    /// Parameters whose gesture has begun and not ended.
    held: Vec<Param>,
    /// The controls as the window last knew them, which is `None` before its first frame.
    seen: Option<Settings>,
    tuning: Arc<Tuning>,
    /// Parameters that the user has moved since an instrument was last loaded.
    moved: Vec<Param>,
    history: History,
    /// What the drag or other action that is under way has replaced so far.
    step: Step,
    /// Whether an edit of the design is under way.
    is_editing: bool,
    /// Rises whenever a different instrument is loaded, but not when one is edited.
    loads: u64,
    variation: Variation,
}

impl Session {
    pub(super) fn new(params: Arc<HostParams>, remote: Remote) -> Self {
        let (instrument, tuning) = ((*params.shared.instrument()).clone(), params.shared.tuning());
        // The first frame puts the project's own in its place.
        let design = Fingerprint::of_design(instrument.design());
        let baseline = Baseline::new(design, &tuning, &Settings::default());
        Self {
            version: Version::new(instrument, baseline),
            params,
            remote,
            app_link: None,
            gui: None,
            asked: [None; Param::COUNT],
            held: Vec::new(),
            seen: None,
            tuning,
            moved: Vec::new(),
            history: History::default(),
            step: Step::default(),
            is_editing: false,
            loads: 0,
            variation: Variation::default(),
        }
    }

    pub(super) fn open(&mut self, gui: Option<GuiContext>) {
        self.gui = gui;
        self.remote.set_open(true);
    }

    pub(super) fn close(&mut self) {
        self.remote.set_open(false);
        self.release_all();
        self.gui = None;
    }

    /// Ends whatever the pointer was doing.
    pub(super) fn release_all(&mut self) {
        self.send(Command::ReleaseAll);
        self.end_gestures();
    }

    /// Ends every drag, of a control or of the design.
    pub(super) fn end_gestures(&mut self) {
        while let Some(&param) = self.held.last() {
            self.end(param);
        }
        self.finish_edit();
    }

    /// Catches up with what the host has changed since the last frame.
    pub(super) fn refresh(&mut self) {
        for (asked, &param) in self.asked.iter_mut().zip(Param::ALL) {
            asked.take_if(|(_, before)| *before != self.params.value(param));
        }
        // The controls and the tuning are read first, so that they are never from a later project
        // than the instrument.
        let (settings, tuning) = (self.settings(), self.params.shared.tuning());
        let current = self.params.shared.instrument();
        match self.seen.is_some() && current.identity() == self.instrument().identity() {
            true => (self.seen, self.tuning) = (Some(settings), tuning),
            false => self.adopt_host_state((*current).clone()),
        }
    }

    pub(super) fn instrument(&self) -> &Instrument {
        &self.version.instrument
    }

    /// The latest design, which is the instrument's unless it has a problem.
    pub(super) fn design(&self) -> &Design {
        self.version.design()
    }

    /// What the designer has set aside from the latest design.
    pub(super) fn stash(&self) -> &Stash {
        self.version.draft.as_ref().map_or(&self.version.stash, |draft| &draft.stash)
    }

    pub(super) fn problem(&self) -> Option<&Error> {
        self.version.draft.as_ref().map(|draft| &draft.problem)
    }

    pub(super) fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Whether the design, a control or the tuning differs from what was last loaded or saved.
    pub(super) fn is_edited(&self) -> bool {
        self.version.is_redesigned()
            || !self.version.baseline.matches(&self.tuning, &self.settings())
    }

    pub(super) fn loads(&self) -> u64 {
        self.loads
    }

    pub(super) fn send(&self, command: Command) {
        self.remote.send(command);
    }

    pub(super) fn gesture(&self, gesture: Gesture) {
        self.send(Command::Gesture(gesture));
    }

    pub(super) fn report(&self, problem: impl Display) {
        self.params.shared.post_message(problem);
    }

    pub(super) fn value(&self, param: Param) -> f32 {
        self.asked[param as usize].map_or_else(|| self.params.value(param), |(value, _)| value)
    }

    pub(super) fn is_on(&self, switch: Param) -> bool {
        self.value(switch) >= 0.5
    }

    pub(super) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        Param::ALL.iter().for_each(|&param| settings.set(param, self.value(param)));
        settings
    }

    pub(super) fn begin(&mut self, param: Param) {
        if let Some(gui) = self.gui.as_ref().filter(|_| !self.held.contains(&param)) {
            self.params.begin_edit(gui, param);
            self.held.push(param);
        }
    }

    pub(super) fn end(&mut self, param: Param) {
        if let (Some(gui), Some(index)) = (&self.gui, self.held.iter().position(|p| *p == param)) {
            self.held.remove(index);
            self.params.end_edit(gui, param);
        }
        self.finish_step();
    }

    /// Asks the host for a value. Outside `begin` and `end`, it is a gesture of its own, and a step
    /// of undo.
    pub(super) fn set(&mut self, param: Param, value: f32) {
        let before = self.ask(param, value);
        if param.is_in_presets() {
            self.step.absorb(Step { values: vec![(param, before)], ..Step::default() });
            self.finish_step();
        }
    }

    /// Moves some controls by chance, as one step of undo. `seed` decides how.
    pub(super) fn vary(&mut self, params: &[Param], seed: u32) {
        self.end_gestures();
        let values = self.variation.next(params, &self.settings(), seed).into_iter();
        let values = values.map(|(param, value)| (param, self.ask(param, value))).collect();
        self.step = Step { values, name: Some("the variation"), ..Step::default() };
        self.finish_step();
    }

    /// As `set`, without a step of undo. Returns the value that it replaces.
    fn ask(&mut self, param: Param, value: f32) -> f32 {
        let (value, before) = (param.clamp_value(value), self.value(param));
        if value == before {
            return before;
        }
        self.asked[param as usize] = Some((value, self.params.value(param)));
        self.seen.iter_mut().for_each(|seen| seen.set(param, value));
        self.moved.extend((!self.moved.contains(&param)).then_some(param));
        if let Some(gui) = &self.gui {
            let is_alone = !self.held.contains(&param);
            if is_alone {
                self.params.begin_edit(gui, param);
            }
            self.params.edit(gui, param, value);
            if is_alone {
                self.params.end_edit(gui, param);
            }
        }
        before
    }
}
