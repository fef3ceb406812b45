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

pub(super) struct Session {
    pub(super) params: Arc<HostParams>,
    pub(super) remote: Remote,
    /// The way to the host, while a window is open.
    gui: Option<GuiContext>,
    instrument: Instrument,
    /// For each parameter, a value that the host has yet to pass on, and the one it replaces.
    asked: [Option<(f32, f32)>; Param::COUNT],
    /// Parameters whose gesture has begun and not ended.
    held: Vec<Param>,
    undos: Vec<Instrument>,
    redos: Vec<Instrument>,
    /// Whether the next edit joins the last in one step of undo.
    is_editing: bool,
    /// Rises whenever a different instrument is loaded, but not when one is edited.
    loads: u64,
}

impl Session {
    pub(super) fn new(params: Arc<HostParams>, remote: Remote) -> Self {
        Self {
            instrument: (*params.shared.instrument()).clone(),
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
        if current.identity() != self.instrument.identity() {
            let before = std::mem::replace(&mut self.instrument, (*current).clone());
            if before != self.instrument {
                self.start_afresh();
            }
        }
    }

    pub(super) fn instrument(&self) -> &Instrument {
        &self.instrument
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
        self.install(instrument)?;
        self.params.shared.clear_message();
        self.start_afresh();
        Ok(())
    }

    /// Plays a changed design, unless it is invalid. All the edits up to the next `finish_edit` are
    /// undone as one.
    pub(super) fn edit(&mut self, design: Design) -> Result<(), Error> {
        if design == *self.instrument.design() {
            return Ok(());
        }
        let before = self.install(Instrument::from_design(design)?)?;
        if !std::mem::replace(&mut self.is_editing, true) {
            self.undos.drain(..self.undos.len().saturating_sub(MOST_UNDOS - 1));
            self.undos.push(before);
        }
        self.redos.clear();
        Ok(())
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

    fn revisit(&mut self, instrument: Instrument) -> Option<Instrument> {
        self.finish_edit();
        self.install(instrument).map_err(|error| self.report(error)).ok()
    }

    /// Returns the instrument that was playing.
    fn install(&mut self, instrument: Instrument) -> Result<Instrument, Error> {
        self.params.shared.replace_instrument(instrument.clone())?;
        Ok(std::mem::replace(&mut self.instrument, instrument))
    }

    fn start_afresh(&mut self) {
        self.undos.clear();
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
