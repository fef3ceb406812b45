//! The system's gamepads, if this build can read them.

#[cfg(feature = "gamepad")]
mod library;

use super::Pads;

#[cfg(feature = "gamepad")]
pub(in crate::devices) fn open() -> Result<Box<dyn Pads>, String> {
    Ok(Box::new(library::Client::new()?))
}

#[cfg(not(feature = "gamepad"))]
pub(in crate::devices) fn open() -> Result<Box<dyn Pads>, String> {
    Err("this build leaves them out. `cargo xtask install` builds them in, as does `--features \
         gamepad`"
        .into())
}
