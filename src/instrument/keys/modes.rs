//! The keys of a modal element, and of a string's second polarisation.

use super::row::*;
use crate::instrument::keywords::Kind::{self, Bar, Mass, Membrane, Plate};

const STRUCK_KINDS: &[Kind] = &[Bar, Mass, Membrane, Plate];

keys! {
    modal {
        PARTIALS "partials" 2 "Partials" rows(partial::KEYS, 48).only(STRUCK_KINDS),
            "Lists its lowest modes, as a maker tunes them by carving a bar or shaping a kettle. Without \
             it, a bar has those of a plain beam.";
        HIGHEST "highest" 2 "Highest" number(200.0, 18_000.0, "Hz").log(1000.0, 18_000.0).graded_in_ratio().default(10_000.0),
            "Leaves out the modes above this frequency, which makes it cheaper and duller.";
        SLOPE "slope" 2 "Slope" number(0.5, 3.0, "").default(1.5),
            "Sets how the decay shortens on the way up to 4 kHz. At 1 the middle partials die early too, and \
             at 2 only the highest do.";
        SCATTER "scatter" 2 "Scatter" number(0.0, 2.0, "oct").default(0.4),
            "Makes each partial ring longer or shorter than its neighbours, as a real bridge or support does.";
        CROWD "crowd" 2 "Crowd" whole(0, 1500).default(0.0).only(&[Membrane, Plate]),
            "Adds this many modes at random, above the listed partials. Hundreds make the wash of a gong.";
        CROWD_LEVEL "crowd_level" 2 "Crowd level" number(-60.0, 24.0, "dB").default(0.0).only(&[Membrane, Plate]),
            "Sets how loud those are.";
        CASCADE "cascade" 2 "Cascade" number(0.0, 20.0, "x").power(10.0).default(0.0).only(&[Membrane, Plate]),
            "Lets a hard blow's energy climb through the crowd into the treble, as it does in a tam-tam.";
        TUBE "tube" 2 "Tube" number(0.0, 20.0, "x").power(8.0).graded().default(0.0).only(&[Bar, Mass]),
            "Puts a tuned tube under it, which swells its lowest mode by this many times its own sound.";
    }

    /// The columns of `partials`.
    partial {
        RATIO "ratio" 2 "Ratio" number(0.1, 200.0, "x").log(0.2, 40.0).default(1.0),
            "Sets the mode's frequency, where 1 is the note.";
        LEVEL "level" 2 "Level" number(-60.0, 40.0, "dB").default(0.0),
            "Sets how well it is heard.";
        DECAY "decay" 2 "Decay" number(0.01, 20.0, "x").log(0.05, 10.0).default(1.0),
            "Makes it ring longer or shorter than the element's decay times would have it.";
    }

    polarisation {
        ANGLE "angle" 2 "Angle" number(0.0, 80.0, "°").default(25.0),
            "Sets how far sideways the string is plucked or struck. Around 45 the beats are deepest.";
        DETUNE "detune" 2 "Detune" number(0.0, 30.0, "ct").power(30.0).graded().default(1.0),
            "Sets how far apart in pitch the two swings are, and so how fast each partial beats.";
        DECAY "decay" 2 "Decay" number(0.1, 10.0, "x").log(0.1, 10.0).default(2.0),
            "Sets how many times longer the sideways swing rings, which gives the note its aftersound.";
    }
}
