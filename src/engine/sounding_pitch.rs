//! Finds the pitch that an element really has among all that is connected to it, by playing it, and
//! the fine tuning that brings it to its note.

use std::f64::consts::PI;

use realfft::RealFftPlanner;

use super::{Engine, Model};
use crate::control::Gesture;
use crate::instrument::pitch::hertz;
use crate::instrument::resolve::Element;
use crate::instrument::schema::{List, Pickup};
use crate::instrument::{Action, Design, Group, Instrument, Param, Play, Settings};
use crate::physics::RATE;

/// Cents to either side of its note within which an element's pitch is looked for.
const REACH: f64 = 500.0;
/// Cents within which an element counts as in tune.
pub(crate) const IN_TUNE: f64 = 3.0;
const MOST_ROUNDS: usize = 8;
/// The parameters that change how hard the rest of the instrument pulls on an element.
const PULLING: [Param; 6] = [
    Param::PlateStiffness,
    Param::MassRatioBowed,
    Param::MassRatioPlucked,
    Param::MassRatioHammered,
    Param::MassRatioSympathetic,
    Param::Rattle,
];

/// One note of a bank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    /// The note that it should sound, as a fractional MIDI key.
    pub(crate) key: f64,
    /// How far above that it does sound, unless no pitch could be found.
    pub(crate) cents: Option<f64>,
}

/// Whether an element's note is meant to be heard as one.
pub(crate) fn has_pitch(element: &Element) -> bool {
    let is_tuned = element.play.is_melodic() || element.play == Play::Drone;
    element.key.is_some() && (is_tuned || element.group == Group::Sympathetic)
}

pub(crate) struct Tuner<'a> {
    pub(crate) settings: Settings,
    /// Asked between notes. If it is true, there is no answer.
    pub(crate) must_stop: &'a dyn Fn() -> bool,
}

impl Tuner<'_> {
    /// A reading for each note of an entry.
    pub(crate) fn read(&self, instrument: &Instrument, entry: usize) -> Option<Vec<Reading>> {
        let spec = instrument.spec();
        let elements = spec.banks[entry].elements.clone();
        let firsts = elements.filter(|&index| spec.elements[index].course.start == index);
        let read = |index: usize| {
            let key = spec.elements[index].key.filter(|_| !(self.must_stop)())?;
            let samples = self.play(instrument, index, hertz(key));
            Some(Reading { key, cents: samples.and_then(|it| cents_from(&it, hertz(key))) })
        };
        firsts.map(read).collect()
    }

    /// The entry's `fine_tune` that brings each note nearest to its pitch.
    pub(crate) fn retune(&self, instrument: &Instrument, entry: usize) -> Option<List<f64>> {
        let (mut design, mut readings) =
            (instrument.design().clone(), self.read(instrument, entry)?);
        let last = (readings.len() - 1).max(1) as f64;
        let given = |note: usize| design.parts[entry].fine_tune.along(note as f64 / last);
        let mut tried: Vec<_> =
            (0..readings.len()).map(|note| given(note).unwrap_or(0.0)).collect();
        // For each note, the least error so far and the tuning that gave it.
        let mut best: Vec<_> = tried.iter().map(|&tuning| (f64::INFINITY, tuning)).collect();
        for round in 1..=MOST_ROUNDS {
            for ((reading, tuning), best) in readings.iter().zip(&mut tried).zip(&mut best) {
                let Some(cents) = reading.cents else { continue };
                if cents.abs() < best.0 {
                    *best = (cents.abs(), *tuning);
                }
                *tuning = ((*tuning - cents).clamp(-REACH, REACH) * 10.0).round() / 10.0;
            }
            let is_done = |it: &Reading| it.cents.is_none_or(|cents| cents.abs() < IN_TUNE / 4.0);
            if round == MOST_ROUNDS || readings.iter().all(is_done) {
                break;
            }
            design.parts[entry].fine_tune = List(tried.clone());
            readings = self.read(&Instrument::from_design(design.clone()).ok()?, entry)?;
        }
        Some(List(best.into_iter().map(|(_, tuning)| tuning).collect()))
    }

    /// The steady part of one note on an element, played gently in its own way.
    fn play(&self, instrument: &Instrument, element: usize, hertz: f64) -> Option<Vec<f32>> {
        let alone = Instrument::from_design(heard_alone(instrument, element)).ok()?;
        let mut engine = Engine::new(RATE as f32).ok()?;
        PULLING.into_iter().for_each(|param| engine.set(param, self.settings[param]));
        engine.load(Model::new(&alone).ok()?);
        engine.reset();
        let (own, velocity) = (&alone.spec().elements[element], 0.4);
        let at = [own.bow.at[0], own.bow.at[1]];
        let (gesture, attack) = match own.exciter {
            bow if bow.is_bowed() => {
                (Gesture::Bow { element, hand: 0, at, speed: 0.5, force: 1.0 }, 0.5)
            }
            Action::Hammer => (Gesture::Strike { element, at: None, velocity }, 0.02),
            _ => (Gesture::Pluck { element, at: None, velocity }, 0.02),
        };
        engine.gesture(gesture);
        let [attack, steady] =
            [attack, (20.0 / hertz).clamp(0.3, 1.0)].map(|s| (s * RATE) as usize);
        let (mut left, mut right) = (vec![0.0; attack + steady], vec![0.0; attack + steady]);
        engine.render(&mut left, &mut right);
        Some(left.split_off(attack))
    }
}

