//! Plays notes from the computer's keyboard: the home row is the white keys, and the row above it the
//! black ones.

use egui::{Event, Key, Ui};

use crate::editor::session::Session;
use crate::runtime::Command;
use crate::runtime::app_link::KeyLayout;

/// Seconds that a release waits. X11 repeats a held key as a release and a press.
const RELEASE_DELAY: f64 = 0.03;
const VELOCITIES: [u8; 7] = [16, 32, 48, 64, 80, 100, 127];
/// The octave whose C is MIDI's key 108.
const HIGHEST_OCTAVE: u8 = 9;

/// The letters of the notes from C upwards, and those for an octave down and up, softer and louder.
pub(super) fn letters(layout: KeyLayout) -> (&'static str, [char; 4]) {
    match layout {
        KeyLayout::Qwerty => ("AWSEDFTGYHUJKOLP", ['Z', 'X', 'C', 'V']),
        KeyLayout::Qwertz => ("AWSEDFTGZHUJKOLP", ['Y', 'X', 'C', 'V']),
        KeyLayout::Azerty => ("QZSEDFTGYHUJKOLPM", ['W', 'X', 'C', 'V']),
    }
}

struct Held {
    key: Key,
    note: u8,
    /// When it came up, if its note has yet to end.
    released_at: Option<f64>,
}

pub(super) struct TypingKeyboard {
    held: Vec<Held>,
    /// The lowest note is twelve times this.
    octave: u8,
    /// An index into `VELOCITIES`.
    velocity: usize,
    /// The session's count of loads when the octave was last fitted to the instrument.
    loads: Option<u64>,
    /// The window library names no key whose letter is a capital.
    pub(super) has_caps_lock: bool,
}

impl Default for TypingKeyboard {
    fn default() -> Self {
        Self { held: Vec::new(), octave: 5, velocity: 5, loads: None, has_caps_lock: false }
    }
}

impl TypingKeyboard {
    pub(super) fn lowest_note(&self) -> u8 {
        12 * self.octave
    }

    pub(super) fn velocity(&self) -> u8 {
        VELOCITIES[self.velocity]
    }

    pub(super) fn play(&mut self, ui: &Ui, session: &Session, layout: KeyLayout, is_typing: bool) {
        if self.loads.replace(session.loads()) != Some(session.loads()) {
            self.octave = fitting_octave(self.octave, session.instrument().keys());
        }
        let (events, now, modifiers) = ui.input(|it| (it.events.clone(), it.time, it.modifiers));
        // Shift may be up again by the end of a slow frame.
        let may_be_shifted =
            modifiers.shift || events.iter().any(|it| matches!(it, Event::ModifiersChanged(_)));
        for event in events {
            match event {
                Event::Key { key, pressed: true, modifiers, .. }
                    if !is_typing && modifiers.is_none() =>
                {
                    self.has_caps_lock &= key.name().len() > 1;
                    self.press(session, key, layout);
                }
                Event::Key { key, pressed: false, .. } => {
                    let held = self.held.iter_mut().filter(|held| held.key == key);
                    held.for_each(|held| held.released_at = Some(now));
                }
                Event::Text(text) if !is_typing && !may_be_shifted && is_capital(&text) => {
                    self.has_caps_lock = true;
                    self.release(session, |_| true);
                }
                // The release of a key is not seen under Shift, nor in another window.
                Event::ModifiersChanged(modifiers) if modifiers.any() => {
                    self.release(session, |_| true)
                }
                Event::WindowFocused(false) => self.release(session, |_| true),
                _ => {}
            }
        }
        self.release(session, |held| held.released_at.is_some_and(|at| now - at >= RELEASE_DELAY));
        if self.held.iter().any(|held| held.released_at.is_some()) {
            ui.ctx().request_repaint();
        }
    }

    fn press(&mut self, session: &Session, key: Key, layout: KeyLayout) {
        if let Some(held) = self.held.iter_mut().find(|held| held.key == key) {
            held.released_at = None;
            return;
        }
        let Ok(letter) = key.name().parse::<char>() else { return };
        let (notes, switches) = letters(layout);
        match switches.iter().position(|switch| *switch == letter) {
            Some(0) => self.octave = self.octave.saturating_sub(1),
            Some(1) => self.octave = HIGHEST_OCTAVE.min(self.octave + 1),
            Some(2) => self.velocity = self.velocity.saturating_sub(1),
            Some(_) => self.velocity = (VELOCITIES.len() - 1).min(self.velocity + 1),
            None => {}
        }
        if let Some(step) = notes.find(letter) {
            let note = self.lowest_note() + step as u8;
            // A note that has been let go must not slur into this one.
            self.release(session, |held| held.released_at.is_some() || held.note == note);
            session.send(Command::Key(note, Some(f32::from(self.velocity()) / 127.0)));
            self.held.push(Held { key, note, released_at: None });
        }
    }

    fn release(&mut self, session: &Session, is_over: impl Fn(&Held) -> bool) {
        for held in self.held.extract_if(.., |held| is_over(held)) {
            session.send(Command::Key(held.note, None));
        }
    }
}

fn is_capital(text: &str) -> bool {
    text.parse::<char>().is_ok_and(|letter| letter.is_ascii_uppercase())
}

/// The octave nearest to `octave` among those that have the most notes within an instrument's range.
fn fitting_octave(octave: u8, range: std::ops::RangeInclusive<u8>) -> u8 {
    let missed = |octave: u8| (0..12).filter(|step| !range.contains(&(12 * octave + step))).count();
    (0..=HIGHEST_OCTAVE).min_by_key(|&it| (missed(it), it.abs_diff(octave))).unwrap_or(octave)
}

/// How to play, in the letters of a layout.
pub(super) fn instructions(layout: KeyLayout) -> String {
    let (notes, [down, up, softer, louder]) = letters(layout);
    let (white, black) = (&notes[..1], &notes[1..2]);
    format!(
        "The row of letters from {white} plays the white keys, and the row from {black} the black \
         ones. {down} and {up} change the octave, and {softer} and {louder} the velocity."
    )
}
