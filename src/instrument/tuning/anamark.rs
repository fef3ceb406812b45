//! AnaMark's `.tun` format, which gives each key a pitch: in whole cents, in exact cents or by formulas.

use crate::error::Error;
use crate::instrument::pitch::hertz;

const KEYS: usize = 128;
/// Hz that no formula can have meant.
const ABSURD: f64 = 1e9;

type Hertz = [f64; KEYS];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Table {
    pub(super) name: String,
    pub(super) hertz: Box<Hertz>,
}

/// Whether the text has one of the sections that hold a tuning.
pub(super) fn is_anamark(text: &str) -> bool {
    let mut sections = text.lines().filter_map(|line| section(uncommented(line)));
    sections.any(|name| ["tuning", "exacttuning", "functionaltuning"].contains(&name.as_str()))
}

impl Table {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let (mut file, mut current) = (Sections::new(), String::new());
        for (number, line) in (1..).zip(text.lines().map(uncommented)) {
            match section(line) {
                // A file may hold more scales, for other channels.
                Some(name) if name == "scaleend" => break,
                Some(name) => current = name,
                None => file.read(&current, line).map_err(|cause| {
                    let line = line.replace(char::is_control, " ");
                    Error::new(format!("`{line:.40}` cannot be read: {cause}"))
                        .at(format!("line {number}"))
                })?,
            }
        }
        // The formulas rank highest, but some programs have written wrong ones beside a right table.
        let is_sane = |all: &Hertz| all.iter().all(|hertz| hertz.abs() < ABSURD);
        let hertz = match (file.by_formulas(), file.by_cents()) {
            (Some(formulas), Some(cents)) if !is_sane(&formulas) && is_sane(&cents) => cents,
            (formulas, cents) => formulas.or(cents).ok_or_else(|| {
                Error::new("it tunes no note under [Tuning], [Exact Tuning] or [Functional Tuning]")
            })?,
        };
        Ok(Self { name: file.name, hertz: Box::new(hertz) })
    }
}

/// What a file has said so far.
struct Sections {
    name: String,
    /// Cents above key 0's usual pitch, and above `base_hertz`.
    whole: [Option<f64>; KEYS],
    exact: [Option<f64>; KEYS],
    base_hertz: Option<f64>,
    functional: Option<Hertz>,
    /// The note of the functional scale that each key plays. It repeats after `loop_size` keys, if
    /// that is not 0.
    mapping: [i64; KEYS],
    loop_size: usize,
}

impl Sections {
    fn new() -> Self {
        Self {
            name: String::new(),
            whole: [None; KEYS],
            exact: [None; KEYS],
            base_hertz: None,
            functional: None,
            mapping: std::array::from_fn(|key| key as i64),
            loop_size: 0,
        }
    }

    /// The format has unknown sections and keys passed over.
    fn read(&mut self, section: &str, line: &str) -> Result<(), &'static str> {
        let (key, value) = line.split_once('=').unwrap_or((line, ""));
        let (key, value) = (folded(key), value.trim().trim_matches(['"', '“', '”']));
        let (key, index) =
            key.split_at(key.find(|it: char| !it.is_alphabetic()).unwrap_or(key.len()));
        let index = || {
            let index = index.parse().ok().filter(|index: &usize| *index < KEYS);
            index.ok_or("write a note from 0 to 127, an equals sign and a value")
        };
        match (section, key) {
            ("info", "name") => self.name = value.replace("\\\"", "\""),
            ("tuning", "note") => self.whole[index()?] = Some(number(value)?),
            ("exacttuning", "note") => self.exact[index()?] = Some(number(value)?),
            ("exacttuning", "basefreq") => self.base_hertz = Some(frequency(value)?),
            ("functionaltuning", "initequal") => {
                let pair = value.trim_matches(['(', ')']).split_once(',');
                let (key, hertz) = pair.ok_or("write a note and its Hz, as in (69, 440)")?;
                self.functional = Some(equal(number(key)?, frequency(hertz)?));
            }
            ("functionaltuning", "note") => {
                let scale = self.functional.get_or_insert_with(|| equal(69.0, 440.0));
                apply_formula(&folded(value), index()?, scale)?;
            }
            ("mapping", "loopsize") => self.loop_size = whole_number(value)?.max(0) as usize,
            ("mapping", "keyboard") => self.mapping[index()?] = whole_number(value)?,
            _ => {}
        }
        Ok(())
    }

    fn by_formulas(&self) -> Option<Hertz> {
        let scale = self.functional?;
        Some(std::array::from_fn(|key| {
            let within = key.checked_rem(self.loop_size).unwrap_or(key);
            scale[(self.mapping[within] + (key - within) as i64).clamp(0, 127) as usize]
        }))
    }

    fn by_cents(&self) -> Option<Hertz> {
        let last_exact = self.exact.iter().rposition(Option::is_some);
        if last_exact.is_none() && self.base_hertz.is_none() && self.whole == [None; KEYS] {
            return None;
        }
        let mut cents = [0.0; KEYS];
        for key in 0..KEYS {
            cents[key] = match last_exact {
                // Exact notes that stop short are one period, which repeats up the keyboard.
                Some(last @ 1..) if key > last => cents[key - last] + cents[last],
                _ => self.exact[key].or(self.whole[key]).unwrap_or(100.0 * key as f64),
            };
        }
        let base = self.base_hertz.unwrap_or(hertz(0.0));
        Some(cents.map(|cents| base * (cents / 1200.0).exp2()))
    }
}

