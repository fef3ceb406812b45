//! What the player holds of a network: for each thing in the instrument, the parts that stand for it.

use std::ops::Range;

use super::levels::DriveLevel;
use super::resonances::Response;
use crate::instrument::Group;
use crate::physics::{
    BodyId, BowId, DamperId, DriveId, PickupId, Place, Resonance, SpringId, StrikeParams,
};

/// Each list is in the order of the instrument's own, and then has those of the spare voices.
#[derive(Debug, Default)]
pub(crate) struct Handles {
    pub(crate) voices: Vec<VoiceHandles>,
    /// For each bank, its spares among the voices.
    pub(crate) spares: Vec<Range<usize>>,
    /// Each with the group whose mass ratio it follows.
    pub(crate) springs: Vec<(SpringId, Group)>,
    pub(crate) dampers: Vec<DamperHandle>,
    pub(crate) exciters: Vec<ExciterHandle>,
    pub(crate) pickups: Vec<PickupHandle>,
    pub(crate) body: Option<BodyHandle>,
}

/// The resonances that all the sound passes through.
#[derive(Clone, Debug)]
pub(crate) struct BodyHandle {
    pub(crate) resonances: Vec<Resonance>,
    pub(crate) response: Response,
    /// The element whose level and mappings they follow.
    pub(crate) element: usize,
    /// The gain of what passes them by.
    pub(crate) direct: f32,
}

#[derive(Clone, Debug)]
pub(crate) struct VoiceHandles {
    /// The element that it is, or is a copy of.
    pub(crate) element: usize,
    pub(crate) is_spare: bool,
    /// All are tuned, damped and struck together. There is always a first, which is the one that is
    /// bowed, joined and drawn.
    pub(crate) bodies: Vec<BodyId>,
    /// One for a string, and several for a surface.
    pub(crate) bows: Vec<BowId>,
    /// On a stopped string, the damper that stands for a finger that only touches it.
    pub(crate) light_finger: Option<DamperId>,
    /// Its strikes as designed. Their strength and period are set for each note.
    pub(crate) hammer: StrikeParams,
    pub(crate) pluck: StrikeParams,
}

impl VoiceHandles {
    pub(crate) fn body(&self) -> BodyId {
        self.bodies[0]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DamperHandle {
    /// Among the instrument's dampers.
    pub(crate) index: usize,
    pub(crate) id: DamperId,
    pub(crate) body: BodyId,
    pub(crate) place: Place,
    /// Its resistance over the body's impedance.
    pub(crate) amount: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ExciterHandle {
    /// Among the instrument's exciters.
    pub(crate) index: usize,
    pub(crate) voice: usize,
    pub(crate) body: BodyId,
    pub(crate) place: Place,
    pub(crate) source: Source,
    /// From its `level`.
    pub(crate) gain: f32,
    /// Hz, unless it follows the key.
    pub(crate) frequency: Option<f32>,
    pub(crate) is_always_on: bool,
}

/// Where an exciter's force comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Drive(DriveId, DriveLevel),
    Bow(BowId),
    Strike(StrikeParams),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PickupHandle {
    /// Among the instrument's pickups.
    pub(crate) index: usize,
    pub(crate) id: PickupId,
    pub(crate) element: usize,
    pub(crate) place: Place,
    /// The MIDI controller that carries its envelope out.
    pub(crate) feedback: Option<u8>,
}
