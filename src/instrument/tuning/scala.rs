//! Scala's two formats: `.scl`, a list of intervals, and `.kbm`, which lays them on the keys.
//!
//! This is not left to the `tune` crate. It refuses lines after the last note and text straight after
//! a pitch, which the format allows, and decimal commas, which saved projects hold.

use std::ops::RangeInclusive;

use crate::error::Error;

/// The most notes in a scale, and the most keys in a mapping's pattern.
const MAX_NOTES: i64 = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Scale {
    pub(super) description: String,
    /// Each degree above the first, in cents. The last is the period. Never empty.
    cents: Vec<f64>,
    /// Format 1 has neither a scale of no notes nor text straight after a pitch.
    pub(super) fits_first_format: bool,
}

impl Default for Scale {
    fn default() -> Self {
        let cents = (1..=12).map(|step| f64::from(step) * 100.0).collect();
        Self { description: String::new(), cents, fits_first_format: true }
    }
}

impl Scale {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let mut lines = Lines::new(text);
        let blank = Lines::uncommented(text).next().is_some_and(|(_, line)| line.is_empty());
        // A blank first line is the description if the count comes next, and padding if not.
        let description = match lines.0.as_slice() {
            [(_, line), ..] if blank && before_comment(line).trim().parse::<u32>().is_ok() => {
                String::new()
            }
            _ => lines.next("the description")?.1.to_owned(),
        };
        let count = lines.whole_number("the number of notes", 0..=MAX_NOTES)?;
        let mut fits_first_format = count > 0;
        let mut pitch = |line: &str| {
            interval(line).or_else(|cause| {
                fits_first_format = false;
                before_text(line).map_or(Err(cause), interval)
            })
        };
        let note = |index| lines.value(&format!("note {index} of {count}"), &mut pitch);
        // With no notes there is only the unison, which every key then sounds.
        let cents =
            if count == 0 { vec![0.0] } else { (1..=count).map(note).collect::<Result<_, _>>()? };
        Ok(Self { description, cents, fits_first_format })
    }

    fn len(&self) -> i64 {
        self.cents.len() as i64
    }

    fn degree_cents(&self, degree: i64) -> f64 {
        let period = self.cents[self.cents.len() - 1];
        let step = degree.rem_euclid(self.len()) as usize;
        let within = step.checked_sub(1).map_or(0.0, |index| self.cents[index]);
        degree.div_euclid(self.len()) as f64 * period + within
    }
}

/// An interval in cents. A number with a point is in cents already, and any other is a ratio.
fn interval(line: &str) -> Result<f64, String> {
    let (first, rest) = line.split_once('/').unwrap_or((line, ""));
    let is_ratio = line.contains('/') && first.split_whitespace().count() == 1;
    let over = number(first).map_err(|_| "write cents, as in 701.955, or a ratio, as in 3/2")?;
    if !is_ratio && first_word(first).contains(['.', ',']) {
        return Ok(over);
    }
    let under = if is_ratio { number(rest)? } else { 1.0 };
    let cents = 1200.0 * (over / under).log2();
    if over > 0.0 && cents.is_finite() { Ok(cents) } else { Err("a ratio must be above 0".into()) }
}

