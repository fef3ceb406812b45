//! Loads and edits of the instrument and the tuning, and how each becomes a step of undo.

use std::sync::Arc;

use super::Session;
use crate::Error;
use crate::editor::baseline::{Baseline, Fingerprint, is_near};
use crate::editor::history::{Change, Direction, Draft, Step, Version};
use crate::editor::stash::Stash;
use crate::instrument::{Design, Instrument, Param, Tuning};
use crate::runtime::Command;

impl Session {
    /// Takes on an instrument or a whole state that the host has loaded. That is a step of undo only
    /// if it replaces the user's work, so automation adds none.
    pub(super) fn adopt_host_state(&mut self, instrument: Instrument) {
        self.finish_edit();
        let (settings, tuning) = (self.settings(), self.params.shared.tuning());
        let seen = self.seen.replace(settings);
        let was_retuned = tuning != self.tuning;
        let old_tuning = std::mem::replace(&mut self.tuning, tuning);
        let baseline = Baseline::recall(&self.params.shared, &instrument);
        let is_other = instrument != *self.instrument();
        let version = match is_other {
            true => Version::new(instrument, baseline),
            false => Version { instrument, baseline, ..self.version.clone() },
        };
        let old = std::mem::replace(&mut self.version, version);
        if let Some(seen) = seen {
            let changed = Param::in_presets().filter(|&p| !is_near(p, seen[p], settings[p]));
            let values: Vec<_> = changed.map(|param| (param, seen[param])).collect();
            let was_reset = was_retuned || values.iter().any(|(p, _)| self.moved.contains(p));
            if (is_other && old.is_redesigned())
                || (was_reset && !old.baseline.matches(&old_tuning, &seen))
            {
                let (version, tuning) = (Some(old), was_retuned.then_some(old_tuning));
                let (change, name) = (Change::Load, None);
                let step = Step { change, holds_work: true, version, tuning, values, name };
                self.history.push(Direction::Undo, step);
                self.moved.clear();
            }
        }
        if is_other {
            self.release_previous();
        }
    }

    pub(in crate::editor) fn set_tuning(&mut self, tuning: Tuning) {
        let tuning = Some(self.retune(&tuning));
        self.step.absorb(Step { tuning, ..Step::default() });
        self.finish_step();
    }

    /// Returns the tuning that it replaces.
    fn retune(&mut self, tuning: &Tuning) -> Arc<Tuning> {
        self.params.shared.replace_tuning(tuning.clone());
        std::mem::replace(&mut self.tuning, self.params.shared.tuning())
    }

    /// Plays another instrument, with these values and any tuning that it keeps. If it cannot be
    /// built, the old one plays on.
    pub(in crate::editor) fn load(
        &mut self,
        preset: &Instrument,
        values: &[(Param, f32)],
        change: Change,
    ) -> Result<(), Error> {
        // A project has its own place for a tuning, which an older release can read.
        let instrument = preset.with_tuning(None);
        self.params.shared.replace_instrument(instrument.clone())?;
        self.params.shared.clear_message();
        self.end_gestures();
        let holds_work = change == Change::Load && self.is_edited();
        let tuning = preset.tuning().map(|tuning| self.retune(tuning));
        let values = values.iter().map(|&(param, value)| (param, self.ask(param, value))).collect();
        let design = Fingerprint::of_design(instrument.design());
        let mut version =
            Version::new(instrument, Baseline::new(design, &self.tuning, &self.settings()));
        if change == Change::Save {
            version.stash = self.version.stash.clone();
        }
        let version = Some(std::mem::replace(&mut self.version, version));
        self.step = Step { change, holds_work, version, tuning, values, name: None };
        self.finish_step();
        self.moved.clear();
        self.release_previous();
        Ok(())
    }

    /// Takes on the playing instrument under another title, description and tags. It counts as edited
    /// only if it did before.
    pub(in crate::editor) fn relabel(&mut self, instrument: Instrument) -> Result<(), Error> {
        self.params.shared.replace_instrument(instrument.clone())?;
        let mut version = Version::new(instrument, self.version.baseline.clone());
        if self.version.fingerprint == self.version.baseline.design {
            version.baseline.design = version.fingerprint;
        }
        (version.stash, version.draft) = (self.version.stash.clone(), self.version.draft.clone());
        let version = Some(std::mem::replace(&mut self.version, version));
        self.step = Step { change: Change::Save, version, ..Step::default() };
        self.finish_step();
        Ok(())
    }

