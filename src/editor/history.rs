//! The steps of undo and redo.
//!
//! A step holds only what it changed, so undoing one leaves alone whatever the host has automated
//! since. Taking a step swaps its contents with the present ones, which makes the step back.

use std::sync::Arc;

use super::baseline::{Baseline, Fingerprint};
use super::names;
use super::stash::Stash;
use crate::Error;
use crate::instrument::{Design, Instrument, Param, Tuning};

const MOST_STEPS: usize = 200;

/// The instrument, and what the window knows of it.
#[derive(Clone)]
pub(super) struct Version {
    pub(super) instrument: Instrument,
    pub(super) fingerprint: Fingerprint,
    pub(super) stash: Stash,
    pub(super) draft: Option<Draft>,
    pub(super) baseline: Baseline,
}

/// A design that is later than the instrument's, and cannot be played.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) design: Design,
    pub(super) stash: Stash,
    pub(super) problem: Error,
}

impl Version {
    pub(super) fn new(instrument: Instrument, baseline: Baseline) -> Self {
        let fingerprint = Fingerprint::of_design(instrument.design());
        Self { instrument, fingerprint, stash: Stash::default(), draft: None, baseline }
    }

    /// The latest design, which is the instrument's unless it has a problem.
    pub(super) fn design(&self) -> &Design {
        self.draft.as_ref().map_or(self.instrument.design(), |draft| &draft.design)
    }

    pub(super) fn is_redesigned(&self) -> bool {
        self.draft.is_some() || self.fingerprint != self.baseline.design
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Change {
    /// To the design, the tuning or a control.
    #[default]
    Edit,
    /// To another instrument or preset.
    Load,
    /// To the preset that the sound has just been saved as.
    Save,
}

/// What one action replaced.
#[derive(Default)]
pub(super) struct Step {
    pub(super) change: Change,
    /// Whether it is a load that replaced unsaved work.
    pub(super) holds_work: bool,
    pub(super) version: Option<Version>,
    pub(super) tuning: Option<Arc<Tuning>>,
    pub(super) values: Vec<(Param, f32)>,
    /// Words for it, where its contents do not tell what the user did.
    pub(super) name: Option<&'static str>,
}

impl Step {
    /// Takes in a later step. Where both hold something, the earlier is what undo returns to.
    pub(super) fn absorb(&mut self, later: Self) {
        self.version = self.version.take().or(later.version);
        self.tuning = self.tuning.take().or(later.tuning);
        self.name = self.name.or(later.name);
        for (param, value) in later.values {
            if self.values.iter().all(|(own, _)| *own != param) {
                self.values.push((param, value));
            }
        }
    }

    /// Words for what the step changes, to follow "Undo" or "Redo".
    pub(super) fn subject(&self) -> String {
        if let Some(name) = self.name {
            return name.to_owned();
        }
        match (self.change, &self.version, self.values.first()) {
            (Change::Load, ..) => "the choice of instrument".to_owned(),
            (Change::Save, ..) => "the change to the saved preset, whose file stays".to_owned(),
            (_, Some(_), _) => "the change to the design".to_owned(),
            (_, _, Some((param, _))) => format!("the change to {}", names::of(*param)),
            _ => "the change of tuning".to_owned(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Undo,
    Redo,
}

impl Direction {
    pub(super) fn reversed(self) -> Self {
        if self == Self::Undo { Self::Redo } else { Self::Undo }
    }
}

#[derive(Default)]
pub(super) struct History {
    undos: Vec<Step>,
    redos: Vec<Step>,
}

impl History {
    /// Adds what the user has just done.
    pub(super) fn record(&mut self, step: Step) {
        let is_browsing = step.change == Change::Load && !step.holds_work && self.redos.is_empty();
        self.redos.clear();
        match self.undos.last_mut() {
            // Unsaved work is one undo away, however many instruments are tried after it.
            Some(last) if last.holds_work && is_browsing => last.absorb(step),
            _ => self.push(Direction::Undo, step),
        }
    }

    /// Adds a step, and leaves those in the other direction as they are.
    pub(super) fn push(&mut self, direction: Direction, step: Step) {
        let steps = self.steps(direction);
        steps.drain(..steps.len().saturating_sub(MOST_STEPS - 1));
        steps.push(step);
    }

    pub(super) fn pop(&mut self, direction: Direction) -> Option<Step> {
        self.steps(direction).pop()
    }

    pub(super) fn next(&self, direction: Direction) -> Option<&Step> {
        match direction {
            Direction::Undo => self.undos.last(),
            Direction::Redo => self.redos.last(),
        }
    }

    fn steps(&mut self, direction: Direction) -> &mut Vec<Step> {
        match direction {
            Direction::Undo => &mut self.undos,
            Direction::Redo => &mut self.redos,
        }
    }
}