/// The pitch at the start of a line such as `701.955cents` or `3/2;fifth`. What looks like more of the
/// number, as in `7\12`, `3:2` or `1O0.0`, is not taken for text, since that would give a wrong pitch.
fn before_text(line: &str) -> Option<&str> {
    let starts_with_digit = |text: &str| text.starts_with(|letter: char| letter.is_ascii_digit());
    let is_text = |&(at, letter): &(usize, char)| match letter {
        '0'..='9' | '.' | '/' | '-' | '+' | '−' | ' ' | '\t' => false,
        ',' => !starts_with_digit(&line[at + 1..]),
        _ => true,
    };
    let (at, letter) = line.char_indices().find(is_text)?;
    let goes_on = starts_with_digit(&line[at + letter.len_utf8()..]) && !";#([".contains(letter);
    (!goes_on).then(|| &line[..at])
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mapping {
    keys: RangeInclusive<i64>,
    /// The key on which the pattern starts.
    middle_key: i64,
    reference_key: i64,
    reference_hertz: f64,
    /// The degree between one repeat of the pattern and the next. 0 is the scale's period.
    octave_degree: i64,
    /// The degree of each key in one repeat. If it is empty, each key takes the next degree.
    pattern: Vec<Option<i64>>,
}

impl Default for Mapping {
    fn default() -> Self {
        Self {
            keys: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_hertz: 440.0 * (-9.0f64 / 12.0).exp2(),
            octave_degree: 0,
            pattern: Vec::new(),
        }
    }
}

impl Mapping {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let mut lines = Lines::new(text);
        let size = lines.whole_number("the size of the map", 0..=MAX_NOTES)?;
        let first = lines.whole_number("the first key", 0..=127)?;
        let mut mapping = Self {
            keys: first..=lines.whole_number("the last key", first..=127)?,
            // These two only anchor the pattern, so they may lie off the keyboard.
            middle_key: lines.whole_number("the middle key", -256..=255)?,
            reference_key: lines.whole_number("the reference key", -256..=255)?,
            reference_hertz: lines.value("the reference frequency", |line| {
                Some(number(line)?).filter(|hz| *hz > 0.0).ok_or("it must be above 0 Hz".into())
            })?,
            octave_degree: lines.whole_number("the octave's degree", 0..=MAX_NOTES)?,
            pattern: vec![None; size as usize],
        };
        // Unmapped keys at the end may be left out.
        for (index, entry) in mapping.pattern.iter_mut().enumerate().take(lines.0.len()) {
            *entry = lines.value(&format!("key {} of {size}", index + 1), |line| {
                if first_word(line).eq_ignore_ascii_case("x") {
                    return Ok(None);
                }
                let degree = whole_number(line, &(-MAX_NOTES..=MAX_NOTES));
                degree.map(Some).map_err(|_| "write a scale degree, or x to leave it out".into())
            })?;
        }
        if mapping.cents(mapping.reference_key, &Scale::default()).is_none() {
            let key = mapping.reference_key;
            return Err(Error::new(format!("the map leaves out the reference key, {key}")));
        }
        Ok(mapping)
    }

    pub(super) fn hertz(&self, key: i64, scale: &Scale) -> Option<f64> {
        let cents = self.cents(key, scale)? - self.cents(self.reference_key, scale)?;
        self.keys.contains(&key).then(|| self.reference_hertz * (cents / 1200.0).exp2())
    }

    /// The interval at which the keys repeat, or else the scale does.
    pub(super) fn period_cents(&self, scale: &Scale) -> f64 {
        let (size, key) = (self.pattern.len() as i64, self.reference_key);
        let repeat = self.cents(key + size, scale).zip(self.cents(key, scale)).filter(|_| size > 0);
        repeat.map_or(scale.degree_cents(scale.len()), |(high, low)| high - low)
    }

    fn cents(&self, key: i64, scale: &Scale) -> Option<f64> {
        let (offset, size) = (key - self.middle_key, self.pattern.len() as i64);
        if size == 0 {
            return Some(scale.degree_cents(offset));
        }
        let repeat = offset.div_euclid(size);
        let degree = self.pattern[offset.rem_euclid(size) as usize]?;
        let octave = if self.octave_degree == 0 { scale.len() } else { self.octave_degree };
        if octave < scale.len() && octave != size {
            // The map was made for a smaller scale, and synthesizers differ on that. As in the
            // Surge tuning library, it repeats at the scale's period, and its octave closes each
            // repeat.
            let degree = if degree == 0 { octave - scale.len() } else { degree };
            return Some(scale.degree_cents(repeat * scale.len() + degree));
        }
        Some(repeat as f64 * scale.degree_cents(octave) + scale.degree_cents(degree))
    }
}

/// The numbered lines that are neither blank nor comments.
struct Lines<'a>(std::vec::IntoIter<(usize, &'a str)>);

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        let filled = Self::uncommented(text).filter(|(_, line)| !line.is_empty());
        Self(filled.collect::<Vec<_>>().into_iter())
    }

    fn uncommented(text: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        (1..).zip(lines).filter(|(_, line)| !line.starts_with('!'))
    }

    fn next(&mut self, what: &str) -> Result<(usize, &'a str), Error> {
        self.0.next().ok_or_else(|| Error::new(format!("the file ends before {what}")))
    }

    fn value<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, Error> {
        let (number, line) = self.next(what)?;
        parse(before_comment(line)).map_err(|cause| {
            let line = line.replace(char::is_control, " ");
            Error::new(format!("`{line:.40}` cannot be {what}: {cause}"))
                .at(format!("line {number}"))
        })
    }

    fn whole_number(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Error> {
        self.value(what, |line| whole_number(line, &range))
    }
}

fn before_comment(line: &str) -> &str {
    line.split('!').next().unwrap_or(line)
}

/// Whatever follows a value on its line is a label.
fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Neither format groups digits, so a comma can only be a decimal point.
fn number(line: &str) -> Result<f64, String> {
    let value = first_word(line).replace(',', ".").replace('−', "-").parse().ok();
    value.filter(|value: &f64| value.is_finite()).ok_or_else(|| "it is not a number".into())
}

fn whole_number(line: &str, range: &RangeInclusive<i64>) -> Result<i64, String> {
    let value = number(line).ok().filter(|value| value.fract() == 0.0).map(|value| value as i64);
    value.filter(|value| range.contains(value)).ok_or_else(|| {
        format!("it must be a whole number from {} to {}", range.start(), range.end())
    })
}
