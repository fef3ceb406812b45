//! The values of the instrument as a whole.

use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::span::Span;
use crate::instrument::pitch::Key;
use crate::instrument::schema::Demo;
use crate::instrument::{Design, Instrument};

const USUAL_TEMPO: f64 = 100.0;

pub(super) fn show(form: &mut Form, design: &mut Design, playing: &Instrument) {
    let texts = [
        (Field("Title", "title", "The name in the header."), &mut design.title),
        (Field("Description", "", "One line, for the browser."), &mut design.description),
    ];
    for (field, text) in texts {
        if let Some(typed) = form.text(field, (text.as_str(), ""), |typed| Ok(typed.to_owned())) {
            *text = typed;
        }
    }
    let level = Field("Level", "level", "Is added to the level of every pickup.");
    form.optional(level, Span::LEVEL, &mut design.level, 0.0);

    form.heading("Keys");
    form.note("Keys outside this range are folded into it by octaves.");
    key_range(form, [&mut design.low, &mut design.high], playing);

    form.heading("Demo phrase");
    let mut demo = design.demo.clone().unwrap_or(Demo { tempo: USUAL_TEMPO, lines: Vec::new() });
    let help = "Notes such as C4:2@100 E4+G4, with beats after the colon and velocity after the @. \
                A dash is a rest. The lines play together.";
    for index in 0..=demo.lines.len() {
        let (label, own) = (format!("Line {}", index + 1), demo.lines.get(index));
        let own = own
            .map_or_else(String::new, |own| own.split_whitespace().collect::<Vec<_>>().join(" "));
        let shown = (own.as_str(), "C4 E4 G4:2");
        if let Some(line) = form.text(Field(&label, "", help), shown, |line| Ok(line.to_owned())) {
            demo.lines.resize(demo.lines.len().max(index + 1), String::new());
            demo.lines[index] = line;
        }
    }
    demo.lines.retain(|line| !line.is_empty());
    if !demo.lines.is_empty() {
        let (field, span) =
            (Field("Tempo", "tempo", "Beats a minute."), Span::ratio(30.0, 300.0, "bpm"));
        demo.tempo = form.number(field, span, demo.tempo, USUAL_TEMPO);
    }
    if !demo.lines.is_empty() || design.demo.as_ref().is_some_and(|own| !own.lines.is_empty()) {
        design.demo = Some(demo).filter(|demo| !demo.lines.is_empty());
    }
}

/// The lowest and highest key, which are the instrument's unless they are given.
pub(super) fn key_range(form: &mut Form, keys: [&mut Option<Key>; 2], playing: &Instrument) {
    let fields = [
        (Field("Lowest key", "low", "The lowest key that plays it."), *playing.keys().start()),
        (Field("Highest key", "high", "The highest key that plays it."), *playing.keys().end()),
    ];
    for ((field, usual), key) in fields.into_iter().zip(keys) {
        let own = key.map_or(usual, |key| key.0);
        if let Some(new) = form.fader(field, Span::KEYS, own.into(), usual.into()) {
            *key = new.map(|new| Key(new as u8));
        }
    }
}
