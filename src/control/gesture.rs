//! What a hand does directly to an element, from a Morph, the mouse or OSC.

use crate::instrument::mapping::Control;

/// A direct act on one element, which is an index into the instrument's `InstrumentSpec::elements`.
///
/// Positions run from 0 to 1. On a string only the first counts, from the bridge along the
/// sounding length. Gestures outlast the transport and MIDI's "all notes off": whoever starts a
/// bow, finger or wheel ends it. One that names no such element does nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gesture {
    /// Puts a bow on an element, or moves it. A string has one bow; a surface has several, told
    /// apart by `hand`. `speed` runs from -1 to 1, and ±0.5 is an ordinary stroke. `force` is
    /// relative to the force that gives a clean note at that speed and place: 1 is clean, 0.2
    /// whistles and 5 scratches.
    Bow { element: usize, hand: u8, at: [f32; 2], speed: f32, force: f32 },
    /// Takes the bow off.
    Lift { element: usize, hand: u8 },
    /// Stops a string this far above its open pitch, or with `None` lets it go.
    Stop { element: usize, semitones: Option<f32> },
    /// Plucks a string's whole course, or a surface. `None` is the instrument's own spot.
    Pluck { element: usize, at: Option<[f32; 2]>, velocity: f32 },
    /// As `Pluck`, with a hammer.
    Strike { element: usize, at: Option<[f32; 2]>, velocity: f32 },
    /// Lays a hand on a string's whole course: 0 is off and 1 silences it.
    Damp { element: usize, amount: f32 },
    /// Turns the wheel at `speed`, from 0 to 1, with the strings whose bits are set on it (bit 0
    /// is the lowest). While any bit is set, this replaces the keyboard's wheel and the
    /// `wheel_string` switches; the keyboard still stops the melody strings.
    Wheel { speed: f32, strings: u32 },
    /// Moves a control that the instrument's mappings may listen to, from 0 to 1.
    Move { control: Control, value: f32 },
}

impl Gesture {
    /// The gesture that ends this one, if it lasts. An ending is its own ending.
    pub(crate) fn ending(self) -> Option<Self> {
        match self {
            Self::Bow { element, hand, .. } | Self::Lift { element, hand } => {
                Some(Self::Lift { element, hand })
            }
            Self::Stop { element, .. } => Some(Self::Stop { element, semitones: None }),
            Self::Damp { element, .. } => Some(Self::Damp { element, amount: 0.0 }),
            _ => None,
        }
    }
}
