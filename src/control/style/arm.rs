//! The right arm: the shape of a stroke of the bow, and how one stroke, pluck or blow differs from the next.

use std::f32::consts::LN_10;

use super::nuance::{Entry, Habits, Nuance, Scene};
use crate::control::curves::{gain, smooth};
use crate::control::technique::style::arm::*;
use crate::physics::{Direction, Seed, StrikeParams};

impl Habits {
    pub(super) fn arm(&mut self, scene: Scene) -> Nuance {
        let (age, leisure) = (self.age(scene.now), self.leisure());
        let swell = scene.humanise() * scene.style.swell;
        let variation = scene.humanise() * scene.style.variation;
        // Each part differs from note to note, and wanders within one.
        let varied = |curve: u32, own: f32, [by_note, within]: [f32; 2]| {
            let wander = scene.wander(curve, SLOW) + 0.5 * scene.wander(curve + 1, QUICK);
            variation * (by_note * own + within * wander)
        };
        let is_touch = scene.expression.is_none();
        let [dynamic, force] = [(40, DYNAMIC), (42, FORCE)]
            .map(|(curve, it)| varied(curve, self.seed.normal(curve), it));
        let distance = varied(44, self.lane, DISTANCE);

        let accent = scene
            .expression
            .map_or(0.0, |it| ((it.attack - ACCENT[0]) / (ACCENT[1] - ACCENT[0])).clamp(0.0, 1.0));
        let (depth, rise) = (
            DIPS[self.entry as usize] * (HURRIED_DIP + (1.0 - HURRIED_DIP) * leisure),
            RISE[0] + (RISE[1] - RISE[0]) * leisure,
        );
        let rise =
            rise * (1.0 - 0.7 * accent) * (RISE_BY_NOTE * variation * self.seed.normal(3)).exp2();
        // A note is fullest part of the way through the length that the player expects, and then eases off.
        let along = age / (PEAK * self.pace);
        let arch = ARCH
            * leisure
            * ((along * (1.0 - along).exp()).max(if along > 1.0 { SUSTAIN } else { 0.0 })
                - SUSTAIN);
        let shape = swell * (arch - depth * (-age / rise).exp()) + dynamic;
        if self.is_new && self.entry != Entry::Slur {
            self.shape = shape;
        }
        smooth(&mut self.shape, shape, SHAPE_TIME);
        let share = if is_touch { UNDER_A_TOUCH } else { 1.0 };
        Nuance {
            dynamic: self.owns_dynamic * self.shape,
            growth: self.owns_dynamic * swell * depth * (-age / rise).exp() / rise * LN_10 / 20.0,
            force: share * force,
            distance: if scene.expression.is_some_and(|it| it.slide == 0.0) {
                distance
            } else {
                0.0
            },
            ..Nuance::default()
        }
    }
}

/// A pluck or a blow as a hand would land it. `variation` is 1 for a usual player.
pub(in crate::control) fn vary_strike(strike: &mut StrikeParams, variation: f32, seed: Seed) {
    if variation == 0.0 {
        return;
    }
    let [strength, place, time] =
        [0, 1, 2].map(|part| variation * STRIKE[part] * seed.normal(50 + part as u32));
    strike.strength *= gain(strength);
    strike.time *= time.exp2();
    strike.place.direction = Direction::at_angle(
        strike.place.direction.angle() * (1.0 + variation * STRIKE_ANGLE * seed.normal(54)),
    );
    let [x, y, ..] = &mut strike.place.at;
    *x = (*x + place * x.min(1.0 - *x)).clamp(0.01, 0.99);
    *y = (*y + variation * STRIKE[1] * seed.normal(53) * y.min(1.0 - *y)).clamp(0.01, 0.99);
}
