//! A knob or a fader for a number in an instrument's movement.

use super::editing::Editing;
use crate::editor::designer::fader_scale::FaderScale;
use crate::editor::session::Session;
use crate::editor::theme;
use crate::editor::widgets::{Dial, Turn};
use crate::instrument::Design;
use crate::instrument::keys::{KeySpec, lfo};

/// The lengths that a locked LFO's knob steps through, in beats, with the triplets and dotted notes.
const LENGTHS: [(u32, u32); 22] = [
    (1, 8),
    (1, 6),
    (1, 4),
    (1, 3),
    (1, 2),
    (2, 3),
    (3, 4),
    (1, 1),
    (4, 3),
    (3, 2),
    (2, 1),
    (3, 1),
    (4, 1),
    (6, 1),
    (8, 1),
    (12, 1),
    (16, 1),
    (24, 1),
    (32, 1),
    (64, 1),
    (128, 1),
    (256, 1),
];
const LAST: f32 = LENGTHS.len() as f32 - 1.0;

fn length(step: usize) -> f64 {
    f64::from(LENGTHS[step].0) / f64::from(LENGTHS[step].1)
}

fn nearest_step(beats: f64) -> usize {
    let distance = |step: usize| (length(step) / beats).ln().abs();
    (0..LENGTHS.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

pub(super) fn nearest_length(beats: f64) -> f64 {
    length(nearest_step(beats))
}

pub(super) struct KeyDial<'a> {
    pub(super) key: &'static KeySpec,
    /// What it belongs to, which begins its name.
    pub(super) owner: &'a str,
    pub(super) value: f64,
    /// What a reset gives it.
    pub(super) default: f64,
    pub(super) idle: Option<&'a str>,
}

impl KeyDial<'_> {
    /// `draw` makes a knob or a fader of it, and `store` puts a new value into a design.
    pub(super) fn show(
        &self,
        (session, editing): (&mut Session, &mut Editing),
        draw: impl FnOnce(Dial) -> Vec<Turn>,
        store: impl Fn(&mut Design, f64),
    ) {
        let name = format!("{}: {}", self.owner, self.key.label);
        let turns = draw(Dial {
            name: &name,
            label: self.key.label,
            help: self.key.help,
            text: self.text(),
            travel: self.travel(self.value),
            home: self.travel(self.default),
            colour: theme::PINK,
            notch: Some(if self.is_length() { LAST.recip() } else { Dial::NOTCH }),
            idle: self.idle,
            is_signed: self.key.range.min < 0.0,
            ..Dial::default()
        });
        for turn in turns {
            match turn {
                Turn::Begin | Turn::End => {}
                Turn::Move(travel) => {
                    editing.slide(session, |design| store(design, self.at(travel)))
                }
                Turn::Reset => editing.change(session, |design| store(design, self.default)),
                Turn::Typed(typed) => match self.read(&typed) {
                    Some(value) => editing.change(session, |design| store(design, value)),
                    None => session.report(format!("{name} takes a number, not `{typed}`.")),
                },
            }
        }
    }

    fn is_length(&self) -> bool {
        self.key.name == lfo::BEATS.name
    }

    fn scale(&self) -> FaderScale {
        self.key.into()
    }

    fn travel(&self, value: f64) -> f32 {
        if self.is_length() {
            nearest_step(value) as f32 / LAST
        } else {
            self.scale().travel(value)
        }
    }

    fn at(&self, travel: f32) -> f64 {
        match self.is_length() {
            true => length((travel * LAST).round() as usize),
            false => self.scale().value(travel),
        }
    }

    fn text(&self) -> String {
        let step = nearest_step(self.value);
        match LENGTHS[step] {
            _ if !self.is_length() || (length(step) - self.value).abs() > 1e-3 => {
                self.scale().text(self.value)
            }
            (1, 1) => "1 beat".to_owned(),
            (beats, 1) => format!("{beats} beats"),
            (over, under) => format!("{over}/{under} beat"),
        }
    }

    /// Reads a number or a fraction, and gives the nearest value that the key can take.
    fn read(&self, typed: &str) -> Option<f64> {
        let number = |text: &str| self.scale().read(text.trim().trim_end_matches("beat")).ok();
        let value = match typed.split_once('/') {
            Some((over, under)) if self.is_length() => number(over)? / number(under)?,
            _ => number(typed)?,
        };
        value.is_finite().then(|| value.clamp(self.key.range.min, self.key.range.max))
    }
}
