//! Makes a `MorphMap` of a file's zones, or else of the ways in which keys play the instrument.

use super::spec::InstrumentSpec;
use crate::Error;
use crate::instrument::keys::{self, BOW_BAND, zone};
use crate::instrument::keywords::{Action, Play};
use crate::instrument::morph_map::{MorphMap, Order, Playable, Technique, Zone};
use crate::instrument::schema::{MorphSection, ZoneEntry};

const MOST_ZONES: usize = 64;
const MOST_BANDS: usize = 256;
const WHOLE: [f32; 2] = [0.0, 1.0];
/// More bands than this in a row are too narrow to aim at.
const BANDS_IN_A_ROW: usize = 12;
/// The key by which a take names something that has no pitch.
const UNPITCHED_KEY: f64 = 60.0;

/// Checks an instrument's section and looks up its names. With no section, makes up a layout.
pub(crate) fn morph_map(
    section: Option<&MorphSection>,
    spec: &InstrumentSpec,
) -> Result<MorphMap, Error> {
    let elements = Elements { spec, wheel_strings: spec.wheel_strings() };
    let Some(section) = section.filter(|section| **section != MorphSection::default()) else {
        return Ok(MorphMap::new(elements.automatic_zones()));
    };
    let zones = |name: &str, entries: &[ZoneEntry]| {
        if entries.len() > MOST_ZONES {
            let cause = format!("a layout may have {MOST_ZONES} zones at most");
            return Err(Error::new(cause).at(format!("morph.{name}")));
        }
        let zones = entries.iter().zip(1..).map(|(entry, number)| {
            entry.resolve(&elements).map_err(|e| e.at(format!("morph.{name}, zone {number}")))
        });
        zones.collect::<Result<Vec<_>, _>>()
    };
    let alone = zones("alone", &section.alone)?;
    let (first, second) = (zones("first", &section.first)?, zones("second", &section.second)?);
    let alone = [alone, first.clone()].into_iter().find(|zones| !zones.is_empty());
    let alone = alone.unwrap_or_else(|| second.clone());
    let first = if first.is_empty() { alone.clone() } else { first };
    Ok(MorphMap::new([alone, first, second]))
}

impl ZoneEntry {
    fn resolve(&self, elements: &Elements) -> Result<Zone, Error> {
        keys::check(zone::KEYS, self, None)?;
        let mut zone = default_zone(self.action, self.targets(elements)?);
        for (axis, (key, span)) in [(zone::X, self.x), (zone::Y, self.y)].into_iter().enumerate() {
            let edges = key.numbers(span.as_slice().as_flattened());
            let (name, [low, high]) = (key.name, [edges[0] as f32, edges[1] as f32]);
            if low >= high {
                return Err(Error::new("it must run from lower to higher").at(format!("`{name}`")));
            }
            zone.area[axis] = [low, high];
        }
        if let Some((&first, &last)) = self.at.first().zip(self.at.last()) {
            zone.position = Some([first as f32, last as f32]);
        }
        zone.order = self.order.unwrap_or(zone.order);
        zone.semitones = zone::SEMITONES.number(self.semitones) as f32;
        Ok(zone)
    }

    fn targets(&self, elements: &Elements) -> Result<Vec<Playable>, Error> {
        let refuse = |key: &str, cause: String| Err(Error::new(cause).at(format!("`{key}`")));
        let mut targets = Vec::new();
        if self.on.is_empty() {
            targets = elements.played_by(Some(self.action.effect()));
        }
        for name in self.on.iter() {
            let named = elements.spec.find(name).map_err(|e| e.at("`on`"))?;
            let first = named.start;
            let leaders =
                named.filter(|&index| index == first || elements.leads(index, self.action));
            targets.extend(leaders.map(|index| elements.playable(index)));
            if targets.len() > MOST_BANDS && self.on.len() > 1 {
                return refuse("on", format!("it may name {MOST_BANDS} strings at most"));
            }
        }
        if targets.is_empty() {
            return refuse("on", "no key plays anything this way, so name what to play".into());
        }
        if let Some([first, last]) = self.range.map(|range| range.map(|number| number as usize)) {
            if !(1 <= first && first <= last && last <= targets.len()) {
                return refuse(
                    "range",
                    format!("it must run upward within 1 to {}", targets.len()),
                );
            }
            targets = targets[first - 1..last].to_vec();
        }
        match targets.iter().find(|t| self.action == Technique::Wheel && t.wheel_mask == 0) {
            Some(target) => refuse("on", format!("`{}` is not a string of the wheel", target.name)),
            None => Ok(targets),
        }
    }
}

