//! The window's dealings with its instance: parameters, the instrument, its edits, and the sound.

use std::fmt::Display;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use super::link::{Command, Remote};
use crate::Error;
use crate::instrument::{Design, Instrument, Param, Settings};
use crate::params::HostParams;
use crate::play::Gesture;

const MOST_UNDOS: usize = 200;
/// Seconds between the edits of a drag, a little over the engine's crossfade.
pub(super) const EDIT_INTERVAL: f64 = 0.04;

/// What undo returns to.
struct Version {
    instrument: Instrument,
    /// A later design that cannot be played, and why.
    draft: Option<(Design, Error)>,
    /// Whether it differs from what was loaded.
    is_edited: bool,
}

impl Version {
    fn loaded(instrument: Instrument) -> Self {
        Self { instrument, draft: None, is_edited: false }
    }
}

pub(super) struct Session {
    pub(super) params: Arc<HostParams>,
    pub(super) remote: Remote,
    /// The way to the host, while a window is open.
    gui: Option<GuiContext>,
    version: Version,
    /// For each parameter, a value that the host has yet to pass on, and the one it replaces.
    asked: [Option<(f32, f32)>; Param::COUNT],
    /// Parameters whose gesture has begun and not ended.
    held: Vec<Param>,
    undos: Vec<Version>,
    redos: Vec<Version>,
    /// Whether the next edit joins the last in one step of undo.
    is_editing: bool,
    /// Rises whenever a different instrument is loaded, but not when one is edited.
    loads: u64,
}

impl Session {
    pub(super) fn new(params: Arc<HostParams>, remote: Remote) -> Self {
        Self {
            version: Version::loaded((*params.shared.instrument()).clone()),
            params,
            remote,
            gui: None,
            asked: [None; Param::COUNT],
            held: Vec::new(),
            undos: Vec::new(),
            redos: Vec::new(),
            is_editing: false,
            loads: 0,
        }
    }

    pub(super) fn open(&mut self, gui: Option<GuiContext>) {
        self.gui = gui;
        self.remote.set_open(true);
    }

    pub(super) fn close(&mut self) {
        self.remote.set_open(false);
        self.let_go();
        self.gui = None;
    }

    /// Ends whatever the pointer was doing.
    pub(super) fn let_go(&mut self) {
        self.send(Command::LetGo);
        self.is_editing = false;
        self.end_gestures();
    }

    pub(super) fn end_gestures(&mut self) {
        while let Some(&param) = self.held.last() {
            self.end(param);
        }
    }

    /// Catches up with what the host has changed since the last frame.
    pub(super) fn refresh(&mut self) {
        for (asked, &param) in self.asked.iter_mut().zip(Param::ALL) {
            asked.take_if(|(_, before)| *before != self.params.value(param));
        }
        let current = self.params.shared.instrument();
        if current.identity() != self.instrument().identity() {
            match *current == *self.instrument() {
                true => self.version.instrument = (*current).clone(),
                false => self.start_afresh((*current).clone()),
            }
        }
    }

    pub(super) fn instrument(&self) -> &Instrument {
        &self.version.instrument
    }

    /// The latest design, which is the instrument's unless it has a problem.
    pub(super) fn design(&self) -> &Design {
        self.version.draft.as_ref().map_or(self.instrument().design(), |(design, _)| design)
    }

    pub(super) fn problem(&self) -> Option<&Error> {
        self.version.draft.as_ref().map(|(_, problem)| problem)
    }

    pub(super) fn is_edited(&self) -> bool {
        self.version.is_edited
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
    }

    /// Asks the host for a value. Outside `begin` and `end`, it is a gesture of its own.
    pub(super) fn set(&mut self, param: Param, value: f32) {
        let (value, is_alone) = (param.clamp_value(value), !self.held.contains(&param));
        if value == self.value(param) {
            return;
        }
        self.begin(param);
        self.asked[param as usize] = Some((value, self.params.value(param)));
        if let Some(gui) = &self.gui {
            self.params.edit(gui, param, value);
        }
        if is_alone {
            self.end(param);
        }
    }

    /// Plays another instrument. If it cannot be built, the old one plays on.
    pub(super) fn load(&mut self, instrument: Instrument) -> Result<(), Error> {
        self.params.shared.replace_instrument(instrument.clone())?;
        self.params.shared.clear_message();
        self.start_afresh(instrument);
        Ok(())
    }

    /// Plays a changed design, unless it is invalid. All the edits up to the next `finish_edit` are
    /// undone as one.
    pub(super) fn edit(&mut self, design: Design) -> Result<(), Error> {
        if design != *self.design() {
            let instrument = Instrument::from_design(design)?;
            self.params.shared.replace_instrument(instrument.clone())?;
            self.advance(instrument, None);
        }
        Ok(())
    }

    /// As `edit`, but an invalid design is kept as a draft while the last valid one plays on.
    pub(super) fn propose(&mut self, design: Design) {
        if let Err(problem) = self.edit(design.clone()) {
            self.advance(self.instrument().clone(), Some((design, problem)));
        }
    }

    fn advance(&mut self, instrument: Instrument, draft: Option<(Design, Error)>) {
        let version = Version { instrument, draft, is_edited: true };
        let before = std::mem::replace(&mut self.version, version);
        if !std::mem::replace(&mut self.is_editing, true) {
            self.remember(before);
        }
    }

    fn remember(&mut self, version: Version) {
        self.undos.drain(..self.undos.len().saturating_sub(MOST_UNDOS - 1));
        self.undos.push(version);
        self.redos.clear();
    }

    pub(super) fn finish_edit(&mut self) {
        self.is_editing = false;
    }

    pub(super) fn is_editing(&self) -> bool {
        self.is_editing
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undos.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.redos.is_empty()
    }

    pub(super) fn undo(&mut self) {
        let left = self.undos.pop().and_then(|earlier| self.revisit(earlier));
        self.redos.extend(left);
    }

    pub(super) fn redo(&mut self) {
        let left = self.redos.pop().and_then(|later| self.revisit(later));
        self.undos.extend(left);
    }

    /// Returns the version that it leaves.
    fn revisit(&mut self, version: Version) -> Option<Version> {
        self.finish_edit();
        let replaced = self.params.shared.replace_instrument(version.instrument.clone());
        replaced.map_err(|error| self.report(error)).ok()?;
        Some(std::mem::replace(&mut self.version, version))
    }

    fn start_afresh(&mut self, instrument: Instrument) {
        let before = std::mem::replace(&mut self.version, Version::loaded(instrument));
        // Unsaved work is one undo away, however many instruments are tried after it.
        if before.is_edited {
            self.remember(before);
        }
        self.redos.clear();
        self.is_editing = false;
        self.loads += 1;
        self.send(Command::LetGo);
        // Someone who steps through the library with the demo on hears each instrument's own.
        if self.remote.picture().demo.is_some() {
            self.send(Command::Demo(true));
        }
    }
}
