//! The keys of mappings and of a Morph's zones.

use super::row::*;
use super::spec::KeySpec;
use crate::instrument::mapping::Target;
use crate::instrument::morph_map::{Order, Technique};

/// The stretch of a string over which a bow speaks well, from the bridge.
pub(crate) const BOW_BAND: [f64; 2] = [0.12, 0.2];

const CONTROL: &str = "`macro_1` to `macro_8`, `cc 21`, `morph x` (`y`, `force`), \
                       [`gamepad left_x`](gamepad.md), [`osc /address`](osc.md) outside \
                       `/bourdon/`, or in format 2 [`lfo_1`, `lfo_2`, `envelope`, `velocity`, \
                       `key` or `pressure`](movement.md)";

keys! {
    mapping {
        LABEL "label" 1 "Label" text().custom(),
            "Names a macro's knob on the Sound page.";
        SOURCE "source" 1 "Source" other(CONTROL, "'macro_1'").required(),
            "Chooses what does the moving.";
        ON "on" 1 "On" text().required().custom(),
            "Names the element, bank, damper, exciter or pickup that the control changes.";
        TARGET "target" 1 "Its" word(Target::WORDS).required().custom(),
            "Chooses what the control changes about it.";
        RANGE "range" 1 "Range" other("two numbers in the target's range", "[0.5, 2.0]").required(),
            "Gives the value at each end of the control's travel. The middle of a macro's travel \
             always leaves the sound as it was designed.";
        CURVE "curve" 1 "Curve" number(0.1, 10.0, "").log(0.1, 10.0).default(1.0),
            "Bends the control's travel. Above 1 the change starts slowly, and below 1 quickly.";
        HOLD "hold" 1 "A button suspends it" other("a control, as for `source`", "'cc 66'"),
            "Names a button that freezes the value while it is held. When it is let go, the value \
             jumps to where the control is.";
    }

    morph {
        ALONE "alone" 1 "One Morph" entries(zone::KEYS).otherwise("those of `first`"),
            "Lists the zones for when one Morph is plugged in.";
        FIRST "first" 1 "First" entries(zone::KEYS).otherwise("those of `alone`"),
            "Lists the zones of the first of two Morphs.";
        SECOND "second" 1 "Second" entries(zone::KEYS),
            "Lists the zones of the second of two Morphs.";
    }

    zone {
        ACTION "action" 1 "Touch" word(Technique::WORDS).required().custom(),
            "Chooses what a finger does in the zone. On a plate or a membrane, every finger bows or \
             strikes at its own place.";
        ON "on" 1 "Plays"
            other("a name, or a list of names", "['a', 'b']")
                .otherwise("all that keys play this way, lowest first"),
            "Names the banks or single elements that the zone plays, in order.";
        RANGE "range" 1 "Only notes" other("the first and last, as in `[1, 10]`", "[1, 10]").otherwise("all"),
            "Keeps only a stretch of those notes, counting from 1.";
        ORDER "order" 1 "Rising"
            word(Order::WORDS).otherwise("`up` for a bow or wheel, and otherwise `right`"),
            "Chooses the direction in which the notes follow each other. Up is toward the lights.";
        X "x" 1 "Across" number(0.0, 1.0, "").percent().list(2).default_list(&[0.0, 1.0]).custom(),
            "Sets the left and right edges of the zone, from the Morph's left.";
        Y "y" 1 "Down" number(0.0, 1.0, "").percent().list(2).default_list(&[0.0, 1.0]).custom(),
            "Sets the top and bottom edges of the zone, from the side with the lights.";
        // A take has no way to spell a place or a bend outside these two ranges.
        AT "at" 1 "Choose where it plays"
            number(0.02, 0.5, "").percent().list(2).starts_at(BOW_BAND[0])
                .otherwise("`[0.12, 0.2]` for a bow, and otherwise the string's own").custom(),
            "Sets how far from the bridge the string is played. With two values, the tone changes as \
             a finger moves from one end of its band to the other.";
        SEMITONES "semitones" 1 "Semitones"
            number(0.0, 47.0, "").stepped().default(12.0).custom(),
            "Sets how far a second finger raises a bowed string's pitch over the length of its band.";
    }
}

/// A mapping's `range` for one target. It starts at values that are easy to hear, and a factor's
/// have the designed value in their middle.
pub(crate) const fn range_of(target: Target) -> KeySpec {
    let (share, wide) = (number(0.0, 1.0, "").percent(), number(0.01, 100.0, "x").log(0.01, 100.0));
    let takes = match target {
        Target::X | Target::Y => share.default_list(&[0.05, 0.5]),
        Target::Finger => share.default_list(&[0.0, 1.0]),
        Target::Mass | Target::Tension | Target::Stiffness => {
            number(0.0625, 16.0, "x").log(0.0625, 16.0).default_list(&[0.5, 2.0])
        }
        Target::Damping => wide.default_list(&[0.2, 5.0]),
        Target::Speed => wide.default_list(&[0.5, 2.0]),
        Target::Force | Target::Level => {
            number(0.0, 100.0, "x").power(16.0).default_list(&[0.0, 2.0])
        }
    };
    KeySpec { range: takes.range, default: takes.default, start: takes.start, ..mapping::RANGE }
}
