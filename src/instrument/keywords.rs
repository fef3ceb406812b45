//! The words that a file chooses among, such as the kinds of element. Any letter case is read.

/// A word that a key takes.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) text: &'static str,
    /// Its name in a menu, unless that is the word itself.
    pub(crate) label: Option<&'static str>,
    /// What choosing it does to the sound, unless the word says enough.
    pub(crate) help: &'static str,
    /// The format that introduced it.
    pub(crate) since: i64,
}

impl Word {
    /// Its name in a menu.
    pub(crate) fn title(&self) -> String {
        let capitalised = || self.text[..1].to_uppercase() + &self.text[1..].replace('_', " ");
        self.label.map_or_else(capitalised, str::to_owned)
    }
}

/// Defines an enum that a file spells as one word. A variant is `Name = "word"`, then perhaps
/// `as "Label"`, then `since 2` if format 1 lacks it. Its doc comment is its help in the designer
/// and the manual.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $(
        $(#[doc = $help:literal])*
        $variant:ident = $word:literal $(as $label:literal)? $(since $since:literal)?,
    )* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[serde(try_from = "String", into = "&'static str")]
        pub(crate) enum $name {
            $($(#[doc = $help])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];
            pub(crate) const WORDS: &[$crate::instrument::keywords::Word] = &[$(
                $crate::instrument::keywords::Word {
                    text: $word,
                    label: [$(Some($label),)? None][0],
                    help: concat!($($help),*).trim_ascii(),
                    since: [$($since,)? 1][0],
                },
            )*];

            pub(crate) const fn spec(self) -> $crate::instrument::keywords::Word {
                Self::WORDS[self as usize]
            }

            pub(crate) const fn word(self) -> &'static str {
                self.spec().text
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
        /// A string has overtones in tune with its note.
        String = "string",
        /// A bar has few overtones, far apart, as a marimba's or a glockenspiel's does.
        Bar = "bar",
        /// A plate has many resonances, and makes a soundboard, a gong or a cymbal.
        Plate = "plate",
        /// A membrane is a stretched skin, such as a drumhead.
        Membrane = "membrane",
        /// A lattice is a web of masses and springs, in one to four dimensions.
        Lattice = "lattice",
        /// A mass on a spring has one resonance, as a bridge or the air in a sound hole does.
        Mass = "mass",
    }
}

keywords! {
    /// Which level and mass-ratio parameters an element answers to.
    Group {
        Bowed = "bowed",
        Drone = "drone" as "Drones",
        Plucked = "plucked",
        Hammered = "hammered",
        Sympathetic = "sympathetic",
        Plate = "plate" as "Body",
    }
}

keywords! {
    /// How keys reach the elements of a bank.
    Play {
        /// Keys do not play it. It only resonates, or is driven by an exciter.
        None = "none" as "Do not play it",
        /// A key plays its own note, or borrows and retunes the nearest one that is free.
        Each = "each" as "Play the nearest",
        /// A key stops a free string with a finger, as on a violin.
        Stopped = "stopped" as "Stop it with a finger",
        /// The highest key stops every string at once, and the first string has the written pitch.
        Together = "together" as "Stop all together",
        /// The open strings sound while any key is held.
        Drone = "drone" as "Sound it as a drone",
        /// A key chooses where it is played, and not a pitch. Each element takes up to ten bows.
        Places = "places" as "Choose a place on it",
    }
}

keywords! {
    /// What sets an element going.
    Action {
        /// A finger plucks it at the start of each note.
        Pluck = "pluck",
        /// A hammer strikes it at the start of each note.
        Hammer = "hammer",
        /// A bow keeps it sounding while the key is held.
        Bow = "bow",
        /// One wheel bows all the strings that lie on it, as on a hurdy-gurdy.
        Wheel = "wheel",
        /// Noise blows on it like breath.
        Noise = "noise",
        /// A sine wave drives it at one frequency.
        Sine = "sine",
        /// A square wave drives it, with strong odd harmonics.
        Square = "square",
        /// A triangle wave drives it, with weak odd harmonics.
        Triangle = "triangle",
        /// Live audio from the sidechain drives it, which makes the instrument an effect.
        Input = "input" as "Sidechain",
        /// Keys only tune it. It needs an exciter or a connection to make it sound.
        None = "none" as "Nothing",
    }
}

keywords! {
    /// How an end or edge is held.
    Edge {
        /// It can neither move nor tilt, as in a vice.
        Clamped = "clamped",
        /// It stays in place but can tilt, as on a hinge.
        Pinned = "pinned",
        /// It moves freely, as a cymbal's rim does.
        Free = "free",
    }
}

keywords! {
    /// The rooms, from the smallest.
    RoomKind {
        Studio = "studio",
        Chamber = "chamber",
        Hall = "hall",
        Church = "church",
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
