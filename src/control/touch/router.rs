//! Gives each finger a job by where it lands, and works out the strokes that the fingers make.

use std::sync::Arc;

use super::stroke::{self, Held, MOST_HELD, Stroke};
use crate::instrument::morph_map::{MorphMap, Station, Technique, Zone};

/// How far into the next string's band a sliding finger must go, so that one resting on the line
/// does not chatter between two.
const HYSTERESIS_BANDS: f32 = 0.15;

/// One finger on a Morph, in one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Touch {
    /// Unlike the device's ids, never reused.
    pub number: u64,
    /// From 0 to 1, from the top left corner, the top being the edge with the LEDs.
    pub at: [f32; 2],
    pub mm_per_second: [f32; 2],
    pub grams: f32,
    /// It came down in this frame.
    pub lands: bool,
}

impl Touch {
    /// Its x, y and force as a mapping sees them, from 0 to 1.
    pub fn axes(&self, sensitivity: f32) -> [f32; 3] {
        [self.at[0], self.at[1], stroke::force_level(self.grams * sensitivity)]
    }
}

/// A finger keeps the zone it landed in. It keeps its band too, unless it strums or is on a wheel.
#[derive(Clone, Copy)]
pub(super) struct Finger {
    pub station: Station,
    pub zone: usize,
    pub band: usize,
    /// With its force scaled by the sensitivity.
    pub touch: Touch,
    /// It came to a string that already had a bow.
    is_stop: bool,
}

/// What a held stroke belongs to: a band, and on a surface one finger in it.
#[derive(Clone, Copy, PartialEq)]
struct Owner {
    station: Station,
    zone: usize,
    band: usize,
    finger: Option<u64>,
}

#[derive(Default)]
pub(crate) struct TouchRouter {
    map: Arc<MorphMap>,
    pub(super) fingers: Vec<Finger>,
    slots: [Option<Owner>; MOST_HELD],
}

impl TouchRouter {
    pub fn new(map: Arc<MorphMap>) -> Self {
        Self { map, ..Self::default() }
    }

    pub fn map(&self) -> &Arc<MorphMap> {
        &self.map
    }

    /// Takes all the touches now on one Morph, oldest first, and reports the taps among them.
    pub fn route(
        &mut self,
        station: Station,
        touches: &[Touch],
        sensitivity: f32,
        tap: &mut impl FnMut(Stroke),
    ) {
        let is_down = |finger: &Finger| touches.iter().any(|t| t.number == finger.touch.number);
        self.fingers.retain(|finger| finger.station != station || is_down(finger));
        let zones = self.map.zones(station);
        for touch in touches {
            let touch = Touch { grams: touch.grams * sensitivity, ..*touch };
            let is_this = |f: &&mut Finger| f.station == station && f.touch.number == touch.number;
            if let Some(finger) = self.fingers.iter_mut().find(is_this) {
                finger.touch = touch;
                finger.slide(&zones[finger.zone], tap);
            } else if let Some(index) = zones.iter().position(|zone| zone.contains(touch.at)) {
                let zone = &zones[index];
                let band = zone.band(touch.at);
                let mut finger = Finger { station, zone: index, band, touch, is_stop: false };
                finger.is_stop = zone.action == Technique::Bow
                    && !zone.targets[band].is_surface
                    && self.fingers.iter().any(|f| !f.is_stop && f.shares_band_with(&finger));
                if touch.lands && zone.action.is_tap() {
                    tap(finger.tap(zone));
                }
                self.fingers.push(finger);
            }
        }
    }

