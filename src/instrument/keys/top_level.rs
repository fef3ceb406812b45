//! The keys at the top of a file, and its small tables.

use super::controls::{mapping, morph};
use super::elements::element;
use super::fittings::{connection, contact, damper, exciter, pickup};
use super::movement::{envelope, lfo, modulation};
use super::row::*;
use super::style::{room, wheel};

keys! {
    top {
        FORMAT "format" 1 "Format" other("1 or 2", "1").required(),
            "Tells Bourdon which keys to expect. It is 1, unless the file uses a key that needs 2.";
        TITLE "title" 1 "Title" text(),
            "Names the instrument in the header and the browser.";
        DESCRIPTION "description" 1 "Description" text(),
            "Describes the instrument in one line, for the browser.";
        CATEGORY "category" 1 "Category" text().custom(),
            "Names the heading that the browser lists the instrument under.";
        TAGS "tags" 2 "Tags" other("a list of texts", "['pad']"),
            "Gives the words by which the browser finds and filters it.";
        LOW "low" 1 "Lowest key" note().otherwise("the lowest note that keys play").custom(),
            "Sets the lowest key that sounds as written. Keys below it are moved up by octaves.";
        HIGH "high" 1 "Highest key" note().otherwise("the highest note that keys play, or two octaves more if it is stopped").custom(),
            "Sets the highest key that sounds as written, at least 11 semitones above the lowest. \
             Keys above it are moved down by octaves.";
        PITCHED "pitched" 1 "Pitched"
            flag(true).otherwise("true if keys tune any element").custom(),
            "Says whether keys choose pitches, as they do on a harp and do not on a gong.";
        LEVEL "level" 1 "Level" level(),
            "Makes the whole instrument louder or softer.";
        ROOM "room" 2 "Room" table(room::KEYS).optional("Has a room"),
            "Puts the instrument in a room, unless the `room` parameter chooses another.";
        WHEEL "wheel" 2 "Wheel" table(wheel::KEYS).optional("Has a hand-turned wheel"),
            "Makes the wheel a wooden one that a hand turns, in place of a perfect one.";

        ELEMENT "element" 1 "Element" entries(element::KEYS),
            "Adds something that vibrates, or a bank of such things.";
        CONNECTION "connection" 1 "Connection" entries(connection::KEYS),
            "Connects two elements, so that each sets the other ringing.";
        CONTACT "contact" 1 "Contact" entries(contact::KEYS),
            "Lets an element buzz against a barrier, or collide with another element.";
        DAMPER "damper" 1 "Damper" entries(damper::KEYS),
            "Soaks up an element's motion at one point, as a felt or a palm does.";
        EXCITER "exciter" 1 "Exciter" entries(exciter::KEYS),
            "Drives an element with noise, an oscillator, the sidechain, or another bow, pluck or \
             hammer.";
        PICKUP "pickup" 1 "Pickup" entries(pickup::KEYS),
            "Listens to an element at one point, in place of the pickups that the element comes with.";
        MAPPING "mapping" 1 "Mapping" entries(mapping::KEYS),
            "Lets a macro, a controller, an LFO or the way a note is played change one part of the \
             instrument.";

        LFO_1 "lfo_1" 2 "LFO 1" table(lfo::KEYS).custom(),
            "Shapes the first LFO.";
        LFO_2 "lfo_2" 2 "LFO 2" table(lfo::KEYS).custom(),
            "Shapes the second LFO.";
        ENVELOPE "envelope" 2 "Envelope" table(envelope::KEYS).custom(),
            "Shapes the envelope.";
        MODULATION "modulation" 2 "Modulation" entries(modulation::KEYS),
            "Lets an LFO, the envelope, a controller or the way a note is played move a parameter.";

        DEMO "demo" 1 "Demo phrase" table(demo::KEYS).otherwise("an arpeggio").custom(),
            "Gives the phrase that the Demo button plays.";
        MORPH "morph" 1 "Morph zones"
            table(morph::KEYS).otherwise("a strip for each way of playing").custom(),
            "Says which parts of a Sensel Morph play what.";
        PARAMETERS "parameters" 1 "Parameters"
            other("a table of [parameters](parameters.md), by id", "{ decay = 2 }"),
            "Keeps a preset's parameter values.";
        TUNING "tuning" 2 "Tuning" table(tuning::KEYS).otherwise("the tuning in use").custom(),
            "Keeps a preset's tuning.";
    }

    demo {
        TEMPO "tempo" 1 "Tempo"
            number(10.0, 1000.0, "bpm").log(30.0, 300.0).required().starts_at(100.0),
            "Sets how fast the phrase is played.";
        LINES "lines" 1 "Line" other("a list of texts", "['C4']").required(),
            "Gives lines of notes that play together, such as `C4:2@90 E4+G4:0.5~ -`. Beats follow \
             a colon and velocity follows an @. A plus makes a chord, a tilde slurs into the next \
             note, and a dash is a rest.";
    }

    tuning {
        SCL "scl" 2 "Scale" text().otherwise("equal temperament").custom(),
            "Holds the text of a Scala scale, which gives the intervals.";
        KBM "kbm" 2 "Keyboard mapping" text().otherwise("the scale starts on middle C").custom(),
            "Holds the text of a Scala keyboard mapping, which puts the scale's notes on the keys.";
        TUN "tun" 2 "AnaMark tuning" text().custom(),
            "Holds the text of an AnaMark tuning, which gives every key its pitch in place of both.";
    }
}
