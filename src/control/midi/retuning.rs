//! The tuning messages of MIDI: those of the MIDI Tuning Standard, and master tuning.

/// One part of a tuning message.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Retuning {
    /// Gives one key a pitch of its own.
    Key {
        /// The key to retune.
        key: u8,
        /// In equal-tempered keys, so that 69.5 is a quarter-tone above A4.
        pitch: f32,
        /// Whether a note that is sounding follows, or only the next.
        is_real_time: bool,
    },
    /// Moves one of the twelve notes away from equal temperament, in every octave.
    PitchClass {
        /// A bit for each channel that it is for.
        channels: u16,
        /// From 0 for C to 11 for B.
        pitch_class: u8,
        /// From -1 to 1.
        semitones: f32,
        /// Whether a note that is sounding follows, or only the next.
        is_real_time: bool,
    },
    /// Moves the whole instrument by up to a semitone.
    MasterFine(f32),
    /// Transposes the keys by semitones.
    MasterCoarse(i8),
}

/// The bytes of a tuning's name in a dump.
const NAME: usize = 16;
const NO_CHANGE: [u8; 3] = [0x7f; 3];

impl Retuning {
    /// The longest message: a change of 127 single notes, with a bank.
    pub(crate) const MOST_BYTES: usize = 9 + 4 * 127;

    /// Decodes a system-exclusive message, with or without its `F0` and `F7`. One that tunes nothing, or
    /// is cut short, gives nothing. Every device, bank and program is taken to mean this instrument.
    pub fn from_sysex(bytes: &[u8]) -> impl Iterator<Item = Self> {
        let message = Message::parse(bytes);
        (0..128).filter_map(move |index| message?.part(index))
    }
}

#[derive(Clone, Copy)]
enum Message<'a> {
    /// A pitch for each key in turn.
    Dump(&'a [[u8; 3]]),
    /// Keys, each with its pitch.
    Notes {
        changes: &'a [[u8; 4]],
        is_real_time: bool,
    },
    /// Twelve offsets, of one byte or of two.
    Octave {
        channels: u16,
        offsets: &'a [u8],
        is_real_time: bool,
    },
    Master(Retuning),
}

impl<'a> Message<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let bytes = bytes.strip_prefix(&[0xf0]).unwrap_or(bytes);
        let bytes = bytes.strip_suffix(&[0xf7]).unwrap_or(bytes);
        let &[universal @ (0x7e | 0x7f), _device, family, kind, ref data @ ..] = bytes else {
            return None;
        };
        let is_real_time = universal == 0x7f;
        let octave = |channels, offsets: &'a [u8], width: u8| {
            Some(Self::Octave {
                channels,
                offsets: offsets.get(..12 * usize::from(width))?,
                is_real_time,
            })
        };
        // Checksums are not checked, since senders differ on which bytes they cover.
        match (family, kind, data) {
            _ if !data.is_ascii() => None,
            (8, 1, [_, named @ ..]) | (8, 4, [_, _, named @ ..]) => {
                Some(Self::Dump(named.get(NAME..NAME + 3 * 128)?.as_chunks().0))
            }
            (8, 2, [_, count, changes @ ..]) | (8, 7, [_, _, count, changes @ ..]) => {
                let changes = changes.as_chunks().0.get(..usize::from(*count))?;
                Some(Self::Notes { changes, is_real_time })
            }
            (8, 5 | 6, [_, _, named @ ..]) => octave(u16::MAX, named.get(NAME..)?, kind - 4),
            (8, 8 | 9, &[high, middle, low, ref offsets @ ..]) => {
                octave(u16::from(high & 3) << 14 | fourteen_bits(middle, low), offsets, kind - 7)
            }
            (4, 3, &[low, high]) if is_real_time => {
                Some(Self::Master(Retuning::MasterFine(centred(high, low))))
            }
            (4, 4, &[_, high]) if is_real_time => {
                Some(Self::Master(Retuning::MasterCoarse(high as i8 - 64)))
            }
            _ => None,
        }
    }

    fn part(self, index: u8) -> Option<Retuning> {
        let at = usize::from(index);
        let tune_key = |key, spelt @ [semitone, high, low]: [u8; 3], is_real_time| {
            let pitch = f32::from(semitone) + f32::from(fourteen_bits(high, low)) / 16_384.0;
            (spelt != NO_CHANGE).then_some(Retuning::Key { key, pitch, is_real_time })
        };
        match self {
            // The standard would have a dump take effect at once, although it is not sent as real-time.
            Self::Dump(pitches) => tune_key(index, *pitches.get(at)?, true),
            Self::Notes { changes, is_real_time } => {
                let [key, spelt @ ..] = *changes.get(at)?;
                tune_key(key, spelt, is_real_time)
            }
            Self::Octave { channels, offsets, is_real_time } => {
                let semitones = match *offsets.chunks(offsets.len() / 12).nth(at)? {
                    [high, low] => centred(high, low),
                    ref cents => (f32::from(cents[0]) - 64.0) / 100.0,
                };
                Some(Retuning::PitchClass { channels, pitch_class: index, semitones, is_real_time })
            }
            Self::Master(retuning) => (index == 0).then_some(retuning),
        }
    }
}

