//! An instrument's demo phrase as events.

use super::event::Event;
use crate::Instrument;

impl Instrument {
    /// Its demo phrase: events and their times in seconds, in order.
    pub fn demo(&self) -> Vec<(f64, Event)> {
        let notes = self.demo_notes().iter();
        let ends =
            notes.clone().map(|note| (note.end, Event::NoteOff { channel: 0, key: note.key }));
        let starts = notes.map(|note| {
            let velocity = f32::from(note.velocity) / 127.0;
            (note.start, Event::NoteOn { channel: 0, key: note.key, velocity })
        });
        let mut events: Vec<_> = ends.chain(starts).collect();
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        events
    }
}
