//! `bourdon gallery`: every factory demo as audio and a spectrogram, on one web page.

use std::fs;
use std::path::Path;

use super::recording::Recording;
use super::{render, spectrogram};
use crate::error::Error;
use crate::instrument::text::io_error;
use crate::instrument::{FACTORY, Instrument};

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Bourdon's instruments</title>
<style>
body { max-width: 76rem; margin: auto; padding: 1rem; font-family: system-ui, sans-serif;
       color-scheme: dark; background: #16130f; color: #e9e1d3 }
section { display: grid; gap: 2rem; grid-template-columns: repeat(auto-fill, minmax(20rem, 1fr)) }
article { display: flex; flex-direction: column; gap: 0.5rem }
article h3, article p { margin: 0 }
code { font-weight: normal; color: #b3a58c }
img { margin-top: auto }
img, audio { width: 100% }
</style>
<h1>Bourdon's instruments</h1>
"#;

pub(super) fn run(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| io_error(folder, &error))?;
    // Each category with its cards, in order of first appearance.
    let mut categories: Vec<(String, String)> = Vec::new();
    for factory in FACTORY {
        let instrument = Instrument::factory(factory.name)?;
        let [audio, picture] =
            ["wav", "png"].map(|kind| folder.join(format!("{}.{kind}", factory.name)));
        render::write_demo(factory.name, &audio)?;
        let png = spectrogram::png(&Recording::load(&audio)?)?;
        fs::write(&picture, png).map_err(|error| io_error(&picture, &error))?;
        super::print(factory.name)?;
        let card = card(factory.name, &instrument);
        match categories.iter_mut().find(|(name, _)| name == instrument.category()) {
            Some((_, cards)) => cards.push_str(&card),
            None => categories.push((instrument.category().to_owned(), card)),
        }
    }
    let mut page = format!("{HEAD}<p>Each plays its demo phrase. {}</p>\n", spectrogram::legend());
    for (name, cards) in categories {
        page += &format!("<h2>{}</h2>\n<section>\n{cards}</section>\n", escape(&name));
    }
    let index = folder.join("index.html");
    fs::write(&index, page).map_err(|error| io_error(&index, &error))?;
    super::print(&index.display().to_string())
}

fn card(name: &str, instrument: &Instrument) -> String {
    let (title, description) = (escape(instrument.title()), escape(instrument.description()));
    format!(
        r#"<article id="{name}">
<h3>{title} <code>{name}</code></h3>
<p>{description}</p>
<img src="{name}.png" alt="Spectrogram of the demo">
<audio controls preload="none" src="{name}.wav"></audio>
</article>
"#
    )
}

/// Escapes text that goes between HTML tags.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
