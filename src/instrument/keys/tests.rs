//! The table agrees with the schema, and a row is all that a key needs.

use std::collections::BTreeSet;

use toml::{Table, Value};

use super::sample::outer;
use super::{Fallback, KeySpec, Takes, check, newest_used, range_of, top, values};
use crate::instrument::format::{FIRST, NEWEST};
use crate::instrument::mapping::Target;
use crate::instrument::schema::{Design, Part};

type Path = Vec<&'static KeySpec>;

/// Every key, after the tables that it lies in.
pub(super) fn paths() -> Vec<Path> {
    fn add(keys: &'static [KeySpec], outer: &[&'static KeySpec], all: &mut Vec<Path>) {
        for key in keys {
            let path = [outer, &[key]].concat();
            all.push(path.clone());
            add(key.keys(), &path, all);
        }
    }
    let mut all = Vec::new();
    add(top::KEYS, &[], &mut all);
    all
}

pub(super) fn dotted(path: &[&KeySpec]) -> String {
    path.iter().map(|key| key.name).collect::<Vec<_>>().join(".")
}

/// The path and the keys of every table, starting with the top level.
fn tables() -> impl Iterator<Item = (Path, &'static [KeySpec])> {
    let inner = paths().into_iter().map(|path| (path.clone(), path[path.len() - 1].keys()));
    [(Vec::new(), top::KEYS)].into_iter().chain(inner).filter(|(_, keys)| !keys.is_empty())
}

/// A value of the type that a key's row states.
fn example(key: &KeySpec) -> Value {
    let number = |key: &KeySpec| match key.range.is_whole {
        true => Value::Integer(key.range.max as i64),
        false => Value::Float(key.range.max),
    };
    match key.takes {
        Takes::Flag => (!matches!(key.default, Fallback::Flag(true))).into(),
        Takes::Text => "text".into(),
        Takes::Note | Takes::Pitch => "C4".into(),
        Takes::Word(words) | Takes::Words(words) => words[0].text.into(),
        Takes::Number => number(key),
        Takes::Graded { .. } | Takes::Numbers { .. } | Takes::Position => {
            vec![number(key); 2].into()
        }
        Takes::Rows { columns, .. } => vec![columns.iter().map(number).collect::<Vec<_>>()].into(),
        Takes::Table(keys) | Takes::Tables(keys) | Takes::Entries(keys) => holding(key, bare(keys)),
        Takes::Other(_, example) => example.parse().unwrap(),
    }
}

fn holding(key: &KeySpec, table: Table) -> Value {
    if matches!(key.takes, Takes::Table(_)) { table.into() } else { vec![table].into() }
}

/// A table with only the keys that it must have.
fn bare(keys: &[KeySpec]) -> Table {
    let required = keys.iter().filter(|key| matches!(key.default, Fallback::Required));
    required.map(|key| (key.name.to_owned(), example(key))).collect()
}

/// Reads a file that has this table at this path, and gives the table as it is written back.
fn through_schema(path: &[&KeySpec], table: Table) -> Result<Table, String> {
    let file = (0..path.len()).rev().fold(table, |inner, depth| {
        let mut outer = bare(if depth == 0 { top::KEYS } else { path[depth - 1].keys() });
        outer.insert(path[depth].name.to_owned(), holding(path[depth], inner));
        outer
    });
    let design: Design = file.try_into().map_err(|error| error.message().to_owned())?;
    Ok(path.iter().fold(values::of(&design), |outer, key| {
        values::items(&outer[key.name])[0].as_table().unwrap().clone()
    }))
}

#[test]
fn the_table_has_every_key_of_the_schema_and_no_other() {
    for (path, keys) in tables() {
        // serde names every key that it knows when it refuses one.
        let unknown = Table::from_iter([("?".to_owned(), 0.into())]);
        let refusal = through_schema(&path, unknown).expect_err("it must deny unknown fields");
        let mut known: Vec<_> = refusal.split('`').skip(3).step_by(2).collect();
        let mut listed: Vec<_> =
            keys.iter().flat_map(|key| key.alias.into_iter().chain([key.name])).collect();
        known.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, known, "the rows and the fields of `{}`", dotted(&path));
    }
}

#[test]
fn each_field_holds_the_type_of_its_row_and_is_written_only_if_it_was_given() {
    for (path, keys) in tables() {
        let (name, given) = (dotted(&path), bare(keys));
        let mut written = through_schema(&path, given.clone()).expect(&name);
        written.retain(|key, _| key != top::TITLE.name);
        assert!(written.keys().eq(given.keys()), "`{name}` is written back as {written}");
        for key in keys {
            let mut table = given.clone();
            table.insert(key.name.to_owned(), example(key));
            let written = through_schema(&path, table).map(|table| table.get(key.name).cloned());
            assert_eq!(written, Ok(Some(example(key))), "`{}` of `{name}`", key.name);
        }
    }
}

