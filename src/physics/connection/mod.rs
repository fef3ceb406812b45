//! The nonlinear spring between two points (Willemsen et al., equation 10):
//! F = −ω₀²η − ω₁⁴η³ − 2σ×η̇.
//!
//! Each spring integrates its own extension η from the two velocities, and the mass ratio M is a
//! lever √M on the far side, for both reading and pushing. So neither a change of M, nor of either
//! body, can add energy. With η² taken at the present step, the force needs no iteration.

mod solve;

use std::ops::Range;

use super::body::{Body, Shape};
use super::lag;
use super::point::{Point, Spot};
use super::points::{LANES, Lanes, Points};

const LEVER_GLIDE: f32 = lag(0.01, 1);
/// Taking η from two steps back leaves odd and even steps free to drift apart, which shows as a
/// force at half the rate. A lossy spring draws them together by this share in each step.
const BLEND: f32 = 0.02;

/// One connection's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spring {
    /// A body and a place on it.
    pub(crate) ends: [(usize, [f32; 4]); 2],
    pub(crate) stiffness: f32,
    pub(crate) cubic: f32,
    pub(crate) damping: f32,
    /// √M.
    pub(crate) lever: f32,
    /// The share of its extension that it forgets in a step, so that no offset can outlast a note.
    pub(crate) creep: f32,
}

/// Springs that share no node.
#[derive(Clone, Debug, Default)]
pub(super) struct SpringRank {
    pub(super) ends: [Points; 2],
    /// The far ends through their levers, and turned about.
    far: Points,
    pub(super) stiffness: Lanes,
    pub(super) cubic: Lanes,
    pub(super) damping: Lanes,
    pub(super) memory: Lanes,
    pub(super) blend: Lanes,
    pub(super) lever: Lanes,
    lever_target: Lanes,
    /// η now and a step ago.
    pub(super) extension: [Lanes; 2],
    /// The ends' relative velocity before this step's kick. In a rank that `follows`, that after the
    /// kick is then taken off.
    before: Lanes,
    /// For a hub: the near end's velocity, the tension were the mass still, and its slope.
    pending: [Lanes; 3],
    is_on_hub: bool,
    /// Whether its own near ends may push the nodes of its far ends.
    meets_itself: bool,
    /// Whether earlier springs may have pushed its nodes in this step.
    follows: bool,
    /// Whether later springs do, and whether anything after it in a step may in this tick. If nothing
    /// does, `before` is known from the last step, and need not be read again. Bows, strikes and
    /// drives do not count, since they are part of the kick.
    is_followed: bool,
    is_disturbed: bool,
    is_known: bool,
    is_gliding: bool,
    /// Whether `far` is out of date.
    is_stale: bool,
    pub(super) count: usize,
    members: [usize; LANES],
}

impl SpringRank {
    /// Moves the levers on by a step.
    #[inline(always)]
    pub(super) fn glide(&mut self) {
        if self.is_gliding {
            for (lever, target) in self.lever.0.iter_mut().zip(self.lever_target.0) {
                *lever += LEVER_GLIDE * (target - *lever);
            }
            self.lay_levers();
        }
    }

    #[inline(always)]
    fn lay_levers(&mut self) {
        self.far = self.ends[1].levered(&Lanes(self.lever.0.map(|lever| -lever)));
    }
}

/// Many springs that end on one mass, such as a bridge. They are solved together, since one after
/// another each would wait for the last.
#[derive(Debug)]
pub(super) struct Hub {
    pub(super) ranks: Range<usize>,
    pub(super) point: Point,
    /// The mass's velocity before this step's kick.
    before: f32,
}

#[derive(Debug, Default)]
pub(super) struct Springs {
    pub(super) hubs: Vec<Hub>,
    /// The hubs' ranks come before this one.
    pub(super) first_single: usize,
    pub(super) designs: Vec<Spring>,
    pub(super) ranks: Vec<SpringRank>,
    /// Each spring's rank and lane.
    seats: Vec<(usize, usize)>,
    /// For each body, the ranks that are joined to it.
    ranks_on: Vec<Vec<usize>>,
}