fn fourteen_bits(high: u8, low: u8) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// From -1 to 1.
fn centred(high: u8, low: u8) -> f32 {
    (f32::from(fourteen_bits(high, low)) - 8192.0) / 8192.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(parts: &[&[u8]]) -> Vec<Retuning> {
        Retuning::from_sysex(&[&[0xf0], &parts.concat()[..], &[0xf7]].concat()).collect()
    }

    #[test]
    fn single_notes_are_read_with_and_without_a_bank() {
        let changes = &[3, 57, 57, 0x40, 0, 58, 0x7f, 0x7f, 0x7f, 0, 127, 0, 1];
        let keys = |is_real_time| {
            [(57, 57.5), (0, 127.0 + 1.0 / 16_384.0)].map(|(key, pitch)| Retuning::Key {
                key,
                pitch,
                is_real_time,
            })
        };
        assert_eq!(decoded(&[&[0x7f, 0x7f, 8, 2, 0], changes]), keys(true));
        assert_eq!(decoded(&[&[0x7f, 0, 8, 7, 1, 5], changes]), keys(true));
        assert_eq!(decoded(&[&[0x7e, 9, 8, 7, 1, 5], changes]), keys(false));
        assert_eq!(decoded(&[&[0x7f, 0x7f, 8, 2, 0], &changes[..12]]), []);
        let longest = [&[0xf0, 0x7f, 0, 8, 7, 0, 0, 127], &[0; 508][..], &[0xf7]].concat();
        assert_eq!(
            (longest.len(), Retuning::from_sysex(&longest).count()),
            (Retuning::MOST_BYTES, 127)
        );
    }

    #[test]
    fn a_dump_tunes_every_key_with_and_without_a_bank() {
        let pitches: Vec<u8> = (0..128).flat_map(|key| [127 - key, 0x20, 0]).collect();
        let expected = (0..128).map(|key| Retuning::Key {
            key,
            pitch: 127.25 - f32::from(key),
            is_real_time: true,
        });
        let expected: Vec<_> = expected.collect();
        for header in [&[0x7e, 0, 8, 1, 3][..], &[0x7e, 0, 8, 4, 2, 3]] {
            assert_eq!(decoded(&[header, b"Upside down     ", &pitches, &[0]]), expected);
            assert_eq!(decoded(&[header, b"Upside down     ", &pitches[3..], &[0]]), []);
        }
    }

    #[test]
    fn an_octave_is_read_in_one_byte_and_in_two_as_a_change_and_as_a_dump() {
        let (mut short, mut long) = ([0x40; 12], [[0x40, 0]; 12]);
        (short[4], long[4]) = (14, [0x20, 0]);
        let (name, long) = (&[b' '; NAME], long.as_flattened());
        let cases: [(&[&[u8]], u16, bool); 4] = [
            (&[&[0x7f, 0x7f, 8, 8, 2, 1, 4], &short], 0x8084, true),
            (&[&[0x7e, 0x7f, 8, 9, 3, 127, 127], long], 0xffff, false),
            (&[&[0x7e, 0x7f, 8, 5, 0, 0], name, &short, &[0]], 0xffff, false),
            (&[&[0x7e, 0x7f, 8, 6, 0, 0], name, long, &[0]], 0xffff, false),
        ];
        for (parts, channels, is_real_time) in cases {
            let class = |pitch_class| {
                let semitones = if pitch_class == 4 { -0.5 } else { 0.0 };
                Retuning::PitchClass { channels, pitch_class, semitones, is_real_time }
            };
            assert_eq!(decoded(parts), (0..12).map(class).collect::<Vec<_>>());
        }
    }

    #[test]
    fn master_tuning_is_read_and_other_messages_are_not() {
        assert_eq!(decoded(&[&[0x7f, 0x7f, 4, 3, 0, 0x60]]), [Retuning::MasterFine(0.5)]);
        assert_eq!(decoded(&[&[0x7f, 0x7f, 4, 4, 0, 0x3e]]), [Retuning::MasterCoarse(-2)]);
        for other in [
            &[0x7f, 0x7f, 4, 1, 0, 0x60][..],
            &[0x7e, 0x7f, 9, 1],
            &[0x7e, 0, 8, 0, 0],
            &[0x41, 0, 4, 3, 0, 0],
            &[],
        ] {
            assert_eq!(decoded(&[other]), []);
        }
    }
}
