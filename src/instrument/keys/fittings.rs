//! The keys of connections, contacts, dampers, exciters and pickups.

use super::defaults;
use super::row::*;
use crate::instrument::keywords::{Action, Group, Word};

/// Where a connection or contact starts, and where any other fitting is, unless the file says.
pub(crate) const LINK_START: [f32; 4] = [0.05, 0.42, 0.37, 0.6];
pub(crate) const FITTING_POSITION: [f32; 4] = [0.29, 0.37, 0.42, 0.6];

const SOURCES: &[Word] = &[
    Action::Noise.spec(),
    Action::Sine.spec(),
    Action::Triangle.spec(),
    Action::Square.spec(),
    Action::Input.spec(),
    Action::Bow.spec(),
    Action::Pluck.spec(),
    Action::Hammer.spec(),
];

keys! {
    /// One end of a connection or a contact.
    end {
        ON "on" 1 "On" text().required().custom(),
            "Names the element that it is on. On a bank, every element gets one.";
        AT "at" 1 "Position"
            position().otherwise("`from` is at 0.05; each `to` gets a place of its own").custom(),
            "Sets where it sits. Near an end or an edge, less of the vibration reaches it.";
        NODE "node" 1 "Node" other("a node, such as `[4, 1]`", "[4, 1]"),
            "Puts it exactly on a node, by its number along each axis, counting from 1.";
        EACH "each" 1 "Each" other("a list of positions", "[0.1, 0.2]"),
            "Gives each element of a bank a position of its own.";
    }

    connection {
        FROM "from" 1 "From" table(end::KEYS).required().custom(),
            "Says where the connection starts, which is usually on the strings.";
        TO "to" 1 "To" table(end::KEYS).required().custom(),
            "Says where it ends: on one element, or on a bank as large as the one that it starts on.";
        STIFFNESS "stiffness" 1 "Stiffness"
            number(0.0, 1e5, "x").log(0.001, 1e3).default(1.0).unless("rigid"),
            "Sets how stiff the spring is, where 1 is a string's tension over its length. A stiffer \
             one passes on more of the sound.";
        RATTLE "rattle" 1 "Rattle"
            number(0.0, 1e4, "x").power(100.0).default(0.0).starts_at(1.0).custom(),
            "Makes the spring stiffen as it stretches, so that loud notes bend and rattle. At 1, \
             the hardest playing doubles its force.";
        DAMPING "damping" 1 "Damping"
            number(0.0, 100.0, "").power(10.0).default(0.04).unless("rigid"),
            "Sets how much of the vibration the spring itself soaks up. More makes notes shorter.";
        MASS_RATIO "mass_ratio" 1 "Mass ratio"
            number(1e-4, 1e5, "").log(0.01, 100.0).shown_in(": 1", 1.0)
                .default_by(defaults::mass_ratio, defaults::MASS_RATIO),
            "Sets how hard the first element drives the second. More makes a body louder, and its \
             strings die away sooner. The mass ratio parameter of the first element's group turns \
             it up and down from here.";
        RIGID "rigid" 1 "Rigid" flag(false).custom(),
            "Makes the two points move as one, with no spring between them.";
        FIRST_OF_COURSE "first_of_course" 1 "Only the first of each note"
            flag(false).when(|part| part.course > Some(1)),
            "Connects only one string of each note, which sets it beating against the others.";
    }

    contact {
        FROM "from" 1 "From" table(end::KEYS).required().custom(),
            "Says which point does the buzzing.";
        TO "to" 1 "To" table(end::KEYS).otherwise("a fixed barrier").custom(),
            "Says which point of another element it collides with.";
        GAP "gap" 1 "Gap" number(-10.0, 10.0, "").linear(-1.0, 1.0).percent().default(0.5),
            "Sets the distance between the two, as a share of the swing of the hardest note. At 0 \
             every note grazes, as on a sitar's bridge. Below 0 they are pressed together, and \
             rattle only on loud notes. Doubling the Buzz parameter quarters the gap.";
        STIFFNESS "stiffness" 1 "Hardness" number(1e-4, 100.0, "x").log(0.001, 100.0).default(1.0),
            "Sets how hard the surfaces are. Harder ones give a brighter buzz.";
        DAMPING "damping" 1 "Damping" number(0.0, 1.0, "").percent().default(0.0),
            "Sets how much each collision soaks up, from a clean bounce to a dead thud.";
        LENGTH "length" 2 "Length" number(0.0, 0.5, "").power(0.1).percent().default(0.0),
            "Draws the contact out along this share of the element, away from its bridge, so that a string \
             wraps around it as on a sitar.";
        CURVE "curve" 2 "Curve" number(0.0, 10.0, "").power(2.0).percent().default(0.3),
            "Sets how much wider the gap is at the far end of that length. A flatter curve buzzes for longer.";
    }

    /// What dampers, exciters and pickups share.
    #[expect(dead_code, reason = "its keys are listed by the tables that share them")]
    placed {
        NAME "name" 1 "Name" text().custom(),
            "Gives the name by which a mapping finds it.";
        AT "at" 1 "Position"
            position().default_at(|_| FITTING_POSITION, "0.29 along the first axis").custom(),
            "Sets where it sits. It misses the partials that stand still at that point.";
    }

    damper [placed::NAME, end::ON, placed::AT, end::NODE] {
        AMOUNT "amount" 1 "Amount" number(0.0, 1000.0, "x").power(100.0).default(0.1),
            "Sets how firmly it damps, where 1 matches the element's impedance. A little shortens \
             the note, and a great deal holds the point still.";
    }

    exciter [placed::NAME, end::ON, placed::AT, end::NODE] {
        KIND "kind" 1 "Source" word(SOURCES).required(),
            "Chooses what drives the element.";
        LEVEL "level" 1 "Level" level(),
            "Sets how hard it drives the element.";
        PITCH "pitch" 1 "Pitch" pitch(0.1, 13_000.0).otherwise("the key's pitch").custom(),
            "Holds an oscillator at one pitch, whichever key is played.";
        TIME "time" 2 "Softness"
            number(0.02, 50.0, "ms").log(0.02, 20.0).default_by(|_| defaults::strike_time(Action::Hammer), defaults::STRIKE_TIME),
            "Sets how long its hammer stays, or how long its finger takes to slip off. Longer turns a \
             click into a thump.";
        ALWAYS "always" 1 "Always on" flag(false).custom(),
            "Keeps it sounding when no key is held.";
    }

    pickup [placed::NAME, end::ON, placed::AT, end::NODE] {
        LEVEL "level" 1 "Level" level(),
            "Makes this pickup louder or softer than the element's own level.";
        PAN "pan" 1 "Pan" number(-1.0, 1.0, "").percent().otherwise("the element's").custom(),
            "Places what it hears between the left and right speakers.";
        GROUP "group" 1 "Mix group" word(Group::WORDS).otherwise("the element's"),
            "Chooses the level fader that it follows.";
        FEEDBACK "feedback" 1 "Controller" whole(0, 119).optional("Force feedback").starts_at(16.0),
            "Sends the loudness of what it hears out as this MIDI controller, and rumbles gamepads \
             with it.";
    }
}
