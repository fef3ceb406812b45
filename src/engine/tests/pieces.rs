//! Whole pieces on every instrument: each written note must be heard, and on time.

use super::measure::{Signal, decibels};
use super::take::Take;
use super::{Faults, check, each_factory, is_full, lead};
use crate::instrument::pitch::hertz;
use crate::{Instrument, Param};

/// Semitones above the tonic.
const REEL: [u8; 32] = [
    0, 4, 7, 4, 12, 7, 4, 7, 2, 5, 9, 5, 14, 9, 5, 2, 0, 0, 7, 7, 12, 11, 9, 7, 5, 9, 4, 7, 2, 6,
    1, 0,
];
const AIR: [u8; 8] = [4, 7, 9, 12, 11, 7, 2, 4];
const ARPEGGIOS: [u8; 16] = [0, 4, 7, 12, 14, 11, 7, 2, 1, 5, 8, 13, 10, 6, 3, 9];
/// Seconds from its start within which a note is looked for.
const WINDOW: [f64; 2] = [0.01, 0.11];

/// A start in seconds, a length, a key and a velocity.
type Written = (f64, f64, u8, u8);

/// dB of a key's lowest three partials, just after a time.
fn level(signal: &Signal, key: u8, time: f64) -> f64 {
    let spectrum = signal.span(time + WINDOW[0], time + WINDOW[1]).flat_spectrum();
    let band = |harmonic: f64| harmonic * hertz(key.into());
    let power =
        |middle: f64| 10f64.powf(spectrum.band(middle * 0.98 - 5.0, middle * 1.02 + 5.0) / 10.0);
    decibels([1.0, 2.0, 3.0].map(band).map(power).iter().sum())
}

/// Holds each note of a piece to the level that it has alone. `dynamic` is CC 11 at a time, if it is used.
fn check_piece(
    name: &str,
    take: Take,
    notes: &[Written],
    dynamic: Option<&dyn Fn(f64) -> u8>,
    faults: &mut Faults,
) {
    let end = notes.last().map_or(0.0, |note| note.0 + 0.2);
    let (mut piece, mut alone) = (take.clone(), take);
    for (index, &(start, length, key, velocity)) in notes.iter().enumerate() {
        piece = piece.note(start, length, key, velocity);
        let time = 0.2 * index as f64;
        if let Some(dynamic) = dynamic {
            alone = alone.cc(time, 11, 1).cc(time, 11, dynamic(start));
        }
        alone = alone.note(time, 0.13, key, velocity).cc(time + 0.14, 120, 0);
    }
    for time in (0..(end / 0.02) as u32).map(|step| 0.02 * f64::from(step)) {
        piece = dynamic.into_iter().fold(piece, |piece, dynamic| piece.cc(time, 11, dynamic(time)));
    }
    let (piece, alone) = (piece.render(end).mono(), alone.render(0.2 * notes.len() as f64).mono());
    for (index, &(start, _, key, _)) in notes.iter().enumerate() {
        let loss = level(&alone, key, 0.2 * index as f64) - level(&piece, key, start);
        check!(faults, loss < 8.0, "note {index} of the {name}, key {key}, is {loss:.0} dB down");
    }
}

fn line(
    instrument: &Instrument,
    steps: &[u8],
    beat: f64,
    mut length: impl FnMut() -> f64,
) -> Vec<Written> {
    let tonic = (instrument.keys().end() - 14).min(62).max(*instrument.keys().start());
    let steps = &steps[..if is_full() { steps.len() } else { steps.len().min(22) }];
    let note = |(index, step): (usize, &u8)| {
        (beat * index as f64, length(), tonic + step, 85 + (index * 7 % 20) as u8)
    };
    steps.iter().enumerate().map(note).collect()
}

#[test]
fn every_written_note_is_heard_on_time() {
    each_factory(
        |_, it| it.is_pitched(),
        |instrument, faults| {
            let take =
                || Take::new(instrument).solo(lead(instrument).group).set(Param::Output, -12.0);
            check_piece("reel", take(), &line(instrument, &REEL, 0.125, || 0.125), None, faults);

            let mut random = fastrand::Rng::with_seed(16);
            let sloppy = line(instrument, &REEL, 0.15, || 0.12 + 0.11 * random.f64());
            check_piece("sloppy take", take(), &sloppy, None, faults);

            let hairpins = |time: f64| (85.0 - 40.0 * (2.5 * time).cos()) as u8;
            check_piece(
                "air",
                take(),
                &line(instrument, &AIR, 0.4, || 0.41),
                Some(&hairpins),
                faults,
            );

            let pedalled = take().cc(0.0, 64, 127).cc(1.21, 64, 0).cc(1.25, 64, 127);
            check_piece(
                "arpeggios",
                pedalled,
                &line(instrument, &ARPEGGIOS, 0.15, || 0.12),
                None,
                faults,
            );
        },
    );
}
