//! What a finger asks of one string or surface, in the whole numbers that MIDI carries, and the
//! scales between those numbers and the physical ones.

use crate::instrument::morph_map::{Playable, Technique};

/// The most strokes held at once. It leaves three of MPE's fifteen channels for taps.
pub(crate) const MOST_HELD: usize = 12;

/// The strokes being held. Each keeps its slot for as long as it lasts.
pub(crate) type Held = [Option<Stroke>; MOST_HELD];

/// Says that the next note on its channel is a stroke, and of which kind. 0 says it is not.
pub(super) const KIND_CONTROLLER: u8 = 102;
pub(super) const TWIN_CONTROLLER: u8 = 103;
pub(super) const CROSS_CONTROLLER: u8 = 104;
pub(super) const POSITION_CONTROLLER: u8 = 74;

/// What the values of the kind controller mean, from 1, and whether the stroke says where.
const KINDS: [(Technique, bool); 7] = [
    (Technique::Bow, true),
    (Technique::Wheel, false),
    (Technique::Damp, false),
    (Technique::Pluck, false),
    (Technique::Hammer, false),
    (Technique::Pluck, true),
    (Technique::Hammer, true),
];

/// MPE's usual reach, 48 semitones, takes 8192 steps of the pitch wheel.
pub(super) const BEND_STEPS: f32 = 8192.0;
pub(super) const BEND_SEMITONES: f32 = 48.0;
/// The middle of a controller's range.
pub(super) const CENTRE: u8 = 64;

/// The median force in recordings of real playing. It is the middle of the pressure scale.
const ORDINARY_GRAMS: f32 = 126.0;
/// The pressure scale doubles this often from end to end: from 4 g to 4 kg.
const FORCE_DOUBLINGS: f32 = 10.0;
/// The bow force at full pressure, relative to a clean one. No pressure gives its inverse.
const HARDEST_BOW: f32 = 4.0;
/// The finger speed that makes an ordinary stroke of the bow.
const ORDINARY_MM_PER_SECOND: f32 = 75.0;
/// Along a string, the position controller halves the distance to the bridge this often, starting
/// from the middle. Higher is brighter, as MPE has it.
const POSITION_HALVINGS: f32 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stroke {
    pub(super) kind: u8,
    /// The key of the open string.
    pub(crate) key: u8,
    /// Tells apart strings on the same key.
    pub(super) twin: u8,
    /// Where the string is stopped, in steps of the pitch wheel above its middle.
    pub(super) stop: u16,
    /// Along a string, or a surface's x.
    pub(super) position: u8,
    /// The signed speed of a bow on a string, or a surface's y.
    pub(super) cross: u8,
    /// Force, or a tap's velocity. 0 is a bow that has been lifted.
    pub(super) pressure: u8,
}

impl Stroke {
    pub(super) fn new(action: Technique, is_placed: bool, target: &Playable) -> Self {
        let kind = KINDS.iter().position(|kind| *kind == (action.effect(), is_placed));
        Self {
            kind: kind.map_or(0, |index| index as u8 + 1),
            key: target.key,
            twin: target.twin,
            stop: 0,
            position: CENTRE,
            cross: CENTRE,
            pressure: 0,
        }
    }

    /// Never 0, which stands for no stroke.
    pub fn to_bits(self) -> u64 {
        let [low, high] = self.stop.to_le_bytes();
        let Self { kind, key, twin, position, cross, pressure, .. } = self;
        u64::from_le_bytes([kind, key, twin, low, high, position, cross, pressure])
    }

    pub fn from_bits(bits: u64) -> Option<Self> {
        let [kind, key, twin, low, high, position, cross, pressure] = bits.to_le_bytes();
        let stop = u16::from_le_bytes([low, high]);
        (kind != 0).then_some(Self { kind, key, twin, stop, position, cross, pressure })
    }

    /// Whether both are the same act on the same string.
    pub(super) fn is_like(self, other: Self) -> bool {
        (self.kind, self.key, self.twin) == (other.kind, other.key, other.twin)
    }
}

/// The act that a value of the kind controller stands for, and whether it has a position.
pub(super) fn kind_of(value: u8) -> Option<(Technique, bool)> {
    KINDS.get(usize::from(value).checked_sub(1)?).copied()
}

pub(super) fn to_byte(level: f32) -> u8 {
    (level.clamp(0.0, 1.0) * 127.0).round() as u8
}

pub(super) fn to_level(byte: u8) -> f32 {
    f32::from(byte) / 127.0
}

/// From 0 to 1, with an ordinary finger in the middle.
pub(super) fn force_level(grams: f32) -> f32 {
    (0.5 + (grams / ORDINARY_GRAMS).log2() / FORCE_DOUBLINGS).clamp(0.0, 1.0)
}

/// At least 1, since any finger at all is touching.
pub(super) fn pressure_of(grams: f32) -> u8 {
    to_byte(force_level(grams)).max(1)
}

pub(super) fn bow_force(pressure: u8) -> f32 {
    HARDEST_BOW.powf(2.0 * to_level(pressure) - 1.0)
}

/// An ordinary stroke is half speed, and no finger is fast enough to reach the end of the scale.
pub(super) fn speed_of(mm_per_second: f32) -> u8 {
    let speed = mm_per_second / (mm_per_second.abs() + ORDINARY_MM_PER_SECOND);
    (f32::from(CENTRE) + 63.0 * speed).round() as u8
}

pub(super) fn bow_speed(cross: u8) -> f32 {
    ((f32::from(cross) - f32::from(CENTRE)) / 63.0).max(-1.0)
}

pub(super) fn position_of(from_bridge: f32) -> u8 {
    to_byte((0.5 / from_bridge).log2() / POSITION_HALVINGS)
}

pub(super) fn from_bridge(position: u8) -> f32 {
    0.5 * (-POSITION_HALVINGS * to_level(position)).exp2()
}

pub(super) fn stop_of(semitones: f32) -> u16 {
    (semitones * BEND_STEPS / BEND_SEMITONES).round().min(BEND_STEPS - 1.0) as u16
}
