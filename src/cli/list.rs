//! `bourdon list`.

use serde::Serialize;

use crate::error::Error;
use crate::instrument::{FACTORY, Instrument};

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

pub(super) fn run(json: bool) -> Result<(), Error> {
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
