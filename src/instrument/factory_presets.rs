//! The presets built into the program. Each is a file in `presets/sounds/`, over a factory instrument.

macro_rules! presets {
    ($($name:literal)*) => {
        /// Each preset's name and the text of its file, in the browser's order.
        pub(crate) const PRESETS: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../presets/sounds/", $name, ".toml"))),)*];
    };
}

presets! {
    "gurdy-in-g-and-c"
}
