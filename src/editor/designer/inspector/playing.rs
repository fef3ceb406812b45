//! How keys reach an element, and the finger, hammer or bow that they use.

use super::fittings::position;
use super::instrument::key_range;
use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::references::courses;
use crate::editor::designer::span::Span;
use crate::instrument::schema::{Part, Strike};
use crate::instrument::{Action, Instrument, Kind, Play, resolve};

const PLAYS: [(Play, &str, &str); 6] = [
    (Play::None, "Do not play it", "It only resonates, or is driven by an exciter."),
    (Play::Each, "Play the nearest", "A key takes its own note, or retunes the nearest free one."),
    (Play::Stopped, "Stop it with a finger", "A key stops a free string, as on a violin."),
    (Play::Together, "Stop all together", "The highest key stops every string at once."),
    (Play::Drone, "Sound it as a drone", "The open strings sound while any key is held."),
    (Play::Places, "Choose a place on it", "A key chooses where it is played, not a pitch."),
];
const ACTIONS: [(Action, &str, &str); 5] = [
    (Action::Pluck, "Pluck", ""),
    (Action::Hammer, "Hammer", ""),
    (Action::Bow, "Bow", ""),
    (Action::Wheel, "Wheel", "A bow that all the strings on it share."),
    (Action::None, "Nothing", "Keys only tune it. Give it an exciter to make it sound."),
];

pub(super) fn show(form: &mut Form, part: &mut Part, instrument: &Instrument) {
    form.heading("Playing");
    let is_offered =
        |(play, ..): &(Play, &str, &str)| *play != Play::Stopped || part.kind() == Kind::String;
    let plays: Vec<_> = PLAYS.into_iter().filter(is_offered).collect();
    let play = form.choice(Field("Keys", "play", "What a key does to it."), &plays, &part.play());
    part.play = play.or(part.play);
    if part.play() == Play::None {
        return;
    }
    let action =
        form.choice(Field("With", "exciter", "What sets it going."), &ACTIONS, &part.exciter());
    part.exciter = action.or(part.exciter);
    key_range(form, [&mut part.low, &mut part.high], instrument);
    let releases =
        [(None, "As usual", ""), (Some(true), "Damp it", ""), (Some(false), "Let it ring", "")];
    let field = Field("On release", "", "What happens when a key is let go.");
    if let Some(damps) = form.choice(field, &releases, &part.damp_on_release) {
        part.damp_on_release = damps;
    }
    let has_pedals = part.pedals == Some(true);
    if part.dimensions() == 1
        && form.switch("Harp pedals", "The seven pedals retune it.", has_pedals) != has_pedals
    {
        part.pedals = (!has_pedals).then_some(true);
    }
    match part.exciter() {
        Action::Pluck | Action::Hammer => strike(form, part),
        Action::Bow | Action::Wheel => bow(form, part),
        _ => {}
    }
}

fn strike(form: &mut Form, part: &mut Part) {
    let (is_pluck, is_bank) = (part.exciter() == Action::Pluck, courses(part) > Some(1));
    let usual = &Strike::usual_place(part.kind())[..part.dimensions()];
    let (title, table, own) = match is_pluck {
        true => ("Pluck", "pluck", &mut part.pluck),
        false => ("Hammer", "hammer", &mut part.hammer),
    };
    form.table(title, table);
    let mut strike = own.clone().unwrap_or_default();
    position(form, &mut strike.at, usual);
    let field = Field("Width", "width", "Of the sounding length. Wider is duller.");
    form.optional(field, Span::percent(0.0, 0.5), &mut strike.width, 0.0);
    let time = Field("Softness", "time", "How long the contact lasts. Longer is duller.");
    let glide = Field("Glide", "", "Cents sharp at the start of the hardest note.");
    form.graded(
        is_bank,
        &mut [
            (
                time,
                Span::ratio(0.02, 20.0, "ms"),
                &mut strike.time,
                &[Strike::usual_time(is_pluck)],
            ),
            (glide, Span::steep(400.0, "ct"), &mut part.glide, &[0.0]),
        ],
    );
    let help = "Makes it a mass that the element can push back, in place of a plain force.";
    form.switch_for("Has weight", help, &mut strike.mass, 0.3);
    if let Some(mass) = &mut strike.mass {
        let field = Field("Weight", "mass", "Relative to a string of the same pitch.");
        *mass = form.number(field, Span::ratio(0.01, 10.0, "x"), *mass, 0.3);
    }
    if strike != own.clone().unwrap_or_default() {
        *own = Some(strike).filter(|strike| *strike != Strike::default());
    }
}

fn bow(form: &mut Form, part: &mut Part) {
    form.table("Bow", "bow");
    let before = part.bow.clone().unwrap_or_default();
    let (mut bow, factor) = (before.clone(), Span::ratio(0.1, 10.0, "x"));
    position(form, &mut bow.at, &resolve::Bow::USUAL_PLACE[..part.dimensions()]);
    let values = [
        (
            Field("Pressure", "pressure", "Relative to a clean note's."),
            factor,
            &mut bow.pressure,
            1.0,
        ),
        (Field("Speed", "speed", "Relative to an ordinary stroke."), factor, &mut bow.speed, 1.0),
        (
            Field("Width", "width", "Of the sounding length."),
            Span::percent(0.0, 0.2),
            &mut bow.width,
            0.0,
        ),
        (
            Field("Rosin noise", "noise", "As a share of the force."),
            Span::SHARE,
            &mut bow.noise,
            0.0,
        ),
    ];
    for (field, span, value, usual) in values {
        *value = form.number(field, span, *value, usual);
    }
    if part.exciter() == Action::Wheel {
        let field = Field("Unevenness", "unevenness", "How far the wheel wanders in each turn.");
        bow.unevenness = form.number(field, Span::percent(0.0, 0.5), bow.unevenness, 0.0);
    }
    if bow != before {
        part.bow = Some(bow);
    }
}
