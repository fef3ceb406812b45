//! The manual's tables of keys and parameters, and the test that holds the pages to them.
//! `cargo xtask docs` runs it with `BOURDON_REWRITE_DOCS` set, which rewrites them.
//!
//! A table lies between a line such as `<!-- table: element.bow -->` and `<!-- end of table -->`.
//! A sub-table that has no such line of its own follows the table that it is in.

use std::{env, fs, path::Path};

use super::tests::{dotted, paths};
use super::{Fallback, KeySpec, Range, Section, Takes, mapping, range_of, top};
use crate::instrument::format::FIRST;
use crate::instrument::mapping::Target;
use crate::instrument::{self, Kind, Param};

const START: &str = "<!-- table: ";
const END: &str = "<!-- end of table -->";
const SECTIONS: [Section; 5] =
    [Section::Pitch, Section::Ring, Section::Playing, Section::Shape, Section::Output];

#[test]
fn the_manuals_tables_are_those_of_the_code() {
    for page in ["format.md", "parameters.md"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
        let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let wanted = rewritten(&text);
        if env::var_os("BOURDON_REWRITE_DOCS").is_some() {
            fs::write(&path, &wanted).unwrap();
        } else {
            let first = text.lines().zip(wanted.lines()).find(|(is, wanted)| is != wanted);
            assert!(text == wanted, "docs/{page} is stale; run `cargo xtask docs`: {first:#?}");
        }
        let root = if page == "format.md" { "top" } else { "parameters" };
        assert!(markers(&text).any(|name| name == root), "docs/{page} has lost its table");
    }
}

fn markers(page: &str) -> impl Iterator<Item = &str> {
    page.lines().filter_map(|line| line.strip_prefix(START)?.strip_suffix(" -->"))
}

fn rewritten(page: &str) -> String {
    let tables: Vec<_> = paths().iter().map(|path| (dotted(path), path[path.len() - 1])).collect();
    let keys_at = |name: &str| Some(tables.iter().find(|(own, _)| own == name)?.1.keys());
    let placed: Vec<_> = markers(page).filter_map(keys_at).collect();
    let mut pieces = page.split(START);
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (name, rest) = (piece.split_once(" -->").unwrap().0, piece.split_once(END).unwrap().1);
        let table = match name {
            "parameters" => parameters(),
            "top" => with_sub_tables("", top::KEYS, FIRST, &placed),
            _ => with_sub_tables(&format!("{name}."), keys_at(name).expect(name), FIRST, &placed),
        };
        text += &format!("{START}{name} -->\n\n{table}{END}{rest}");
    }
    text
}

/// `format` is the one that the table itself needs, which its keys do not repeat.
fn with_sub_tables(path: &str, keys: &[KeySpec], format: i64, placed: &[&[KeySpec]]) -> String {
    let mut text = key_table(keys.iter().filter(|key| key.section.is_none()), format);
    for section in SECTIONS {
        let own = key_table(keys.iter().filter(|key| key.section == Some(section)), format);
        if !own.is_empty() {
            text += &format!("### {}\n\n{own}", section.title());
        }
    }
    let is_same =
        |a: &[KeySpec], b: &[KeySpec]| a.iter().map(|k| k.help).eq(b.iter().map(|k| k.help));
    for key in keys.iter().filter(|key| !key.keys().is_empty()) {
        if !placed.iter().any(|other| is_same(other, key.keys())) {
            let table = with_sub_tables(
                &format!("{path}{}.", key.name),
                key.keys(),
                key.since.max(format),
                placed,
            );
            text += &format!("### `[{path}{}]`\n\n{}\n\n{table}", key.name, key.help);
        }
    }
    text
}

fn markdown(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: &[&str]| format!("| {} |\n", cells.join(" | "));
    let rows: String =
        rows.map(|row| line(&row.iter().map(String::as_str).collect::<Vec<_>>())).collect();
    match rows.as_str() {
        "" => rows,
        _ => format!("{}{}{rows}\n", line(header), line(&vec!["---"; header.len()])),
    }
}

/// The keys, and then what each of their words and columns means.
fn key_table<'a>(keys: impl Iterator<Item = &'a KeySpec> + Clone, format: i64) -> String {
    let row = |key: &KeySpec| {
        let name = listed(&[key.name].into_iter().chain(key.alias).collect::<Vec<_>>());
        vec![name, meaning(key, format), takes(key), default(key)]
    };
    let mut text = markdown(&["Key", "What it does", "Values", "Default"], keys.clone().map(row));
    for key in keys {
        let name = format!("`{}`", key.name);
        let words = key.words().iter().filter(|word| !word.help.is_empty());
        let words = words.map(|word| vec![format!("`{}`", word.text), word.help.to_owned()]);
        text += &match key.takes {
            _ if key.help == mapping::TARGET.help => {
                let row = |(mut row, &target): (Vec<_>, _)| {
                    row.push(between(range_of(target).range));
                    row
                };
                markdown(
                    &[&name, "What more of it does", "`range`"],
                    words.zip(Target::ALL).map(row),
                )
            }
            Takes::Rows { columns, .. } => {
                let row =
                    |own: &KeySpec| vec![own.name.to_owned(), meaning(own, key.since), takes(own)];
                markdown(
                    &[&format!("A row of {name}"), "What it does", "Values"],
                    columns.iter().map(row),
                )
            }
            _ => markdown(&[&name, "What it means"], words),
        };
    }
    text
}

