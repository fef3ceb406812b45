//! What an instrument is: plain data, its validation and limits, the factory list and tunings.

pub(crate) mod check;
pub(crate) mod demo;
pub(crate) mod design;
pub(crate) mod element;
mod factory;
pub(crate) mod fitting;
mod format;
pub(crate) mod layout;
pub(crate) mod list;
pub(crate) mod mapping;
pub(crate) mod material;
pub(crate) mod morph;
pub(crate) mod morph_map;
mod param;
mod parse;
pub(crate) mod part;
pub(crate) mod pitch;
mod preset;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod tuning;
pub(crate) mod words;

use std::{ops::RangeInclusive, path::Path, sync::Arc};

pub(crate) use design::Design;
pub(crate) use factory::FACTORY;
pub(crate) use layout::Layout;
pub(crate) use param::Range;
pub use param::{Param, Settings};
pub use pitch::KeyPitches;
pub use tuning::Tuning;
pub(crate) use tuning::TuningSection;
pub(crate) use words::{Action, Edge, Group, Kind, Play};

use crate::error::{Error, suggestion};
use demo::DemoNote;

/// A valid instrument: its elements, what is fitted to them, and how it is played. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument(Arc<Checked>);

#[derive(Debug, PartialEq)]
struct Checked {
    design: Design,
    layout: Layout,
    keys: RangeInclusive<u8>,
    settings: Settings,
    tuning: Option<Tuning>,
    demo: Vec<DemoNote>,
    morph_map: Arc<morph_map::MorphMap>,
}

impl Instrument {
    /// The names of the factory instruments, in order of slot.
    pub fn factory_names() -> impl Iterator<Item = &'static str> {
        FACTORY.iter().map(|factory| factory.name)
    }

    /// A factory instrument, by a name such as `hurdy-gurdy`.
    pub fn factory(name: &str) -> Result<Self, Error> {
        match FACTORY.iter().find(|factory| factory.name.eq_ignore_ascii_case(name)) {
            Some(factory) => Self::from_toml(factory.source).map_err(|error| error.in_file(name)),
            None => {
                let hint = suggestion(name, Self::factory_names());
                Err(Error::new(format!("there is no factory instrument `{name}`{hint}")))
            }
        }
    }

    /// Reads an instrument file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        Self::from_toml(&text::read(path)?).map_err(|error| error.in_file(path.display()))
    }

    /// Reads the text of an instrument file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::from_design(parse::design(text)?)
    }

    pub(crate) fn from_design(mut design: Design) -> Result<Self, Error> {
        design.format = format::needed(&design);
        check::level(design.level)?;
        let layout = Layout::new(&design)?;
        let keys = key_range(&design, &layout)?;
        let settings = preset::read(&design.parameters).map_err(|error| error.at("parameters"))?;
        let tuning = design.tuning.as_ref().map(TuningSection::read).transpose();
        let tuning = tuning.map_err(|error| error.at("tuning"))?;
        let demo = match &design.demo {
            Some(demo) => demo.notes().map_err(|error| error.at("demo"))?,
            None => demo::arpeggio(keys.clone()),
        };
        let morph_map = Arc::new(morph::resolve(&design, &layout)?);
        Ok(Self(Arc::new(Checked { design, layout, keys, settings, tuning, demo, morph_map })))
    }

    /// The text of a file that reads back as this instrument, in the oldest format that can hold it.
    pub fn to_toml(&self) -> String {
        toml::to_string(self.design()).expect("a design holds only what TOML can express")
    }

    /// The name to show.
    pub fn title(&self) -> &str {
        if self.0.design.title.is_empty() { "Untitled" } else { &self.0.design.title }
    }

    /// One line about it.
    pub fn description(&self) -> &str {
        &self.0.design.description
    }

    /// The heading it is listed under.
    pub fn category(&self) -> &str {
        &self.0.design.category
    }

    /// The MIDI keys that sound as written. Others are folded in by octaves.
    pub fn keys(&self) -> RangeInclusive<u8> {
        self.0.keys.clone()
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

    /// The same for clones, and different for any other instrument that is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.0.layout
    }

    /// The entry that an element comes from.
    pub(crate) fn part_of(&self, element: usize) -> &part::Part {
        &self.0.design.parts[self.0.layout.elements[element].part]
    }

    /// The elements on the wheel, from the lowest.
    pub(crate) fn wheel_strings(&self) -> Vec<usize> {
        self.layout().wheel_strings(self.design())
    }

    pub(crate) fn morph_map(&self) -> &Arc<morph_map::MorphMap> {
        &self.0.morph_map
    }

    pub(crate) fn demo_notes(&self) -> &[DemoNote] {
        &self.0.demo
    }
}

impl Play {
    /// Whether a key sets the pitch.
    pub(crate) fn is_melodic(self) -> bool {
        matches!(self, Self::Each | Self::Stopped | Self::Together)
    }
}

/// The stated range, or else the span of the keyed elements, with two octaves above stopped ones.
/// It covers an octave at least, so that every key can be folded into it.
fn key_range(design: &Design, layout: &Layout) -> Result<RangeInclusive<u8>, Error> {
    let spans = layout.elements.iter().filter_map(|element| {
        let play = design.parts[element.part].play();
        let key = element.key.filter(|_| play.is_melodic())?.round().clamp(0.0, 108.0) as u8;
        Some((key, if play == Play::Each { key } else { (key + 24).min(108) }))
    });
    let (low, high) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((48, 72));
    let low = design.low.map_or(low, |key| key.0);
    let high = design.high.map_or(high.max(low + 12).min(127), |key| key.0);
    if high < low + 11 {
        return Err(Error::new("it must be at least 11 semitones above `low`").at("`high`"));
    }
    Ok(low..=high)
}
