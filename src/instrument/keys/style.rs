//! The keys of the player, the wheel, the resonances and the room.

use super::row::*;
use crate::instrument::keywords::{Action, Play, RoomKind};
use crate::instrument::schema::Part;

fn is_fingered(part: &Part) -> bool {
    part.play() == Play::Stopped
}

fn has_a_bow(part: &Part) -> bool {
    part.exciter() == Action::Bow
}

keys! {
    player {
        VIBRATO "vibrato" 2 "Vibrato" number(0.0, 100.0, "ct").linear(0.0, 50.0).default(0.0).when(is_fingered),
            "Sets how far to either side the player's own vibrato reaches. It grows into a long note, \
             and stays off short notes and open strings.";
        VIBRATO_RATE "vibrato_rate" 2 "Vibrato rate" number(1.0, 12.0, "Hz").default(5.6).when(is_fingered),
            "Sets how fast the vibrato is, whether the player or your mod wheel makes it.";
        DRIFT "drift" 2 "Drift" number(0.0, 30.0, "ct").power(30.0).default(3.0),
            "Sets how far the pitch wanders under the bow and the finger.";
        SWELL "swell" 2 "Swell" number(0.0, 24.0, "dB").default(8.0).when(has_a_bow),
            "Sets how softly a slow stroke starts, and so how much each note swells and sinks.";
        VARIATION "variation" 2 "Variation" number(0.0, 3.0, "x").default(1.0),
            "Sets how much the force, speed and place differ from one stroke to the next, and within a \
             stroke of the bow.";
        BOW_LENGTH "bow_length" 2 "Bow length" number(0.5, 60.0, "s").log(0.5, 60.0).default(5.0).when(has_a_bow),
            "Sets how long one stroke can last. The player changes the bow sooner, between two slurred \
             notes, if there is a chance to.";
        SHIFTS "shifts" 2 "Shifts" number(0.0, 1.0, "").percent().default(0.0).when(is_fingered),
            "Sets how much of a slide is heard when the hand moves along a string in a slow slur.";
        TAP "tap" 2 "Tap" number(0.0, 4.0, "x").power(4.0).default(0.0).when(|part| part.exciter().is_bowed()),
            "Sets how hard a finger or a tangent hits the string as it stops a note.";
        EVENNESS "evenness" 2 "Evenness" number(0.0, 1.0, "").percent().default(0.95),
            "Sets how far the player makes up for the notes that the resonances make loud or weak.";
        KEY_LEVELS "key_levels" 2 "Key levels" rows(key_level::KEYS, 128),
            "Plays single keys louder or softer, as a maker voices the notes that stand out. It leaves \
             their tone alone.";
    }

    /// The columns of `key_levels`.
    key_level {
        KEY "key" 2 "Key" number(0.0, 127.0, "").stepped().default(60.0),
            "Gives the key's MIDI number, where 60 is middle C.";
        LEVEL "level" 2 "Level" number(-12.0, 12.0, "dB").default(0.0),
            "Sets how much louder it is played.";
    }

    wheel {
        SPEED "speed" 2 "Turns" number(0.2, 4.0, "Hz").log(0.2, 4.0).default(1.1),
            "Sets how many times a second the wheel turns at an ordinary speed.";
        RUNOUT "runout" 2 "Runout" number(0.0, 4.0, "x").default(1.0),
            "Sets how far the wheel is from round. Its high side presses and sharpens the strings once \
             in each turn.";
        PATCHES "patches" 2 "Rosin patches" number(0.0, 4.0, "x").default(1.0),
            "Sets how unevenly the rosin lies. Each string meets the same patches in every turn.";
        CRANK "crank" 2 "Crank" number(0.0, 4.0, "x").default(1.0),
            "Sets how unevenly the hand turns the crank.";
        COUPS "coups" 2 "Coups" number(0.0, 2.0, "x").default(1.0),
            "Sets how hard the crank is jerked by an accented key, by a push of aftertouch or breath, or \
             by a push on the Morph.";
    }

    resonances {
        MODES "modes" 2 "Signature modes" rows(mode::KEYS, 24),
            "Lists the lowest resonances, which give a body its size and character. The crowd of \
             narrow ones begins above the highest of them.";
        TONE "tone" 2 "Tone" rows(tone::KEYS, 24),
            "Gives the level of the crowd of narrow resonances at a few frequencies, with a smooth line \
             between them. The crowd ends at the highest.";
        SPACING "spacing" 2 "Spacing" number(4.0, 400.0, "Hz").log(4.0, 400.0).default(30.0),
            "Sets how far apart the narrow resonances lie. A larger body has them closer together.";
        Q "q" 2 "Sharpness" number(5.0, 120.0, "").log(5.0, 120.0).default(35.0),
            "Sets how narrow they are. Narrower ones ring for longer, and make more of a vibrato.";
        WIDTH "width" 2 "Width" number(0.0, 1.0, "").percent().default(0.6),
            "Sets how far each resonance leans to the left or the right.";
        DIRECT "direct" 2 "Direct" number(-60.0, 12.0, "dB").default(-24.0),
            "Sets the level of the sound that does not pass through them.";
        ABSORPTION "absorption" 2 "Absorption" number(0.0, 400.0, "dB/s").power(200.0).default(0.0),
            "Lets them draw the energy out of modal strings, so that the partials that they make loud die \
             first. A partial of ordinary loudness loses this much, and a banjo's loses a great deal.";
        SEED "seed" 2 "Variant" whole(0, 999).default(0.0),
            "Picks another body of the same make, whose narrow resonances fall elsewhere.";
    }

    /// The columns of `modes`.
    mode {
        FREQUENCY "frequency" 2 "Frequency" number(20.0, 16_000.0, "Hz").log(20.0, 5000.0).default(200.0),
            "Sets the pitch of the resonance.";
        LEVEL "level" 2 "Level" number(-60.0, 24.0, "dB").default(0.0),
            "Sets how loud it is at that pitch.";
        Q "q" 2 "Sharpness" number(2.0, 500.0, "").log(2.0, 200.0).default(25.0),
            "Sets how narrow it is, and so how long it rings.";
    }

    /// The columns of `tone`.
    tone {
        FREQUENCY "frequency" 2 "Frequency" number(20.0, 16_000.0, "Hz").log(20.0, 16_000.0).default(4000.0),
            "Sets where the point lies in the spectrum.";
        LEVEL "level" 2 "Level" number(-60.0, 24.0, "dB").default(0.0),
            "Sets how loud the resonances are there.";
    }

    room {
        KIND "kind" 2 "Room" word(RoomKind::WORDS).default_word("chamber"),
            "Chooses the room, from a dry studio to a church.";
        LEVEL "level" 2 "Level" number(-60.0, 12.0, "dB").linear(-24.0, 12.0).default(0.0),
            "Makes the room louder or softer than is usual for its kind.";
    }
}