impl Spring {
    fn points(&self, bodies: &[Body]) -> [Point; 2] {
        self.ends.map(|(body, at)| Spot::new(body, at).point(bodies))
    }
}

impl Springs {
    /// Springs on bodies that are `touched` by contacts go last, to disturb as few ranks as may be.
    pub(super) fn new(designs: Vec<Spring>, bodies: &[Body], touched: &[usize]) -> Self {
        let points: Vec<_> = designs.iter().map(|spring| spring.points(bodies)).collect();
        // Points on a string crowd together as it is stopped, so any two there may come to meet.
        let may_meet = |(a, end): (usize, usize), (b, other_end): (usize, usize)| {
            let body = designs[a].ends[end].0;
            body == designs[b].ends[other_end].0
                && (matches!(bodies[body].shape, Shape::String(_))
                    || points[a][end].overlaps(&points[b][other_end]))
        };
        let clash = |a: usize, b: usize| (0..4).any(|ends| may_meet((a, ends / 2), (b, ends % 2)));
        let mut springs = Self { seats: vec![(0, 0); designs.len()], ..Self::default() };
        let mut gathered: Vec<usize> = Vec::new();
        for hub in (0..bodies.len()).filter(|&body| bodies[body].is_mass()) {
            let mut spokes: Vec<usize> = Vec::new();
            for index in (0..designs.len()).filter(|&index| designs[index].ends[1].0 == hub) {
                let meets_a_spoke = spokes.iter().any(|&other| may_meet((index, 0), (other, 0)));
                let is_apart = designs[index].ends[0].0 != hub
                    && !gathered.iter().any(|&other| clash(index, other));
                spokes.extend((is_apart && !meets_a_spoke).then_some(index));
            }
            if spokes.len() > 1 {
                let first = springs.ranks.len();
                for (place, &index) in spokes.iter().enumerate() {
                    springs.seat(index, &designs[index], first + place / LANES).is_on_hub = true;
                }
                springs.hubs.push(Hub {
                    ranks: first..springs.ranks.len(),
                    point: Point::default(),
                    before: 0.0,
                });
                gathered.extend(spokes);
            }
        }
        springs.first_single = springs.ranks.len();
        let mut singles: Vec<_> =
            (0..designs.len()).filter(|index| !gathered.contains(index)).collect();
        singles
            .sort_by_key(|&index| designs[index].ends.iter().any(|end| touched.contains(&end.0)));
        for index in singles {
            let has_room = |&seat: &usize| {
                let rank = &springs.ranks[seat];
                rank.count < LANES
                    && !rank.members[..rank.count].iter().any(|&other| clash(index, other))
            };
            let seat = (springs.first_single..springs.ranks.len())
                .find(has_room)
                .unwrap_or(springs.ranks.len());
            springs.seat(index, &designs[index], seat).meets_itself |=
                may_meet((index, 0), (index, 1));
        }
        springs.ranks_on = vec![Vec::new(); bodies.len()];
        for (index, &(seat, _)) in springs.seats.iter().enumerate() {
            let is_single = seat >= springs.first_single;
            for (other, &(earlier, _)) in springs.seats.iter().enumerate() {
                if is_single && earlier < seat && clash(index, other) {
                    // A hub reads its mass afresh at every step.
                    let meets_near_end = (0..2).any(|end| may_meet((index, end), (other, 0)));
                    springs.ranks[seat].follows = true;
                    springs.ranks[earlier].is_followed |=
                        earlier >= springs.first_single || meets_near_end;
                }
            }
            for &(body, _) in &designs[index].ends[..1 + usize::from(is_single)] {
                springs.ranks_on[body].push(seat);
            }
        }
        Self { designs, ..springs }
    }

    fn seat(&mut self, index: usize, spring: &Spring, seat: usize) -> &mut SpringRank {
        if seat == self.ranks.len() {
            self.ranks.push(SpringRank::default());
        }
        let rank = &mut self.ranks[seat];
        let lane = rank.count;
        rank.count += 1;
        rank.members[lane] = index;
        rank.stiffness[lane] = spring.stiffness;
        rank.cubic[lane] = spring.cubic;
        rank.damping[lane] = spring.damping;
        rank.memory[lane] = 1.0 - 2.0 * spring.creep;
        rank.blend[lane] = if spring.creep > 0.0 { BLEND } else { 0.0 };
        (rank.lever[lane], rank.lever_target[lane]) = (spring.lever, spring.lever);
        self.seats[index] = (seat, lane);
        rank
    }

