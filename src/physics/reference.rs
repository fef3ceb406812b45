//! A plain scalar solver in double precision, written straight from the equations. Tests check the
//! vector solver against it, and benchmarks measure against it; nothing plays through it.
//!
//! Strikes, contacts, dampers and drives have only scalar code, which the two solvers share.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::body::Shape;
use super::bow::BowRank;
use super::connection::{SpringRank, Springs};
use super::grid::Grid;
use super::point::Point;
use super::points::{LANES, Lanes};
use super::rig::Rig;
use super::string::StiffString;

#[derive(Debug)]
pub(super) struct Reference {
    /// Laid out as the vector solver's is.
    pub(super) field: Vec<f64>,
    /// Each spring's η now and a step ago, by rank and lane.
    pub(super) extensions: Vec<[[f64; 2]; LANES]>,
    /// For each end of each spring, minus half of the kick; and for each bow, the velocity before it.
    lags: Vec<[f64; 2]>,
    bowed: Vec<f64>,
    stress: Vec<f64>,
    force: Vec<f64>,
    moments: [Vec<f64>; 3],
}

fn read(point: &Point, field: &[f64]) -> f64 {
    point
        .nodes()
        .iter()
        .zip(point.weights)
        .map(|(&node, weight)| field[node] * f64::from(weight))
        .sum()
}

fn admittance(point: &Point) -> f64 {
    f64::from(point.lightness)
        * point.weights.iter().map(|&weight| f64::from(weight).powi(2)).sum::<f64>()
}

fn push(point: &Point, field: &mut [f64], force: f64) {
    for (node, weight) in point.nodes().into_iter().zip(point.weights) {
        field[node] += f64::from(weight) * f64::from(point.lightness) * force;
    }
}

/// The velocity of both ends of every spring, by rank and lane.
fn end_velocities<'a>(rig: &'a Rig, field: &'a [f64]) -> impl Iterator<Item = [f64; 2]> + 'a {
    let ends = move |rank: &SpringRank, lane: usize| match lane < rank.count {
        true => [0, 1].map(|end| read(&rank.ends[end].point(lane), field)),
        false => [0.0; 2],
    };
    rig.springs.ranks.iter().flat_map(move |rank| (0..LANES).map(move |lane| ends(rank, lane)))
}

impl Reference {
    pub(super) fn new(size: usize, rig: &Rig) -> Self {
        let zeros = || vec![0.0; size];
        Self {
            field: vec![0.0; size],
            extensions: vec![[[0.0; 2]; LANES]; rig.springs.ranks.len()],
            lags: Vec::new(),
            bowed: Vec::new(),
            stress: zeros(),
            force: zeros(),
            moments: [zeros(), zeros(), zeros()],
        }
    }

    pub(super) fn rest(&mut self, rig: &Rig) {
        if rig.sleep.awake.is_empty() {
            self.extensions.fill(Default::default());
        }
    }

    pub(super) fn run(&mut self, rig: &mut Rig, input: &[f32], output: &mut [[f32; 2]]) {
        dispatch!(Level::baseline(), simd => self.run_with(simd, rig, input, output));
    }

    /// The vectors are only for the bows' controls, which both solvers share.
    #[inline(never)]
    fn run_with<S: Simd>(
        &mut self,
        simd: S,
        rig: &mut Rig,
        input: &[f32],
        output: &mut [[f32; 2]],
    ) {
        for (step, frame) in output.iter_mut().enumerate() {
            rig.springs.ranks.iter_mut().for_each(SpringRank::glide);
            self.lags.clear();
            self.lags.extend(end_velocities(rig, &self.field));
            self.bowed.clear();
            for rank in &rig.bows.ranks {
                self.bowed.extend(
                    (0..rank.count).map(|lane| read(&rank.points.point(lane), &self.field)),
                );
            }
            rig.mark_ports(&self.field);

            for &index in &rig.sleep.awake {
                match &mut rig.bodies[index].shape {
                    Shape::String(string) => self.advance_string(string),
                    Shape::Grid(grid) => self.advance_grid(grid),
                }
            }
            if !rig.bows.ranks.is_empty() {
                rig.bows.shake(simd);
                let (random, mut bowed) = (rig.bows.random(simd), self.bowed.iter());
                for rank in &mut rig.bows.ranks {
                    let (forces, mut slips) = (rank.next_force(simd, random), Lanes::default());
                    for (lane, &before) in (0..rank.count).zip(&mut bowed) {
                        slips[lane] = rub(rank, lane, before, forces[lane].into(), &mut self.field);
                    }
                    rank.note_slip(simd, slips.get(simd));
                }
            }
            rig.excite(&mut self.field, input.get(step).copied().unwrap_or(0.0));

            for (lags, after) in self.lags.iter_mut().zip(end_velocities(rig, &self.field)) {
                *lags = [0, 1].map(|end| (lags[end] - after[end]) / 2.0);
            }
            self.pull(&rig.springs);
            rig.restrain(&mut self.field);
            *frame = self.listen(rig);
            rig.glide(simd, &mut self.field);
        }
    }

