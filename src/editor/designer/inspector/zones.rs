//! The Morph zones: which parts of a Morph play what.

use crate::editor::designer::fader_scale::rounded;
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::split;
use crate::editor::designer::rows;
use crate::editor::{morph, theme};
use crate::instrument::keys::{BOW_BAND, morph as layout, zone};
use crate::instrument::morph_map::{Station, Technique, Zone};
use crate::instrument::schema::{List, MorphSection, Part, ZoneEntry, same_name};
use crate::instrument::{Design, Instrument};

/// Each station's index, label and help, in the order of `Station::ALL`.
const STATIONS: [(usize, &str, &str); 3] = [
    (0, layout::ALONE.label, layout::ALONE.help),
    (1, layout::FIRST.label, layout::FIRST.help),
    (2, layout::SECOND.label, layout::SECOND.help),
];

/// The stash's key for the zones that the automatic ones replaced.
const OWN_ZONES: &str = "instrument: zones";

/// Which layout is shown, and which of its zones.
#[derive(Default)]
pub(super) struct Zones {
    station: usize,
    zone: usize,
}

impl Zones {
    pub(super) fn show(&mut self, form: &mut Form, design: &mut Design, playing: &Instrument) {
        form.heading("Layout");
        self.station = form.segments(&STATIONS, self.station).unwrap_or(self.station);
        let map = playing.morph_map();
        morph::pad(form.ui, map.zones(Station::ALL[self.station]), &[]);
        let Some(section) = design.morph.as_mut().filter(|own| **own != MorphSection::default())
        else {
            form.note("These zones are made from the instrument, and follow it as it changes.");
            let has_zones = !map.zones(Station::Alone).is_empty();
            if has_zones && form.button("Edit the zones", "Makes them your own.") {
                let entries =
                    |station| map.zones(station).iter().map(|zone| entry(zone, playing)).collect();
                let [alone, first, second] = Station::ALL.map(entries);
                design.morph = Some(MorphSection { alone, first, second });
                form.stash.forget(Item::Zones.sort());
            }
            if let Some(own) = form.stash.get::<MorphSection>(OWN_ZONES)
                && form.button("Bring back my zones", "Returns to them as you left them.")
            {
                design.morph = Some(own);
            }
            return;
        };
        let zones = [&mut section.alone, &mut section.first, &mut section.second];
        let Some(zones) = zones.into_iter().nth(self.station) else { return };
        let name = |(index, zone): (usize, &ZoneEntry)| {
            (index, format!("{} · {}", index + 1, theme::sentence(zone.action.word())), "")
        };
        let all: Vec<_> = zones.iter().enumerate().map(name).collect();
        self.zone = self.zone.min(zones.len().saturating_sub(1));
        if let Some(zone) = zones.get_mut(self.zone) {
            form.heading("Zone");
            let field = Field("Zone", "", "Where two overlap, the earlier one has the finger.");
            let chosen = form.choice(field, &all, &self.zone);
            form.owner = format!("{} {} {}", Item::Zones.sort(), self.station, self.zone);
            show_zone(form, zone, &design.parts);
            if form.button("Remove this zone", "Its area is left to the others.") {
                zones.remove(self.zone);
                form.stash.forget(Item::Zones.sort());
            }
            self.zone = chosen.unwrap_or(self.zone);
        }
        if let Some(part) = design.parts.first()
            && form.button("Add a zone", "It starts as a strip along the top, over any other.")
        {
            let (on, y) = (List(vec![part.name.clone()]), Some([0.0, 0.25]));
            let (range, x, order, at, semitones) = Default::default();
            zones.insert(
                0,
                ZoneEntry { action: Technique::Strum, on, range, x, y, order, at, semitones },
            );
            self.zone = 0;
            form.stash.forget(Item::Zones.sort());
        }
        if form.button("Make them automatic", "Sets aside the zones of all three layouts.") {
            design.morph.take().into_iter().for_each(|own| form.stash.put(OWN_ZONES, own));
        }
    }
}

