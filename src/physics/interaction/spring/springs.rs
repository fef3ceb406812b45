//! The springs of a network, sorted into batches that can be solved at once.

use std::ops::Range;

use crate::physics::body::{Body, BodyId, Place, Point};
use crate::physics::interaction::point_batch::PointBatch;
use crate::physics::simd::{LANES, Lanes};
use crate::physics::units::one_pole;

const LEVER_GLIDE: f32 = one_pole(0.01, 1);
/// Taking η from two steps back leaves odd and even steps free to drift apart, which shows as a
/// force at half the rate. A lossy spring draws them together by this share in each step.
pub(in crate::physics) const BLEND: f32 = 0.02;

/// One connection's design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpringDesign {
    /// A body and a place on it.
    pub(crate) ends: [(BodyId, Place); 2],
    pub(crate) stiffness: f32,
    pub(crate) cubic: f32,
    pub(crate) damping: f32,
    /// √M.
    pub(crate) lever: f32,
    /// The share of its extension that it forgets in a step, so that no offset can outlast a note.
    pub(crate) creep: f32,
}

/// A spring as it stands: its design with its present lever and cubic term, and its extension.
#[derive(Clone, Copy, Debug)]
pub(in crate::physics) struct SpringState {
    pub(in crate::physics) design: SpringDesign,
    /// η now and a step ago.
    pub(in crate::physics) extension: [f64; 2],
}

/// Springs that share no node.
#[derive(Clone, Debug, Default)]
pub(super) struct SpringBatch {
    pub(super) ends: [PointBatch; 2],
    /// The far ends through their levers, and turned about.
    pub(super) far: PointBatch,
    pub(super) stiffness: Lanes,
    pub(super) cubic: Lanes,
    pub(super) damping: Lanes,
    pub(super) memory: Lanes,
    pub(super) blend: Lanes,
    pub(super) lever: Lanes,
    lever_target: Lanes,
    /// η now and a step ago.
    pub(super) extension: [Lanes; 2],
    /// The ends' relative velocity before this step's kick. In a batch that `follows`, that after the
    /// kick is then taken off.
    pub(super) before: Lanes,
    pub(super) spoke: Spoke,
    pub(super) is_on_hub: bool,
    /// Whether its own near ends may push the nodes of its far ends.
    pub(super) meets_itself: bool,
    /// Whether earlier springs may have pushed its nodes in this step.
    pub(super) follows: bool,
    /// Whether later springs do, and whether anything after it in a step may in this tick. If nothing
    /// does, `before` is known from the last step, and need not be read again. Bows, strikes and
    /// drives do not count, since they are part of the kick.
    is_followed: bool,
    pub(super) is_disturbed: bool,
    pub(super) is_known: bool,
    pub(super) is_gliding: bool,
    /// Whether `far` is out of date.
    is_stale: bool,
    /// Whether its springs are those of spare bodies, and whether all of those are asleep.
    is_spare: bool,
    pub(super) is_idle: bool,
    /// As `is_followed`, by springs that act only while their spares are awake.
    is_followed_by_spares: bool,
    pub(super) count: usize,
    members: [usize; LANES],
}

impl SpringBatch {
    /// Moves the levers on by a step.
    #[inline(always)]
    pub(super) fn glide(&mut self) {
        if self.is_gliding {
            for (lever, target) in self.lever.0.iter_mut().zip(self.lever_target.0) {
                *lever += LEVER_GLIDE * (target - *lever);
            }
            self.apply_levers();
        }
    }

    #[inline(always)]
    fn apply_levers(&mut self) {
        self.far = self.ends[1].levered(&Lanes(self.lever.0.map(|lever| -lever)));
    }
}

/// What a spring on a hub keeps while the hub's mass is solved for.
#[derive(Clone, Debug, Default)]
pub(super) struct Spoke {
    /// The near end's velocity.
    pub(super) speed: Lanes,
    /// The tension were the mass still, and how it falls with the mass's velocity.
    pub(super) tension: Lanes,
    pub(super) slope: Lanes,
}

