//! `bourdon list`.

use serde::Serialize;

use crate::error::Error;
use crate::instrument::{FACTORY, FactorySound, Instrument, factory_sounds};

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    slot: u8,
    title: String,
    pitched: bool,
    low: u8,
    high: u8,
    category: String,
    description: String,
}

pub(super) fn slots(json: bool) -> Result<(), Error> {
    let mut entries = Vec::new();
    for factory in FACTORY {
        let instrument = Instrument::factory(factory.name)?;
        entries.push(Entry {
            name: factory.name,
            slot: factory.slot,
            title: instrument.title().to_string(),
            pitched: instrument.is_pitched(),
            low: *instrument.keys().start(),
            high: *instrument.keys().end(),
            category: instrument.category().to_string(),
            description: instrument.description().to_string(),
        });
    }

    if json {
        return super::print(&serde_json::to_string_pretty(&entries).map_err(Error::new)?);
    }
    let width = entries.iter().map(|entry| entry.name.len()).max().unwrap_or(0);
    let row = |Entry { name, slot, low, high, description, .. }: &Entry| {
        format!("{slot:>4}  {name:width$}  {:7}  {description}\n", format!("{low}-{high}"))
    };
    let rows: String = entries.iter().map(row).collect();
    super::print(&format!("Slot  {:width$}  Keys     Description\n{rows}", "Name"))
}

pub(super) fn sounds(json: bool) -> Result<(), Error> {
    let all = factory_sounds();
    if json {
        return super::print(&serde_json::to_string_pretty(all).map_err(Error::new)?);
    }
    let cells = |sound: &FactorySound| {
        let tags = sound.tags.join(", ");
        [sound.name, sound.instrument, &tags, &sound.description].map(str::to_owned)
    };
    let heading = ["Name", "Instrument", "Tags", "Description"].map(str::to_owned);
    let rows: Vec<_> = [heading].into_iter().chain(all.iter().map(cells)).collect();
    let [a, b, c] = [0, 1, 2].map(|cell| rows.iter().map(|row| row[cell].len()).max().unwrap_or(0));
    let line = |[name, instrument, tags, description]: &[String; 4]| {
        format!("{name:a$}  {instrument:b$}  {tags:c$}  {description}\n")
    };
    super::print(&rows.iter().map(line).collect::<String>())
}
