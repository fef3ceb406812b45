//! Follows contacts from frame to frame as touches, mending what lost frames leave out.

use super::frame::{Contact, Frame, Phase, Sensor};
use crate::control::Touch;

/// Time constant of a finger's measured speed. Positions jitter by a tenth of a millimetre, which
/// between two frames would shake the bow.
const SPEED_SMOOTHING_SECONDS: f32 = 0.02;

struct Tracked {
    contact: Contact,
    touch: Touch,
    has_speed: bool,
}

#[derive(Default)]
pub(super) struct Tracker {
    tracked: Vec<Tracked>,
    last_microseconds: Option<u32>,
    touches_begun: u64,
}

impl Tracker {
    /// The touches that are down in this frame, oldest first.
    ///
    /// Every frame lists every contact, so one that is missing has ended, whether or not its End
    /// arrived. A Start always begins a new touch, even on a live id, and so does any contact whose
    /// Start was lost.
    pub fn track(&mut self, frame: &Frame, sensor: &Sensor) -> Vec<Touch> {
        let elapsed = self.last_microseconds.replace(frame.microseconds);
        let elapsed = elapsed.map(|last| frame.microseconds.wrapping_sub(last) as f32 * 1e-6);
        let mut earlier = std::mem::take(&mut self.tracked);
        earlier.retain(|tracked| tracked.contact.phase != Phase::End);
        for &contact in &frame.contacts {
            let at = [0, 1].map(|axis| (contact.at_mm[axis] / sensor.size_mm[axis]).min(1.0));
            let known = earlier.iter().position(|tracked| tracked.contact.id == contact.id);
            match (known.map(|index| earlier.swap_remove(index)), contact.phase) {
                (Some(_), Phase::End) => {}
                (Some(mut tracked), Phase::Move) => {
                    tracked.measure_speed(contact, elapsed.unwrap_or(0.0));
                    tracked.touch =
                        Touch { at, grams: contact.grams, lands: false, ..tracked.touch };
                    self.tracked.push(Tracked { contact, ..tracked });
                }
                // An End alone is a tap that fell in a lost frame. It is down for this frame only.
                (_, phase) => {
                    self.touches_begun += 1;
                    let touch = Touch {
                        number: self.touches_begun,
                        at,
                        mm_per_second: [0.0; 2],
                        grams: contact.grams,
                        // A finger that was resting before scanning began strikes nothing.
                        lands: phase == Phase::Start || elapsed.is_some(),
                    };
                    self.tracked.push(Tracked { contact, touch, has_speed: false });
                }
            }
        }
        self.tracked.sort_by_key(|tracked| tracked.touch.number);
        self.tracked.iter().map(|tracked| tracked.touch).collect()
    }
}

impl Tracked {
    fn measure_speed(&mut self, now: Contact, seconds: f32) {
        if seconds <= 0.0 {
            return;
        }
        let weight =
            if self.has_speed { 1.0 - (-seconds / SPEED_SMOOTHING_SECONDS).exp() } else { 1.0 };
        for (axis, speed) in self.touch.mm_per_second.iter_mut().enumerate() {
            *speed += weight * ((now.at_mm[axis] - self.contact.at_mm[axis]) / seconds - *speed);
        }
        self.has_speed = true;
    }
}
