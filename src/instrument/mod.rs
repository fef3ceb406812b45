//! What an instrument is. `schema` is its file as written, `keys` says what each key may be, and
//! `resolve` checks a file and makes a complete spec of it. The other modules hold what those share,
//! the parameters, the tunings and the factory list.

mod catalogue;
mod checked;
mod diagnose;
mod factory;
mod factory_presets;
mod format;
mod group_params;
mod keying;
pub(crate) mod keys;
pub(crate) mod keywords;
pub(crate) mod limits;
pub(crate) mod mapping;
pub(crate) mod material;
pub(crate) mod modulators;
pub(crate) mod morph_map;
mod overlay;
mod param;
mod param_text;
mod param_travel;
mod parse;
pub(crate) mod pitch;
mod preset;
pub(crate) mod resolve;
pub(crate) mod schema;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod tuning;

pub(crate) use catalogue::{FactorySound, factory_sounds};
pub use checked::Instrument;
pub(crate) use factory::FACTORY;
pub(crate) use factory_presets::PRESETS;
pub(crate) use keying::Keying;
pub(crate) use keywords::{Action, Edge, Group, Kind, Play, RoomKind};
pub(crate) use overlay::is_overlay;
pub(crate) use param::Range;
pub use param::{Param, Settings};
pub(crate) use param_text::factory_name;
pub use pitch::KeyPitches;
pub(crate) use resolve::InstrumentSpec;
pub(crate) use schema::Design;
pub use tuning::Tuning;
pub(crate) use tuning::{Temperament, TuningSection, folding_period, period_of};