    /// The springs on each hub together, and then the others one by one.
    fn pull(&mut self, springs: &Springs) {
        let members = |ranks: Range<usize>| {
            ranks.flat_map(|rank| (0..springs.ranks[rank].count).map(move |lane| (rank, lane)))
        };
        for hub in &springs.hubs {
            self.pull_together(springs, members(hub.ranks.clone()));
        }
        for member in members(springs.first_single..springs.ranks.len()) {
            self.pull_together(springs, std::iter::once(member));
        }
    }

    /// Equations 10 and 19 to 22, for springs that share their far end:
    /// F = −(ω₀² + ω₁⁴η²)(η⁺ + η⁻)/2 − 2σ×(η⁺ − η⁻)/2, solved for F and that end's mean velocity.
    fn pull_together(
        &mut self,
        springs: &Springs,
        members: impl Iterator<Item = (usize, usize)> + Clone,
    ) {
        let Some((rank, lane)) = members.clone().next() else { return };
        let [near, far] = [0, 1].map(|end| springs.ranks[rank].ends[end].point(lane));
        let crowding = if near.overlaps(&far) { 2.0 } else { 1.0 };
        let far_free = read(&far, &self.field) + self.lags[rank * LANES + lane][1];
        // A spring's free velocity, its give, and its force as a constant plus a slope times the
        // far end's mean velocity.
        let terms = |this: &Self, (index, lane): (usize, usize)| {
            let (rank, [now, before]) = (&springs.ranks[index], this.extensions[index][lane]);
            let near = rank.ends[0].point(lane);
            let (free, give) = (
                read(&near, &this.field) + this.lags[index * LANES + lane][0],
                crowding * admittance(&near) / 2.0,
            );
            let stiffness =
                f64::from(rank.stiffness[lane]) + f64::from(rank.cubic[lane]) * now * now;
            let resistance = stiffness + f64::from(rank.damping[lane]);
            let force = [
                -(stiffness * before + resistance * free),
                resistance * f64::from(rank.lever[lane]),
            ];
            (free, give, force.map(|term| term / (1.0 + resistance * give)))
        };
        let mut sums = [0.0; 2];
        for (index, lane) in members.clone() {
            let (lever, (.., force)) =
                (f64::from(springs.ranks[index].lever[lane]), terms(self, (index, lane)));
            sums = [sums[0] + lever * force[0], sums[1] + lever * force[1]];
        }
        let far_give = crowding * admittance(&far) / 2.0;
        let far_mean = (far_free - far_give * sums[0]) / (1.0 + far_give * sums[1]);
        for (index, lane) in members {
            let (rank, [now, before]) = (&springs.ranks[index], self.extensions[index][lane]);
            let (free, give, [constant, slope]) = terms(self, (index, lane));
            let force = constant + slope * far_mean;
            let velocity = free + give * force - f64::from(rank.lever[lane]) * far_mean;
            let next = (before + 2.0 * velocity) * f64::from(rank.memory[lane]);
            let is_soft =
                next * now * f64::from(rank.cubic[lane]) < f64::from(rank.stiffness[lane]);
            let blend = if is_soft { (next - now) * f64::from(rank.blend[lane]) } else { 0.0 };
            self.extensions[index][lane] = [next - blend, now + blend];
            push(&rank.ends[0].point(lane), &mut self.field, force);
        }
        push(&far, &mut self.field, -(sums[0] + sums[1] * far_mean));
    }

