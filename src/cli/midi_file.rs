//! Reads Standard MIDI Files.
//!
//! This is not left to `midly`, which ends a track without a word where running status carries
//! over a meta event. Sequencers do write that.

mod drums;
mod parts;

use std::path::Path;

pub(super) use self::parts::{Parts, Song};
use super::riff::{chunks, riff_chunk};
use crate::control::{Event, Transport};
use crate::error::Error;
use crate::instrument::text;

/// Room for millions of events.
const MAX_BYTES: u64 = 16 << 20;
/// 120 beats a minute, until the file says otherwise.
const DEFAULT_BEAT_SECONDS: f64 = 0.5;

#[derive(Debug, Default, PartialEq)]
pub(super) struct MidiFile {
    /// In order of time.
    cues: Vec<Cue>,
    /// The tempo and the position at the start and at each change, with its time.
    tempos: Vec<(f64, Transport)>,
    seconds: f64,
    tracks: usize,
}

#[derive(Debug, PartialEq)]
struct Cue {
    seconds: f64,
    /// Counted from 1.
    track: usize,
    message: Message,
}

#[derive(Debug, PartialEq)]
enum Message {
    Play(Event),
    ProgramChange {
        channel: u8,
    },
    /// A whole system-exclusive message, from its `F0` to its `F7`.
    Exclusive(Box<[u8]>),
}

enum Item {
    Message { track: usize, message: Message },
    Tempo { beat_seconds: f64 },
    End,
}

#[derive(Clone, Copy)]
enum Clock {
    TicksPerBeat(f64),
    /// SMPTE time, which tempo does not affect.
    TicksPerSecond(f64),
}

impl MidiFile {
    pub(super) fn load(path: &Path) -> Result<Self, Error> {
        Self::parse(&text::read_bytes(path, MAX_BYTES)?).map_err(|e| e.in_file(path.display()))
    }

    fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let wrapped = riff_chunk(bytes, b"RMID", b"data");
        let mut chunks = chunks(wrapped.unwrap_or(bytes), u32::from_be_bytes, 1);
        let Some((b"MThd", &[0, format, count_high, count_low, high, low, ..])) = chunks.next()
        else {
            return Err(Error::new(
                "this is not a MIDI file: it does not start with a MIDI header",
            ));
        };
        if format > 2 {
            return Err(Error::new(format!("MIDI files are of type 0, 1 or 2, not {format}")));
        }
        let clock = Clock::new(high, low)?;

        let (mut song, mut items, mut found) = (Self::default(), Vec::new(), 0);
        for (_, track) in chunks.filter(|(id, _)| *id == b"MTrk") {
            found += 1;
            read_track(track, found, &mut items)
                .map_err(|error| error.at(format!("track {found}")))?;
            // In type 2 the tracks are separate patterns, played in turn.
            if format == 2 {
                song.append(std::mem::take(&mut items), clock);
            }
        }
        let stated = u16::from_be_bytes([count_high, count_low]);
        if found < usize::from(stated) {
            return Err(Error::new(format!("the file ends after {found} of its {stated} tracks")));
        }
        song.append(items, clock);
        Ok(Self { tracks: found, ..song })
    }

    /// Plays `items`, each at its tick, after whatever the song already holds.
    fn append(&mut self, mut items: Vec<(u64, Item)>, clock: Clock) {
        items.sort_by_key(|(tick, _)| *tick);
        // Times count from the last change of tempo, so that rounding does not build up.
        let (mut from_tick, mut from_seconds, mut beat) = (0, self.seconds, DEFAULT_BEAT_SECONDS);
        self.change_tempo(beat);
        for (tick, item) in items {
            let ticks = (tick - from_tick) as f64;
            self.seconds = from_seconds
                + match clock {
                    Clock::TicksPerBeat(per_beat) => ticks * beat / per_beat,
                    Clock::TicksPerSecond(per_second) => ticks / per_second,
                };
            match item {
                Item::Message { track, message } => {
                    self.cues.push(Cue { seconds: self.seconds, track, message })
                }
                Item::Tempo { beat_seconds } => {
                    (from_tick, from_seconds, beat) = (tick, self.seconds, beat_seconds);
                    self.change_tempo(beat);
                }
                Item::End => {}
            }
        }
    }

    /// At the song's end so far.
    fn change_tempo(&mut self, beat_seconds: f64) {
        let beat = self.tempos.last().map_or(Some(0.0), |(since, last)| {
            last.beat.map(|beat| beat + (self.seconds - since) * last.tempo / 60.0)
        });
        // A file may state a beat of no length.
        let tempo = 60.0 / beat_seconds.max(1e-6);
        self.tempos.push((self.seconds, Transport { tempo, beat }));
    }
}