/// Many springs that end on one mass, such as a bridge. They are solved together, since one after
/// another each would wait for the last.
#[derive(Debug)]
pub(super) struct Hub {
    pub(super) batches: Range<usize>,
    pub(super) point: Point,
    /// The mass's velocity before this step's kick.
    pub(super) before: f32,
}

#[derive(Debug, Default)]
pub(in crate::physics) struct Springs {
    pub(super) hubs: Vec<Hub>,
    /// The hubs' batches come before this one.
    pub(super) first_single: usize,
    designs: Vec<SpringDesign>,
    pub(super) batches: Vec<SpringBatch>,
    /// Each spring's cubic term with the `rattle`, and whether it is attached.
    cubics: Vec<f32>,
    is_attached: Vec<bool>,
    /// Each spring's batch and lane.
    lanes: Vec<(usize, usize)>,
    /// For each body, the batches that are joined to it.
    batches_on: Vec<Vec<usize>>,
}

impl SpringDesign {
    fn points(&self, bodies: &[Body]) -> [Point; 2] {
        self.ends.map(|(body, place)| bodies[body].port(place))
    }
}

impl Springs {
    /// Springs on bodies that are `touched` by contacts go last, to disturb as few batches as may be.
    pub(in crate::physics) fn new(
        designs: Vec<SpringDesign>,
        bodies: &[Body],
        touched: &[BodyId],
    ) -> Self {
        let points: Vec<_> = designs.iter().map(|spring| spring.points(bodies)).collect();
        // Points on a string crowd together as it is stopped, so any two there may come to meet.
        let may_meet = |(a, end): (usize, usize), (b, other_end): (usize, usize)| {
            let body = designs[a].ends[end].0;
            body == designs[b].ends[other_end].0
                && (bodies[body].is_fingered() || points[a][end].overlaps(&points[b][other_end]))
        };
        let clash = |a: usize, b: usize| (0..4).any(|ends| may_meet((a, ends / 2), (b, ends % 2)));
        let is_spare =
            |index: usize| designs[index].ends.iter().any(|&(body, _)| bodies[body].is_spare);
        let mut springs = Self {
            lanes: vec![(0, 0); designs.len()],
            cubics: designs.iter().map(|spring| spring.cubic).collect(),
            is_attached: vec![true; designs.len()],
            ..Self::default()
        };
        let mut gathered: Vec<usize> = Vec::new();
        for hub in (0..bodies.len()).map(BodyId).filter(|&body| bodies[body].is_mass()) {
            let mut spokes: Vec<usize> = Vec::new();
            for index in (0..designs.len()).filter(|&index| designs[index].ends[1].0 == hub) {
                let meets_a_spoke = spokes.iter().any(|&other| may_meet((index, 0), (other, 0)));
                let is_apart = designs[index].ends[0].0 != hub
                    && !gathered.iter().any(|&other| clash(index, other));
                spokes.extend((is_apart && !meets_a_spoke).then_some(index));
            }
            if spokes.len() > 1 {
                let first = springs.batches.len();
                spokes.sort_by_key(|&index| is_spare(index));
                for members in spokes
                    .chunk_by(|&a, &b| is_spare(a) == is_spare(b))
                    .flat_map(|like| like.chunks(LANES))
                {
                    let slot = springs.batches.len();
                    for &index in members {
                        let batch = springs.assign_lane(index, &designs[index], slot);
                        (batch.is_on_hub, batch.is_spare) = (true, is_spare(index));
                    }
                }
                springs.hubs.push(Hub {
                    batches: first..springs.batches.len(),
                    point: Point::default(),
                    before: 0.0,
                });
                gathered.extend(spokes);
            }
        }
        springs.first_single = springs.batches.len();
        let mut singles: Vec<_> =
            (0..designs.len()).filter(|index| !gathered.contains(index)).collect();
        singles.sort_by_key(|&index| {
            (is_spare(index), designs[index].ends.iter().any(|end| touched.contains(&end.0)))
        });
        for index in singles {
            let has_room = |&slot: &usize| {
                let batch = &springs.batches[slot];
                batch.count < LANES
                    && batch.is_spare == is_spare(index)
                    && !batch.members[..batch.count].iter().any(|&other| clash(index, other))
            };
            let slot = (springs.first_single..springs.batches.len())
                .find(has_room)
                .unwrap_or(springs.batches.len());
            let batch = springs.assign_lane(index, &designs[index], slot);
            batch.meets_itself |= may_meet((index, 0), (index, 1));
            batch.is_spare = is_spare(index);
        }
        springs.batches_on = vec![Vec::new(); bodies.len()];
        for (index, &(slot, _)) in springs.lanes.iter().enumerate() {
            let is_single = slot >= springs.first_single;
            for (other, &(earlier, _)) in springs.lanes.iter().enumerate() {
                if is_single && earlier < slot && clash(index, other) {
                    // A hub reads its mass afresh at every step.
                    let meets_near_end = (0..2).any(|end| may_meet((index, end), (other, 0)));
                    springs.batches[slot].follows = true;
                    let batch = &mut springs.batches[earlier];
                    let is_followed = if is_spare(index) {
                        &mut batch.is_followed_by_spares
                    } else {
                        &mut batch.is_followed
                    };
                    *is_followed |= earlier >= springs.first_single || meets_near_end;
                }
            }
            for &(body, _) in &designs[index].ends[..1 + usize::from(is_single)] {
                springs.batches_on[body.0].push(slot);
            }
        }
        Self { designs, ..springs }
    }

