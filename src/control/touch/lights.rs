//! What the strip of LEDs along a Morph's top edge shows.

use super::router::TouchRouter;
use crate::instrument::morph_map::{Station, Zone};

const MARK_LEVEL: f32 = 0.25;
const FINGER_LEVEL: f32 = 1.0;

impl TouchRouter {
    /// Each LED's level from the left, from 0 to 1: dim where one string's band gives way to the
    /// next, and bright above each finger.
    pub fn lights(&self, station: Station, count: usize) -> Vec<f32> {
        let mut levels = vec![0.0; count];
        let mut light = |x: f32, level: f32| {
            // The margin keeps a line that falls exactly between two LEDs on the same side always.
            let led = ((x * count as f32 + 1e-3) as usize).min(count.saturating_sub(1));
            if let Some(led) = levels.get_mut(led) {
                *led = level;
            }
        };
        for zone in self.map().zones(station).iter().filter(|zone| zone.order.axis() == 0) {
            marks(zone, count).for_each(|x| light(x, MARK_LEVEL));
        }
        for finger in self.fingers.iter().filter(|finger| finger.station == station) {
            light(finger.touch.at[0], FINGER_LEVEL);
        }
        levels
    }
}

/// Where the lines between bands are. With too many to tell apart, the Cs are marked, as on a harp.
fn marks(zone: &Zone, leds: usize) -> impl Iterator<Item = f32> {
    let is_crowded = zone.targets.len() * 2 > leds;
    zone.targets.iter().enumerate().filter_map(move |(band, target)| match is_crowded {
        true => (target.key % 12 == 0).then(|| zone.coordinate(band as f32 + 0.5)),
        false => (band > 0).then(|| zone.coordinate(band as f32)),
    })
}
