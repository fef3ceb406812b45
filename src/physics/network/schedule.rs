//! The order in which the bodies advance within a step.
//!
//! A read at an offset from what has just been written stalls until the write has landed, and each
//! of a bow's iterations waits for the last. So the grids and the bows go between two halves of the
//! strings, which keep the processor busy meanwhile. The order changes no result.

use crate::physics::body::{Body, BodyId, Kind, Stencil};

/// The bodies that are awake.
#[derive(Debug)]
pub(super) struct Schedule {
    /// Side by side, those under a bow first.
    pub(super) strings: Vec<Stencil>,
    /// How many are in the first half, and whether it goes second in this step.
    half: usize,
    is_turned: bool,
    /// The body and the stencil of each string whose finger moves in this tick.
    pub(super) sliding: Vec<(usize, usize)>,
    /// The modal bodies, and the rest of those that step themselves at one go.
    pub(super) modal: Vec<usize>,
    pub(super) others: Vec<usize>,
    /// The plates that take three passes.
    pub(super) plates: Vec<usize>,
    /// The bodies that take several steps of their own in each of the network's.
    pub(super) oversampled: Vec<usize>,
    /// Whether only strings are bowed, so that the bows can start after the first half.
    pub(super) bows_early: bool,
    /// The body of each bow that is on.
    bowed: Vec<BodyId>,
    is_bowed: Vec<bool>,
}

impl Schedule {
    pub(super) fn new(bodies: usize, bows: usize) -> Self {
        Self {
            strings: Vec::with_capacity(bodies),
            half: 0,
            is_turned: false,
            sliding: Vec::with_capacity(bodies),
            modal: Vec::with_capacity(bodies),
            others: Vec::with_capacity(bodies),
            plates: Vec::with_capacity(bodies),
            oversampled: Vec::with_capacity(bodies),
            bows_early: false,
            bowed: Vec::with_capacity(bows),
            is_bowed: vec![false; bodies],
        }
    }

    /// Whether it still holds, given that no body has changed or fallen asleep.
    pub(super) fn is_for(&self, awake: &[usize], bowed: impl Iterator<Item = BodyId>) -> bool {
        awake.len() == self.strings.len() + self.modal.len() + self.others.len() + self.plates.len()
            && bowed.eq(self.bowed.iter().copied())
    }

    /// Swaps the halves, at each step. The half that went last is still in the cache, so it goes first, unless the bows
    /// are waiting for the other.
    #[inline(always)]
    pub(super) fn alternate(&mut self) {
        self.is_turned = !self.is_turned && self.bowed.is_empty();
    }

    #[inline(always)]
    pub(super) fn halves(&self) -> [&[Stencil]; 2] {
        let (first, second) = self.strings.split_at(self.half);
        if self.is_turned { [second, first] } else { [first, second] }
    }

    pub(super) fn plan(
        &mut self,
        bodies: &[Body],
        awake: &[usize],
        bowed: impl Iterator<Item = BodyId>,
    ) {
        self.strings.clear();
        self.sliding.clear();
        self.modal.clear();
        self.others.clear();
        self.plates.clear();
        self.oversampled.clear();
        self.bowed.clear();
        self.bows_early = true;
        for id @ BodyId(index) in bowed {
            self.bowed.push(id);
            if !std::mem::replace(&mut self.is_bowed[index], true) {
                self.bows_early &= bodies[index].is_fingered();
                self.add(bodies, index);
            }
        }
        let bowed = self.strings.len();
        for &index in awake {
            if !std::mem::take(&mut self.is_bowed[index]) {
                self.add(bodies, index);
            }
        }
        self.half = bowed.max(self.strings.len() / 2);
    }

    #[inline(always)]
    fn add(&mut self, bodies: &[Body], index: usize) {
        match &bodies[index].kind {
            Kind::String(string) => {
                if string.is_sliding() {
                    self.sliding.push((index, self.strings.len()));
                }
                self.strings.push(string.stencil);
            }
            Kind::Grid(grid) if grid.takes_passes() => self.plates.push(index),
            Kind::Modal(_) => self.modal.push(index),
            _ => {
                self.others.push(index);
                self.oversampled.extend((bodies[index].substeps() > 1).then_some(index));
            }
        }
    }
}