fn equal(key: f64, hertz: f64) -> Hertz {
    std::array::from_fn(|other| hertz * ((other as f64 - key) / 12.0).exp2())
}

/// A note becomes `#` Hz, times `*`, over `/`, raised by `%` cents, plus `+` Hz. `~` repeats that for
/// so many notes, downwards if negative. `!` instead moves the whole scale, to give the note that pitch.
fn apply_formula(formula: &str, note: usize, scale: &mut Hertz) -> Result<(), &'static str> {
    let (mut from, mut factor, mut shift, mut count) = (">0", 1.0, "0", 1);
    let mut rest = formula;
    while let Some(sign) = rest.chars().next() {
        rest = &rest[sign.len_utf8()..];
        // A plus that opens a number or its exponent is not a term of its own.
        let is_next_term = |&(at, sign): &(usize, &str)| {
            sign != "+" || (at > 0 && !rest[..at].ends_with(['e', '>', '=']))
        };
        let end = rest.match_indices(['!', '#', '*', '/', '%', '+', '~']).find(is_next_term);
        let value;
        (value, rest) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        match sign {
            '!' => {
                let ratio = frequency(value)? / scale[note];
                *scale = scale.map(|hertz| hertz * ratio);
                return Ok(());
            }
            '#' => from = value,
            '*' => factor *= number(value)?,
            '/' => factor /= number(value)?,
            '%' => factor *= (number(value)? / 1200.0).exp2(),
            '+' => shift = value,
            '~' => count = whole_number(value)?,
            _ => return Err("each term of a formula starts with one of # * / % + ~ !"),
        }
    }
    let notes = (0..count.abs().max(1)).map(|step| note as i64 + step * count.signum());
    for note in notes.take_while(|note| (0..KEYS as i64).contains(note)) {
        let (from, shift) = (operand(from, note, scale)?, operand(shift, note, scale)?);
        scale[note as usize] = from * factor + shift;
    }
    Ok(())
}

/// Hz, or the pitch of note `=N`, or that of the note `>N` above this one.
fn operand(text: &str, note: i64, scale: &Hertz) -> Result<f64, &'static str> {
    let other = match text.split_at_checked(1) {
        Some(("=", other)) => whole_number(other)?,
        Some((">", distance)) => note + whole_number(distance)?,
        _ => return number(text),
    };
    let pitch = usize::try_from(other).ok().and_then(|other| scale.get(other));
    pitch.copied().ok_or("it refers to a note that is not from 0 to 127")
}

/// A line up to any semicolon that is not in quotes.
fn uncommented(line: &str) -> &str {
    let is_comment = |(at, _): &(usize, &str)| line[..*at].matches('"').count().is_multiple_of(2);
    let end = line.match_indices(';').take(100).find(is_comment).map_or(line.len(), |(at, _)| at);
    line[..end].trim_start_matches('\u{feff}').trim()
}

fn section(line: &str) -> Option<String> {
    line.strip_prefix('[')?.strip_suffix(']').map(folded)
}

/// Neither case nor spaces matter in names and formulas.
fn folded(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

/// The format does not group digits, so a comma can only be a decimal point.
fn number(text: &str) -> Result<f64, &'static str> {
    let value = text.trim().replace(',', ".").replace('−', "-").parse().ok();
    value.filter(|value: &f64| value.is_finite()).ok_or("its value is not a number")
}

fn frequency(text: &str) -> Result<f64, &'static str> {
    Some(number(text)?).filter(|hertz| *hertz > 0.0).ok_or("a frequency must be above 0 Hz")
}

fn whole_number(text: &str) -> Result<i64, &'static str> {
    let value = Some(number(text)?).filter(|value| value.fract() == 0.0 && value.abs() < 1e9);
    value.map(|value| value as i64).ok_or("it needs a whole number")
}
