//! The sources of movement that an instrument has of its own, and the shapes of its LFOs.

use super::keywords::keywords;

keywords! {
    /// Each gives a value from 0 to 1.
    Modulator {
        /// The first LFO rises and falls by itself, freely or in time with the song.
        Lfo1 = "lfo_1" as "LFO 1" since 2,
        /// The second LFO has a shape and a speed of its own.
        Lfo2 = "lfo_2" as "LFO 2" since 2,
        /// The envelope rises with each note, and falls away once the last is let go.
        Envelope = "envelope" as "Envelope" since 2,
        /// Velocity is how hard the key was struck.
        Velocity = "velocity" as "Velocity" since 2,
        /// Key is how high the note is, from C1 to C7, with middle C half way.
        Key = "key" as "Key tracking" since 2,
        /// Pressure is aftertouch, from a keyboard or an MPE controller.
        Pressure = "pressure" as "Pressure" since 2,
    }
}

impl Modulator {
    pub(crate) const LFOS: [Self; 2] = [Self::Lfo1, Self::Lfo2];

    /// Whether each note has its own value.
    pub(crate) fn is_per_note(self) -> bool {
        matches!(self, Self::Velocity | Self::Key | Self::Pressure)
    }
}

keywords! {
    LfoShape {
        /// It rises and falls smoothly.
        Sine = "sine" since 2,
        /// It rises and falls at an even pace.
        Triangle = "triangle" since 2,
        /// It rises through the whole cycle, and drops at once.
        RampUp = "ramp-up" as "Ramp up" since 2,
        /// It leaps up, and falls through the whole cycle.
        RampDown = "ramp-down" as "Ramp down" since 2,
        /// It is up for the first half of the cycle, and down for the second.
        Square = "square" since 2,
        /// It leaps to a new value in each cycle. The values are the same each time the song plays.
        Random = "random" since 2,
        /// It glides from one random value to the next.
        Drift = "drift" since 2,
    }
}
