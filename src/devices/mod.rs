//! Controllers that Bourdon reads itself, each on its own threads, writing targets for the engine.

pub(crate) mod morph;