fn either(words: Vec<String>) -> String {
    match &words[..] {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => words.concat(),
    }
}

fn listed(words: &[&str]) -> String {
    either(words.iter().map(|word| format!("`{word}`")).collect())
}

fn meaning(key: &KeySpec, format: i64) -> String {
    let mut text = key.help.to_owned();
    let kinds = |has_it: bool| -> Vec<_> {
        let kinds = Kind::ALL.iter().filter(|kind| key.kinds.contains(kind) == has_it);
        kinds.map(|kind| kind.word().to_owned()).collect()
    };
    match &kinds(false)[..] {
        [] => {}
        [only] => text += &format!(" It is not for a {only}."),
        _ => text += &format!(" It is only for a {}.", either(kinds(true))),
    }
    if !key.rivals.is_empty() {
        text += &format!(" It cannot be given with {}.", listed(key.rivals));
    }
    if key.since > format {
        text += &format!(" It needs format {}.", key.since);
    }
    for word in key.words().iter().filter(|word| word.since > key.since) {
        text += &format!(" `{}` needs format {}.", word.text, word.since);
    }
    text
}

fn span(min: impl ToString, max: impl ToString, unit: &str) -> String {
    let unit = match unit {
        "x" => "×",
        "ct" => "cents",
        "st" => "semitones",
        unit => unit,
    };
    format!("{} to {} {unit}", min.to_string(), max.to_string()).trim_end().to_owned()
}

fn between(range: Range) -> String {
    span(range.min, range.max, range.unit)
}

fn takes(key: &KeySpec) -> String {
    let words = listed(&key.words().iter().map(|word| word.text).collect::<Vec<_>>());
    let range = between(key.range);
    match key.takes {
        Takes::Flag => "true or false".into(),
        Takes::Text => "text".into(),
        Takes::Word(_) => words,
        Takes::Words(_) => format!("{words}, or a list of them"),
        Takes::Number if key.range.is_whole => format!("a whole number, {range}"),
        Takes::Number => range,
        Takes::Graded { .. } => format!("{range} †"),
        Takes::Numbers { most: usize::MAX } => format!("a list, each {range}"),
        Takes::Numbers { most } => format!("a list of up to {most}, each {range}"),
        Takes::Rows { columns, most } => {
            let names: Vec<_> = columns.iter().map(|column| column.name).collect();
            format!("up to {most} rows of `[{}]`", names.join(", "))
        }
        Takes::Position => "a position".into(),
        Takes::Note => "a note name".into(),
        Takes::Pitch => format!("a pitch, {range}"),
        Takes::Table(_) => "a table".into(),
        Takes::Tables(_) | Takes::Entries(_) => "a list of tables".into(),
        Takes::Other(description, _) => description.into(),
    }
}

fn default(key: &KeySpec) -> String {
    match key.default {
        Fallback::Required => "required".into(),
        Fallback::Off(_) => "off".into(),
        Fallback::Flag(flag) => flag.to_string(),
        Fallback::Word(word) => format!("`{word}`"),
        Fallback::Number(number) => number.to_string(),
        Fallback::Numbers(numbers) => format!("`{numbers:?}`"),
        Fallback::Rule(_, text) | Fallback::Position(_, text) | Fallback::Described(text) => {
            text.into()
        }
    }
}

fn parameters() -> String {
    let cells = |param: Param| {
        let ((min, max), default) = (param.bounds(), param.default_value());
        let names = match param.range() {
            instrument::Range::Choice(names) => names,
            instrument::Range::Switch => &["off", "on"],
            _ => &[],
        };
        let is_level = param.unit() == "dB" && min == Param::LEVEL_OFF;
        let min = format!("{min}{}", if is_level { " (off)" } else { "" });
        let (range, default) = match names.get(default as usize) {
            Some(&name) => (names.join(", "), name.to_owned()),
            None => (span(min, max, param.unit()), default.to_string()),
        };
        [param.help().to_owned(), range, default]
    };
    // Neighbours that differ only in their ids, as the macros do, share a row.
    let rows = Param::ALL.chunk_by(|&a, &b| cells(a) == cells(b)).map(|alike| {
        let ids = match alike {
            [first, .., last] => format!("`{}` to `{}`", first.id(), last.id()),
            _ => format!("`{}`", alike[0].id()),
        };
        [ids].into_iter().chain(cells(alike[0])).collect()
    });
    markdown(&["Id", "What it does", "Range", "Default"], rows)
}