/// A zone over the whole Morph: rows for what is bowed, and columns under the LEDs for the rest.
fn default_zone(action: Technique, targets: Vec<Playable>) -> Zone {
    let has_rows = matches!(action, Technique::Wheel | Technique::Bow);
    Zone {
        action,
        area: [WHOLE; 2],
        order: if has_rows { Order::Up } else { Order::Right },
        targets,
        position: (action == Technique::Bow).then_some(BOW_BAND.map(|at| at as f32)),
        semitones: zone::SEMITONES.number(None) as f32,
    }
}

struct Elements<'a> {
    spec: &'a InstrumentSpec,
    wheel_strings: Vec<usize>,
}

impl Elements<'_> {
    fn playable(&self, index: usize) -> Playable {
        let element = &self.spec.elements[index];
        let number = self.wheel_strings.iter().position(|string| *string == index);
        Playable {
            element: index,
            name: element.name.clone(),
            key: element.key.unwrap_or(UNPITCHED_KEY).round().clamp(0.0, 127.0) as u8,
            twin: 0,
            is_surface: element.dimensions() > 1,
            wheel_mask: number.and_then(|number| 1u32.checked_shl(number as u32)).unwrap_or(0),
        }
    }

    /// Whether an element gets a band. A course shares one, except on the wheel.
    fn leads(&self, index: usize, action: Technique) -> bool {
        action == Technique::Wheel || self.spec.elements[index].course.start == index
    }

    /// What keys play in some way, or with `None` everything, lowest first.
    fn played_by(&self, action: Option<Technique>) -> Vec<Playable> {
        let usual = |index: usize| {
            let element = &self.spec.elements[index];
            match element.exciter {
                _ if element.play == Play::None => None,
                Action::Wheel => Some(Technique::Wheel),
                Action::Bow => Some(Technique::Bow),
                Action::Hammer => Some(Technique::Hammer),
                _ => Some(Technique::Pluck),
            }
        };
        let mut targets: Vec<_> = (0..self.spec.elements.len())
            .filter(|&index| action.is_none() || usual(index) == action)
            .filter(|&index| self.leads(index, action.unwrap_or(Technique::Pluck)))
            .map(|index| self.playable(index))
            .collect();
        targets.sort_by_key(|target| target.key);
        targets
    }

    /// A strip for each way the instrument is played. Two Morphs share the strips between them.
    fn automatic_zones(&self) -> [Vec<Zone>; 3] {
        let mut strips = Vec::new();
        for action in [Technique::Wheel, Technique::Bow, Technique::Hammer, Technique::Strum] {
            let targets = self.played_by(Some(action.effect()));
            let is_aimed = action == Technique::Hammer;
            let rows = if is_aimed { targets.len().div_ceil(BANDS_IN_A_ROW).max(1) } else { 1 };
            let rows = targets.chunks(targets.len().div_ceil(rows).max(1));
            strips.extend(rows.map(|row| default_zone(action, row.to_vec())));
        }
        // An instrument that no key plays, such as a resonator, can still be strummed.
        if strips.is_empty() && !self.spec.elements.is_empty() {
            strips.push(default_zone(Technique::Strum, self.played_by(None)));
        }
        let (first, second) = strips.split_at(strips.len().div_ceil(2));
        [&strips[..], first, second].map(|strips| {
            let edge = |index: usize| 1.0 - index as f32 / strips.len() as f32;
            let placed = |(index, strip): (usize, &Zone)| Zone {
                area: [WHOLE, [edge(index + 1), edge(index)]],
                ..strip.clone()
            };
            strips.iter().enumerate().map(placed).collect()
        })
    }
}
