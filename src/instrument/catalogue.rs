//! Every factory sound, instrument or preset, with the words by which it is found.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Serialize;

use super::checked::Instrument;
use super::factory::FACTORY;
use super::factory_presets::PRESETS;
use super::overlay;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FactorySound {
    pub(crate) name: &'static str,
    pub(crate) title: String,
    /// The instrument that it is a preset of, or its own name.
    pub(crate) instrument: &'static str,
    pub(crate) category: String,
    pub(crate) tags: Vec<String>,
    pub(crate) description: String,
}

fn instrument_tags() -> BTreeMap<String, Vec<String>> {
    toml::from_str(include_str!("../../presets/instruments.tags")).expect("it is a valid table")
}

/// The instruments and then the presets, each by category.
pub(crate) fn factory_sounds() -> &'static [FactorySound] {
    static ALL: LazyLock<Vec<FactorySound>> = LazyLock::new(|| {
        let mut listed = instrument_tags();
        let instruments = FACTORY.iter().map(|factory| (factory.name, factory.source));
        let sound = |(name, source)| {
            let read = Instrument::from_toml(source).ok()?;
            Some(FactorySound {
                name,
                title: read.title().to_owned(),
                instrument: overlay::instrument_of(source).unwrap_or(name),
                category: read.category().to_owned(),
                tags: listed.remove(name).unwrap_or_else(|| read.tags().to_vec()),
                description: read.description().to_owned(),
            })
        };
        let mut all: Vec<_> =
            instruments.chain(PRESETS.iter().copied()).filter_map(sound).collect();
        let order: Vec<_> = all.iter().map(|sound| sound.category.clone()).collect();
        all.sort_by_key(|sound| order.iter().position(|first| *first == sound.category));
        all
    });
    &ALL
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_sound_can_be_read_and_has_a_name_and_a_title_of_its_own() {
        let names: Vec<_> = Instrument::factory_names().chain(Instrument::preset_names()).collect();
        let titles = names.iter().map(|name| Instrument::factory(name).unwrap().title().to_owned());
        assert_eq!(titles.collect::<BTreeSet<_>>().len(), names.len());
        let listed: BTreeSet<_> = factory_sounds().iter().map(|sound| sound.name).collect();
        assert_eq!(listed.len(), names.len());
        assert!(instrument_tags().keys().all(|name| listed.contains(name.as_str())));
    }

    #[test]
    fn every_file_of_presets_is_listed_and_is_a_few_lines_over_an_instrument() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets/sounds"));
        let files = folder.unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
        let listed = Instrument::preset_names().map(|name| format!("{name}.toml"));
        assert_eq!(files.collect::<BTreeSet<_>>(), listed.collect());
        for (name, source) in PRESETS {
            assert!(overlay::instrument_of(source).is_some(), "{name}");
            assert!(source.lines().count() <= 40, "{name}");
        }
    }
}
