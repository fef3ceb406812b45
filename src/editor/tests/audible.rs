//! Every lit control of every factory sound can be heard.
//!
//! A short phrase is played with the control where it stands, and again with it at an end of its travel.
//! By default a sample of the controls is tried. `BOURDON_FULL=1` tries them all, and
//! `BOURDON_INSTRUMENTS=harp,mine.toml` all those of some sounds or files.

use std::cell::OnceCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::control::Gesture;
use crate::editor::controls::{Control, Surroundings, VisibleControls};
use crate::engine::tests::is_full;
use crate::engine::tests::measure::{Audio, Signal, decibels};
use crate::engine::tests::take::Take;
use crate::instrument::Range;
use crate::{Instrument, Param, Settings};

/// Most controls can be heard on the first note, which spares rendering the whole phrase.
const SECONDS: [f64; 2] = [0.5, 2.6];
/// Controls in the quick run, or about so many.
const SAMPLE: usize = 24;
/// Seconds in a frame of the spectrogram, and its bands in an octave.
const FRAME: f64 = 0.09;
const BANDS: f64 = 6.0;
/// The frames, each half over the last, that make about half a second.
const MERGED: usize = 10;
/// A cell of the spectrogram is heard if it is within so many dB of the loudest in its frame, and of the
/// loudest of all.
const MASKED: f64 = 30.0;
const FAINT: f64 = 50.0;
/// The share of the cells that the difference is taken over, and the least difference that counts, in dB.
const SHARE: f64 = 0.05;
const AUDIBLE: f64 = 1.5;

fn chosen() -> Option<String> {
    std::env::var("BOURDON_INSTRUMENTS").ok()
}

pub(super) fn factory_sounds() -> impl Iterator<Item = (String, Instrument)> {
    let names: Vec<_> = match chosen() {
        Some(list) => list.split(',').map(str::to_owned).collect(),
        None => Instrument::factory_names()
            .chain(Instrument::preset_names())
            .map(str::to_owned)
            .collect(),
    };
    names.into_iter().map(|name| {
        let read = Instrument::factory(&name).or_else(|_| Instrument::load(name.as_ref()));
        (name, read.unwrap())
    })
}

/// Whether a case is among about `wanted` of `all` that the quick run tries. Adding cases brings no other
/// one into the sample.
pub(super) fn is_sampled(case: impl Hash, wanted: usize, all: usize) -> bool {
    let mut hasher = DefaultHasher::new();
    case.hash(&mut hasher);
    is_full()
        || chosen().is_some()
        || hasher.finish() as f64 / (u64::MAX as f64) < wanted as f64 / all as f64
}

fn silent(instrument: &Instrument, settings: &Settings) -> Take {
    let mut take =
        Param::ALL.iter().fold(Take::new(instrument), |take, &it| take.set(it, settings[it]));
    let mut noise = fastrand::Rng::with_seed(1);
    take.input = (0..13_000).map(|_| 0.2 * (noise.f32() - 0.5)).collect();
    take
}

/// Three notes that overlap, low and hard, then soft, then high. Any sidechain gets a burst of noise.
pub(super) fn phrase(instrument: &Instrument, settings: &Settings) -> Take {
    let (low, span) = (*instrument.keys().start(), instrument.keys().len() as u8 - 1);
    let key = |eighths: u8| low + (u16::from(span) * u16::from(eighths) / 8) as u8;
    let notes = [(0.0, 0.6, key(1), 127), (0.5, 0.7, key(4), 64), (0.9, 0.9, key(6), 105)];
    let play = |take: Take, (time, seconds, key, velocity)| take.note(time, seconds, key, velocity);
    notes.into_iter().fold(silent(instrument, settings), play)
}

/// What a musician would play to try a control, if the plain phrase does not use it.
fn special(instrument: &Instrument, settings: &Settings, param: Param) -> Option<Take> {
    let middle = instrument.keys().start().midpoint(*instrument.keys().end());
    Some(match param {
        Param::DampOnRelease => silent(instrument, settings).note(0.0, 0.3, middle, 110),
        Param::Legato => {
            let (low, high) = instrument.keys().into_inner();
            phrase(instrument, settings).note(0.02, 0.45, high, 127).note(0.04, 0.4, low, 30)
        }
        Param::BendRange => phrase(instrument, settings).midi(0.1, &[0xe0, 0, 96]),
        Param::Mpe | Param::MpeBendRange => {
            silent(instrument, settings).midi(0.0, &[0x91, middle, 100]).midi(0.0, &[0xe1, 0, 70])
        }
        _ if (Param::PedalA..=Param::PedalG).contains(&param) => {
            let elements = &instrument.spec().elements;
            let strings = (0..elements.len()).filter(|&it| elements[it].has_pedals);
            strings.enumerate().fold(silent(instrument, settings), |take, (place, element)| {
                take.gesture(
                    0.1 + 0.04 * place as f64,
                    Gesture::Pluck { element, at: None, velocity: 0.6 },
                )
            })
        }
        _ => return None,
    })
}

