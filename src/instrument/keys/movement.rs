//! The keys of the LFOs, the envelope and the modulations.

use super::row::*;
use super::spec::KeySpec;
use crate::instrument::modulators::LfoShape;

const SOURCES: &str = "`lfo_1`, `lfo_2`, `envelope`, `velocity`, `key`, `pressure`, or any of a \
                       mapping's controls but a macro";

const fn time(default: f64) -> KeySpec {
    number(0.001, 60.0, "s").log(0.001, 20.0).default(default)
}

keys! {
    lfo {
        SHAPE "shape" 2 "Shape" word(LfoShape::WORDS).default_word("sine"),
            "Chooses how it rises and falls.";
        BEATS "beats" 2 "Length"
            number(0.125, 256.0, "beats").log(0.125, 64.0).default(4.0).instead_of(&["rate"]),
            "Locks it to the song's tempo and position, with one cycle in this many quarter notes.";
        RATE "rate" 2 "Rate"
            number(0.005, 30.0, "Hz").log(0.02, 30.0).starts_at(0.5).otherwise("locked to the song"),
            "Lets it run free of the song, at this many cycles a second.";
        PHASE "phase" 2 "Phase" number(0.0, 1.0, "").percent().default(0.0),
            "Starts it this far into its cycle.";
        RETRIGGER "retrigger" 2 "Restart with each phrase" flag(false),
            "Starts its cycle again when a key is played while no other is down.";
    }

    envelope {
        ATTACK "attack" 2 "Attack" time(0.01),
            "Sets how long it takes to rise when a note begins.";
        DECAY "decay" 2 "Decay" time(1.5),
            "Sets how long it then takes to fall to its sustain level.";
        SUSTAIN "sustain" 2 "Sustain" number(0.0, 1.0, "").percent().default(0.0),
            "Sets how high it stays while any note is held.";
        RELEASE "release" 2 "Release" time(1.5),
            "Sets how long it takes to fall away after the last note.";
    }

    modulation {
        SOURCE "source" 2 "Source" other(SOURCES, "'lfo_1'").required(),
            "Chooses what does the moving.";
        PARAMETER "parameter" 2 "Parameter"
            other("a [parameter](parameters.md)'s id", "'decay'").required(),
            "Chooses the knob that is moved.";
        DEPTH "depth" 2 "Depth"
            number(-1.0, 1.0, "").percent().starts_at(0.3)
                .otherwise("a controller turns the knob itself, as after MIDI learn"),
            "Sets how far the source takes the knob from where it stands, as a share of its whole \
             travel. Below 0 it turns the knob down.";
        BIPOLAR "bipolar" 2 "Both ways" flag(false),
            "Swings the knob to both sides of where it stands, each by the whole depth.";
    }
}
