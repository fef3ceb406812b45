//! What is known of one key, and its value where a file leaves it out.

use crate::Error;
use crate::instrument::keywords::{Kind, Word};
use crate::instrument::limits::{refuse, within};
use crate::instrument::schema::{List, Part};

/// One key of an instrument file.
#[derive(Clone, Copy)]
pub(crate) struct KeySpec {
    pub(crate) name: &'static str,
    /// Another spelling that the schema reads.
    pub(crate) alias: Option<&'static str>,
    /// The format that introduced it.
    pub(crate) since: i64,
    /// Its name in the designer.
    pub(crate) label: &'static str,
    /// What it does to the sound, in whole sentences.
    pub(crate) help: &'static str,
    pub(crate) takes: Takes,
    pub(crate) range: Range,
    pub(crate) default: Fallback,
    /// The kinds of element that may have it.
    pub(crate) kinds: &'static [Kind],
    /// Keys of the same table that say the same thing, and so may not be given with it.
    pub(crate) rivals: &'static [&'static str],

    /// Where the designer and the manual put a key of an element.
    pub(crate) section: Option<Section>,
    /// The designer makes no row for it: the inspector has code for it, or leaves it out.
    pub(crate) is_custom: bool,
    /// Whether the designer offers it on this element, or on a fitting of this element.
    pub(crate) is_offered: fn(&Part) -> bool,
    /// A key of the same table that leaves this one without effect.
    pub(crate) hidden_by: Option<&'static str>,
    /// The number that the designer starts from, if there is no default.
    pub(crate) start: f64,
}

