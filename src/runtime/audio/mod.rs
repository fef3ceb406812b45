//! What runs on the audio thread around the engine. Only the constructors here may allocate.

mod devices;
mod feedback;
mod morph;
mod mts_esp;
mod osc;
mod render_mode;
mod renderer;
mod window;

pub(crate) use self::devices::DeviceIo;
pub(crate) use self::morph::MorphInput;
pub(crate) use self::render_mode::RenderMode;
pub(crate) use self::renderer::{HostEvents, Renderer};
pub(crate) use self::window::WindowIo;
