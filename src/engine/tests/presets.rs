//! Every factory preset has a purpose, a demo, a sensible level, and a sound of its own.

use std::ops::Range;

use super::measure::{Audio, decibels};
use super::take::Take;
use super::{is_full, sampled};
use crate::instrument::pitch::hertz;
use crate::instrument::{FactorySound, factory_sounds};
use crate::{Instrument, Param};

/// dBFS RMS of the loudest 0.4 s of a demo.
const LOUDNESS: Range<f64> = -28.0..-16.0;
/// dBFS at which one note peaks, from the ends of the range to the hardest in the middle.
const PEAK: Range<f64> = -42.0..-0.5;
/// Seconds at which the stretches of a note begin and end. The key rises at the last but one.
const STRETCHES: [f64; 6] = [0.0, 0.1, 0.3, 0.6, 0.9, 1.3];
/// dB below the loudest band at which a difference no longer counts.
const FLOOR: f64 = 50.0;
/// dB RMS by which any two sounds differ.
const LEAST_DIFFERENCE: f64 = 3.0;

fn presets() -> impl Iterator<Item = &'static FactorySound> {
    factory_sounds().iter().filter(|sound| sound.name != sound.instrument)
}

/// A sound, and a take of it with the controls as it sets them.
fn take(name: &str) -> (Instrument, Take) {
    let sound = Instrument::factory(name).unwrap();
    let settings = sound.settings();
    let take = Param::in_presets().fold(Take::new(&sound), |take, it| take.set(it, settings[it]));
    (sound, take)
}

/// The levels of middle C in each third of an octave and each stretch, below the loudest of them.
fn timbre(name: &str, velocity: u8) -> Vec<f64> {
    let note = take(name).1.note(0.0, STRETCHES[4], 60, velocity).render(STRETCHES[5]).mono();
    let thirds = |ends: &[f64]| note.span(ends[0], ends[1]).flat_spectrum().thirds();
    let levels: Vec<_> = STRETCHES.windows(2).flat_map(thirds).collect();
    let loudest = levels.iter().copied().fold(f64::MIN, f64::max);
    levels.into_iter().map(|level| (level - loudest).max(-FLOOR)).collect()
}

/// dB RMS, over the bands that either has.
fn difference(a: &[f64], b: &[f64]) -> f64 {
    let heard = a.iter().zip(b).filter(|(a, b)| a.max(**b) > -FLOOR);
    (heard.clone().map(|(a, b)| (a - b).powi(2)).sum::<f64>() / heard.count() as f64).sqrt()
}

/// dBFS RMS of the loudest 0.4 s.
fn loudness(audio: &Audio) -> f64 {
    let power: Vec<_> =
        audio.left.iter().zip(&audio.right).map(|(l, r)| f64::from(l * l + r * r) / 2.0).collect();
    let tenth = (0.1 * audio.rate) as usize;
    let sums = power.windows(4 * tenth).step_by(tenth).map(|stretch| stretch.iter().sum());
    decibels(sums.fold(0.0, f64::max) / (4 * tenth) as f64)
}

#[test]
fn there_are_a_hundred_and_each_usual_tag_finds_several() {
    assert!(presets().count() >= 100);
    for tag in ["pad", "bass", "guitar", "violin", "bell", "percussion", "drone", "keys"] {
        let tagged = presets().filter(|preset| preset.tags.iter().any(|own| own == tag));
        assert!(tagged.count() >= 5, "{tag}");
    }
    assert!(factory_sounds().iter().all(|sound| !sound.tags.is_empty()));
}