/// The design with one element heard, and with nothing that moves a pitch on purpose. Pickups push on
/// nothing, so the motion is the same.
fn heard_alone(instrument: &Instrument, element: usize) -> Design {
    let mut design = instrument.design().clone();
    for part in &mut design.parts {
        (part.level.0, part.radiation, part.resonances) = (vec![-60.0], None, None);
        (part.detune, part.player, part.glide) = Default::default();
    }
    design.exciters.iter_mut().for_each(|exciter| exciter.always = false);
    design.pickups.iter_mut().for_each(|pickup| pickup.level = Some(-120.0));
    let on = instrument.spec().elements[element].name.clone();
    design.pickups.push(Pickup { on, level: Some(40.0), pan: Some(0.0), ..Pickup::default() });
    (design.level, design.room, design.wheel) = Default::default();
    design
}

/// Cents from a frequency to the strongest partial near it, if one stands out there.
fn cents_from(samples: &[f32], hertz: f64) -> Option<f64> {
    let (count, size) = (samples.len() as f64, (4 * samples.len()).next_power_of_two());
    let transform = RealFftPlanner::<f64>::new().plan_fft_forward(size);
    let (mut input, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
    for (index, (value, sample)) in input.iter_mut().zip(samples).enumerate() {
        *value = f64::from(*sample) * (PI * index as f64 / count).sin().powi(2);
    }
    transform.process(&mut input, &mut bins).ok()?;
    let level: Vec<_> = bins.iter().map(|bin| 10.0 * (bin.norm_sqr() + 1e-30).log10()).collect();
    let width = RATE / size as f64;
    let [low, high] = [-REACH, REACH].map(|it| (hertz * (it / 1200.0).exp2() / width) as usize);
    let peaks = (low.max(1)..high.min(level.len() - 1))
        .filter(|&bin| level[bin] > level[bin - 1] && level[bin] >= level[bin + 1]);
    let peak = peaks.max_by(|&a, &b| level[a].total_cmp(&level[b]))?;
    if level[peak] < level.iter().copied().fold(-60.0, f64::max) - 50.0 {
        return None;
    }
    let [a, b, c] = [level[peak - 1], level[peak], level[peak + 1]];
    let found = (peak as f64 + 0.5 * (a - c) / (a - 2.0 * b + c)) * width;
    Some(1200.0 * (found / hertz).log2())
}
