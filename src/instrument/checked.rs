//! An instrument that has passed every check, with its file data beside what that resolves to.

use std::{collections::HashSet, ops::RangeInclusive, path::Path, sync::Arc};

use super::factory::FACTORY;
use super::factory_presets::PRESETS;
use super::keys::bow;
use super::morph_map::MorphMap;
use super::param::Settings;
use super::resolve::{self, DemoNote, InstrumentSpec, Movement};
use super::schema::{Bow, Design, Part};
use super::tuning::{Tuning, TuningSection};
use super::{format, overlay, preset, text};
use crate::error::{Error, suggestion};

/// A valid instrument: its elements, what is fitted to them, and how it is played. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument(Arc<Checked>);

#[derive(Debug, PartialEq)]
struct Checked {
    design: Design,
    spec: InstrumentSpec,
    movement: Movement,
    settings: Settings,
    tuning: Option<Tuning>,
    demo: Vec<DemoNote>,
    morph_map: Arc<MorphMap>,
}

impl Instrument {
    /// The names of the factory instruments, in order of slot.
    pub fn factory_names() -> impl Iterator<Item = &'static str> {
        FACTORY.iter().map(|factory| factory.name)
    }

    /// The names of the factory presets, which have no slots.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|&(name, _)| name)
    }

    /// A factory instrument or preset, by a name such as `hurdy-gurdy`.
    pub fn factory(name: &str) -> Result<Self, Error> {
        let instruments = FACTORY.iter().map(|factory| (factory.name, factory.source));
        let mut all = instruments.chain(PRESETS.iter().copied());
        match all.find(|(own, _)| own.eq_ignore_ascii_case(name)) {
            Some((_, source)) => Self::from_toml(source).map_err(|error| error.in_file(name)),
            None => {
                let hint = suggestion(name, Self::factory_names().chain(Self::preset_names()));
                Err(Error::new(format!("there is no factory instrument `{name}`{hint}")))
            }
        }
    }

    /// Reads an instrument file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        Self::from_toml(&text::read(path)?).map_err(|error| error.in_file(path.display()))
    }

    /// Reads the text of an instrument file, which may be a few changes to a factory instrument.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::from_design(overlay::design(text)?)
    }

    pub(crate) fn from_design(mut design: Design) -> Result<Self, Error> {
        design.tags = tidy_tags(&design.tags);
        design.format = format::needed(&design);
        design.parts.iter_mut().filter_map(|part| part.bow.as_mut()).for_each(drop_defaults);
        let spec = resolve::spec(&design)?;
        let movement = Movement::new(&design)?;
        let settings = preset::read(&design.parameters).map_err(|error| error.at("parameters"))?;
        let tuning = design.tuning.as_ref().map(TuningSection::read).transpose();
        let tuning = tuning.map_err(|error| error.at("tuning"))?;
        let demo = resolve::demo(design.demo.as_ref(), &spec).map_err(|error| error.at("demo"))?;
        let morph_map = Arc::new(resolve::morph_map(design.morph.as_ref(), &spec)?);
        Ok(Self(Arc::new(Checked { design, spec, movement, settings, tuning, demo, morph_map })))
    }

    /// The text of a file that reads back as this instrument, in the oldest format that can hold it.
    pub fn to_toml(&self) -> String {
        toml::to_string(self.design()).expect("a design holds only what TOML can express")
    }

    /// The name to show.
    pub fn title(&self) -> &str {
        if self.0.design.title.is_empty() { "Untitled" } else { &self.0.design.title }
    }

    /// One line about the instrument.
    pub fn description(&self) -> &str {
        &self.0.design.description
    }

    /// The heading it is listed under.
    pub fn category(&self) -> &str {
        &self.0.design.category
    }

    /// The words that its file gives for finding it, in lower case.
    pub fn tags(&self) -> &[String] {
        &self.0.design.tags
    }

    /// The MIDI keys that sound as written. Others are folded in by octaves.
    pub fn keys(&self) -> RangeInclusive<u8> {
        self.0.spec.keys.clone()
    }

    /// Whether keys choose pitches.
    pub fn is_pitched(&self) -> bool {
        let design = self.design();
        design.pitched.unwrap_or_else(|| design.parts.iter().any(|part| part.play().is_melodic()))
    }

    /// The parameter values saved with it: the defaults, unless it is a preset.
    pub fn settings(&self) -> Settings {
        self.0.settings
    }

    /// This instrument as a preset that keeps these parameter values.
    pub fn with_settings(&self, settings: &Settings) -> Self {
        let design = Design { parameters: preset::write(settings), ..self.design().clone() };
        Self::from_design(design).expect("settings are always within range")
    }

    /// The tuning saved with it, if it is a preset that keeps one.
    pub fn tuning(&self) -> Option<&Tuning> {
        self.0.tuning.as_ref()
    }

    /// This instrument as a preset that keeps this tuning, or with `None` as one that keeps none.
    pub fn with_tuning(&self, tuning: Option<&Tuning>) -> Self {
        let design = Design { tuning: tuning.map(TuningSection::of), ..self.design().clone() };
        Self::from_design(design).expect("a tuning's texts have been read before")
    }

    pub(crate) fn design(&self) -> &Design {
        &self.0.design
    }

    /// A number that is the same for clones, and different for any other instrument that is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn spec(&self) -> &InstrumentSpec {
        &self.0.spec
    }

    pub(crate) fn movement(&self) -> &Movement {
        &self.0.movement
    }

    /// Whether `other` is this instrument with other LFOs, envelope or modulations. Real-time safe.
    pub(crate) fn differs_only_in_movement(&self, other: &Self) -> bool {
        self.movement() != other.movement()
            && self.title() == other.title()
            && self.spec() == other.spec()
            && self.morph_map() == other.morph_map()
    }

    /// Beats a minute in its demo phrase, unless that is the arpeggio of an instrument with none.
    pub fn demo_tempo(&self) -> Option<f64> {
        self.design().demo.as_ref().map(|demo| demo.tempo)
    }

    /// The entry that an element comes from.
    pub(crate) fn part_of(&self, element: usize) -> &Part {
        &self.0.design.parts[self.0.spec.elements[element].entry]
    }

    pub(crate) fn morph_map(&self) -> &Arc<MorphMap> {
        &self.0.morph_map
    }

    pub(crate) fn demo_notes(&self) -> &[DemoNote] {
        &self.0.demo
    }
}

/// Each tag once, in lower case. Commas part them, as they do where tags are typed.
fn tidy_tags(given: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    let tags = given.iter().flat_map(|tag| tag.split(',')).map(|tag| tag.trim().to_lowercase());
    tags.filter(|tag| !tag.is_empty() && seen.insert(tag.clone())).collect()
}

/// Version 0.1 wrote out these five keys of every bow. Without the ones at their defaults, what it
/// saved equals the instrument that it was saved from.
fn drop_defaults(given: &mut Bow) {
    for (key, value) in [
        (bow::PRESSURE, &mut given.pressure),
        (bow::SPEED, &mut given.speed),
        (bow::WIDTH, &mut given.width),
        (bow::NOISE, &mut given.noise),
        (bow::UNEVENNESS, &mut given.unevenness),
    ] {
        value.take_if(|value| *value == key.number(None));
    }
}