/// An entry that resolves to this zone, naming a bank where it is a stretch of one.
fn entry(zone: &Zone, instrument: &Instrument) -> ZoneEntry {
    let (spec, first) = (instrument.spec(), zone.targets[0].element);
    let bank = spec.bank_of(first);
    let has_band = |&index: &usize| {
        zone.action == Technique::Wheel || spec.elements[index].course.start == index
    };
    let bands: Vec<_> = bank.filter(has_band).collect();
    let own: Vec<_> = zone.targets.iter().map(|target| target.element).collect();
    let (on, range) = match bands.windows(own.len()).position(|stretch| stretch == own) {
        Some(start) => {
            let range = [start + 1, start + own.len()].map(|number| number as u32);
            (vec![instrument.part_of(first).name.clone()], (own != bands).then_some(range))
        }
        None => (zone.targets.iter().map(|target| target.name.clone()).collect(), None),
    };
    let [x, y] = zone.area.map(|span| Some(span.map(|edge| rounded(edge.into(), 4))));
    let (order, at, semitones) = Default::default();
    ZoneEntry { action: zone.action, on: List(on), range, x, y, order, at, semitones }
}

fn show_zone(form: &mut Form, zone: &mut ZoneEntry, parts: &[Part]) {
    let (field, all) = (Field::from(&zone::ACTION), worded(zone::ACTION.words()));
    zone.action = form.choice(field, &all, &zone.action).unwrap_or(zone.action);
    let mut all = vec![(None, "What keys play this way".to_owned(), "")];
    all.extend(parts.iter().map(|part| (Some(&part.name), theme::sentence(&part.name), "")));
    let is_of = |on: &String, name: &str| same_name(split(on).0, name);
    let is_played = |name: &Option<&String>| {
        name.map_or(zone.on.is_empty(), |name| zone.on.iter().any(|on| is_of(on, name)))
    };
    if let Some(name) = form.menu((&zone::ON).into(), &all, is_played) {
        let before = zone.on.join(" ");
        match (name, is_played(&name)) {
            (None, _) => zone.on.0.clear(),
            (Some(name), true) => zone.on.0.retain(|on| !is_of(on, name)),
            (Some(name), false) => zone.on.0.push(name.clone()),
        }
        zone.range = form.exchange("Range", [&before, &zone.on.join(" ")], zone.range).flatten();
    }
    let shown = zone.range.map_or_else(String::new, |[first, last]| format!("{first} to {last}"));
    let field = Field::from(&zone::RANGE);
    zone.range =
        form.text(field, (&shown, "All, or as in 1 to 8"), read_range).unwrap_or(zone.range);
    rows::of(form, zone::KEYS, zone, None);
    for (labels, key, span) in
        [(["Left", "Right"], &zone::X, &mut zone.x), (["Top", "Bottom"], &zone::Y, &mut zone.y)]
    {
        let before = span.unwrap_or([0.0, 1.0]);
        let edges = [0, 1].map(|side| {
            let field = Field::from(key).labelled(labels[side]).keyed([key.name, ""][side]);
            form.number(field, key.into(), before[side], side as f64)
        });
        *span = if edges == before { *span } else { Some(edges) };
    }
    if zone.action == Technique::Bow {
        form.optional(&zone::SEMITONES, &mut zone.semitones, zone::SEMITONES.number(None));
    }
    let is_chosen = form.switch(zone::AT.label, zone::AT.help, !zone.at.is_empty());
    if is_chosen == zone.at.is_empty() {
        let default = List(if is_chosen { BOW_BAND.to_vec() } else { Vec::new() });
        form.flip("Place", is_chosen, &mut zone.at, |at| *at = default);
    }
    if !is_chosen {
        return;
    }
    let before = [0.0, 1.0].map(|end| zone.at.along(end).unwrap_or_default());
    let places = [(0, "From"), (1, "To")].map(|(end, label)| {
        let field = Field::from(&zone::AT).labelled(label).keyed([zone::AT.name, ""][end]);
        form.number(field, (&zone::AT).into(), before[end], zone::AT.start)
    });
    if places != before {
        zone.at = List(places.to_vec());
    }
}

fn read_range(typed: &str) -> Result<Option<[u32; 2]>, String> {
    let words = typed.split(|letter: char| !letter.is_ascii_digit());
    match words.filter_map(|word| word.parse().ok()).collect::<Vec<u32>>()[..] {
        [] if typed.is_empty() || typed.eq_ignore_ascii_case("all") => Ok(None),
        [only] => Ok(Some([only; 2])),
        [first, last] => Ok(Some([first, last])),
        _ => Err("give the first and the last, as in 1 to 8".into()),
    }
}
