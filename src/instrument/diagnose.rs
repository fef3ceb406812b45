//! Turns the TOML reader's errors into messages that name the line and the cause.

use crate::error::{Error, suggestion};

/// The error for text that is not TOML.
pub(super) fn explain_syntax(error: &toml::de::Error, text: &str) -> Error {
    let Some((start, fault)) = at_fault(error, text) else { return explain(error, text) };
    let (before, after) = text.split_at(start);
    let is_decimal_comma = before.ends_with(|c: char| c.is_ascii_digit())
        && after
            .strip_prefix(',')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let cause = match lookalike(fault) {
        Some(cause) => cause,
        None if fault.contains(['“', '”', '„', '‘', '’']) => {
            "a quote is curly; type a straight one"
        }
        None if is_decimal_comma => "a number has a comma in it; write it as in 1200.5",
        None if ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(fault)) => {
            "true and false are written in small letters"
        }
        None => return explain(error, text),
    };
    located(cause, text, start)
}

/// The error for TOML that the schema cannot hold.
pub(super) fn explain(error: &toml::de::Error, text: &str) -> Error {
    let message = error.message().trim().replace('\n', "; ");
    let (start, fault) = at_fault(error, text).unzip();
    let mut quoted = message.split('`').skip(1).step_by(2);
    let name = quoted.next();
    let cause = match (name, name.and_then(lookalike)) {
        (_, Some(cause)) => cause.to_owned(),
        (Some(key), _) if message.starts_with("unknown field") => {
            format!("unknown key `{key}`{}", suggestion(key, quoted))
        }
        (Some(key), _) if message.starts_with("missing field") => {
            format!("the key `{key}` is missing")
        }
        _ => misquoted(&message, fault.unwrap_or_default()).unwrap_or_else(|| {
            (message.replace("f64", "a number"))
                .replace("u32", "a whole number")
                .replace("u8", "a whole number from 0 to 255")
        }),
    };
    start.map_or_else(|| Error::new(&cause), |start| located(&cause, text, start))
}

/// An error at a byte of the text.
pub(super) fn located(cause: impl std::fmt::Display, text: &str, at: usize) -> Error {
    let before = &text[..text.floor_char_boundary(at)];
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().map_or(0, |start| start.chars().count()) + 1;
    Error::new(cause).at(format!("line {line}, column {column}"))
}

/// Where the fault starts, and its text, which is one character at least unless the file ends there.
fn at_fault<'a>(error: &toml::de::Error, text: &'a str) -> Option<(usize, &'a str)> {
    let span = error.span()?;
    let end = text.ceil_char_boundary(span.end.max(span.start + 1));
    Some((span.start, text.get(span.start..end)?))
}

/// Word processors, web pages and East Asian keyboards bring characters that look right and are not.
fn lookalike(word: &str) -> Option<&'static str> {
    word.chars().find_map(|character| match character {
        '\u{a0}' | '\u{202f}' => Some("a space is a no-break space; type an ordinary one"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            Some("there is an invisible character here; type the line again")
        }
        '\u{3000}' | '\u{ff01}'..='\u{ff5e}' => {
            Some("a character is full-width; type an ordinary one")
        }
        '−' | '–' | '—' | '‐' | '‑' => {
            Some("a dash is typographic; type an ordinary hyphen")
        }
        _ => None,
    })
}

/// A number or a truth value in quotes, or a text without them.
fn misquoted(message: &str, value: &str) -> Option<String> {
    if message.starts_with("invalid type") && message.ends_with("expected a string") {
        return value.parse::<f64>().is_ok().then(|| format!("this is a text; write \"{value}\""));
    }
    let bare = value.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?.trim().to_lowercase();
    let is_number = bare.parse::<f64>().is_ok_and(f64::is_finite);
    let (_, expected) = message.rsplit_once("expected ").unwrap_or_default();
    match expected {
        "f64" | "u32" | "u8" if is_number => Some(format!("the number is in quotes; write {bare}")),
        "a boolean" if bare.parse::<bool>().is_ok() => {
            Some(format!("it is in quotes; write {bare}"))
        }
        _ if is_number && message.contains("is not a note") => {
            Some(format!("{message}, or a number of Hz without quotes"))
        }
        _ => None,
    }
}
