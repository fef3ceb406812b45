//! From TOML text to a `Design`, with messages that name the line.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::diagnose::{explain, explain_syntax, located};
use super::format::{self, FIRST, NEWEST};
use super::schema::Design;
use super::text::MAX_TEXT_BYTES;
use crate::Error;

/// Each fence costs a parse of the whole file.
const MOST_FENCES: usize = 16;

/// The text as valid TOML of a known format, with its keys in small letters and every line in place.
pub(super) fn normalised(text: &str) -> Result<String, Error> {
    if text.len() as u64 > MAX_TEXT_BYTES {
        return Err(Error::new("an instrument file may be 1 MiB at most"));
    }
    let mut text = text.trim_start_matches('\u{feff}').to_owned();
    remove_fences(&mut text)?;
    let mut spans = Spans::default();
    {
        let table = DeTable::parse(&text).map_err(|error| explain_syntax(&error, &text))?;
        check_format(table.get_ref(), &text)?;
        spans.collect(table.get_ref());
    }
    // A table's header is recorded once however often it is repeated, so all are found by line.
    let is_quoted =
        |header: &Range<usize>| spans.long_texts.iter().any(|t| t.contains(&header.start));
    let headers: Vec<_> = headers(&text).filter(|header| !is_quoted(header)).collect();
    for span in spans.keys.into_iter().chain(headers) {
        if let Some(key) = text.get_mut(span) {
            key.make_ascii_lowercase();
        }
    }
    Ok(text)
}

/// Reads what `normalised` gives.
pub(super) fn design(text: &str) -> Result<Design, Error> {
    let design = toml::from_str(text).map_err(|error| explain(&error, text))?;
    format::check(&design).map(|()| design)
}

/// Blanks the lines of a Markdown fence that was pasted along with a file. Only a line that TOML
/// refuses is taken for one, since a long string may hold anything.
fn remove_fences(text: &mut String) -> Result<(), Error> {
    let is_fence = |line: &str| ["```", "~~~"].iter().any(|f| line.trim_start().starts_with(f));
    let fences: Vec<_> = lines(text).filter(|line| is_fence(&text[line.clone()])).collect();
    let fault = |text: &str| Some(DeTable::parse(text).err()?.span()?.start);
    for line in fences.iter().take(MOST_FENCES) {
        if fault(text).is_some_and(|at| (line.start..=line.end).contains(&at)) {
            text.replace_range(line.clone(), &" ".repeat(line.len()));
        }
    }
    // What is outside is never dropped, since it could be a part of the instrument.
    let [first, .., last] = &fences[..] else { return Ok(()) };
    let inside = &text[first.end..last.start];
    match fault(text).filter(|at| !(first.start..=last.end).contains(at)) {
        Some(at) if DeTable::parse(inside).is_ok_and(|table| !table.get_ref().is_empty()) => Err(
            located("this is outside the Markdown fence; keep only what is within it", text, at),
        ),
        _ => Ok(()),
    }
}

/// Comes first, since a newer file's other keys would give misleading errors.
fn check_format(table: &DeTable<'_>, text: &str) -> Result<(), Error> {
    let entry = table.iter().find(|(key, _)| key.get_ref().eq_ignore_ascii_case("format"));
    let Some((_, value)) = entry else {
        let empty = if table.is_empty() { "there is nothing in it; " } else { "" };
        let cause = format!("{empty}an instrument file must begin with `format = {FIRST}`");
        return Err(Error::new(cause));
    };
    let whole = value.get_ref().as_integer().and_then(|number| number.as_str().parse().ok());
    let written = &text[value.span()];
    let meant = written.trim_matches(['"', '\'', ' ']).trim_end_matches(".0").parse().ok();
    let cause = match whole.or(meant) {
        Some(FIRST..=NEWEST) if whole.is_some() => return Ok(()),
        Some(newer) if newer > NEWEST => {
            return Err(Error::new(format!(
                "format {newer} comes from a newer version of Bourdon; this one reads up to format \
                 {NEWEST}"
            )));
        }
        Some(meant @ FIRST..) if value.get_ref().is_str() => {
            format!("the number is in quotes; write `format = {meant}`")
        }
        Some(meant @ FIRST..) => format!("it must be a whole number; write `format = {meant}`"),
        _ => format!("the format must be a whole number from {FIRST} to {NEWEST}"),
    };
    Err(located(cause, text, value.span().start))
}

/// Where things lie in a file's text.
#[derive(Default)]
struct Spans {
    keys: Vec<Range<usize>>,
    /// Strings of several lines, one of which may look like a table's header.
    long_texts: Vec<Range<usize>>,
}

impl Spans {
    fn collect(&mut self, table: &DeTable<'_>) {
        for (key, value) in table {
            self.keys.push(key.span());
            self.collect_inside(value);
        }
    }

    fn collect_inside(&mut self, value: &Spanned<DeValue<'_>>) {
        match value.get_ref() {
            DeValue::Table(table) => self.collect(table),
            DeValue::Array(items) => items.iter().for_each(|item| self.collect_inside(item)),
            DeValue::String(text) if text.contains('\n') => self.long_texts.push(value.span()),
            _ => {}
        }
    }
}

/// The span of each line, without its ending.
fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive('\n').scan(0, |end, line| {
        let start = std::mem::replace(end, *end + line.len());
        Some(start..start + line.trim_end_matches(['\r', '\n']).len())
    })
}

/// The spans of `[name]` and `[[name]]` at the start of a line.
fn headers(text: &str) -> impl Iterator<Item = Range<usize>> {
    lines(text).filter_map(|span| {
        let line = &text[span.clone()];
        let header = &line[..line.find(']')?];
        let name = header.trim_start().strip_prefix('[')?.trim_start_matches('[');
        let is_name = name.chars().all(|c| c.is_ascii_alphabetic() || "._ ".contains(c));
        is_name.then_some(span.start..span.start + header.len())
    })
}
