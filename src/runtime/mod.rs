//! Everything that crosses a thread in one instance.
//!
//! | Thread | Its end | What it does |
//! | --- | --- | --- |
//! | Audio | [`Renderer`], in `audio/` | Renders. It never allocates, frees, locks, logs or waits |
//! | Loader | [`Loader`] | Builds and frees models for the audio thread, and calls the host |
//! | The host's, and the window's | [`HostParams`], [`Shared`] | Moves parameters, replaces the instrument and tuning, saves and loads |
//! | The window's | [`Remote`] | Sends notes and gestures, and receives pictures |
//! | The app's, and its window's | [`app_link`] | Passes on the devices that the user chooses, and shows what came of them |
//!
//! The devices' threads are built from the parts in `sync/`.

// Without the app, only the window's end of it is used.
#[cfg_attr(not(feature = "standalone"), allow(dead_code))]
pub(crate) mod app_link;
mod audio;
mod echo;
mod host_param;
mod host_params;
mod loader;
mod mailbox;
mod remote;
mod setup;
mod shared;
mod state;
mod stopwatch;
pub(crate) mod sync;
#[cfg(test)]
mod tests;

pub(crate) use self::audio::{DeviceIo, HostEvents, MorphInput, RenderMode, Renderer, WindowIo};
pub(crate) use self::host_params::HostParams;
pub(crate) use self::loader::{HostCalls, Loader};
pub(crate) use self::mailbox::Receiver;
pub(crate) use self::remote::{Command, Remote};
pub(crate) use self::shared::Shared;
pub(crate) use self::state::repair_state;
pub(crate) use self::stopwatch::{STOPWATCH_NAME, Stopwatch};
