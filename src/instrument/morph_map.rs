//! An instrument's Morph zones with every name looked up: plain data for playing and drawing.

use super::keywords::keywords;

keywords! {
    /// What a finger does in a zone.
    Technique {
        /// A finger puts its string on the wheel, and pressing harder turns the wheel faster.
        Wheel = "wheel",
        /// The first finger on a string bows it, and later ones stop it.
        Bow = "bow",
        /// A tap strikes the string.
        Hammer = "hammer",
        /// A tap plucks the string.
        Pluck = "pluck",
        /// A finger plucks where it lands, and then every string that it slides across.
        Strum = "strum",
        /// A finger mutes the string that it rests on.
        Damp = "damp",
    }
}

impl Technique {
    /// What reaches the string, to which a strum is only plucks.
    pub fn effect(self) -> Self {
        if self == Self::Strum { Self::Pluck } else { self }
    }

    pub fn is_tap(self) -> bool {
        matches!(self, Self::Hammer | Self::Pluck | Self::Strum)
    }
}

keywords! {
    /// The direction in which a zone's strings follow each other. Up is toward the LEDs.
    Order {
        Right = "right",
        Left = "left",
        Down = "down",
        Up = "up",
    }
}

impl Order {
    /// 0 for x and 1 for y.
    pub fn axis(self) -> usize {
        usize::from(matches!(self, Self::Down | Self::Up))
    }

    /// Converts a fraction of the axis to a fraction of the order, or back.
    fn directed(self, fraction: f32) -> f32 {
        if matches!(self, Self::Left | Self::Up) { 1.0 - fraction } else { fraction }
    }
}

/// Which layout a Morph plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Station {
    /// It is the only Morph with a role.
    Alone,
    First,
    Second,
}

impl Station {
    pub const ALL: [Self; 3] = [Self::Alone, Self::First, Self::Second];
}

/// A string, a course or a surface that a zone plays.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Playable {
    /// An index into the spec's elements.
    pub element: usize,
    pub name: String,
    /// The MIDI key nearest its open pitch, by which a take names it.
    pub key: u8,
    /// How many earlier elements are played the same way on the same key.
    pub twin: u8,
    pub is_surface: bool,
    /// Its bit among the strings of the wheel, or 0.
    pub wheel_mask: u32,
}

/// A rectangle of a Morph, cut into equal bands, one for each target.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Zone {
    pub action: Technique,
    /// The least and greatest x, then the same for y.
    pub area: [[f32; 2]; 2],
    pub order: Order,
    /// Never empty.
    pub targets: Vec<Playable>,
    /// The distance from the bridge at either end of a band. `None` is the instrument's own spot.
    pub position: Option<[f32; 2]>,
    /// How far a stopping finger raises the pitch over the length of a band.
    pub semitones: f32,
}

impl Zone {
    pub fn contains(&self, at: [f32; 2]) -> bool {
        self.area.iter().zip(at).all(|([low, high], at)| (*low..=*high).contains(&at))
    }

    /// How many bands a point is from the start of the first.
    pub fn bands_in(&self, at: [f32; 2]) -> f32 {
        self.order.directed(self.fraction(self.order.axis(), at)) * self.targets.len() as f32
    }

    /// The inverse of `bands_in`: an x or a y, whichever the order runs along.
    pub fn coordinate(&self, bands: f32) -> f32 {
        let [low, high] = self.area[self.order.axis()];
        low + (high - low) * self.order.directed(bands / self.targets.len() as f32)
    }

    /// The band nearest a point.
    pub fn band(&self, at: [f32; 2]) -> usize {
        (self.bands_in(at) as usize).min(self.targets.len() - 1)
    }

    /// How far along its band a point is, from the left or the top.
    pub fn along(&self, at: [f32; 2]) -> f32 {
        self.fraction(1 - self.order.axis(), at)
    }

    /// The part of a movement that crosses the bands.
    pub fn across(&self, movement: [f32; 2]) -> f32 {
        movement[self.order.axis()]
    }

    /// A point's place in a band, from the band's top left corner.
    pub fn within_band(&self, band: usize, at: [f32; 2]) -> [f32; 2] {
        let mut place = [self.along(at); 2];
        let across = (self.bands_in(at) - band as f32).clamp(0.0, 1.0);
        place[self.order.axis()] = self.order.directed(across);
        place
    }

    fn fraction(&self, axis: usize, at: [f32; 2]) -> f32 {
        let [low, high] = self.area[axis];
        ((at[axis] - low) / (high - low)).clamp(0.0, 1.0)
    }
}

/// The zones of each station. Where zones overlap, the earlier one has the finger.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MorphMap {
    stations: [Vec<Zone>; 3],
}

impl MorphMap {
    /// Takes the zones in the order of `Station::ALL`, and numbers the twins among their targets.
    pub fn new(mut stations: [Vec<Zone>; 3]) -> Self {
        let zones = stations.iter().flatten();
        let mut all: Vec<_> = zones
            .flat_map(|zone| {
                zone.targets.iter().map(|t| (zone.action.effect() as u8, t.key, t.element))
            })
            .collect();
        all.sort_unstable();
        all.dedup();
        for zone in stations.iter_mut().flatten() {
            for target in &mut zone.targets {
                let rank = |element| {
                    all.partition_point(|o| *o < (zone.action.effect() as u8, target.key, element))
                };
                target.twin = (rank(target.element) - rank(0)).min(127) as u8;
            }
        }
        Self { stations }
    }

    pub fn zones(&self, station: Station) -> &[Zone] {
        &self.stations[station as usize]
    }

    /// What a take's note plays. A bowed note that was moved off an open string's key goes to the
    /// highest string that can be stopped to reach it.
    pub fn find(&self, action: Technique, key: u8, twin: u8) -> Option<&Playable> {
        let zones = self.stations.iter().flatten().filter(|zone| zone.action.effect() == action);
        zones
            .flat_map(|zone| &zone.targets)
            .filter(|t| t.key == key || (action == Technique::Bow && t.key < key && !t.is_surface))
            .max_by_key(|target| (target.key, target.twin == twin))
    }
}
