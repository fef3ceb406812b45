//! Chance variations of a sound, which stay close to the one that they began from.

use crate::instrument::{Param, Settings};
use crate::physics::Seed;

/// The share of its travel by which a control may stray to either side. Those that set a level, a pitch or
/// a way of playing have none, and the bow's stay where a note still speaks.
pub(super) fn reach(param: Param) -> Option<f32> {
    use Param::*;

    Some(match param {
        BowSpeed | BowPosition => 0.04,
        MassRatioBowed | MassRatioPlucked | MassRatioHammered | MassRatioSympathetic => 0.04,
        BowPressure => 0.05,
        PlateStiffness => 0.07,
        HammerTime | StrikePosition | Decay => 0.1,
        Rattle | Buzz | VibratoRate => 0.12,
        Brightness | Humanise | VibratoDepth => 0.2,
        _ if (Macro1..=Macro8).contains(&param) => 0.11,
        _ => return None,
    })
}

#[derive(Default)]
pub(super) struct Variation {
    /// The travel that each control is varied about, so that no number of variations wanders off.
    centres: Vec<(Param, f32)>,
    count: u32,
}

impl Variation {
    /// Forgets the sound that was being varied.
    pub(super) fn start_over(&mut self) {
        self.centres.clear();
    }

    /// New values for those of `params` that may be varied.
    pub(super) fn next(
        &mut self,
        params: &[Param],
        settings: &Settings,
        seed: u32,
    ) -> Vec<(Param, f32)> {
        self.count = self.count.wrapping_add(1);
        let seed = Seed::new(seed).fork(self.count);
        let vary = |&param: &Param| {
            let (reach, travel) = (reach(param)?, param.travel(settings[param]));
            // What has been turned right down, such as Humanise or Buzz, is meant to be off.
            let travel = Some(travel).filter(|travel| *travel > 0.0)?;
            // A control that has been turned further away since is varied about its new place.
            self.centres.retain(|&(own, at)| own != param || (at - travel).abs() < 1.01 * reach);
            let known = self.centres.iter().find(|(own, _)| *own == param).map(|&(_, at)| at);
            self.centres.extend(known.is_none().then_some((param, travel)));
            let centre = known.unwrap_or(travel);
            let [low, high] = [centre - reach, centre + reach].map(|end| end.clamp(0.0, 1.0));
            let share = 0.5 + 0.5 * seed.uniform(param as u32);
            Some((param, param.at_travel(low + share * (high - low))))
        };
        params.iter().filter_map(vary).collect()
    }
}