/// The type of a key's value. Every number lies in the key's `range`.
#[derive(Clone, Copy)]
pub(crate) enum Takes {
    Flag,
    Text,
    Word(&'static [Word]),
    /// One word, or a list of them.
    Words(&'static [Word]),
    Number,
    /// One number, or a list that is spread along a bank in equal steps or equal ratios.
    Graded {
        in_ratio: bool,
    },
    Numbers {
        most: usize,
    },
    /// A list of rows, each with a number for every column.
    Rows {
        columns: &'static [KeySpec],
        most: usize,
    },
    /// A number for each axis of an element.
    Position,
    /// A note name.
    Note,
    /// A note name or a number of Hz.
    Pitch,
    Table(&'static [KeySpec]),
    /// A list of tables.
    Tables(&'static [KeySpec]),
    /// A list of tables that `resolve` checks one by one, to name the entry at fault.
    Entries(&'static [KeySpec]),
    /// Something that has a reader of its own: a description, and an example in TOML.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the manual's tables need these"))]
    Other(&'static str, &'static str),
}

/// The numbers that a file may give, and how a fader offers them.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) is_whole: bool,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the manual's tables need it"))]
    pub(crate) unit: &'static str,
    /// The useful stretch. A typed value may lie beyond it.
    pub(crate) fader: [f64; 2],
    pub(crate) taper: Taper,
    /// The unit on a fader, and what a file's number is multiplied by to be in it.
    pub(crate) shown_in: (&'static str, f64),
}

/// How values lie along a fader.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taper {
    Linear,
    Logarithmic,
    /// From zero, with most of the travel given to small values.
    Power,
    /// Whole numbers.
    Stepped,
    /// MIDI keys, by name.
    Notes,
}

/// What holds where a file leaves a key out. Each text is for the manual.
#[derive(Clone, Copy)]
#[cfg_attr(not(test), expect(dead_code, reason = "only the manual's tables need the texts"))]
pub(crate) enum Fallback {
    Required,
    Flag(bool),
    Word(&'static str),
    Number(f64),
    Numbers(&'static [f64]),
    /// It follows from the element's other keys.
    Rule(fn(&Part) -> f64, &'static str),
    Position(fn(&Part) -> [f32; 4], &'static str),
    /// What it describes is absent. The designer has a switch for it, with this label.
    Off(&'static str),
    /// There is no one value: `resolve` works out what to do.
    Described(&'static str),
}

/// A heading in an element's inspector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Section {
    Pitch,
    Ring,
    Playing,
    Shape,
    Output,
}

impl Section {
    pub(crate) fn title(self) -> &'static str {
        ["Pitch", "Ring", "Playing", "Shape", "Output"][self as usize]
    }
}

/// Each of these gives what the file said, or else the default. Asking for a type of default that
/// the row does not have is a mistake in the code, and panics.
impl KeySpec {
    pub(crate) fn number(&self, given: Option<f64>) -> f64 {
        let Fallback::Number(default) = self.default else { self.lacks("a number") };
        given.unwrap_or(default)
    }

    /// For a number whose default may depend on the element.
    pub(crate) fn number_for(&self, given: Option<f64>, part: &Part) -> f64 {
        match self.default {
            Fallback::Rule(rule, _) => given.unwrap_or_else(|| rule(part)),
            _ => self.number(given),
        }
    }

    /// A graded value, a fraction of the way along its bank.
    pub(crate) fn along(&self, given: &List<f64>, part: &Part, fraction: f64) -> f64 {
        let list = List(match self.default {
            _ if !given.is_empty() => given.to_vec(),
            Fallback::Numbers(default) => default.to_vec(),
            _ => vec![self.number_for(None, part)],
        });
        let value = match self.takes {
            Takes::Graded { in_ratio: true } => list.along_in_ratio(fraction),
            _ => list.along(fraction),
        };
        value.unwrap_or_else(|| self.lacks("a graded value"))
    }

    pub(crate) fn numbers(&self, given: &[f64]) -> Vec<f64> {
        match self.default {
            Fallback::Numbers(default) if given.is_empty() => default.to_vec(),
            _ => given.to_vec(),
        }
    }

    pub(crate) fn position(&self, given: &[f64], part: &Part) -> [f32; 4] {
        let Fallback::Position(rule, _) = self.default else { self.lacks("a position") };
        let mut at = rule(part);
        at.iter_mut().zip(given).for_each(|(at, &given)| *at = given as f32);
        at
    }

    pub(crate) fn flag(&self, given: Option<bool>) -> bool {
        let Fallback::Flag(default) = self.default else { self.lacks("true or false") };
        given.unwrap_or(default)
    }

    pub(crate) fn word<T: TryFrom<String>>(&self, given: Option<T>) -> T {
        let Fallback::Word(default) = self.default else { self.lacks("a word") };
        given.or_else(|| default.to_owned().try_into().ok()).unwrap_or_else(|| self.lacks("a word"))
    }

    fn lacks(&self, what: &str) -> ! {
        panic!("the default of `{}` is not {what}", self.name)
    }
}

impl KeySpec {
    /// The words that it takes, if it takes any.
    pub(crate) fn words(&self) -> &'static [Word] {
        match self.takes {
            Takes::Word(words) | Takes::Words(words) => words,
            _ => &[],
        }
    }

    /// The keys within it, if it is a table or a list of them.
    pub(crate) fn keys(&self) -> &'static [KeySpec] {
        match self.takes {
            Takes::Table(keys) | Takes::Tables(keys) | Takes::Entries(keys) => keys,
            _ => &[],
        }
    }

    pub(crate) fn check_range(&self, values: impl IntoIterator<Item = f64>) -> Result<(), Error> {
        within(self.name, values, self.range.min, self.range.max)
    }

    /// A position has a number for each axis.
    pub(crate) fn check_position(&self, at: &[f64], axes: usize) -> Result<(), Error> {
        if !at.is_empty() && at.len() != axes {
            let plural = if axes == 1 { "" } else { "s" };
            let cause = format!("this element needs {axes} number{plural} here, not {}", at.len());
            return refuse(self.name, cause);
        }
        self.check_range(at.iter().copied())
    }
}
