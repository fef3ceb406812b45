//! Holds the factory instruments within the spread of recorded ones. `docs/realism.md` has the method.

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
    /// dB, as are the rest.
    Flutter,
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
    /// At the default settings, and with the room off, so that it cannot stand in for the instrument.
    in_room: &'static [Spread],
    dry: &'static [Spread],
}

const BOWED: Case =
    Case { instrument: "", settings: &[], keys: &[], sounds: None, in_room: &[], dry: &[] };

impl Case {
    fn measure(&self, take: &Take, key: u8, spreads: &[Spread]) -> Vec<f64> {
        let signal = take.clone().note(0.0, 3.0, key, 100).render(2.0).mono();
        let (first, later) = ([0.0, 0.2], [0.6, 2.0]);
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
            Flutter => tone.flutter(later),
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

#[test]
fn the_hurdy_gurdys_melody_string() {
    Case {
        instrument: "hurdy-gurdy",
        settings: &[
            (Param::WheelString1, 0.0),
            (Param::WheelString2, 0.0),
            (Param::WheelString5, 0.0),
        ],
        keys: &[57, 62, 65, 69, 74, 60, 72],
        in_room: &[(Wander, 0.4, 4.0), (Flutter, 1.0, 3.0), (Between, -40.0, -28.0)],
        dry: &[(Flutter, 0.5, 3.0), (Between, -46.0, -28.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_hurdy_gurdys_drone() {
    Case {
        instrument: "hurdy-gurdy",
        settings: &[
            (Param::WheelString2, 0.0),
            (Param::WheelString3, 0.0),
            (Param::WheelString5, 0.0),
        ],
        sounds: Some(45),
        keys: &[62],
        in_room: &[(Wander, 0.8, 5.0), (Flutter, 1.0, 3.0), (Between, -42.0, -18.0)],
        dry: &[(Flutter, 0.5, 3.0), (Between, -48.0, -18.0)],
    }
    .check();
}

#[test]
fn the_cello() {
    Case {
        instrument: "cello",
        keys: &[39, 48, 54, 57, 69, 45, 63],
        in_room: &[
            (Rise, 70.0, 240.0),
            (Wander, 1.2, 12.0),
            (Flutter, 0.6, 4.0),
            (BetweenAtFirst, -36.0, -20.0),
            (Between, -45.0, -33.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.5, 4.0), (Between, -48.0, -33.0), (Repeat, 0.8, 5.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_violin() {
    Case {
        instrument: "violin",
        keys: &[57, 64, 69, 72, 81, 60, 76],
        in_room: &[
            (Wander, 1.2, 20.0),
            (Flutter, 0.6, 5.0),
            (Between, -48.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.5, 5.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_nyckelharpa() {
    Case {
        instrument: "nyckelharpa",
        keys: &[55, 60, 64, 69, 74],
        in_room: &[
            (Wander, 0.8, 8.0),
            (Flutter, 0.6, 4.0),
            (Between, -46.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.4, 4.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}

#[test]
fn the_sitars_bowed_strings() {
    Case {
        instrument: "bowed-sitar",
        keys: &[57, 60, 64, 69, 74],
        in_room: &[
            (Wander, 1.2, 15.0),
            (Flutter, 0.6, 4.0),
            (Between, -46.0, -30.0),
            (Repeat, 1.0, 5.0),
        ],
        dry: &[(Flutter, 0.4, 4.0), (Between, -50.0, -30.0)],
        ..BOWED
    }
    .check();
}
