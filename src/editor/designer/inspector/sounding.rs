//! The pitch that an element really sounds, and its fine tuning.

use crate::editor::designer::form::Form;
use crate::editor::designer::tuner::Sounding;
use crate::engine::sounding_pitch::{IN_TUNE, Reading};
use crate::instrument::keys::element::FINE_TUNE;
use crate::instrument::pitch::{hertz, note_name};
use crate::instrument::schema::Part;

/// Returns whether the user asked for it to be retuned.
pub(super) fn show(form: &mut Form, part: &mut Part, sounding: &Sounding) -> bool {
    if *sounding == Sounding::Unpitched && part.fine_tune.is_empty() {
        return false;
    }
    let cents = &mut part.fine_tune.0;
    if cents.len() > 1 {
        if form.button("Clear each note's fine tuning", "Takes back what Retune did.") {
            cents.clear();
        }
    } else {
        let mut given = cents.pop();
        form.optional(&FINE_TUNE, &mut given, FINE_TUNE.number(None));
        cents.extend(given);
    }
    // The button keeps its place, so that nothing below it moves when a measurement comes in.
    let is_out = sounding.furthest().is_some_and(|(_, cents)| cents.abs() >= IN_TUNE);
    form.offer(
        &verdict(sounding),
        is_out,
        "Retune",
        "Fine-tunes each note until it sounds as written.",
    )
}

fn verdict(sounding: &Sounding) -> String {
    let readings = match sounding {
        Sounding::Unpitched => return String::new(),
        Sounding::Measuring => return "Measuring the pitch…".to_owned(),
        Sounding::Retuning => return "Retuning…".to_owned(),
        Sounding::Read(readings) => readings,
    };
    let name = |key: f64| note_name(key.round() as i32);
    let lost = readings.iter().find(|reading| reading.cents.is_none());
    match (sounding.furthest().filter(|(_, cents)| cents.abs() >= IN_TUNE), lost, &readings[..]) {
        (Some((key, cents)), ..) => {
            let way = if cents > 0.0 { "sharp" } else { "flat" };
            format!("{} sounds {:.0} cents {way}.", name(key), cents.abs())
        }
        (_, Some(lost), _) => format!("{} has no clear pitch.", name(lost.key)),
        (.., &[Reading { key, cents: Some(cents) }]) => {
            format!("In tune, at {:.1} Hz.", hertz(key + cents / 100.0))
        }
        _ => "Every note is in tune.".to_owned(),
    }
}
