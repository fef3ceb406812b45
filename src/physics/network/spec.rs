//! What a network is made of, and the handles by which its parts are played.

use crate::physics::body::{Body, BodyId, Place, Role};
use crate::physics::interaction::{ContactDesign, PickupDesign, SpringDesign, Wave};
use crate::physics::simd::LINE;

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct $name(pub(super) usize);
    )*};
}

handles! {
    /// A spring's index in its network.
    SpringId;
    /// A bow's.
    BowId;
    /// A damper's.
    DamperId;
    /// A drive's.
    DriveId;
    /// A pickup's.
    PickupId;
}

/// The parts of a network that is yet to be built. The bodies follow one another in the field.
#[derive(Debug, Default)]
pub(crate) struct NetworkSpec {
    pub(super) bodies: Vec<Body>,
    pub(super) springs: Vec<SpringDesign>,
    /// The body that each bow plays, and its tap there.
    pub(super) bows: Vec<(BodyId, u8)>,
    pub(super) contacts: Vec<ContactDesign>,
    pub(super) dampers: Vec<(BodyId, Place)>,
    pub(super) drives: Vec<(BodyId, Place, Wave)>,
    pub(super) pickups: Vec<PickupDesign>,
}

/// Returns the index that the item takes.
fn append<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

impl NetworkSpec {
    /// Where the next body's region of the field must start.
    pub(crate) fn next_start(&self) -> usize {
        self.bodies.last().map_or(LINE, |body| body.region().end)
    }

    pub(crate) fn add_body(&mut self, body: Body) -> BodyId {
        BodyId(append(&mut self.bodies, body))
    }

    pub(crate) fn body(&self, id: BodyId) -> &Body {
        &self.bodies[id.0]
    }

    pub(crate) fn body_mut(&mut self, id: BodyId) -> &mut Body {
        &mut self.bodies[id.0]
    }

    fn attach(&mut self, (body, place): (BodyId, Place), role: Role) -> (BodyId, Place) {
        (body, self.bodies[body.0].attach(place, role))
    }

    pub(crate) fn add_spring(&mut self, mut design: SpringDesign) -> SpringId {
        design.ends = design.ends.map(|end| self.attach(end, Role::Spring));
        SpringId(append(&mut self.springs, design))
    }

    /// Returns the place as strikes must name it, if they are to act beside the body's own.
    pub(crate) fn add_striker(&mut self, body: BodyId, place: Place) -> Place {
        self.attach((body, place), Role::Exciter).1
    }

    pub(crate) fn add_bow(&mut self, body: BodyId) -> BowId {
        let (_, place) = self.attach((body, Place::default()), Role::Exciter);
        BowId(append(&mut self.bows, (body, place.tap)))
    }

    pub(crate) fn add_contact(&mut self, mut design: ContactDesign) {
        design.from = self.attach(design.from, Role::Contact);
        design.to = design.to.map(|to| self.attach(to, Role::Contact));
        self.contacts.push(design);
    }

    pub(crate) fn add_damper(&mut self, body: BodyId, place: Place) -> DamperId {
        let end = self.attach((body, place), Role::Damper);
        DamperId(append(&mut self.dampers, end))
    }

    pub(crate) fn add_drive(&mut self, body: BodyId, place: Place, wave: Wave) -> DriveId {
        let (_, place) = self.attach((body, place), Role::Exciter);
        DriveId(append(&mut self.drives, (body, place, wave)))
    }

    pub(crate) fn add_pickup(&mut self, mut design: PickupDesign) -> PickupId {
        if !design.at_bridge {
            design.place = self.attach((design.body, design.place), Role::Pickup).1;
        }
        PickupId(append(&mut self.pickups, design))
    }
}
