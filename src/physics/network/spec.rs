//! What a network is made of, and the handles by which its parts are played.

use crate::physics::body::{Body, BodyId, Place};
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
    /// The body that each bow plays.
    pub(super) bows: Vec<BodyId>,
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

    pub(crate) fn add_spring(&mut self, design: SpringDesign) -> SpringId {
        SpringId(append(&mut self.springs, design))
    }

    pub(crate) fn add_bow(&mut self, body: BodyId) -> BowId {
        BowId(append(&mut self.bows, body))
    }

    pub(crate) fn add_contact(&mut self, design: ContactDesign) {
        self.contacts.push(design);
    }

    pub(crate) fn add_damper(&mut self, body: BodyId, place: Place) -> DamperId {
        DamperId(append(&mut self.dampers, (body, place)))
    }

    pub(crate) fn add_drive(&mut self, body: BodyId, place: Place, wave: Wave) -> DriveId {
        DriveId(append(&mut self.drives, (body, place, wave)))
    }

    pub(crate) fn add_pickup(&mut self, design: PickupDesign) -> PickupId {
        PickupId(append(&mut self.pickups, design))
    }
}
