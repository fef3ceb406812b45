//! Which sounds match what was typed, and how well.

use std::cmp::Reverse;

use super::library::Entry;

/// What a word is worth in each of an entry's texts: as a whole word, as the start of one, and
/// anywhere inside one, which is all that a script without spaces allows.
const NAME: [u32; 3] = [100, 60, 25];
const TAGS: [u32; 3] = [80, 40, 0];
const FAMILY: [u32; 3] = [50, 30, 0];
const DESCRIPTION: [u32; 3] = [20, 5, 2];
/// A match that is worth less than this counts only if no sound has a better one.
const SURE: u32 = 10;
/// For a name that is all of what was typed.
const EXACT: u32 = 1000;

fn words(text: &str) -> Vec<String> {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn is_same_word(a: &str, b: &str) -> bool {
    let is_plural = |many: &str, one| matches!(many.strip_prefix(one), Some("s" | "es"));
    a == b || is_plural(a, b) || is_plural(b, a)
}

/// An entry's words, with what each of its texts is worth.
struct Index(Vec<(Vec<String>, [u32; 3])>);

impl Index {
    fn of(entry: &Entry) -> Self {
        Self(vec![
            (words(&entry.name), NAME),
            (words(&entry.tags.join(" ")), TAGS),
            (words(&format!("{} {}", entry.category, entry.instrument)), FAMILY),
            (words(&entry.description), DESCRIPTION),
        ])
    }

    fn score(&self, typed: &str) -> u32 {
        let score = |own: &str, [whole, start, inside]: [u32; 3]| match own.find(typed) {
            _ if is_same_word(own, typed) => whole,
            Some(0) => start,
            Some(_) => inside,
            None => 0,
        };
        let texts = self.0.iter();
        texts.flat_map(|(all, worth)| all.iter().map(|own| score(own, *worth))).max().unwrap_or(0)
    }
}

/// The indices of the entries that match every word, the best first, and otherwise in their order.
pub(super) fn rank(entries: &[Entry], typed: &str) -> Vec<usize> {
    let typed = words(typed);
    if typed.is_empty() {
        return (0..entries.len()).collect();
    }
    let indices: Vec<_> = entries.iter().map(Index::of).collect();
    let bonus = |index: &Index| Some(if index.0[0].0 == typed { EXACT } else { 0 });
    let mut totals: Vec<_> = indices.iter().map(bonus).collect();
    for word in &typed {
        let scores: Vec<_> = indices.iter().map(|index| index.score(word)).collect();
        let least = if scores.iter().any(|&score| score >= SURE) { SURE } else { 1 };
        for (total, score) in totals.iter_mut().zip(scores) {
            *total = total.filter(|_| score >= least).map(|total| total + score);
        }
    }
    let mut found: Vec<_> = (0..entries.len()).filter(|&index| totals[index].is_some()).collect();
    found.sort_by_key(|&index| Reverse(totals[index]));
    found
}

#[test]
fn whole_words_and_names_come_first_and_part_of_a_word_in_a_description_is_a_last_resort() {
    use super::library::Origin;

    let entry = |(name, tag, description): (&str, &str, &str)| Entry {
        name: name.into(),
        tags: vec![tag.into()],
        description: description.into(),
        ..Entry::blank(Origin::File(name.into()))
    };
    let entries = [
        ("Cello", "bowed", "A spruce belly."),
        ("Gong", "metal", "Not a bell."),
        ("Handbell", "metal", ""),
        ("Bellows", "drone", ""),
        ("Tesseract", "bell", ""),
        ("Tubular bells", "metal", ""),
        ("Bell", "metal", ""),
        ("寺の鐘", "", "ゆっくり鳴る"),
    ]
    .map(entry);
    for (typed, expected) in [
        ("BELL", &[6, 5, 4, 3, 2, 1][..]),
        ("metal bells", &[5, 6, 1]),
        ("belly", &[0]),
        ("spru", &[0]),
        ("鐘", &[7]),
        ("鳴る", &[7]),
        ("bell zither", &[]),
        (" - ", &[0, 1, 2, 3, 4, 5, 6, 7]),
    ] {
        assert_eq!(rank(&entries, typed), expected, "{typed}");
    }
}
