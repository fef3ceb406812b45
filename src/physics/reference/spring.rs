//! Springs: Willemsen et al.'s equations 10 and 19 to 22.

use super::port::Port;
use crate::physics::body::Body;
use crate::physics::interaction::{BLEND, SpringDesign, SpringState};

#[derive(Debug)]
pub(super) struct Spring {
    pub(super) ends: [Port; 2],
    design: SpringDesign,
    /// η now and a step ago.
    extension: [f64; 2],
}

impl Spring {
    pub(super) fn new(SpringState { design, extension }: SpringState, bodies: &[Body]) -> Self {
        let ends = design.ends.map(|(body, place)| Port::new(bodies[body].port(place)));
        Self { ends, design, extension }
    }

    /// F = −(ω₀² + ω₁⁴η²)(η⁺ + η⁻)/2 − 2σ×(η⁺ − η⁻)/2, as a constant plus a slope times the far
    /// end's mean velocity.
    fn force(&self, field: &[f64], crowding: f64) -> [f64; 2] {
        let (SpringDesign { stiffness, cubic, damping, lever, .. }, [now, before]) =
            (self.design, self.extension);
        let stiffness = f64::from(stiffness) + f64::from(cubic) * now * now;
        let resistance = stiffness + f64::from(damping);
        [
            -(stiffness * before + resistance * self.ends[0].velocity(field)),
            resistance * f64::from(lever),
        ]
        .map(|term| term / (1.0 + resistance * crowding * self.ends[0].give()))
    }

    /// Solves springs that share their far end, for their forces and that end's mean velocity.
    pub(super) fn pull_together(springs: &mut [Self], field: &mut [f64]) {
        let Some(&Self { ends: [near, far], .. }) = springs.first() else { return };
        let crowding = near.crowding(&far);
        let (mut constant, mut slope) = (0.0, 0.0);
        for spring in &*springs {
            let (lever, force) = (f64::from(spring.design.lever), spring.force(field, crowding));
            (constant, slope) = (constant + lever * force[0], slope + lever * force[1]);
        }
        let far_give = crowding * far.give();
        let far_mean = (far.velocity(field) - far_give * constant) / (1.0 + far_give * slope);
        for spring in springs {
            let (near, [constant, slope]) = (spring.ends[0], spring.force(field, crowding));
            let force = constant + slope * far_mean;
            let near_mean = near.velocity(field) + crowding * near.give() * force;
            spring.stretch(near_mean - f64::from(spring.design.lever) * far_mean);
            near.push(field, force);
        }
        far.push(field, -(constant + slope * far_mean));
    }

    fn stretch(&mut self, velocity: f64) {
        let (SpringDesign { stiffness, cubic, creep, .. }, [now, before]) =
            (self.design, self.extension);
        let next = (before + 2.0 * velocity) * f64::from(1.0 - 2.0 * creep);
        let is_blended = creep > 0.0 && next * now * f64::from(cubic) < f64::from(stiffness);
        let blend = if is_blended { (next - now) * f64::from(BLEND) } else { 0.0 };
        self.extension = [next - blend, now + blend];
    }

    #[cfg(test)]
    pub(super) fn energy(&self) -> f64 {
        let [now, before] = self.extension;
        let linear = f64::from(self.design.stiffness) * (now * now + before * before);
        (linear + f64::from(self.design.cubic) * (now * before).powi(2)) / 4.0
    }
}
