//! One hair of a bow: Willemsen et al.'s equation 3.

use super::port::Port;
use crate::physics::interaction::BowParams;

#[derive(Debug)]
pub(super) struct Hair {
    pub(super) port: Port,
    pub(super) params: BowParams,
    /// The sliding speed at the last step, over the grip.
    pub(super) slip: f64,
}

impl Hair {
    /// By Newton's method from the last sliding speed, bisecting if it strays.
    pub(super) fn act(&mut self, field: &mut [f64]) {
        let BowParams { law, speed, force, grip, .. } = self.params;
        let [speed, force, grip] = [speed, force, grip].map(f64::from);
        let hold = self.port.give() * force / grip;
        let free = ((self.port.read(field) + self.port.before) / 2.0 - speed) / grip;
        let (mut low, mut high) = (free.min(0.0), free.max(0.0));
        let mut z = self.slip.clamp(low, high);
        for _ in 0..60 {
            let friction = law.curve(z);
            let excess = z + hold * friction - free;
            if excess.abs() < 1e-9 {
                break;
            }
            (low, high) = if excess > 0.0 { (low, z) } else { (z, high) };
            let slope = 1.0 + hold * (law.curve(z + 1e-7) - friction) / 1e-7;
            let next = z - excess / slope.max(0.25);
            z = if (low..=high).contains(&next) { next } else { low.midpoint(high) };
        }
        self.port.push(field, -force * law.curve(z));
        self.slip = z;
    }
}
