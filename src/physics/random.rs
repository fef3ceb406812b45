//! Random numbers that are plain functions of a seed, so that a render repeats exactly, however it is
//! cut into blocks.

/// A source of random numbers. Each `fork` of it is independent of the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Seed(u32);

impl Seed {
    pub(crate) fn new(number: u32) -> Self {
        Self(0x2545_f491).fork(number)
    }

    /// An avalanche of multiplications and shifts, as in MurmurHash's last step.
    pub(crate) fn fork(self, number: u32) -> Self {
        let mut bits = self.0 ^ number.wrapping_mul(0x9e37_79b9);
        for factor in [0x85eb_ca6b_u32, 0xc2b2_ae35] {
            bits = (bits ^ bits >> 15).wrapping_mul(factor);
        }
        Self(bits ^ bits >> 16)
    }

    /// Evenly spread from -1 to 1.
    pub(crate) fn uniform(self, number: u32) -> f32 {
        self.fork(number).0 as i32 as f32 / i32::MAX as f32
    }

    /// Nearly normal, with an RMS of 1, and never beyond 3.
    pub(crate) fn normal(self, number: u32) -> f32 {
        (0..3).map(|term| self.fork(number).uniform(term)).sum()
    }

    /// A smooth curve with an RMS of 1, which takes a new value at each whole `place`.
    pub(crate) fn wander(self, place: f64) -> f32 {
        self.between(place, |point| point as u32)
    }

    /// As `wander`, around a circle with so many points, at an angle in turns.
    pub(crate) fn around(self, angle: f32, points: u32) -> f32 {
        self.between(f64::from(angle) * f64::from(points), |point| point as u32 % points)
    }

    fn between(self, place: f64, name: impl Fn(u64) -> u32) -> f32 {
        let point = place as u64;
        let (past, [from, to]) =
            ((place - point as f64) as f32, [0, 1].map(|next| self.uniform(name(point + next))));
        2.0 * (from + (to - from) * past * past * (3.0 - 2.0 * past))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_have_no_bias_and_unit_power_and_forks_are_unrelated() {
        let [a, b] = [0, 1].map(Seed::new);
        let mean = |value: &dyn Fn(u32) -> f32| (0..40_000).map(value).sum::<f32>() / 40_000.0;
        let wander = |seed: Seed, step: u32| seed.wander(0.37 * f64::from(step));
        assert!(mean(&|step| wander(a, step)).abs() < 0.03);
        assert!((mean(&|step| wander(a, step).powi(2)) - 1.0).abs() < 0.05);
        assert!((mean(&|step| a.normal(step).powi(2)) - 1.0).abs() < 0.05);
        assert!(mean(&|step| wander(a, step) * wander(b, step)).abs() < 0.03);
        assert!((a.around(0.0, 7) - a.around(0.9999, 7)).abs() < 1e-3);
    }
}
