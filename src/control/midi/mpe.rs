//! Tells an MPE controller that has not announced itself from a plain keyboard or a song.
//!
//! An MPE controller gives each note a channel of its own, and with the note sends that channel's bend,
//! pressure and slide. A keyboard sends none of them with a note. A song may send them all at its top,
//! but along with its volume, pan and sounds, and to all its parts at once.

use crate::physics::RATE;

/// Steps within which a message counts as having come with a note: 50 ms.
const WITH_A_NOTE: u64 = (0.05 * RATE) as u64;
/// Bank select, volume, pan, reverb and chorus: what a song sets for each of its parts.
const PART_CONTROLLERS: [u8; 6] = [0, 7, 10, 32, 91, 93];
/// Notes in a row on one channel, with none of MPE's messages, that show it to be a plain part.
const PLAIN_NOTES: u8 = 3;
const FINGERS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) enum Dimension {
    Bend,
    Pressure,
    Slide,
}

#[derive(Clone, Copy, Debug, Default)]
struct Evidence {
    /// When each dimension last came, in steps, and when the last note did.
    messages: [Option<u64>; 3],
    note: Option<u64>,
    /// Which dimensions came with that note.
    with_note: [bool; 3],
    /// Whether it has been set up as a part of a song.
    is_part: bool,
}

impl Evidence {
    fn is_complete(&self) -> bool {
        self.with_note == [true; 3]
    }

    /// Some controllers have no slide, some send pressure late, and some hosts leave out a bend that has not changed.
    fn is_likely(&self) -> bool {
        self.with_note.iter().filter(|&&came| came).count() >= 2
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct MpeDetector {
    channels: [Evidence; 16],
    /// The channels of the last note and of the one before, leaving out the first channel.
    latest: [usize; 2],
    plain_notes: u8,
    pub(super) is_mpe: bool,
}

impl MpeDetector {
    pub(super) fn message(&mut self, channel: u8, dimension: Dimension, now: u64) {
        let own = &mut self.channels[usize::from(channel)];
        own.messages[dimension as usize] = Some(now);
        // A bend that follows a note is only a bend.
        if !matches!(dimension, Dimension::Bend)
            && own.note.is_some_and(|then| now - then <= WITH_A_NOTE)
        {
            own.with_note[dimension as usize] = true;
            self.judge();
        }
    }

    pub(super) fn controller(&mut self, channel: u8, number: u8, now: u64) {
        self.channels[usize::from(channel)].is_part |= PART_CONTROLLERS.contains(&number);
        if number == 74 {
            self.message(channel, Dimension::Slide, now);
        }
    }

    /// `is_chord` is whether the channel already holds a key, though others are free.
    pub(super) fn note(&mut self, channel: u8, is_chord: bool, now: u64) {
        let channel = usize::from(channel);
        if channel == 0 {
            return;
        }
        let is_plain = channel == self.latest[0] && !self.channels[channel].is_likely();
        self.plain_notes = if is_plain { self.plain_notes.saturating_add(1) } else { 0 };
        // A controller prepares a channel for each finger, and a reset goes to more than there are fingers.
        let is_fresh =
            |it: &&Evidence| it.messages.iter().flatten().any(|then| now - then <= WITH_A_NOTE);
        let is_reset = self.channels.iter().filter(is_fresh).count() > FINGERS;
        let own = &mut self.channels[channel];
        own.is_part |= is_reset;
        own.with_note = own.messages.map(|then| then.is_some_and(|then| now - then <= WITH_A_NOTE));
        (own.note, own.messages, self.latest) = (Some(now), [None; 3], [channel, self.latest[0]]);
        if is_chord || self.plain_notes >= PLAIN_NOTES {
            (self.is_mpe, own.is_part) = (false, true);
        }
        self.judge();
    }

    fn judge(&mut self) {
        let [last, earlier] = self.latest.map(|channel| self.channels[channel]);
        let is_pair = self.latest[0] != self.latest[1] && last.is_likely() && earlier.is_likely();
        let is_in_turn =
            last.note.zip(earlier.note).is_some_and(|(a, b)| a.abs_diff(b) > WITH_A_NOTE);
        self.is_mpe |= match last.is_part {
            false => last.is_complete() || (is_pair && is_in_turn),
            // A host's reset may have sent the volume, and a controller have been played since.
            true => is_pair && is_in_turn && last.is_complete() && earlier.is_complete(),
        };
    }
}
