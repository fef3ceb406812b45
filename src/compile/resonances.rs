//! Draws a body's resonances, and works out how loud each note is through them.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::RangeInclusive;

use super::levels::gain;
use crate::instrument::pitch::{hertz, key_of};
use crate::instrument::resolve::{Resonances, SIXTY_DB};
use crate::physics::{BridgeLoss, Feed, Resonance, Seed};

/// Once this many resonances lie within the width of one, more add nothing that can be heard.
const MOST_OVERLAP: f64 = 2.5;
/// Hz at which the crowd begins in a body with no signature modes, over its spacing.
const LOWEST_IN_SPACINGS: f64 = 5.0;
/// The response is worked out at this many points in a semitone, from key 0 up to the last of these keys.
const POINTS: usize = 8;
const KEYS: usize = 200;
/// The partials of a note that count toward its loudness.
const PARTIALS: u32 = 24;

/// A partial's loudness is judged against its neighbours within so many semitones, and the loudest loses no
/// more than so many times what is usual.
const NEIGHBOURHOOD: usize = 9;
const MOST_ABSORBED: f32 = 6.0;

/// How loud a note is through a body.
#[derive(Clone, Debug)]
pub(crate) struct Response {
    /// dB against the bare string, at each point, and the running sum of those.
    levels: Vec<f32>,
    sums: Vec<f32>,
    /// What it does to the power of a sine at each point.
    powers: Vec<f32>,
    /// The points of the instrument's range.
    range: [usize; 2],
}

impl Response {
    fn point(key: f32) -> usize {
        ((key * POINTS as f32 + 0.5) as usize).min(KEYS * POINTS - 1)
    }

    /// dB of the instrument's range as a whole, with every resonance moved up by `shift` semitones.
    pub(crate) fn mean_level(&self, shift: f32) -> f32 {
        let [low, high] = self.range.map(|point| point as f32 - shift * POINTS as f32);
        let sum = |point: f32| {
            let point = point.clamp(0.0, (self.levels.len() - 1) as f32);
            self.sums[point as usize] + point.fract() * self.levels[point as usize]
        };
        (sum(high) - sum(low)) / (high - low)
    }

    /// dB by which a fractional key is then louder than that.
    pub(crate) fn excess(&self, key: f32, shift: f32) -> f32 {
        self.levels[Self::point(key - shift)] - self.mean_level(shift)
    }
}

/// The resonances, at a level that leaves the instrument as loud as its bare strings, and their response.
pub(super) fn draw(design: &Resonances, keys: &RangeInclusive<u8>) -> (Vec<Resonance>, Response) {
    let mut modes: Vec<_> = signature(design).chain(crowd(design)).collect();
    let mean = response(&modes, 0.0, keys).mean_level(0.0);
    let scale = f64::from(gain((-mean).into()));
    modes.iter_mut().for_each(|mode| mode.gains = mode.gains.map(|gain| gain * scale));
    let response = response(&modes, gain(design.direct).into(), keys);
    (modes, response)
}

/// What modal strings lose to the resonances, if they lose anything.
pub(super) fn bridge_loss(design: &Resonances, response: &Response) -> Option<BridgeLoss> {
    let rate = |hertz: f64| {
        let (point, reach) = (Response::point(key_of(hertz) as f32), NEIGHBOURHOOD * POINTS);
        let near =
            &response.powers[point.saturating_sub(reach)..(point + reach).min(KEYS * POINTS)];
        let share = response.powers[point] * near.len() as f32 / near.iter().sum::<f32>();
        design.absorption * SIXTY_DB / 60.0 * f64::from(share.min(MOST_ABSORBED))
    };
    (design.absorption > 0.0).then(|| BridgeLoss::new(rate))
}

/// The lowest modes are long waves, which radiate alike to both sides. Their signs alternate, so that
/// no deep notch lies between two.
fn signature(design: &Resonances) -> impl Iterator<Item = Resonance> {
    design.modes.iter().zip([1.0, -1.0].into_iter().cycle()).map(|(&[hertz, level, q], sign)| {
        Resonance {
            hertz,
            loss_factor: q.recip(),
            feed: Feed::Both,
            gains: [sign * f64::from(gain(level)); 2],
        }
    })
}