#[test]
fn each_is_described_tagged_and_given_a_demo_of_its_own_within_its_range() {
    for sound in presets() {
        let [preset, base] =
            [sound.name, sound.instrument].map(|name| Instrument::factory(name).unwrap());
        let (name, words) = (sound.name, preset.description());
        assert!(words != base.description() && words.ends_with('.'), "{name}");
        assert!(words.len() <= 125, "{name}: the status line would cut its description short");
        assert!(preset.category() != base.category() && preset.tags().len() >= 2, "{name}");
        assert!(preset.demo() != base.demo(), "{name}");
        assert!(preset.demo_notes().iter().all(|note| preset.keys().contains(&note.key)), "{name}");
        // The browser leaves these as the song has them.
        for param in [Param::Output, Param::InputLevel, Param::Key, Param::ReferencePitch] {
            assert_eq!(preset.settings()[param], param.default_value(), "{name}");
        }
    }
}

/// A quick run takes a few instruments, each with all of its presets.
#[test]
fn each_sounds_unlike_every_other_and_unlike_every_instrument() {
    let mut instruments: Vec<_> = Instrument::factory_names().collect();
    instruments.retain(|name| is_full() || presets().any(|preset| preset.instrument == *name));
    let instruments = sampled(instruments, 3);
    let sounds = factory_sounds().iter().filter(|sound| instruments.contains(&sound.instrument));
    let all: Vec<_> = sounds.map(|sound| (sound, timbre(sound.name, 100))).collect();
    let mut alike = Vec::new();
    for (index, (preset, own)) in all.iter().enumerate() {
        for (other, others) in all[..index].iter().filter(|_| preset.name != preset.instrument) {
            let apart = difference(own, others);
            if apart < LEAST_DIFFERENCE {
                alike.push(format!("{} is {apart:.1} dB from {}", preset.name, other.name));
            }
        }
    }
    assert_eq!(alike, [""; 0]);
}

#[test]
fn a_softer_touch_on_one_sound_does_not_pass_for_another() {
    for name in ["paper-dulcimer", "paper-sitar"] {
        let apart = difference(&timbre(name, 100), &timbre(name, 85));
        assert!(apart < LEAST_DIFFERENCE, "{name}: {apart:.1} dB");
    }
}

#[test]
fn each_demo_is_about_as_loud_as_the_rest_and_leaves_the_limiter_idle() {
    let faults = sampled(presets(), 4).into_iter().filter_map(|&FactorySound { name, .. }| {
        let (preset, take) = take(name);
        let seconds = preset.demo().last().unwrap().0 + 0.5;
        let take = take.transport(0.0, preset.design().demo.as_ref().unwrap().tempo, Some(0.0));
        let (audio, engine) = take.demo(0.0).perform(seconds, |_| {});
        let (loudest, limited) = (loudness(&audio), engine.deepest_limiting());
        (!LOUDNESS.contains(&loudest) || limited > 0.0)
            .then(|| format!("{name}: {loudest:.1} dBFS, limited by {limited:.1} dB"))
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_speaks_at_the_ends_of_its_range_and_plays_the_written_note_with_headroom() {
    let mut faults = Vec::new();
    for FactorySound { name, tags, .. } in sampled(presets(), 7) {
        let (preset, take) = take(name);
        let (low, high) = preset.keys().into_inner();
        let is_tuned = preset.is_pitched() && !tags.iter().any(|tag| tag == "texture");
        for (key, velocity) in [(low, 100), (low.midpoint(high), 127), (high, 100)] {
            let audio = take.clone().note(0.0, 1.0, key, velocity).render(1.0);
            let peak = 20.0 * f64::from(audio.peak()).log10();
            if !PEAK.contains(&peak) {
                faults.push(format!("{name}: key {key} peaks at {peak:.1} dBFS"));
            }
            // The share of the sound that is within a quarter tone of the note's first harmonics.
            let spectrum = audio.mono().span(0.05, 1.0).flat_spectrum();
            let near = |hertz: f64| 10f64.powf(spectrum.band(hertz / 1.03, hertz * 1.03) / 10.0);
            let harmonics = (1..=6).map(|number| near(f64::from(number) * hertz(key.into())));
            let share = decibels(harmonics.sum()) - spectrum.band(0.0, 1e6);
            if is_tuned && share < -12.0 {
                faults.push(format!("{name}: key {key}'s harmonics are {share:.1} dB of it"));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}
