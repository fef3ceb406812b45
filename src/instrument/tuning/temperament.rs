//! The built-in temperaments. Each is written out as Scala texts, which is how it is saved.

use crate::error::{Error, suggestion};
use crate::instrument::pitch::{note_name, split_letter};

/// Cents.
const PURE_FIFTH: f64 = 701.955_000_865;
const SYNTONIC_COMMA: f64 = 21.506_289_597;
const PYTHAGOREAN_COMMA: f64 = 23.460_010_385;

/// The start of the mapping, which goes on with the temperament's name and root.
const MAPPING_TITLE: &str = "! A4 at the reference pitch, for ";

struct Recipe {
    name: &'static str,
    title: &'static str,
    /// The first note of a chain of fifths, in fifths above the root.
    first: i32,
    comma: f64,
    /// The share of the comma by which each fifth is narrow, in twelfths.
    narrowing: [u8; 11],
}

const fn recipe(
    name: &'static str,
    title: &'static str,
    first: i32,
    comma: f64,
    narrowing: [u8; 11],
) -> Recipe {
    Recipe { name, title, first, comma, narrowing }
}

#[rustfmt::skip]
const RECIPES: [Recipe; 8] = [
    recipe("equal", "Equal temperament", 0, PYTHAGOREAN_COMMA, [1; 11]),
    recipe("just", "Just intonation", -5, SYNTONIC_COMMA, [0, 0, 0, 12, 0, 0, 0, 12, 0, 0, 0]),
    recipe("pythagorean", "Pythagorean", -3, SYNTONIC_COMMA, [0; 11]),
    recipe("meantone", "Quarter-comma meantone", -3, SYNTONIC_COMMA, [3; 11]),
    recipe("werckmeister", "Werckmeister III", 0, PYTHAGOREAN_COMMA, [3, 3, 3, 0, 0, 3, 0, 0, 0, 0, 0]),
    recipe("kirnberger", "Kirnberger III", -5, SYNTONIC_COMMA, [0, 0, 0, 0, 0, 3, 3, 3, 3, 0, 0]),
    recipe("vallotti", "Vallotti", -1, PYTHAGOREAN_COMMA, [2, 2, 2, 2, 2, 2, 0, 0, 0, 0, 0]),
    recipe("young", "Young II", 0, PYTHAGOREAN_COMMA, [2, 2, 2, 2, 2, 2, 0, 0, 0, 0, 0]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Temperament {
    recipe: usize,
    /// Semitones above C.
    pub(crate) root: u8,
}

impl Temperament {
    pub(crate) const EQUAL: Self = Self { recipe: 0, root: 0 };

    /// Every temperament, on one root.
    pub(crate) fn all_on(root: u8) -> impl Iterator<Item = Self> {
        [Self::EQUAL].into_iter().chain((1..RECIPES.len()).map(move |recipe| Self { recipe, root }))
    }

    /// Reads `NAME` or `NAME:ROOT`.
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let (name, root) = text.split_once(':').unwrap_or((text, "C"));
        let names = RECIPES.map(|recipe| recipe.name);
        let recipe = names.iter().position(|own| own.eq_ignore_ascii_case(name.trim()));
        let recipe = recipe.ok_or_else(|| {
            let (all, nearest) = (names.join(", "), suggestion(name, names));
            Error::new(format!("`{name}` is not one of {all}{nearest}"))
        })?;
        let Some((semitones, "")) = split_letter(root) else {
            return Err(Error::new(format!(
                "`{root}` is not a root; write a letter, as in D or Eb"
            )));
        };
        Ok(Self { recipe, root: semitones.rem_euclid(12) as u8 })
    }

    /// The temperament whose texts these are.
    pub(super) fn recognise(scale: &str, mapping: &str) -> Option<Self> {
        let named = Self::parse(mapping.lines().next()?.strip_prefix(MAPPING_TITLE)?).ok()?;
        (named.scale_text() == scale && named.mapping_text() == mapping).then_some(named)
    }

    pub(crate) fn with_root(self, root: u8) -> Self {
        Self { root, ..self }
    }

    pub(crate) fn title(self) -> &'static str {
        RECIPES[self.recipe].title
    }

    pub(crate) fn root_name(self) -> String {
        note_name(60 + i32::from(self.root)).trim_end_matches('4').to_owned()
    }

    /// Its Scala scale and keyboard mapping. Equal temperament needs neither.
    pub(super) fn texts(self) -> Option<[String; 2]> {
        (self.recipe != Self::EQUAL.recipe).then(|| [self.scale_text(), self.mapping_text()])
    }

    fn scale_text(self) -> String {
        let Recipe { title, first, comma, narrowing, .. } = RECIPES[self.recipe];
        let (mut cents, mut height) = ([0.0; 12], 0.0);
        for (fifths, twelfths) in (first + 1..).zip(narrowing) {
            height += PURE_FIFTH - comma * f64::from(twelfths) / 12.0;
            cents[(7 * fifths).rem_euclid(12) as usize] = height;
        }
        let line = |note: &f64| format!("{:.5}\n", (note - cents[0]).rem_euclid(1200.0));
        format!("{title}\n12\n{}2/1\n", cents[1..].iter().map(line).collect::<String>())
    }

    fn mapping_text(self) -> String {
        let (name, root, key) = (RECIPES[self.recipe].name, self.root_name(), 60 + self.root);
        format!("{MAPPING_TITLE}{name}:{root}\n0\n0\n127\n{key}\n69\n440\n0\n")
    }
}
