//! The interval by which keys outside an instrument's range are folded into it.

use crate::instrument::pitch::key_of;

/// Semitones.
const OCTAVE: f32 = 12.0;
const TRITAVE: f32 = 19.019_55;
/// Folding by less would bring every low key to the same few notes.
const SMALLEST: f32 = 6.0;
/// Tables are often rounded to whole cents.
const TOLERANCE: f32 = 0.0105;
/// An interval must recur this often to count as a period.
const FEWEST_REPEATS: usize = 8;

/// Semitones to fold by, for a scale that repeats after so many. A scale of small equal steps folds by
/// as many steps as make an octave or a 3/1, or else come nearest to an octave.
pub(crate) fn folding_period(semitones: f32) -> f32 {
    let step = semitones.abs();
    let nearest = |interval: f32| step * (interval / step).round();
    let exact = [OCTAVE, TRITAVE].into_iter().find(|&it| (nearest(it) - it).abs() < TOLERANCE);
    match step {
        _ if !(TOLERANCE..f32::INFINITY).contains(&step) => OCTAVE,
        _ if (step - OCTAVE).abs() < 1e-4 => OCTAVE,
        SMALLEST.. => step,
        _ => exact.unwrap_or(nearest(OCTAVE)),
    }
}

/// The `folding_period` of a table of pitches, if they repeat. Real-time safe.
pub(crate) fn period_of(hertz: &[Option<f32>; 128]) -> Option<f32> {
    let pitches = hertz.map(|hertz| hertz.map(|hertz| key_of(hertz.into()) as f32));
    // MIDI cannot spell a pitch beyond the keyboard's, so the far keys of a wide scale may be wrong.
    [&pitches[..], &pitches[36..=96]].into_iter().find_map(repeat).map(folding_period)
}

/// The interval between keys that are a fixed number apart, for the least number where it never varies.
fn repeat(pitches: &[Option<f32>]) -> Option<f32> {
    // Any further apart, the middle keys would be in no pair.
    (1..=pitches.len() / 2).find_map(|keys| {
        let pairs = pitches.iter().zip(&pitches[keys..]);
        let mut intervals = pairs.filter_map(|(low, high)| Some((*high)? - (*low)?));
        let first = intervals.next()?;
        let add = |(sum, count), interval: f32| {
            ((interval - first).abs() < TOLERANCE).then_some((sum + interval, count + 1))
        };
        let (sum, count) = intervals.try_fold((first, 1), add)?;
        (count >= FEWEST_REPEATS).then_some(sum / count as f32)
    })
}