    /// The strokes being held now. Fingers beyond the limit wait for a slot.
    pub fn held(&mut self) -> Held {
        let owners = self.fingers.iter().filter_map(|finger| {
            let Finger { station, zone, band, touch, .. } = *finger;
            let its_zone = &self.map.zones(station)[zone];
            let finger = its_zone.targets[band].is_surface.then_some(touch.number);
            (!its_zone.action.is_tap()).then_some(Owner { station, zone, band, finger })
        });
        let owners: Vec<Owner> = owners.collect();
        let earlier = self.slots;
        for slot in &mut self.slots {
            slot.take_if(|owner| !owners.contains(owner));
        }
        for owner in owners {
            // A slot rests for a frame, or a new bow on a surface would pass for the old one moving.
            let free = (0..MOST_HELD).find(|&s| earlier[s].is_none() && self.slots[s].is_none());
            if let Some(slot) = free.filter(|_| !self.slots.contains(&Some(owner))) {
                self.slots[slot] = Some(owner);
            }
        }
        self.slots.map(|owner| owner.map(|owner| self.stroke(owner)))
    }

    fn stroke(&self, owner: Owner) -> Stroke {
        let zone = &self.map.zones(owner.station)[owner.zone];
        let target = &zone.targets[owner.band];
        let mut stroke = Stroke::new(zone.action, zone.action == Technique::Bow, target);
        let fingers = self.fingers.iter().filter(|finger| {
            (finger.station, finger.zone, finger.band) == (owner.station, owner.zone, owner.band)
                && owner.finger.is_none_or(|number| number == finger.touch.number)
        });
        for finger in fingers {
            if finger.is_stop {
                let semitones = zone.semitones * zone.along(finger.touch.at);
                stroke.stop = stroke.stop.max(stroke::stop_of(semitones));
            } else {
                stroke.pressure = stroke.pressure.max(stroke::pressure_of(finger.touch.grams));
                if zone.action == Technique::Bow {
                    stroke.cross = stroke::speed_of(zone.across(finger.touch.mm_per_second));
                    finger.place(zone, &mut stroke);
                }
            }
        }
        if zone.action == Technique::Wheel {
            stroke.pressure = stroke::pressure_of(self.mean_wheel_grams());
        }
        stroke
    }

    fn mean_wheel_grams(&self) -> f32 {
        let is_on_wheel =
            |f: &&Finger| self.map.zones(f.station)[f.zone].action == Technique::Wheel;
        let on_wheel = self.fingers.iter().filter(is_on_wheel);
        on_wheel.clone().map(|finger| finger.touch.grams).sum::<f32>() / on_wheel.count() as f32
    }
}

impl Finger {
    fn shares_band_with(&self, other: &Self) -> bool {
        (self.station, self.zone, self.band) == (other.station, other.zone, other.band)
    }

    /// Follows the finger from band to band. A strum plucks every string it passes, however fast.
    fn slide(&mut self, zone: &Zone, tap: &mut impl FnMut(Stroke)) {
        let from_middle = (zone.bands_in(self.touch.at) - (self.band as f32 + 0.5)).abs();
        if !matches!(zone.action, Technique::Strum | Technique::Wheel)
            || from_middle < 0.5 + HYSTERESIS_BANDS
        {
            return;
        }
        let goal = zone.band(self.touch.at);
        while self.band != goal {
            self.band = if goal > self.band { self.band + 1 } else { self.band - 1 };
            if zone.action == Technique::Strum {
                tap(self.tap(zone));
            }
        }
    }

    fn tap(&self, zone: &Zone) -> Stroke {
        let target = &zone.targets[self.band];
        let is_placed = target.is_surface || zone.position.is_some();
        let mut stroke = Stroke::new(zone.action, is_placed, target);
        stroke.pressure = stroke::pressure_of(self.touch.grams);
        self.place(zone, &mut stroke);
        stroke
    }

    fn place(&self, zone: &Zone, stroke: &mut Stroke) {
        if zone.targets[self.band].is_surface {
            [stroke.position, stroke.cross] =
                zone.within_band(self.band, self.touch.at).map(stroke::to_byte);
        } else if let Some([first, last]) = zone.position {
            stroke.position =
                stroke::position_of(first + (last - first) * zone.along(self.touch.at));
        }
    }
}
