//! The energy that the scheme conserves, for tests.

use super::body::{Body, Shape};
use super::network::{Network, State};

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Kinetic energy, plus the potential between this step's displacement and the next one's, less
/// what σ₁ takes by acting half a step late. Per unit of node mass.
fn of_body(body: &Body, field: &[f64]) -> f64 {
    let (v, u) = field[body.region()].split_at(body.region().len() / 2);
    match &body.shape {
        Shape::String(string) => {
            // The first moving node follows its mirror image and the bridge.
            const FIRST: usize = 2;
            let (last, (end_gain, end_spring)) = (string.nodes() + 1, string.last_node());
            let padded =
                |values: &[f64]| [&[values[0], 0.0], &values[..=last - FIRST], &[0.0; 2]].concat();
            let (v, now) = (padded(v), padded(u));
            let next: Vec<_> = now.iter().zip(&v).map(|(u, v)| u + v).collect();
            let slopes = |u: &[f64]| u[1..].windows(2).map(|w| w[1] - w[0]).collect::<Vec<_>>();
            let curves =
                |u: &[f64]| u.windows(3).map(|w| w[0] - 2.0 * w[1] + w[2]).collect::<Vec<_>>();
            let bending = dot(&curves(&now), &curves(&next)) - 2.0 * now[FIRST] * next[FIRST];
            let finger = end_spring * now[last] * next[last];
            let kinetic: f64 = dot(&v[FIRST..last], &v[FIRST..last]) + v[last] * v[last] / end_gain;
            let potential = f64::from(string.tension) * dot(&slopes(&now), &slopes(&next))
                + f64::from(string.stiffness) * bending
                + finger;
            (kinetic + potential) / 2.0
                - f64::from(string.treble_loss) * dot(&slopes(&v), &slopes(&v)) / 4.0
        }
        Shape::Grid(grid) => {
            let springs = grid.springs();
            let force = |of: &[f64], tension: f32, stiffness: f32| {
                let w: Vec<_> = of.iter().map(|value| value * f64::from(tension)).collect();
                let mut force = vec![0.0; of.len()];
                grid.plain_force(
                    of,
                    &w,
                    stiffness.into(),
                    &mut [(); 3].map(|()| force.clone()),
                    &mut force,
                );
                force
            };
            let next: Vec<_> = u.iter().zip(v).map(|(u, v)| u + v).collect();
            let potential = f64::from(springs.ground) * dot(u, &next)
                - dot(&force(u, springs.tension, springs.stiffness), &next);
            (dot(v, v) + potential) / 2.0 + dot(&force(v, grid.treble_loss, 0.0), v) / 4.0
        }
    }
}

impl Network {
    /// Of the bodies, the springs and the contacts together.
    pub(crate) fn energy(&self) -> f64 {
        let rig = &self.rig;
        let field = match &self.state {
            State::Vector(_, field) => field.iter().map(|&value| value.into()).collect(),
            State::Scalar(reference) => reference.field.clone(),
        };
        let mut energy: f64 = rig
            .bodies
            .iter()
            .map(|body| of_body(body, &field) / f64::from(body.lightness() * (1.0 + body.loss())))
            .sum();
        for (index, rank) in rig.springs.ranks.iter().enumerate() {
            for lane in 0..rank.count {
                let [now, before] = match &self.state {
                    State::Vector(..) => rank.extension.map(|lanes| f64::from(lanes[lane])),
                    State::Scalar(reference) => reference.extensions[index][lane],
                };
                energy += f64::from(rank.stiffness[lane]) * (now * now + before * before) / 4.0;
                energy += f64::from(rank.cubic[lane]) * (now * before).powi(2) / 4.0;
            }
        }
        for contact in rig.contacts.iter().filter(|contact| contact.stiffness > 0.0) {
            let [stiffness, depth, preload] =
                [contact.stiffness.into(), contact.depth, contact.preload()];
            energy += stiffness * depth.max(0.0).powi(2) / 2.0 - preload * depth
                + preload * preload / stiffness / 2.0;
        }
        energy
    }
}
