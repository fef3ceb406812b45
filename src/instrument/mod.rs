//! What an instrument is: plain data, its validation and limits, the factory list and tunings.

mod param;
pub(crate) mod text;

pub(crate) use param::Range;
pub use param::{Param, Settings};