impl Clock {
    fn new(high: u8, low: u8) -> Result<Self, Error> {
        match (high as i8, low) {
            (0, 0) | (..0, 0) => Err(Error::new("the header gives time no ticks")),
            (0.., _) => Ok(Self::TicksPerBeat(u16::from_be_bytes([high, low]).into())),
            (-29, _) => Ok(Self::TicksPerSecond(30_000.0 / 1001.0 * f64::from(low))),
            (frames, _) => Ok(Self::TicksPerSecond(-f64::from(frames) * f64::from(low))),
        }
    }
}

fn read_track(track: &[u8], number: usize, items: &mut Vec<(u64, Item)>) -> Result<(), Error> {
    let mut reader =
        Reader { rest: track, track: number, running_status: None, exclusive: Vec::new() };
    let mut tick = 0;
    while !reader.rest.is_empty() {
        let offset = track.len() - reader.rest.len();
        let (delta, item) =
            reader.event().map_err(|cause| Error::new(cause).at(format!("byte {offset}")))?;
        tick += u64::from(delta);
        if matches!(item, Some(Item::End)) {
            reader.rest = &[];
        }
        items.extend(item.map(|item| (tick, item)));
    }
    Ok(())
}

struct Reader<'a> {
    rest: &'a [u8],
    track: usize,
    running_status: Option<u8>,
    /// A system-exclusive message whose end has yet to come.
    exclusive: Vec<u8>,
}

impl<'a> Reader<'a> {
    /// The ticks since the last event, and the event if it matters here.
    fn event(&mut self) -> Result<(u32, Option<Item>), &'static str> {
        let delta = self.number()?;
        let status = match self.rest.first() {
            Some(..0x80) => self.running_status.ok_or("an event has no status byte")?,
            _ => self.take(1)?[0],
        };
        let item = match status {
            0xff => match self.take(1)?[0] {
                // Its length is not read, since some files lack that last byte.
                0x2f => Some(Item::End),
                kind => match (kind, self.counted()?) {
                    (0x51, &[a, b, c]) => {
                        let microseconds = u32::from_be_bytes([0, a, b, c]);
                        Some(Item::Tempo { beat_seconds: f64::from(microseconds) / 1e6 })
                    }
                    _ => None,
                },
            },
            0xf0 | 0xf7 => self.exclusive_packet(status)?.map(|message| self.item(message)),
            // Clock and song-position messages do not belong in a file, but recorders leave them.
            0xf2 => self.take(2).map(|_| None)?,
            0xf1 | 0xf3 => self.take(1).map(|_| None)?,
            0xf4.. => None,
            _ => {
                self.running_status = Some(status);
                let data = self.take(if matches!(status >> 4, 0xc | 0xd) { 1 } else { 2 })?;
                let message = match status >> 4 {
                    0xc => Some(Message::ProgramChange { channel: status & 15 }),
                    _ => Event::from_midi(&[status, data[0], data[data.len() - 1]])
                        .map(Message::Play),
                };
                message.map(|message| self.item(message))
            }
        };
        Ok((delta, item))
    }

    fn item(&self, message: Message) -> Item {
        Item::Message { track: self.track, message }
    }

    /// A long message may be split into packets, of which all but the first have the status `F7`.
    fn exclusive_packet(&mut self, status: u8) -> Result<Option<Message>, &'static str> {
        let packet = self.counted()?;
        if status == 0xf0 {
            self.exclusive = vec![status];
        }
        self.exclusive.extend(packet);
        Ok(match self.exclusive[..] {
            [0xf0, .., 0xf7] => {
                Some(Message::Exclusive(std::mem::take(&mut self.exclusive).into()))
            }
            [0xf0, ..] => None,
            _ => {
                self.exclusive.clear();
                None
            }
        })
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], &'static str> {
        self.rest.split_off(..count).ok_or("the track ends in the middle of an event")
    }

    fn counted(&mut self) -> Result<&'a [u8], &'static str> {
        let length = self.number()?;
        self.take(length as usize)
    }

    /// A variable-length number: seven bits a byte, with the top bit set on all but the last.
    fn number(&mut self) -> Result<u32, &'static str> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.take(1)?[0];
            value = value << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("a time or length is longer than four bytes")
    }
}

#[cfg(test)]
mod tests;