/// dB in each band from 40 Hz, for each frame of each channel.
fn spectrogram(audio: &Audio) -> Vec<Vec<f64>> {
    let edge = |band: u32| 40.0 * (f64::from(band) / BANDS).exp2();
    let frames = |samples: &Vec<f32>| {
        let signal =
            Signal { samples: samples.iter().map(|&it| it.into()).collect(), rate: audio.rate };
        (0..(2.0 * samples.len() as f64 / audio.rate / FRAME) as u32 - 1).map(move |frame| {
            let start = f64::from(frame) * FRAME / 2.0;
            let spectrum = signal.span(start, start + FRAME).spectrum();
            (0..(8.5 * BANDS) as u32)
                .map(|band| spectrum.band(edge(band), edge(band + 1)))
                .collect()
        })
    };
    [&audio.left, &audio.right].into_iter().flat_map(frames).collect()
}

/// The mean difference in dB, over the share of the heard cells that differ most.
fn difference(first: &[Vec<f64>], second: &[Vec<f64>]) -> f64 {
    let loudest = |a: &[f64], b: &[f64]| a.iter().chain(b).fold(f64::MIN, |most, it| it.max(most));
    let faintest = loudest(&first.concat(), &second.concat()) - FAINT;
    let mut differences = Vec::new();
    for (first, second) in first.iter().zip(second) {
        let floor = faintest.max(loudest(first, second) - MASKED);
        let heard = first.iter().zip(second).filter(|(a, b)| a.max(**b) > floor);
        differences.extend(heard.map(|(a, b)| (a.max(floor) - b.max(floor)).abs()));
    }
    differences.sort_by(|a, b| b.total_cmp(a));
    let count = (SHARE * differences.len() as f64).ceil();
    differences[..count as usize].iter().sum::<f64>() / count
}

fn heard(take: &Take, seconds: f64) -> Vec<Vec<f64>> {
    spectrogram(&take.render(seconds))
}

/// The ends of a control's travel with the further one first, or its other choices.
fn trials(param: Param, value: f32) -> Vec<f32> {
    let (least, most) = param.bounds();
    let all = match param.range() {
        Range::Choice(names) => (0..names.len()).rev().map(|index| index as f32).collect(),
        _ if param.travel(value) > 0.5 => vec![least, most],
        _ => vec![most, least],
    };
    all.into_iter().filter(|trial| *trial != value).collect()
}

/// A spectrogram with its frames merged, in which the flicker of a chaotic sound averages out.
fn averaged(cells: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let merged = |frames: &[Vec<f64>]| {
        let power = |band: usize| frames.iter().map(|it| 10f64.powf(it[band] / 10.0)).sum::<f64>();
        (0..frames[0].len()).map(|band| decibels(power(band) / frames.len() as f64)).collect()
    };
    cells.chunks(cells.len() / 2).flat_map(|channel| channel.chunks(MERGED)).map(merged).collect()
}

/// The difference frame by frame, and on average.
fn differences(first: &[Vec<f64>], second: &[Vec<f64>]) -> [f64; 2] {
    [difference(first, second), difference(&averaged(first), &averaged(second))]
}

/// A take as it stands, and the differences that count.
struct Reference {
    cells: Vec<Vec<f64>>,
    /// A bow or a rattle is chaotic, so each is at least twice what a change too small to hear makes.
    least: [f64; 2],
}

impl Reference {
    fn new(take: &Take, settings: &Settings, seconds: f64) -> Self {
        let (cells, curve) = (heard(take, seconds), settings[Param::VelocityCurve]);
        let nudged = take.clone().set_first(Param::VelocityCurve, curve - 0.001f32.copysign(curve));
        let chaos = differences(&cells, &heard(&nudged, seconds));
        Self { cells, least: chaos.map(|chaos| AUDIBLE.max(2.0 * chaos)) }
    }

    /// How far another take differs, over the least that counts.
    fn compare(&self, cells: &[Vec<f64>]) -> f64 {
        let [quick, slow] = differences(&self.cells, cells);
        (quick / self.least[0]).max(slow / self.least[1])
    }
}

