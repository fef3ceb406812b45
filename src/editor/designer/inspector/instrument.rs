//! The values of the instrument as a whole.

use super::common::key_range;
use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::rows;
use crate::instrument::keys::{demo, top};
use crate::instrument::schema::Demo;
use crate::instrument::{Design, Instrument};

pub(super) fn show(form: &mut Form, design: &mut Design, playing: &Instrument) {
    rows::of(form, top::KEYS, design, None);

    form.heading("Keys");
    form.note("Keys outside this range are folded into it by octaves.");
    key_range(form, [(&top::LOW, &mut design.low), (&top::HIGH, &mut design.high)], playing);

    form.nested(&top::DEMO, |form| demo_phrase(form, design));
}

fn demo_phrase(form: &mut Form, design: &mut Design) {
    let mut demo =
        design.demo.clone().unwrap_or(Demo { tempo: demo::TEMPO.start, lines: Vec::new() });
    let help = demo::LINES.help.replace('`', "");
    for index in 0..=demo.lines.len() {
        let (label, own) = (format!("{} {}", demo::LINES.label, index + 1), demo.lines.get(index));
        let own = own
            .map_or_else(String::new, |own| own.split_whitespace().collect::<Vec<_>>().join(" "));
        let shown = (own.as_str(), "C4 E4 G4:2");
        if let Some(line) = form.text(Field(&label, "", &help), shown, |line| Ok(line.to_owned())) {
            demo.lines.resize(demo.lines.len().max(index + 1), String::new());
            demo.lines[index] = line;
        }
    }
    demo.lines.retain(|line| !line.is_empty());
    if !demo.lines.is_empty() {
        rows::of(form, demo::KEYS, &mut demo, None);
    }
    if !demo.lines.is_empty() || design.demo.as_ref().is_some_and(|own| !own.lines.is_empty()) {
        design.demo = Some(demo).filter(|demo| !demo.lines.is_empty());
    }
}