    fn assign_lane(
        &mut self,
        index: usize,
        spring: &SpringDesign,
        slot: usize,
    ) -> &mut SpringBatch {
        if slot == self.batches.len() {
            self.batches.push(SpringBatch::default());
        }
        let batch = &mut self.batches[slot];
        let lane = batch.count;
        batch.count += 1;
        batch.members[lane] = index;
        batch.stiffness[lane] = spring.stiffness;
        batch.cubic[lane] = spring.cubic;
        batch.damping[lane] = spring.damping;
        batch.memory[lane] = 1.0 - 2.0 * spring.creep;
        batch.blend[lane] = if spring.creep > 0.0 { BLEND } else { 0.0 };
        (batch.lever[lane], batch.lever_target[lane]) = (spring.lever, spring.lever);
        self.lanes[index] = (slot, lane);
        batch
    }

    /// Attaches the springs of the spares that have woken, and lets go of those that sleep.
    pub(in crate::physics) fn attach_spares(&mut self, bodies: &[Body]) {
        for batch in self.batches.iter_mut().filter(|batch| batch.is_spare) {
            batch.is_idle = true;
            for (lane, &index) in batch.members[..batch.count].iter().enumerate() {
                let spring = &self.designs[index];
                let is_attached = !spring.ends.iter().any(|&(body, _)| bodies[body].is_detached());
                batch.is_idle &= !is_attached;
                if std::mem::replace(&mut self.is_attached[index], is_attached) != is_attached {
                    let share = f32::from(is_attached);
                    batch.stiffness[lane] = share * spring.stiffness;
                    batch.damping[lane] = share * spring.damping;
                    batch.cubic[lane] = share * self.cubics[index];
                    batch.extension.iter_mut().for_each(|extension| extension[lane] = 0.0);
                    (batch.lever[lane], batch.is_stale) = (batch.lever_target[lane], true);
                }
            }
        }
    }

