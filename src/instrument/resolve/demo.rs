//! An instrument's demo phrase, in a notation short enough to type.

use std::ops::RangeInclusive;

use super::spec::InstrumentSpec;
use crate::Error;
use crate::instrument::pitch::parse_note;
use crate::instrument::schema::Demo;

const LONGEST_SECONDS: f64 = 600.0;

/// One note of a phrase, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DemoNote {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) key: u8,
    pub(crate) velocity: u8,
}

/// The notes of an instrument's demo, whether or not its file gives one.
pub(crate) fn demo(demo: Option<&Demo>, spec: &InstrumentSpec) -> Result<Vec<DemoNote>, Error> {
    demo.map_or_else(|| Ok(arpeggio(spec.keys.clone())), Demo::notes)
}

impl Demo {
    fn notes(&self) -> Result<Vec<DemoNote>, Error> {
        let mut notes = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let mut cursor =
                Cursor { time: 0.0, beat: 60.0 / self.tempo, beats: 1.0, velocity: 96 };
            for word in line.split_whitespace().filter(|&word| word != "|") {
                cursor.write(word, &mut notes).map_err(|cause| {
                    Error::new(cause).at(format!("line {}, `{word}`", index + 1))
                })?;
            }
        }
        Ok(notes)
    }
}

/// The phrase of an instrument that has none: a rising arpeggio from its lowest key.
fn arpeggio(keys: RangeInclusive<u8>) -> Vec<DemoNote> {
    let notes = [0, 4, 7, 12, 16, 19, 24].map(|step| keys.start() + step).into_iter();
    let notes = notes.filter(|key| keys.contains(key)).enumerate().map(|(index, key)| {
        let start = 0.5 * index as f64;
        DemoNote { start, end: start + 0.45, key, velocity: 96 }
    });
    notes.collect()
}

/// How far a line has got, and what carries on to its next word.
struct Cursor {
    time: f64,
    /// Seconds.
    beat: f64,
    beats: f64,
    velocity: u8,
}

impl Cursor {
    fn write(&mut self, word: &str, notes: &mut Vec<DemoNote>) -> Result<(), String> {
        let (mut word, slurred) = word.strip_suffix('~').map_or((word, false), |rest| (rest, true));
        if let Some((rest, velocity)) = word.split_once('@') {
            let velocity = velocity.parse().ok().filter(|velocity| (1..=127).contains(velocity));
            self.velocity = velocity.ok_or("the velocity after @ must be from 1 to 127")?;
            word = rest;
        }
        if let Some((rest, beats)) = word.split_once(':') {
            let beats = beats.parse().ok().filter(|beats| (0.01..=1000.0).contains(beats));
            self.beats = beats.ok_or("the beats after : must be from 0.01 to 1000")?;
            word = rest;
        }
        let (start, seconds) = (self.time, self.beats * self.beat);
        self.time += seconds;
        if self.time > LONGEST_SECONDS {
            return Err(format!("a demo may last {LONGEST_SECONDS} seconds at most"));
        }
        let end = if slurred { self.time + 0.01 } else { self.time - (0.1 * seconds).min(0.04) };
        for name in word.split('+').filter(|&name| name != "-") {
            notes.push(DemoNote { start, end, key: parse_note(name)?, velocity: self.velocity });
        }
        Ok(())
    }
}
