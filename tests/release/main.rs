//! The promises to users of the release of format 1, commit b349d09: a program written against it
//! keeps working, and what was stored with it sounds as it did.
//!
//! Nothing here, or in `tests/fixtures/format-1`, may be changed to suit the code. What only a host
//! can see is in `tests/hosts/promises.rs`, and the OSC addresses are in `devices/osc/released.rs`.

mod commands;
mod fingerprint;
mod instruments;
mod library;
mod slots;