    /// Finds again the ends whose bodies have moved.
    pub(super) fn locate(&mut self, bodies: &[Body]) {
        for (spring, &(rank, lane)) in self.designs.iter().zip(&self.seats) {
            if spring.ends.iter().any(|&(body, _)| bodies[body].moved) {
                let points = spring.points(bodies);
                let rank = &mut self.ranks[rank];
                rank.is_stale = true;
                for (end, point) in rank.ends.iter_mut().zip(&points) {
                    end.set(lane, point);
                    // Ends that overlap give way by up to twice the sum of what each would alone.
                    // Assuming the most is passive.
                    if points[0].overlaps(&points[1]) {
                        end.admittance[lane] *= 2.0;
                    }
                }
            }
        }
        for hub in &mut self.hubs {
            hub.point = self.ranks[hub.ranks.start].ends[1].point(0);
        }
    }

    /// At each tick, with the bodies that contacts and dampers may push before the next.
    pub(super) fn tick(&mut self, bodies: impl Iterator<Item = usize>) {
        for rank in &mut self.ranks {
            let mut levers = rank.lever.0.iter().zip(rank.lever_target.0);
            if rank.is_gliding && levers.all(|(now, aim)| (now - aim).abs() <= 1e-4 * aim) {
                (rank.lever, rank.is_gliding, rank.is_stale) = (rank.lever_target, false, true);
            }
            if std::mem::take(&mut rank.is_stale) {
                rank.lay_levers();
            }
            rank.is_disturbed = rank.is_followed || rank.meets_itself || rank.is_gliding;
            rank.is_known = false;
        }
        for &rank in bodies.flat_map(|body| &self.ranks_on[body]) {
            self.ranks[rank].is_disturbed = true;
        }
    }

    /// Multiplies a spring's mass ratio and its cubic term.
    pub(super) fn tweak(&mut self, index: usize, mass_ratio: f32, rattle: f32) {
        let (spring, (rank, lane)) = (&self.designs[index], self.seats[index]);
        let rank = &mut self.ranks[rank];
        rank.lever_target[lane] = spring.lever * mass_ratio.sqrt();
        rank.is_gliding |= rank.lever_target[lane] != rank.lever[lane];
        let cubic = spring.cubic * rattle;
        if cubic == rank.cubic[lane] {
            return;
        }
        let [now, before] = rank.extension.each_ref().map(|lanes| lanes[lane] * lanes[lane]);
        let (linear, quartic) = (spring.stiffness * (now + before), now * before);
        if cubic > rank.cubic[lane] && quartic > 0.0 {
            // Stiffening a stretched spring would be work, so the extension shrinks to match.
            let energy = linear + rank.cubic[lane] * quartic;
            let square =
                2.0 * energy / (linear + (linear * linear + 4.0 * cubic * quartic * energy).sqrt());
            let shrink = if square.is_finite() { square.sqrt().min(1.0) } else { 0.0 };
            rank.extension.iter_mut().for_each(|extension| extension[lane] *= shrink);
        }
        rank.cubic[lane] = cubic;
    }

    /// Relaxes the springs of sleeping bodies, and puts their levers where they were heading.
    pub(super) fn rest(&mut self, bodies: &[Body]) {
        // A fault reaches the spare lanes too, and a hub would sum them.
        for rank in &mut self.ranks {
            rank.extension.iter_mut().for_each(|extension| extension.0[rank.count..].fill(0.0));
        }
        for (spring, &(rank, lane)) in self.designs.iter().zip(&self.seats) {
            if !bodies[spring.ends[0].0].awake {
                let rank = &mut self.ranks[rank];
                rank.extension.iter_mut().for_each(|extension| extension[lane] = 0.0);
                rank.is_stale |= rank.lever[lane] != rank.lever_target[lane];
                (rank.lever[lane], rank.is_known) = (rank.lever_target[lane], false);
            }
        }
    }
}