/// One sound, with the controls as they stand.
struct Trial<'a> {
    instrument: &'a Instrument,
    settings: Settings,
    /// Of the phrase, for each of `SECONDS`.
    references: [OnceCell<Reference>; 2],
}

impl<'a> Trial<'a> {
    fn new(instrument: &'a Instrument, settings: Settings) -> Self {
        Self { instrument, settings, references: Default::default() }
    }

    /// The difference that a control makes, over the least that counts. It stops once that reaches 1.
    fn effect(&self, param: Param) -> f64 {
        let (own, own_references) =
            (special(self.instrument, &self.settings, param), Default::default());
        let references = if own.is_some() { &own_references } else { &self.references };
        let take = own.unwrap_or_else(|| phrase(self.instrument, &self.settings));
        let mut most = 0.0;
        for (seconds, reference) in SECONDS.into_iter().zip(references) {
            let reference =
                reference.get_or_init(|| Reference::new(&take, &self.settings, seconds));
            for value in trials(param, self.settings[param]) {
                let cells = heard(&take.clone().set_first(param, value), seconds);
                most = reference.compare(&cells).max(most);
                if most >= 1.0 {
                    return most;
                }
            }
        }
        most
    }
}

fn controls(instrument: &Instrument, settings: &Settings) -> Vec<Control> {
    VisibleControls::new(instrument, settings, Surroundings::default()).all
}

#[test]
fn every_lit_control_of_every_factory_sound_can_be_heard() {
    let with_lit = |(name, instrument): (String, Instrument)| {
        let mut lit = controls(&instrument, &instrument.settings());
        lit.retain(|control| control.idle.is_none());
        (name, instrument, lit)
    };
    let sounds: Vec<_> = factory_sounds().map(with_lit).collect();
    let (all, mut tried, mut faults) = (sounds.iter().map(|it| it.2.len()).sum(), 0, Vec::new());
    for (name, instrument, mut lit) in sounds {
        lit.retain(|control| is_sampled((&name, control.param.id()), SAMPLE, all));
        let trial = Trial::new(&instrument, instrument.settings());
        for control in lit {
            let effect = trial.effect(control.param);
            let line = format!("{name}: {} makes {effect:.2} of what counts", control.name);
            println!("{line}");
            faults.extend((effect < 1.0).then_some(line));
            tried += 1;
        }
    }
    assert!(tried > 0 && faults.is_empty(), "{} of {tried}: {faults:#?}", faults.len());
}

#[test]
fn a_dimmed_control_cannot_be_heard() {
    let plucked = (Param::Articulation, 2.0);
    let states: [(_, &[_]); 4] = [
        ("paper-hurdy-gurdy", &[plucked, (Param::LevelSympathetic, -60.0)]),
        (
            "paper-dulcimer",
            &[(Param::Articulation, 1.0), (Param::Room, 4.0), (Param::LevelRoom, -60.0)],
        ),
        ("violin", &[(Param::Humanise, 0.0), (Param::Room, 1.0)]),
        ("plate-reverb", &[]),
    ];
    let (mut tried, mut faults) = (0, Vec::new());
    for (name, values) in states {
        let instrument = Instrument::factory(name).unwrap();
        let mut settings = instrument.settings();
        values.iter().for_each(|&(param, value)| settings.set(param, value));
        let (trial, mut dimmed) =
            (Trial::new(&instrument, settings), controls(&instrument, &settings));
        dimmed.retain(|control| control.idle.is_some());
        assert!(dimmed.len() >= 5, "{name}");
        for control in dimmed.iter().filter(|it| is_sampled((name, it.param.id()), 1, 5)) {
            let effect = trial.effect(control.param);
            tried += 1;
            faults.extend((effect >= 1.0).then(|| format!("{name}: {} {effect:.1}", control.name)));
        }
    }
    assert!(tried > 0 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_measure_tells_a_small_change_from_a_clear_one() {
    let instrument = Instrument::factory("paper-dulcimer").unwrap();
    let take = phrase(&instrument, &Settings::default()).set_first(Param::Output, -20.0);
    let usual = heard(&take, 1.0);
    let change =
        |param, value| difference(&usual, &heard(&take.clone().set_first(param, value), 1.0));
    assert!((change(Param::Output, -21.0) - 1.0).abs() < 0.01);
    assert!(change(Param::Decay, 1.02) < AUDIBLE && change(Param::Decay, 0.5) > AUDIBLE);
    assert!(change(Param::ReferencePitch, 453.0) > AUDIBLE);
}
