//! The words that a file chooses among, such as the kinds of element. Any letter case is read.

/// Defines an enum that a file spells as one word.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[serde(try_from = "String", into = "&'static str")]
        pub(crate) enum $name {
            $($(#[$note])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl From<$name> for &'static str {
            fn from(value: $name) -> Self {
                value.word()
            }
        }

        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                $crate::instrument::keywords::find(&text, Self::ALL, Self::word)
            }
        }
    };
}
pub(crate) use keywords;

pub(crate) fn find<T: Copy>(
    text: &str,
    all: &[T],
    word: fn(T) -> &'static str,
) -> Result<T, String> {
    let found = all.iter().find(|&&value| word(value).eq_ignore_ascii_case(text.trim()));
    found.copied().ok_or_else(|| {
        let known: Vec<_> = all.iter().map(|&value| word(value)).collect();
        let hint = crate::error::suggestion(text, known.iter().copied());
        format!("`{text}` is not one of {}{hint}", known.join(", "))
    })
}

keywords! {
    /// What an element is.
    Kind {
        String = "string",
        Bar = "bar",
        Plate = "plate",
        Membrane = "membrane",
        /// Masses and springs in one to four dimensions.
        Lattice = "lattice",
        /// One mass on a spring: a bridge, or the air in a sound hole.
        Mass = "mass",
    }
}

keywords! {
    /// Which level and mass-ratio parameters an element answers to.
    Group {
        Bowed = "bowed",
        Drone = "drone",
        Plucked = "plucked",
        Hammered = "hammered",
        Sympathetic = "sympathetic",
        Plate = "plate",
    }
}

keywords! {
    /// How keys reach the elements of a bank.
    Play {
        /// They do not: the elements only resonate.
        None = "none",
        /// A key takes its own course, or borrows and retunes the nearest free one.
        Each = "each",
        /// A key stops a free string with a finger.
        Stopped = "stopped",
        /// The highest key stops every string at once; the first carries the written pitch.
        Together = "together",
        /// The open strings sound while any key is held.
        Drone = "drone",
        /// A key chooses a place on the element, not a pitch.
        Places = "places",
    }
}

keywords! {
    /// What sets an element going.
    Action {
        Pluck = "pluck",
        Hammer = "hammer",
        Bow = "bow",
        /// A bow shared by all the strings on it.
        Wheel = "wheel",
        Noise = "noise",
        Sine = "sine",
        Square = "square",
        Triangle = "triangle",
        /// Live audio from the sidechain.
        Input = "input",
        None = "none",
    }
}

keywords! {
    /// How an end or edge is held.
    Edge {
        Clamped = "clamped",
        Pinned = "pinned",
        Free = "free",
    }
}

keywords! {
    /// The notes of a scale.
    Mode {
        Major = "major",
        Minor = "minor",
        Dorian = "dorian",
        Mixolydian = "mixolydian",
        Pentatonic = "pentatonic",
        WholeTone = "whole-tone",
        Fifths = "fifths",
        Chromatic = "chromatic",
    }
}

impl Mode {
    /// Semitones above the root.
    pub(crate) fn degrees(self) -> &'static [i32] {
        match self {
            Self::Major => &[0, 2, 4, 5, 7, 9, 11],
            Self::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Self::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Self::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Self::Pentatonic => &[0, 2, 4, 7, 9],
            Self::WholeTone => &[0, 2, 4, 6, 8, 10],
            Self::Fifths => &[0, 7],
            Self::Chromatic => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        }
    }
}

impl Edge {
    /// How many spacings it lies beyond the outermost node.
    pub(crate) fn margin(self) -> f64 {
        if self == Self::Free { 0.5 } else { 1.0 }
    }
}

impl Action {
    pub(crate) fn is_bowed(self) -> bool {
        matches!(self, Self::Bow | Self::Wheel)
    }

    pub(crate) fn is_struck(self) -> bool {
        matches!(self, Self::Pluck | Self::Hammer)
    }
}

impl Play {
    /// Whether a key sets the pitch.
    pub(crate) fn is_melodic(self) -> bool {
        matches!(self, Self::Each | Self::Stopped | Self::Together)
    }
}