#[test]
fn every_row_makes_sense() {
    let columns = |key: &'static KeySpec| match key.takes {
        Takes::Rows { columns, .. } => columns,
        _ => &[],
    };
    let ranges: Vec<_> = Target::ALL.iter().map(|&target| range_of(target)).collect();
    let keys: Vec<_> = paths().iter().map(|path| path[path.len() - 1]).collect();
    for key in keys.iter().flat_map(|&key| columns(key).iter().chain([key])).chain(&ranges) {
        let (name, range, part) = (key.name, key.range, Part::default());
        assert!((FIRST..=NEWEST).contains(&key.since), "{name}");
        let is_sentence = key.help.starts_with(char::is_uppercase) && key.help.ends_with('.');
        assert!(is_sentence && !key.label.is_empty(), "{name}");
        let mut numbers = [range.fader.as_slice(), &[key.start], &key.numbers(&[])].concat();
        match (key.default, key.takes) {
            (Fallback::Number(_) | Fallback::Rule(..), _) => {
                numbers.push(key.number_for(None, &part));
            }
            (Fallback::Word(word), _) => assert!(key.words().iter().any(|own| own.text == word)),
            (Fallback::Numbers(_) | Fallback::Position(..) | Fallback::Flag(_), _) => {}
            (_, Takes::Graded { .. } | Takes::Position | Takes::Flag) => {
                assert!(key.is_custom, "the designer needs a default for `{name}`");
            }
            _ => {}
        }
        assert_eq!(key.check_range(numbers), Ok(()));
        assert!(range.taper != super::Taper::Logarithmic || range.fader[0] > 0.0, "{name}");
        assert!(columns_have_defaults(key), "{name}");
        if matches!(key.takes, Takes::Table(_)) && !key.is_custom {
            assert!(bare(key.keys()).is_empty(), "the designer starts `{name}` with no keys");
        }
    }
    for (path, keys) in tables() {
        for other in keys.iter().flat_map(|key| key.rivals.iter().chain(&key.hidden_by)) {
            assert!(keys.iter().any(|key| key.name == *other), "{other} in {}", dotted(&path));
        }
    }
}

fn columns_have_defaults(key: &KeySpec) -> bool {
    let Takes::Rows { columns, .. } = key.takes else { return true };
    columns.iter().all(|column| matches!(column.default, Fallback::Number(_)))
}

/// Anything else that claimed format 1 would be written into files that version 0.1 cannot open.
#[test]
fn format_1_has_the_keys_words_and_ranges_that_it_was_released_with() {
    let mut lines = BTreeSet::new();
    for path in paths().iter().filter(|path| path.iter().all(|key| key.since == FIRST)) {
        let key = path[path.len() - 1];
        let mut line = vec![dotted(path)];
        if key.range.min < key.range.max {
            line.push(format!("{} {}", key.range.min, key.range.max));
        }
        let words = key.words().iter().filter(|word| word.since == FIRST);
        line.extend(words.map(|word| word.text.to_owned()).collect::<BTreeSet<_>>());
        lines.insert(line.join(" "));
    }
    let released: BTreeSet<_> = include_str!("format-1.txt").lines().map(str::to_owned).collect();
    let changed: Vec<_> = lines.symmetric_difference(&released).collect();
    assert!(changed.is_empty(), "{changed:#?}");
}

#[test]
fn a_row_is_enough_to_check_a_key_of_any_type() {
    let checked = |text: &str| {
        let table: Table = text.parse().unwrap();
        check(outer::KEYS, &table, Some(&Part::default())).map_err(|error| error.to_string())
    };
    let whole =
        "hall = { size = 50, wall = 'free', hum = 200, echoes = [0, 1], peaks = [[20, 3]] }";
    assert_eq!(checked(whole), Ok(()));
    for (text, message) in [
        ("hall.size = 51", "`hall`, `size`: 51 is out of range; it must be from 1 to 50"),
        ("hall.wall = 'pinned'", "`hall`, `wall`: `pinned` is not one of clamped, free"),
        ("hall.hum = 'A4'", "`hall`, `hum`: 440 is out of range; it must be from 20 to 200"),
        ("hall.echoes = [0, 2]", "`hall`, `echoes`: 2 is out of range; it must be from 0 to 1"),
        ("hall.echoes = [0, 0, 0, 0]", "`hall`, `echoes`: the list may be 3 long at most"),
        (
            "hall.peaks = [[20, 0], [20, 61]]",
            "`hall`, `peaks`, row 2, `gain`: 61 is out of range; it must be from -120 to 60",
        ),
        ("hall.sheen = 0", "`hall`, `sheen`: a string has no use for it"),
    ] {
        assert_eq!(checked(text), Err(message.to_owned()));
    }
}

#[test]
fn a_file_needs_the_format_of_its_newest_key_or_word() {
    for (text, expected) in [
        ("", None),
        ("hall = {}", Some((2, "hall"))),
        ("hall.wall = 'clamped'", Some((2, "hall"))),
        ("hall.wall = 'free'", Some((3, "hall.wall = \"free\""))),
    ] {
        let newest = newest_used(outer::KEYS, &text.parse().unwrap());
        assert_eq!(newest, expected.map(|(format, name)| (format, name.to_owned())));
    }
}
