//! The keys of an `[[element]]`.

use super::defaults;
use super::modes::{modal, polarisation};
use super::playing::{bow, strike};
use super::row::*;
use super::style::{player, resonances};
use crate::instrument::keywords::Kind::{Bar, Lattice, Mass, Membrane, Plate, String};
use crate::instrument::keywords::{Action, Edge, Group, Kind, Mode, Play, Word};
use crate::instrument::material::Material;

/// The kinds that have a grid of nodes.
const GRIDS: &[Kind] = &[String, Bar, Plate, Membrane, Lattice];
/// The kinds that resist bending.
const STIFF: &[Kind] = &[String, Bar, Plate];
const OWN_EXCITERS: &[Word] = &[
    Action::Pluck.spec(),
    Action::Hammer.spec(),
    Action::Bow.spec(),
    Action::Wheel.spec(),
    Action::None.spec(),
];

keys! {
    element {
        NAME "name" 1 "Name" text().required().custom(),
            "Gives the name by which fittings, mappings and Morph zones find it.";
        KIND "kind" 1 "Kind" word(Kind::WORDS).default_word(defaults::KIND.word()).custom(),
            "Chooses what vibrates, which decides the pattern of its overtones.";

        NOTES "notes" 1 "Note list"
            pitch(8.0, 13_000.0).alias("note").instead_of(&["scale", "tension"])
                .under(Pitch).custom(),
            "Tunes the element. A list of pitches makes a bank, with an element for each.";
        SCALE "scale" 1 "Scale"
            table(scale::KEYS).otherwise("none").instead_of(&["tension"]).under(Pitch).custom(),
            "Makes a bank with an element for every note of a scale.";
        COURSE "course" 1 "Per note" whole(1, 8).default(1.0).under(Pitch).custom(),
            "Sets how many elements sound together on each note, as a mandolin's pairs do.";
        DETUNE "detune" 1 "Detune"
            number(0.0, 2400.0, "ct").power(1200.0).default(0.0)
                .under(Pitch).when(|part| part.course > Some(1)),
            "Tunes the outer elements of each note this far apart. A few cents make them beat.";
        FINE_TUNE "fine_tune" 2 "Fine tune"
            number(-1200.0, 1200.0, "ct").linear(-100.0, 100.0).graded().default(0.0)
                .under(Pitch).custom(),
            "Raises or lowers every note that it plays, without changing which key plays it. It \
             makes up for connections that pull it out of tune.";
        STIFFNESS "stiffness" 1 "Stiffness"
            number(0.0, 5000.0, "/s").log(2.0, 500.0).alias("kappa").only(STIFF)
                .instead_of(&["length"]).otherwise("from the pitch or the sizes")
                .under(Pitch).custom(),
            "Sets the resistance to bending, κ. A stiffer bar or plate is higher and takes less \
             CPU, and a stiffer string has sharper overtones.";
        MATERIAL "material" 1 "Material" word(Material::WORDS).only(STIFF).under(Pitch).custom(),
            "Gives a plate its grain, and sets how long the treble of a bar or plate rings. With \
             sizes, its weight and stiffness also set the pitch.";
        LENGTH "length" 1 "Length"
            number(0.01, 100.0, "m").log(0.03, 5.0).starts_at(0.65).only(STIFF)
                .under(Pitch).custom(),
            "Sets the length of the element. A longer one is lower.";
        RADIUS "radius" 1 "Radius"
            number(1e-5, 0.5, "m").log(5e-5, 0.05).shown_in("mm", 1e3).starts_at(3e-4)
                .only(&[String, Bar]).instead_of(&["thickness"]).under(Pitch).custom(),
            "Sets the radius of a string or a round bar. A thicker string is lower and more like a \
             bell, and a thicker bar is higher.";
        THICKNESS "thickness" 1 "Thickness"
            number(1e-5, 0.5, "m").log(5e-5, 0.05).shown_in("mm", 1e3).starts_at(0.005)
                .only(&[Bar, Plate]).under(Pitch).custom(),
            "Sets the thickness of a plate or a flat bar. A thicker one is higher.";
        TENSION "tension" 1 "Tension"
            number(0.01, 1e6, "N").log(1.0, 3e3).starts_at(80.0).only(&[String])
                .under(Pitch).custom(),
            "Sets how tightly the string is stretched. Four times the tension is an octave higher.";

        DECAY "decay" 1 "Decay"
            number(0.005, 120.0, "s").log(0.02, 60.0).graded_in_ratio().instead_of(&["sigma0"])
                .default_by(defaults::decay, defaults::DECAY).under(Ring),
            "Sets how long a note rings: the time that its lowest partial takes to fall by 60 dB.";
        TREBLE_DECAY "treble_decay" 1 "Treble decay"
            number(0.001, 120.0, "s").log(0.005, 30.0).graded_in_ratio().instead_of(&["sigma1"])
                .default_by(defaults::treble_decay, defaults::TREBLE_DECAY)
                .under(Ring).when(|part| part.kind() != Mass),
            "Sets how long the partials near 4 kHz take to fall by 60 dB. A longer time is brighter.";
        INHARMONICITY "inharmonicity" 1 "Inharmonicity"
            number(0.0, 0.01, "").power(0.01).graded_in_ratio().only(&[String])
                .instead_of(&["stiffness", "length"])
                .default_by(defaults::inharmonicity, defaults::INHARMONICITY).under(Ring),
            "Sharpens the overtones, which makes a string more like a bell. Gut is near 0.00001, \
             and a piano's treble is near 0.003.";
        SIGMA0 "sigma0" 1 "Sigma 0"
            number(0.0, 1000.0, "/s").power(200.0).starts_at(1.0).otherwise("from `decay`")
                .under(Ring).custom(),
            "Damps every partial alike. More of it makes the note shorter.";
        SIGMA1 "sigma1" 1 "Sigma 1"
            number(0.0, 10.0, "/s").power(1.0).starts_at(0.005).only(GRIDS)
                .otherwise("from `treble_decay`").under(Ring).custom(),
            "Damps high partials more than low ones. More of it makes the note turn dull sooner.";
        MASS "mass" 1 "Mass"
            number(0.001, 1e6, "x").log(0.01, 1e4).default_by(defaults::mass, defaults::MASS)
                .under(Ring),
            "Sets its weight, where 1 is a string of the same pitch. A heavier body lets its \
             strings ring longer, and pulls them less out of tune.";

        PLAY "play" 1 "Keys" word(Play::WORDS).otherwise(defaults::PLAY).under(Playing).custom(),
            "Chooses what a key does to the element.";
        EXCITER "exciter" 1 "With"
            word(OWN_EXCITERS).otherwise(defaults::EXCITER).under(Playing).custom(),
            "Chooses what sets the element vibrating when a key is played.";
        LOW "low" 1 "Lowest key" note().otherwise("no limit").under(Playing).custom(),
            "Sets the lowest key that plays this element, for splitting the keyboard.";
        HIGH "high" 1 "Highest key" note().otherwise("no limit").under(Playing).custom(),
            "Sets the highest key that plays this element, for splitting the keyboard.";
        DAMP_ON_RELEASE "damp_on_release" 1 "Damp on release" flag(false).under(Playing),
            "Stops the note when its key is let go, as a piano's damper does.";
        RELEASE "release" 2 "Release"
            number(0.02, 10.0, "s").log(0.05, 4.0).default(0.2)
                .under(Playing).when(|part| part.damp_on_release == Some(true)),
            "Sets how long a note takes to fall by 60 dB once its damper is down.";
        PEDALS "pedals" 1 "Harp pedals"
            flag(false).under(Playing).when(|part| part.dimensions() == 1),
            "Lets the seven pedal parameters raise or lower its notes by a semitone.";
        GLIDE "glide" 1 "Glide"
            number(0.0, 400.0, "ct").power(400.0).graded().default(0.0)
                .under(Playing).when(|part| part.exciter().is_struck()),
            "Starts the hardest pluck or strike this far sharp, from where it sinks to its pitch.";
        STRETCH "stretch" 2 "Stretch"
            number(0.0, 1200.0, "ct").power(400.0).graded().default(0.0)
                .under(Playing).when(|part| part.exciter().is_struck()),
            "Lets a wide swing tighten it, so that the hardest note is about this sharp, and sinks as it dies.";
        BOW "bow" 1 "Bow" table(bow::KEYS).under(Playing).when(|part| part.exciter().is_bowed()),
            "Says how a bow or a wheel meets the element.";
        PLUCK "pluck" 1 "Pluck"
            table(strike::KEYS).under(Playing).when(|part| part.exciter() == Action::Pluck),
            "Says how a finger or a plectrum meets the element.";
        HAMMER "hammer" 1 "Hammer"
            table(strike::KEYS).under(Playing).when(|part| part.exciter() == Action::Hammer),
            "Says how a hammer or a mallet meets the element.";
        PLAYER "player" 2 "Player"
            table(player::KEYS).optional("Has a player").under(Playing).when(|part| part.play() != Play::None),
            "Gives it a player who drifts, shapes each note and never plays two alike.";
        MODAL "modal" 2 "Modes"
            table(modal::KEYS).optional("Made of modes").only(&[String, Bar, Mass, Membrane, Plate]).under(Ring),
            "Computes it by its modes and not on a grid, so that each has its own pitch and decay. That \
             suits what is plucked or struck. A bow or a buzzing bridge is better served by a grid.";
        POLARISATION "polarisation" 2 "Second polarisation"
            table(polarisation::KEYS).optional("Swings sideways too").only(&[String]).under(Ring),
            "Lets a string swing along the soundboard as well as toward it, so that its partials beat, and \
             die away in two stages.";
        RESONANCES "resonances" 2 "Resonances"
            table(resonances::KEYS).optional("Has resonances").only(&[Plate, Membrane]).under(Output),
            "Makes it the body of the instrument, with hundreds of narrow resonances through which all \
             of the sound passes. Only one element may have them.";

        ASPECT "aspect" 1 "Aspect"
            number(0.1, 10.0, "").log(0.25, 8.0).shown_in(": 1", 1.0).only(&[Plate, Membrane])
                .default_by(defaults::aspect, defaults::ASPECT).under(Shape),
            "Sets its length over its width, which moves its resonances against each other.";
        NODES "nodes" 1 "Nodes"
            whole(2, 10_000).list(4).starts_at(8.0).only(GRIDS)
                .otherwise("as many as are stable").under(Shape).custom(),
            "Sets how many points move along each axis. Fewer sound duller and take less CPU. A bar \
             or plate needs at least 4, and a lattice must have this key.";
        EDGES "edges" 1 "Edges"
            words(Edge::WORDS).alias("ends").only(GRIDS).otherwise(defaults::EDGES).under(Shape),
            "Chooses how the ends or edges are held, which changes the overtones. They can all be \
             alike, or each end of each axis can have its own.";
        LOCKED "locked" 1 "Locked" tables(shape::KEYS).only(GRIDS).under(Shape),
            "Holds some nodes still, as a nail or a rim does.";
        DELETED "deleted" 1 "Cut" tables(shape::KEYS).only(GRIDS).under(Shape),
            "Cuts some nodes away, which leaves a hole or a slot with free edges.";

        GROUP "group" 1 "Mix group"
            word(Group::WORDS).otherwise(defaults::GROUP).under(Output).custom(),
            "Chooses the level fader and the mass ratio parameter that it follows. The Key \
             parameter retunes drones and sympathetic strings.";
        LEVEL "level" 1 "Level" level().graded().under(Output),
            "Sets how loudly it is heard. At -60 dB or less it is heard only through what it is \
             connected to.";
        PAN "pan" 1 "Pan"
            number(-1.0, 1.0, "").percent().graded().default_list(&[-0.5, 0.5]).under(Output),
            "Places it between the left and right speakers. A bank is spread out by default, and a \
             single note is in the middle.";
        RADIATION "radiation" 1 "Below"
            number(10.0, 10_000.0, "Hz").log(20.0, 5000.0).optional("Thin the bass")
                .starts_at(200.0).under(Output),
            "Thins the sound below this frequency by 6 dB an octave, as a small body does.";
    }

    scale {
        FROM "from" 1 "From" note().required().starts_at(48.0).custom(),
            "Sets the bank's lowest note.";
        TO "to" 1 "To" note().required().starts_at(72.0),
            "Sets the bank's highest note.";
        MODE "mode" 1 "Mode" word(Mode::WORDS).required(),
            "Chooses which of the notes between them get an element.";
        ROOT "root" 1 "Root" text().otherwise("the lowest note").custom(),
            "Sets the key note of the scale, as a letter such as F#.";
    }

    /// Some of an element's nodes.
    shape {
        FROM "from" 1 "From" position().custom(),
            "Gives one corner of a box.";
        TO "to" 1 "To" position().custom(),
            "Gives the opposite corner of the box.";
        CENTRE "centre" 1 "Centre" position().alias("center").custom(),
            "Gives the middle of an ellipse.";
        RADIUS "radius" 1 "Radius" number(0.001, 2.0, "").list(usize::MAX).custom(),
            "Gives the radius of the ellipse, or its radius along each axis.";
        NODES "nodes" 1 "Nodes" other("a list of nodes, such as `[[2, 3]]`", "[[2, 3]]"),
            "Picks single nodes by their numbers along each axis, counting from 1.";
        OUTSIDE "outside" 1 "Outside" flag(false).custom(),
            "Takes everything but the shape, which is how a drum is made round.";
    }
}

/// The least of `nodes` for a kind. Bending needs more neighbours than tension does.
pub(crate) fn fewest_nodes(kind: Kind) -> f64 {
    if matches!(kind, Bar | Plate) { 4.0 } else { element::NODES.range.min }
}
