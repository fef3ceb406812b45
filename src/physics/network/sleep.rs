//! Lets bodies that have fallen silent cost nothing.

use crate::physics::body::{Body, BodyId};
use crate::physics::simd::magnitude;

/// A mean velocity this far below the hardest playing (-110 dB) is silence.
const SILENCE: f32 = 3e-6;
/// A spare goes on being shaken by whatever else is played, so it sleeps sooner: at -90 dB.
const SPARE_SILENCE: f32 = 3e-5;
/// Steps between looks. A body must seem silent at several, since all its nodes can be at rest for
/// an instant.
const INTERVAL: usize = 509;
const LOOKS: u8 = 4;

/// Bodies that are joined wake and sleep together, as an island. Spares make islands of their own,
/// which keep awake those that they are joined to.
#[derive(Debug)]
pub(super) struct Sleep {
    island_of: Vec<usize>,
    /// For each body, the strings with barriers that it is, or is joined to.
    barred: Vec<Vec<usize>>,
    /// For each island, the looks in a row that found it silent.
    silent_looks: Vec<u8>,
    /// Each join of a spare to a body that is not one.
    spare_joins: Vec<[usize; 2]>,
    have_spares_changed: bool,
    steps: usize,
    pub(super) awake: Vec<usize>,
}

impl Sleep {
    pub(super) fn new(all: &[Body], joins: impl Iterator<Item = [BodyId; 2]>) -> Self {
        let bodies = all.len();
        let (mut island_of, mut barred) =
            ((0..bodies).collect::<Vec<_>>(), vec![Vec::new(); bodies]);
        let mut spare_joins = Vec::new();
        // A barrier is a join from its string to itself.
        for [BodyId(a), BodyId(b)] in joins {
            for (from, to) in [(a, b), (b, a)] {
                if all[to].displacement_bound.is_some() && !barred[from].contains(&to) {
                    barred[from].push(to);
                }
            }
            if all[a].is_spare != all[b].is_spare {
                spare_joins.push(if all[a].is_spare { [a, b] } else { [b, a] });
                continue;
            }
            let (kept, merged) = (island_of[a], island_of[b]);
            island_of
                .iter_mut()
                .filter(|island| **island == merged)
                .for_each(|island| *island = kept);
        }
        Self {
            island_of,
            barred,
            spare_joins,
            have_spares_changed: true,
            silent_looks: vec![0; bodies],
            steps: 0,
            awake: Vec::with_capacity(bodies),
        }
    }

    /// Wakes a body's island, or keeps it awake.
    pub(super) fn wake(&mut self, bodies: &mut [Body], BodyId(index): BodyId) {
        let island = self.island_of[index];
        self.silent_looks[island] = 0;
        bodies[index].recent_speed = f32::INFINITY;
        self.barred[index].iter().for_each(|&barred| bodies[barred].forget_bound());
        if !bodies[index].is_awake {
            if self.awake.is_empty() {
                self.steps = 0;
            }
            for (body, _) in
                bodies.iter_mut().zip(&self.island_of).filter(|(_, other)| **other == island)
            {
                body.is_awake = true;
            }
            self.list(bodies);
            for join in 0..if bodies[index].is_spare { self.spare_joins.len() } else { 0 } {
                let [spare, other] = self.spare_joins[join];
                if self.island_of[spare] == island {
                    self.wake(bodies, BodyId(other));
                }
            }
            self.have_spares_changed |= bodies[index].is_spare;
        }
    }

    /// Whether a spare has woken since the last call.
    pub(super) fn take_spares_changed(&mut self) -> bool {
        std::mem::take(&mut self.have_spares_changed)
    }

    pub(super) fn list(&mut self, bodies: &[Body]) {
        self.awake.clear();
        self.awake.extend((0..bodies.len()).filter(|&index| bodies[index].is_awake));
    }

    pub(super) fn pass(&mut self, steps: usize) {
        self.steps += steps;
    }

    /// Looks, if it is time to, and puts silent islands to sleep. Returns whether any fell asleep,
    /// or `None` if a body's state is not finite.
    pub(super) fn look(&mut self, bodies: &mut [Body], field: &mut [f32]) -> Option<bool> {
        if self.steps < INTERVAL {
            return Some(false);
        }
        self.steps = 0;
        self.silent_looks.iter_mut().for_each(|looks| *looks = looks.saturating_add(1));
        for &index in &self.awake {
            let body = &mut bodies[index];
            let speed = magnitude(&field[body.velocities()]) / body.nodes().max(1) as f32;
            let is_played = body.recent_speed.is_infinite();
            body.recent_speed = speed.max(0.8 * body.recent_speed.min(2.0 * body.peak_velocity));
            if !is_played {
                body.tidy(field);
                body.measure_bound(field);
            }
            if !speed.is_finite() {
                return None;
            }
            if speed > if body.is_spare { SPARE_SILENCE } else { SILENCE } * body.peak_velocity {
                self.silent_looks[self.island_of[index]] = 0;
            }
        }
        for &[spare, other] in &self.spare_joins {
            if bodies[spare].is_awake && self.silent_looks[self.island_of[spare]] < LOOKS {
                self.silent_looks[self.island_of[other]] = 0;
            }
        }
        let mut any = false;
        for &index in
            self.awake.iter().filter(|&&index| self.silent_looks[self.island_of[index]] >= LOOKS)
        {
            bodies[index].clear(field);
            any = true;
        }
        if any {
            self.list(bodies);
        }
        Some(any)
    }
}
