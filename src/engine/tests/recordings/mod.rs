//! Holds the factory instruments within the spread of recorded ones. `docs/realism.md` has the method.

mod bowed;
mod decaying;

use self::Measure::*;
use super::descriptors::{Tone, deviation, median};
use super::is_full;
use super::take::Take;
use crate::instrument::pitch::hertz;
use crate::{Instrument, Param};

#[derive(Clone, Copy, Debug)]
enum Measure {
    /// Milliseconds.
    Rise,
    /// Cents.
    Wander,
    Glide,
    /// Hz.
    Centroid,
    /// dB, as are the rest.
    Flutter,
    Ripple,
    BetweenAtFirst,
    Between,
    Repeat,
}

/// The least and most that recordings give.
type Spread = (Measure, f64, f64);

struct Case {
    instrument: &'static str,
    settings: &'static [(Param, f32)],
    /// A quick run takes the first five.
    keys: &'static [u8],
    /// The key that sounds, if it is not the one that is played.
    sounds: Option<u8>,
    /// Seconds: its attack, and the part that stands for the rest.
    spans: [[f64; 2]; 2],
    /// At the default settings, and with the room off, so that it cannot stand in for the instrument.
    in_room: &'static [Spread],
    dry: &'static [Spread],
}

const BOWED: Case = Case {
    instrument: "",
    settings: &[],
    keys: &[],
    sounds: None,
    spans: [[0.0, 0.2], [0.6, 2.0]],
    in_room: &[],
    dry: &[],
};
const DECAYING: Case = Case { spans: [[0.02, 0.15], [0.25, 0.6]], ..BOWED };

impl Case {
    fn measure(&self, take: &Take, key: u8, spreads: &[Spread]) -> Vec<f64> {
        let signal = take.clone().note(0.0, 3.0, key, 100).render(2.0).mono();
        let [first, later] = self.spans;
        let tone = Tone::new(&signal, hertz(self.sounds.unwrap_or(key).into()), later);
        let again = || {
            take.clone()
                .note(0.0, 0.05, key, 100)
                .cc(0.1, 120, 0)
                .note(0.2, 1.0, key, 100)
                .render(0.7)
                .mono()
                .span(0.2, 0.7)
        };
        let measure = |(measure, ..): &Spread| match measure {
            Rise => tone.rise(later),
            Wander => deviation(&tone.pitch_track(later)),
            Glide => median(tone.pitch_track([0.02, 0.2])) - median(tone.pitch_track([0.6, 1.0])),
            Centroid => signal.span(0.0, 0.2).flat_spectrum().centroid(),
            Flutter => tone.flutter(later),
            Ripple => tone.ripple(2.0),
            BetweenAtFirst => tone.between(first),
            Between => tone.between(later),
            Repeat => tone.difference(&again()),
        };
        spreads.iter().map(measure).collect()
    }

    #[track_caller]
    fn check(self) {
        let take = Take::new(&Instrument::factory(self.instrument).unwrap());
        let take = self.settings.iter().fold(take, |take, &(param, value)| take.set(param, value));
        let keys = &self.keys[..if is_full() { self.keys.len() } else { self.keys.len().min(5) }];
        let mut misses = Vec::new();
        for (room, spreads) in [(0.0, self.in_room), (1.0, self.dry)] {
            let notes: Vec<_> = keys
                .iter()
                .map(|&key| self.measure(&take.clone().set(Param::Room, room), key, spreads))
                .collect();
            for (index, &(measure, least, most)) in spreads.iter().enumerate() {
                let value = median(notes.iter().map(|note| note[index]));
                let place = if room == 0.0 { "in its room" } else { "dry" };
                misses.extend(
                    (!(least..=most).contains(&value))
                        .then(|| format!("{measure:?} is {value:.1} {place}")),
                );
            }
        }
        assert!(misses.is_empty(), "{}: {misses:?}", self.instrument);
    }
}