    /// Equation 1, with centred differences in space.
    fn advance_string(&mut self, string: &StiffString) {
        let (nodes, sigma) = (string.nodes(), f64::from(string.loss));
        let [tension, stiffness, viscous] =
            [string.tension, string.stiffness, string.treble_loss].map(f64::from);
        let (velocity, displacement) = self.field[string.start..].split_at_mut(string.room);
        displacement.iter_mut().zip(&velocity[..nodes]).for_each(|(u, v)| *u += v);
        // Two more nodes at each end: the bridge's clamp mirrors the first, and the finger holds two still.
        let (u, v) = (&mut self.stress[..nodes + 4], &mut self.moments[0][..nodes + 4]);
        for (padded, values) in [(&mut *u, &*displacement), (&mut *v, &*velocity)] {
            padded[2..nodes + 2].copy_from_slice(&values[..nodes]);
            (padded[0], padded[1], padded[nodes + 2], padded[nodes + 3]) =
                (values[0], 0.0, 0.0, 0.0);
        }
        let force = &mut self.force[..nodes];
        for l in 2..nodes + 2 {
            let u_xx = u[l + 1] - 2.0 * u[l] + u[l - 1];
            let u_xxxx = u[l + 2] - 4.0 * u[l + 1] + 6.0 * u[l] - 4.0 * u[l - 1] + u[l - 2];
            let v_xx = v[l + 1] - 2.0 * v[l] + v[l - 1];
            force[l - 2] = tension * u_xx - stiffness * u_xxxx + viscous * v_xx;
        }
        let (gain, finger) = string.last_node();
        force[nodes - 1] = (force[nodes - 1] - finger * u[nodes + 1]) * gain;
        for (v, force) in velocity.iter_mut().zip(force) {
            *v = ((1.0 - sigma) * *v + *force) / (1.0 + sigma);
        }
    }

    /// Equation 6, with a tension and a spring to the ground.
    fn advance_grid(&mut self, grid: &mut Grid) {
        let rescale = grid.glide();
        let (rescale, drag) = (f64::from(rescale), f64::from(grid.drag(rescale)));
        let (springs, sigma) = (grid.springs(), f64::from(grid.loss));
        let (v, u) = self.field[grid.start..][..2 * grid.room].split_at_mut(grid.room);
        for at in 0..grid.room {
            u[at] = rescale * u[at] + v[at];
            self.stress[at] =
                f64::from(springs.tension) * u[at] + f64::from(grid.treble_loss) * v[at];
        }
        grid.plain_force(
            u,
            &self.stress,
            springs.stiffness.into(),
            &mut self.moments,
            &mut self.force,
        );
        for at in grid.inner.clone() {
            let force = self.force[at] - f64::from(springs.ground) * u[at];
            v[at] = ((1.0 - sigma) * drag * v[at] + force) / (1.0 + sigma);
        }
    }

    fn listen(&self, rig: &mut Rig) -> [f32; 2] {
        let mut frame = [0.0; 2];
        for bus in &mut rig.pickups.buses {
            let mut sums = [0.0; 4];
            for tap in &bus.taps {
                for (lane, sum) in sums.iter_mut().enumerate() {
                    *sum += self.field[tap.pair as usize + lane % 2] * f64::from(tap.weights[lane]);
                }
            }
            for (lane, sum) in sums.into_iter().enumerate() {
                let heard = sum as f32 - bus.unheard[lane];
                bus.unheard[lane] += bus.cutoff * heard;
                frame[lane / 2] += heard * rig.pickups.levels[bus.group];
            }
        }
        frame
    }
}

/// Equations 3 and 4, by Newton's method from the last relative velocity, bisecting if it strays.
/// Returns the new z.
fn rub(rank: &BowRank, lane: usize, before: f64, force: f64, field: &mut [f64]) -> f32 {
    let point = rank.points.point(lane);
    let sharpness = f64::from(rank.sharpness[lane]);
    let a = sharpness * sharpness / 2.0;
    let friction = |v: f64| sharpness * v * (0.5 - a * v * v).exp();
    let give = admittance(&point) / 2.0;
    let free = (read(&point, field) + before) / 2.0 - f64::from(rank.speed[lane]);
    let (mut low, mut high) = (free.min(0.0), free.max(0.0));
    let mut v = (f64::from(rank.slip[lane]) / sharpness).clamp(low, high);
    for _ in 0..60 {
        let excess = v + give * force * friction(v) - free;
        if (excess * sharpness).abs() < 1e-9 {
            break;
        }
        (low, high) = if excess > 0.0 { (low, v) } else { (v, high) };
        let slope =
            1.0 + give * force * sharpness * (1.0 - 2.0 * a * v * v) * (0.5 - a * v * v).exp();
        let next = v - excess / slope.max(0.25);
        v = if (low..=high).contains(&next) { next } else { (low + high) / 2.0 };
    }
    push(&point, field, -force * friction(v));
    (v * sharpness) as f32
}