/// Resonances at random, whose mean power follows `tone`.
fn crowd(design: &Resonances) -> impl Iterator<Item = Resonance> {
    let (seed, highest) = (Seed::new(design.seed), design.tone[design.tone.len() - 1][0]);
    let gap = |hertz: f64| design.spacing.max(hertz / design.q / MOST_OVERLAP);
    let lowest = design
        .modes
        .iter()
        .map(|mode| mode[0])
        .reduce(f64::max)
        .unwrap_or(LOWEST_IN_SPACINGS * design.spacing);
    let places =
        std::iter::successors(Some(lowest + gap(lowest)), move |&place| Some(place + gap(place)));
    (0..).zip(places.take_while(move |&place| place < highest)).map(move |(number, place)| {
        let seed = seed.fork(number);
        // Neighbouring modes of a real plate keep apart, so each strays only within its own gap.
        let hertz = place + 0.45 * gap(place) * f64::from(seed.uniform(0));
        let loss_factor = (0.3 * f64::from(seed.uniform(1))).exp2() / design.q;
        let peak = f64::from(gain(tone(design, hertz)) * seed.normal(2))
            * (gap(place) / (FRAC_PI_2 * loss_factor * hertz)).sqrt();
        // Both sides hear it with one sign, so nothing cancels in mono.
        let angle = PI / 4.0 * (1.0 - design.width * (0.75 + 0.25 * f64::from(seed.uniform(3))));
        let [near, far] = [angle.cos(), angle.sin()].map(|share| peak * share * 2f64.sqrt());
        match seed.uniform(4) < 0.0 {
            true => Resonance { hertz, loss_factor, feed: Feed::Left, gains: [near, far] },
            false => Resonance { hertz, loss_factor, feed: Feed::Right, gains: [far, near] },
        }
    })
}

/// dB, on a straight line in octaves between the points.
fn tone(design: &Resonances, hertz: f64) -> f64 {
    let above = design.tone.partition_point(|point| point[0] < hertz).min(design.tone.len() - 1);
    let ([low, from], [high, to]) = (design.tone[above.saturating_sub(1)], design.tone[above]);
    if high > low {
        from + (to - from) * ((hertz / low).ln() / (high / low).ln()).min(1.0)
    } else {
        to
    }
}

fn response(modes: &[Resonance], direct: f64, keys: &RangeInclusive<u8>) -> Response {
    let power_at = |point: usize| {
        let (hertz, mut sides) =
            (hertz(point as f64 / POINTS as f64) as f32, [[direct as f32, 0.0]; 2]);
        for mode in modes {
            let ratio = hertz / mode.hertz as f32;
            let (spring, loss) = (1.0 - ratio * ratio, mode.loss_factor as f32 * ratio);
            let share = loss / (spring * spring + loss * loss);
            for ([real, imaginary], gain) in sides.iter_mut().zip(mode.gains) {
                *real += gain as f32 * share * loss;
                *imaginary += gain as f32 * share * spring;
            }
        }
        sides.as_flattened().iter().map(|part| part * part).sum::<f32>() / 2.0
    };
    let powers: Vec<_> = (0..KEYS * POINTS).map(power_at).collect();
    // The force on a bridge is a sawtooth, and drift and vibrato blur each partial over its neighbours.
    let partials =
        (1..=PARTIALS).map(|n| (Response::point(12.0 * (n as f32).log2()), (n as f32).powi(-2)));
    let partials: Vec<_> = partials.collect();
    let whole: f32 = partials.iter().map(|(_, weight)| 3.0 * weight).sum();
    let level = |point: usize| {
        let near = |(step, weight): &(usize, f32)| {
            weight * powers.iter().skip((point + step).saturating_sub(1)).take(3).sum::<f32>()
        };
        10.0 * (partials.iter().map(near).sum::<f32>() / whole).max(1e-6).log10()
    };
    let levels: Vec<_> = (0..powers.len()).map(level).collect();
    let sums =
        levels.iter().scan(0.0, |sum, level| Some(std::mem::replace(sum, *sum + level))).collect();
    Response {
        levels,
        sums,
        powers,
        range: [keys.start(), keys.end()].map(|&key| usize::from(key) * POINTS),
    }
}
