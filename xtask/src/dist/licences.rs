//! Gathers the licence of every crate that goes into a build.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::{command, output};

/// A phrase from the full text of each licence that a crate may name without including it.
const PHRASES: [(&str, &str); 6] = [
    ("Apache-2.0", "TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION"),
    ("MIT", "Permission is hereby granted, free of charge"),
    ("ISC", "and/or distribute this software for any"),
    ("MPL-2.0", "Mozilla Public License Version 2.0"),
    ("BSL-1.0", "Boost Software License - Version 1.0"),
    ("Zlib", "Altered source versions must be plainly marked"),
];
const ASIO: &str = "This build holds Steinberg's ASIO SDK, under the terms that come with that SDK. \
                    ASIO is a trademark of Steinberg Media Technologies GmbH.\n\n";

struct Crate {
    /// Its name and version.
    title: String,
    licence: String,
    authors: Vec<String>,
    source: String,
    texts: Vec<String>,
}

/// The text of `Licences.txt`.
pub fn notices(targets: &[String], features: &str) -> Result<String> {
    let mut crates = BTreeMap::new();
    for target in targets {
        crates.extend(crates_for(target, features)?.into_iter().map(|it| (it.title.clone(), it)));
    }
    let asio = if features.contains("asio") { ASIO } else { "" };
    let own = fs::read_to_string("LICENSE")?;
    let list = list(&crates.into_values().collect::<Vec<_>>())?;
    Ok(format!(
        "Bourdon\n=======\n\n{own}\nWhat it is built from\n=====================\n\n{asio}\
         It holds Rust's standard library (MIT OR Apache-2.0) and these crates, all unchanged.\n\
         Their licences are given in full, by number, after the list.\n\n{list}"
    ))
}

fn crates_for(target: &str, features: &str) -> Result<Vec<Crate>> {
    let cargo = |arguments: &str| {
        output(&mut command("cargo", &format!("{arguments} --locked --features {features}")))
            .with_context(|| format!("`cargo {arguments}` failed"))
    };
    // The tree knows what is linked, and the metadata where its source is.
    let tree =
        cargo(&format!("tree -p bourdon -e normal,no-proc-macro --prefix none --target {target}"))?;
    let title = |line: &str| line.split(' ').take(2).collect::<Vec<_>>().join(" ");
    let linked: BTreeSet<_> = tree.lines().skip(1).map(title).collect();
    let metadata = cargo(&format!("metadata --format-version 1 --filter-platform {target}"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let title_of = |it: &Value| format!("{} v{}", text(&it["name"]), text(&it["version"]));
    let describe = |title: String| {
        let mut packages = metadata["packages"].as_array().into_iter().flatten();
        let package = packages.find(|it| title_of(it) == title);
        let package = package.with_context(|| format!("cargo knows nothing of {title}"))?;
        let folder = PathBuf::from(text(&package["manifest_path"])).with_file_name("");
        Ok(Crate {
            title,
            licence: text(&package["license"]),
            authors: package["authors"].as_array().into_iter().flatten().map(text).collect(),
            source: text(&package["repository"]),
            texts: texts_in(&folder, false),
        })
    };
    linked.into_iter().map(describe).collect()
}

/// The licences in a crate's folder, with those of the fonts that it carries.
fn texts_in(folder: &Path, is_all: bool) -> Vec<String> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let texts = |path: PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_licence = ["licen", "unlicense", "copying", "copyright", "notice"]
            .iter()
            .any(|it| name.starts_with(it));
        match path.is_dir() {
            true if is_licence || name == "fonts" => texts_in(&path, true),
            false if is_licence || is_all => fs::read_to_string(path).into_iter().collect(),
            _ => Vec::new(),
        }
    };
    paths.collect::<BTreeSet<_>>().into_iter().flat_map(texts).collect()
}

/// Each crate with the numbers of its licences, and then each text once. It is an error if a crate's
/// terms cannot be given.
fn list(crates: &[Crate]) -> Result<String> {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut texts: Vec<(String, &str)> = Vec::new();
    for text in crates.iter().flat_map(|it| &it.texts) {
        let key = words(text);
        if texts.iter().all(|(known, _)| *known != key) {
            texts.push((key, text));
        }
    }
    let mut list = String::new();
    for Crate { title, licence, authors, source, texts: own } in crates {
        let number = |text: &String| {
            let key = words(text);
            texts.iter().position(|(known, _)| *known == key)
        };
        let mut numbers: Vec<_> = own.iter().filter_map(number).collect();
        let mut note = "Licence";
        if numbers.is_empty() {
            let named = PHRASES.iter().filter(|(name, _)| licence.contains(name));
            numbers = named
                .filter_map(|(_, phrase)| texts.iter().position(|it| it.0.contains(phrase)))
                .collect();
            note = "It includes no text. Under its own authors' copyright, its terms are those of licence";
        }
        if numbers.is_empty() {
            bail!("there is no text for the licence of {title} ({licence})");
        }
        let numbers: Vec<_> = numbers.iter().map(|index| (index + 1).to_string()).collect();
        writeln!(list, "{title} ({licence})")?;
        for (label, text) in
            [("By", &authors.join(", ")), ("Source:", source), (note, &numbers.join(", "))]
        {
            if !text.is_empty() {
                writeln!(list, "    {label} {text}")?;
            }
        }
    }
    for (number, (_, text)) in (1..).zip(texts) {
        write!(list, "\nLicence {number}\n-----------\n\n{}\n", text.trim_end())?;
    }
    Ok(list)
}

#[test]
fn each_text_is_given_once_and_a_crate_with_none_borrows_one_or_is_refused() {
    let one = |title: &str, licence: &str, texts: &[&str]| Crate {
        title: title.into(),
        licence: licence.into(),
        authors: Vec::new(),
        source: String::new(),
        texts: texts.iter().map(|text| text.to_string()).collect(),
    };
    let mit = "Permission is hereby granted,\n  free of charge";
    let mut crates =
        vec![one("a", "MIT", &["A font's", mit]), one("b", "MIT", &[mit]), one("c", "MIT", &[])];
    let listed = list(&crates).unwrap();
    assert!(listed.starts_with("a (MIT)\n    Licence 1, 2\nb (MIT)\n    Licence 2\n"), "{listed}");
    assert!(listed.contains("those of licence 2\n") && listed.matches(mit).count() == 1);
    crates.push(one("d", "GPL-3.0", &[]));
    assert!(list(&crates).unwrap_err().to_string().contains("of d (GPL-3.0)"));
}
