//! The instruments built into the program.

/// A file from `presets/`, and the step of the `instrument` parameter that loads it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factory {
    pub(crate) slot: u8,
    pub(crate) name: &'static str,
    pub(crate) source: &'static str,
}

macro_rules! factory {
    ($($slot:literal $name:literal,)*) => {
        /// The instruments in order of slot. Projects store slots, so an instrument never moves.
        pub(crate) const FACTORY: &[Factory] = &[$(Factory {
            slot: $slot,
            name: $name,
            source: include_str!(concat!("../../presets/", $name, ".toml")),
        },)*];
    };
}

factory! {
    0 "hurdy-gurdy",
    1 "bowed-sitar",
    2 "hammered-dulcimer",
    3 "harp",
    4 "bowed-drone",
    5 "bowed-mesh",
    6 "string-sheet-block",
    7 "bowed-mesh-large",
    8 "sympathetic-resonator",
    9 "paper-hurdy-gurdy",
    10 "paper-sitar",
    11 "paper-dulcimer",
    12 "cello",
    13 "tanpura",
    14 "nyckelharpa",
    15 "tromba-marina",
    16 "koto",
    17 "santur",
    18 "prepared-strings",
    19 "bowed-cymbal",
    20 "gong",
    21 "frame-drum",
    22 "marimba",
    23 "bowed-glass",
    24 "kalimba",
    25 "plate-reverb",
    26 "aeolian-harp",
    27 "tesseract",
    28 "coil-bass",
    29 "violin",
    30 "viola",
    31 "double-bass",
    32 "nylon-guitar",
    33 "steel-guitar",
    34 "bass-guitar",
    35 "banjo",
    36 "harpsichord",
    37 "vibraphone",
    38 "glockenspiel",
    39 "tubular-bells",
    40 "timpani",
}
