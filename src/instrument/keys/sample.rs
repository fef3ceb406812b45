//! For tests: a sub-table with a key of every type, whether or not the format has one yet.

use super::row::*;
use crate::instrument::keywords::{Edge, Kind, Word};

const WALLS: &[Word] = &[Edge::Clamped.spec(), Word { since: 3, ..Edge::Free.spec() }];

keys! {
    outer {
        HALL "hall" 2 "Hall" table(hall::KEYS).optional("Has a hall"), "Puts it in a hall.";
    }

    hall {
        SIZE "size" 2 "Size" number(1.0, 50.0, "m").log(2.0, 40.0).default(12.0), "Sets its size.";
        SEATS "seats" 2 "Seats" whole(0, 200).default(20.0), "Fills it.";
        OPEN "open" 2 "Open" flag(true), "Opens the doors.";
        WALL "wall" 2 "Wall" word(WALLS).default_word("clamped"), "Holds the walls.";
        HUM "hum" 2 "Hum" pitch(20.0, 200.0), "Adds a hum.";
        ECHOES "echoes" 2 "Echoes" number(0.0, 1.0, "s").list(3).default_list(&[0.1]), "Adds echoes.";
        PEAKS "peaks" 2 "Peaks" rows(peak::KEYS, 2), "Adds resonances.";
        SHEEN "sheen" 2 "Sheen" number(0.0, 1.0, "").default(0.0).only(&[Kind::Plate]), "Shines.";
    }

    peak {
        FREQUENCY "frequency" 2 "Frequency" number(20.0, 2e4, "Hz").default(440.0), "Tunes it.";
        GAIN "gain" 2 "Gain" level(), "Raises it.";
    }
}
