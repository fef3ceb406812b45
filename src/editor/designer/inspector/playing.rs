//! How keys reach an element, and the finger, hammer or bow that they use.

use super::common::key_range;
use crate::editor::designer::form::{Form, worded};
use crate::editor::designer::rows;
use crate::instrument::keys::Section;
use crate::instrument::keys::element::{EXCITER, HIGH, LOW, PLAY};
use crate::instrument::schema::Part;
use crate::instrument::{Instrument, Kind, Play};

pub(super) fn show(form: &mut Form, part: &mut Part, instrument: &Instrument) {
    form.heading(Section::Playing.title());
    let mut plays = worded(PLAY.words());
    plays.retain(|(play, ..)| *play != Play::Stopped || part.kind() == Kind::String);
    part.play = form.choice((&PLAY).into(), &plays, &part.play()).or(part.play);
    if part.play() == Play::None {
        return;
    }
    let action = form.choice((&EXCITER).into(), &worded(EXCITER.words()), &part.exciter());
    part.exciter = action.or(part.exciter);
    key_range(form, [(&LOW, &mut part.low), (&HIGH, &mut part.high)], instrument);
    rows::of_element(form, part, Some(Section::Playing));
}