    /// Plays a changed design, unless it is invalid. All the edits up to the next `finish_edit` are
    /// undone as one.
    pub(in crate::editor) fn edit(&mut self, design: Design) -> Result<(), Error> {
        self.play(design, self.stash().clone())
    }

    /// As `edit`, but an invalid design is kept as a draft while the last valid one plays on.
    pub(in crate::editor) fn propose(&mut self, design: Design) {
        self.propose_with(design, self.stash().clone());
    }

    /// As `propose`, for an edit that has set something aside or brought it back.
    pub(in crate::editor) fn propose_with(&mut self, design: Design, stash: Stash) {
        if let Err(problem) = self.play(design.clone(), stash.clone()) {
            let draft = Some(Draft { design, stash, problem });
            self.advance(Version { draft, ..self.version.clone() });
        }
    }

    /// Names the step of undo that is under way.
    pub(in crate::editor) fn name_step(&mut self, name: &'static str) {
        self.step.name = Some(name);
    }

    /// Drops the draft.
    pub(in crate::editor) fn revert(&mut self) {
        self.advance(Version { draft: None, ..self.version.clone() });
        self.finish_edit();
    }

    fn play(&mut self, design: Design, stash: Stash) -> Result<(), Error> {
        if design != *self.design() {
            let instrument = Instrument::from_design(design)?;
            self.params.shared.replace_instrument(instrument.clone())?;
            self.advance(Version {
                stash,
                ..Version::new(instrument, self.version.baseline.clone())
            });
        }
        Ok(())
    }

    fn advance(&mut self, version: Version) {
        let before = std::mem::replace(&mut self.version, version);
        self.step.version.get_or_insert(before);
        self.is_editing = true;
    }

    pub(in crate::editor) fn finish_edit(&mut self) {
        self.is_editing = false;
        self.finish_step();
    }

    pub(in crate::editor) fn is_editing(&self) -> bool {
        self.is_editing
    }

    /// Records the action that is under way if it is over, unless it has left all as it was.
    pub(super) fn finish_step(&mut self) {
        if self.is_editing || !self.held.is_empty() {
            return;
        }
        let step = std::mem::take(&mut self.step);
        let is_other =
            |old: &Version| old.design() != self.design() || old.baseline != self.version.baseline;
        if step.version.as_ref().is_some_and(is_other)
            || step.tuning.as_ref().is_some_and(|old| *old != self.tuning)
            || step.values.iter().any(|&(param, old)| !is_near(param, old, self.value(param)))
        {
            self.history.record(step);
            self.version.baseline.save(&self.params.shared);
        }
    }

    /// The step that undo or redo would take.
    pub(in crate::editor) fn next_step(&self, direction: Direction) -> Option<&Step> {
        self.history.next(direction)
    }

    /// Undoes or redoes.
    pub(in crate::editor) fn take_step(&mut self, direction: Direction) {
        self.end_gestures();
        let Some(mut step) = self.history.pop(direction) else { return };
        if let Some(version) = &mut step.version {
            if let Err(error) = self.params.shared.replace_instrument(version.instrument.clone()) {
                self.report(error);
                return self.history.push(direction, step);
            }
            std::mem::swap(version, &mut self.version);
            self.version.baseline.save(&self.params.shared);
        }
        step.tuning = step.tuning.map(|tuning| self.retune(&tuning));
        step.values.iter_mut().for_each(|(param, value)| *value = self.ask(*param, *value));
        if step.change != Change::Edit {
            self.release_previous();
        }
        self.history.push(direction.reversed(), step);
    }

    /// Lets go of what belonged to the last instrument.
    fn release_previous(&mut self) {
        self.loads += 1;
        self.variation.start_over();
        self.send(Command::ReleaseAll);
        // Someone who steps through the library with the demo on hears each instrument's own.
        if self.remote.picture().demo.is_some() {
            self.send(Command::Demo(true));
        }
    }
}
