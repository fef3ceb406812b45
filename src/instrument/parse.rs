//! From TOML text to a `Design`, with messages that name the line.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::format::{self, FIRST, NEWEST};
use super::schema::Design;
use super::text::MAX_TEXT_BYTES;
use crate::error::{Error, suggestion};

pub(super) fn design(text: &str) -> Result<Design, Error> {
    if text.len() as u64 > MAX_TEXT_BYTES {
        return Err(Error::new("an instrument file may be 1 MiB at most"));
    }
    let mut text = text.trim_start_matches('\u{feff}').to_owned();
    let mut spans = Spans::default();
    {
        let table = DeTable::parse(&text).map_err(|error| explain_syntax(&error, &text))?;
        check_format(table.get_ref())?;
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
    let design = toml::from_str(&text).map_err(|error| explain(&error, &text))?;
    format::check(&design).map(|()| design)
}

/// Comes first, since a newer file's other keys would give misleading errors.
fn check_format(table: &DeTable<'_>) -> Result<(), Error> {
    let entry = table.iter().find(|(key, _)| key.get_ref().eq_ignore_ascii_case("format"));
    let number = entry.and_then(|(_, value)| value.get_ref().as_integer()?.as_str().parse().ok());
    match number {
        Some(FIRST..=NEWEST) => Ok(()),
        Some(newer) if newer > NEWEST => Err(Error::new(format!(
            "format {newer} comes from a newer version of Bourdon; this one reads up to format \
             {NEWEST}"
        ))),
        _ => Err(Error::new(format!("an instrument file must begin with `format = {FIRST}`"))),
    }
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

/// The spans of `[name]` and `[[name]]` at the start of a line.
fn headers(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_inclusive('\n')
        .scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)))
        .filter_map(|(start, line)| {
            let header = &line[..line.find(']')?];
            let name = header.trim_start().strip_prefix('[')?.trim_start_matches('[');
            let is_name = name.chars().all(|c| c.is_ascii_alphabetic() || "._ ".contains(c));
            is_name.then_some(start..start + header.len())
        })
}

/// Word processors and web pages bring characters that look right and are not.
fn explain_syntax(error: &toml::de::Error, text: &str) -> Error {
    let explained = explain(error, text);
    let at_fault = error.span().and_then(|span| {
        text.get(span.start..text.ceil_char_boundary(span.end.max(span.start + 1)))
    });
    let cause = match at_fault.unwrap_or_default() {
        word if word.contains(['“', '”', '„', '‘', '’']) => {
            "a quote is curly; type a straight one"
        }
        word if word.contains('\u{a0}') => "a space is a no-break space; type an ordinary one",
        _ => return explained,
    };
    Error::new(cause).at(explained.place())
}

fn explain(error: &toml::de::Error, text: &str) -> Error {
    let message = error.message().trim().replace('\n', "; ");
    let mut quoted = message.split('`').skip(1).step_by(2);
    let cause = match quoted.next() {
        Some(key) if message.starts_with("unknown field") => {
            format!("unknown key `{key}`{}", suggestion(key, quoted))
        }
        Some(key) if message.starts_with("missing field") => format!("the key `{key}` is missing"),
        _ => (message.replace("f64", "a number"))
            .replace("u32", "a whole number")
            .replace("u8", "a whole number from 0 to 255"),
    };
    let Some(before) = error.span().and_then(|span| text.get(..span.start)) else {
        return Error::new(cause);
    };
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().map_or(0, |start| start.chars().count()) + 1;
    Error::new(cause).at(format!("line {line}, column {column}"))
}
