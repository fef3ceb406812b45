//! The keys of an element's bow, pluck and hammer.

use super::defaults;
use super::row::*;
use crate::instrument::keywords::Action;

/// Where a bow is unless the file says.
pub(crate) const BOW_POSITION: [f32; 4] = [0.14, 0.37, 0.42, 0.6];

keys! {
    bow {
        AT "at" 1 "Position" position().default_at(|_| BOW_POSITION, "0.14 along the first axis"),
            "Sets where the bow plays. On a string, nearer to the bridge is brighter.";
        PRESSURE "pressure" 1 "Pressure" number(0.05, 20.0, "x").log(0.1, 10.0).default(1.0),
            "Sets how hard the bow presses, where 1 gives a clean note. More scratches, and less \
             whistles.";
        SPEED "speed" 1 "Speed" number(0.05, 20.0, "x").log(0.1, 10.0).default(1.0),
            "Sets how fast the bow moves, where 1 is an ordinary stroke. Faster is louder.";
        WIDTH "width" 1 "Width" number(0.0, 0.2, "").percent().default(0.0),
            "Spreads the hair over this share of the sounding length, so that it grips at three \
             points and not at one.";
        NOISE "noise" 1 "Rosin noise" number(0.0, 1.0, "").percent().default(0.0),
            "Adds the hiss of rosin, by roughening this share of the bow's force.";
        UNEVENNESS "unevenness" 1 "Unevenness"
            number(0.0, 0.5, "").percent().default(0.0).when(|part| part.exciter() == Action::Wheel),
            "Makes a wheel's note swell and sink in each turn, as it does when cranked by hand.";
        ROSIN "rosin" 2 "Rosin" number(0.0, 4.0, "x").power(4.0).default(0.0),
            "Adds the rasp of rosin, which breaks away each time that the string slips.";
        GRIT "grit" 2 "Grit" number(0.0, 4.0, "x").default(0.0),
            "Makes the hair bite and scrape at the start of each note.";
        COUP "coup" 2 "Coup" number(0.0, 1.0, "").percent().graded().default(0.3).when(|part| part.exciter() == Action::Wheel),
            "Sets how much of each jerk of the crank the string takes up. A trompette takes all of it.";
    }

    /// A pluck or a hammer.
    strike {
        AT "at" 1 "Position"
            position().default_at(defaults::strike_position, defaults::STRIKE_POSITION),
            "Sets where it is plucked or struck. Near an end or an edge the sound is thinner, and \
             near the middle it is rounder.";
        WIDTH "width" 1 "Width" number(0.0, 0.5, "").percent().default(0.0),
            "Spreads the touch over this share of the sounding length. Wider is duller.";
        TIME "time" 1 "Softness"
            number(0.02, 50.0, "ms").log(0.02, 20.0).graded_in_ratio()
                .default_by(|part| defaults::strike_time(part.exciter()), defaults::STRIKE_TIME),
            "Sets how long a hammer stays, or how long a finger takes to slip off. Longer is softer \
             and duller.";
        MASS "mass" 1 "Weight"
            number(0.001, 100.0, "x").log(0.01, 10.0).optional("Has weight").starts_at(0.3),
            "Gives the hammer or finger a weight, where 1 is a string of the same pitch, so that \
             the element can throw it back. A heavier one stays longer and sounds duller.";
    }
}