    /// Finds again the ends whose bodies have moved.
    pub(in crate::physics) fn locate(&mut self, bodies: &[Body]) {
        for (spring, &(batch, lane)) in self.designs.iter().zip(&self.lanes) {
            if spring.ends.iter().any(|&(body, _)| bodies[body].has_moved) {
                let points = spring.points(bodies);
                let batch = &mut self.batches[batch];
                batch.is_stale = true;
                for (end, point) in batch.ends.iter_mut().zip(&points) {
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
            hub.point = self.batches[hub.batches.start].ends[1].point(0);
        }
    }

    /// At each tick, with the bodies that contacts and dampers may push before the next.
    pub(in crate::physics) fn tick(&mut self, bodies: impl Iterator<Item = BodyId>) {
        let has_spares = self.batches.iter().any(|batch| batch.is_spare && !batch.is_idle);
        for batch in self.batches.iter_mut().filter(|batch| !batch.is_idle) {
            let mut levers = batch.lever.0.iter().zip(batch.lever_target.0);
            if batch.is_gliding && levers.all(|(now, aim)| (now - aim).abs() <= 1e-4 * aim) {
                (batch.lever, batch.is_gliding, batch.is_stale) = (batch.lever_target, false, true);
            }
            if std::mem::take(&mut batch.is_stale) {
                batch.apply_levers();
            }
            batch.is_disturbed = batch.is_followed
                || (has_spares && batch.is_followed_by_spares)
                || batch.meets_itself
                || batch.is_gliding;
            batch.is_known = false;
        }
        for &batch in bodies.flat_map(|body| &self.batches_on[body.0]) {
            self.batches[batch].is_disturbed = true;
        }
    }

    /// Multiplies a spring's mass ratio and its cubic term.
    pub(in crate::physics) fn scale(&mut self, index: usize, mass_ratio: f32, rattle: f32) {
        let (spring, (batch, lane)) = (&self.designs[index], self.lanes[index]);
        let batch = &mut self.batches[batch];
        batch.lever_target[lane] = spring.lever * mass_ratio.sqrt();
        batch.is_gliding |= batch.lever_target[lane] != batch.lever[lane];
        let cubic = spring.cubic * rattle;
        self.cubics[index] = cubic;
        if cubic == batch.cubic[lane] || !self.is_attached[index] {
            return;
        }
        let [now, before] = batch.extension.each_ref().map(|lanes| lanes[lane] * lanes[lane]);
        let (linear, quartic) = (spring.stiffness * (now + before), now * before);
        if cubic > batch.cubic[lane] && quartic > 0.0 {
            // Stiffening a stretched spring would be work, so the extension shrinks to match.
            let energy = linear + batch.cubic[lane] * quartic;
            let square =
                2.0 * energy / (linear + (linear * linear + 4.0 * cubic * quartic * energy).sqrt());
            let shrink = if square.is_finite() { square.sqrt().min(1.0) } else { 0.0 };
            batch.extension.iter_mut().for_each(|extension| extension[lane] *= shrink);
        }
        batch.cubic[lane] = cubic;
    }

    /// Whether every lever has got to where it was heading.
    pub(in crate::physics) fn is_steady(&self) -> bool {
        self.batches.iter().all(|batch| batch.is_idle || !batch.is_gliding)
    }

    /// Every spring in the order in which they act, with those that act at once together.
    pub(in crate::physics) fn states(&self) -> Vec<Vec<SpringState>> {
        let states = |batches: Range<usize>| {
            self.batches[batches].iter().flat_map(|batch| {
                (0..batch.count).filter(|&lane| self.is_attached[batch.members[lane]]).map(|lane| {
                    SpringState {
                        design: SpringDesign {
                            lever: batch.lever[lane],
                            cubic: batch.cubic[lane],
                            ..self.designs[batch.members[lane]]
                        },
                        extension: batch.extension.each_ref().map(|lanes| lanes[lane].into()),
                    }
                })
            })
        };
        let hubs = self.hubs.iter().map(|hub| states(hub.batches.clone()).collect());
        hubs.chain(states(self.first_single..self.batches.len()).map(|state| vec![state])).collect()
    }

    /// Relaxes the springs of sleeping bodies, and puts their levers where they were heading.
    pub(in crate::physics) fn rest(&mut self, bodies: &[Body]) {
        // A fault reaches the spare lanes too, and a hub would sum them.
        for batch in &mut self.batches {
            batch.extension.iter_mut().for_each(|extension| extension.0[batch.count..].fill(0.0));
        }
        for (spring, &(batch, lane)) in self.designs.iter().zip(&self.lanes) {
            if spring.ends.iter().any(|&(body, _)| !bodies[body].is_awake) {
                let batch = &mut self.batches[batch];
                batch.extension.iter_mut().for_each(|extension| extension[lane] = 0.0);
                batch.is_stale |= batch.lever[lane] != batch.lever_target[lane];
                (batch.lever[lane], batch.is_known) = (batch.lever_target[lane], false);
            }
        }
    }
}
