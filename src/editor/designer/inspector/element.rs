//! An element or bank: what it is, how it rings, and how it is heard.

use std::f64::consts::{SQRT_2, TAU};

use super::{pitch, playing, shape};
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::item::Item;
use crate::editor::designer::references::courses;
use crate::editor::designer::span::{Span, rounded};
use crate::editor::theme;
use crate::instrument::element::{Element, SIXTY_DB, TREBLE};
use crate::instrument::list::List;
use crate::instrument::part::Part;
use crate::instrument::pitch::hertz;
use crate::instrument::{Design, Group, Instrument, Kind, Play};

pub(super) fn show(form: &mut Form, design: &mut Design, index: usize, instrument: &Instrument) {
    let found = instrument.layout().find(instrument.design(), &design.parts[index].name);
    // Its first element as it last played, which knows what the entry leaves unsaid.
    let heard = found.ok().map(|bank| &instrument.layout().elements[bank.start]);
    super::name(form, design, Item::Part(index));
    let part = &mut design.parts[index];
    let field = Field("Kind", "kind", "What sort of thing vibrates.");
    if let Some(kind) = form.choice(field, &worded(Kind::ALL, Kind::word), &part.kind()) {
        *part = converted(part, kind, heard);
    }
    pitch::show(form, part, heard);
    ring(form, part, heard);
    playing::show(form, part, instrument);
    shape::show(form, part);
    output(form, part);
}

/// Keeps what means the same to any kind.
fn converted(part: &Part, kind: Kind, heard: Option<&Element>) -> Part {
    let has_pitch = !part.notes.is_empty() || part.scale.is_some();
    Part {
        kind: Some(kind),
        notes: if has_pitch { part.notes.clone() } else { pitch::nearest_note(heard) },
        nodes: List(if kind == Kind::Lattice { vec![9, 7] } else { Vec::new() }),
        play: part.play.filter(|play| *play != Play::Stopped),
        inharmonicity: List::default(),
        stiffness: None,
        sigma1: None,
        material: None,
        length: None,
        radius: None,
        thickness: None,
        tension: None,
        aspect: None,
        edges: List::default(),
        locked: Vec::new(),
        deleted: Vec::new(),
        ..part.clone()
    }
}

/// The square of the wavenumber at `TREBLE`, by which σ₁ is multiplied. It is rough for a surface.
fn treble_wavenumber_squared(heard: Option<&Element>) -> f64 {
    let Some(element) = heard else { return 1e3 };
    let lowest = hertz(element.key.unwrap_or(48.0));
    match element.kind {
        Kind::Bar | Kind::Plate => TAU * TREBLE / element.stiffness.unwrap_or(lowest / 3.6),
        Kind::String => (TAU * TREBLE / (2.0 * lowest)).powi(2),
        _ => (TAU * TREBLE / (SQRT_2 * lowest)).powi(2),
    }
}

fn ring(form: &mut Form, part: &mut Part, heard: Option<&Element>) {
    form.heading("Ring");
    let usual = [part.usual_decay(), part.usual_treble_decay()];
    let (has_treble, wavenumber) = (part.kind() != Kind::Mass, treble_wavenumber_squared(heard));
    let units = [
        (false, "Seconds", "Gives the times in which it dies away."),
        (true, "Coefficients", "Gives the loss terms of the wave equation, sigma 0 and sigma 1."),
    ];
    match form.segments(&units, part.sigma0.is_some() && part.treble_decay.is_empty()) {
        Some(true) => {
            let rate =
                |list: &List<f64>, usual| SIXTY_DB / list.along_in_ratio(0.5).unwrap_or(usual);
            let even = part.sigma0.unwrap_or(rate(&part.decay, usual[0]));
            let treble =
                ((rate(&part.treble_decay, usual[1]) - even) / wavenumber).clamp(0.0, 10.0);
            part.sigma0 = Some(rounded(even.min(1000.0), 3));
            part.sigma1 = part.sigma1.or(Some(rounded(treble, 3))).filter(|_| has_treble);
            (part.decay, part.treble_decay) = Default::default();
        }
        Some(false) => {
            let seconds = |rate: f64| List(vec![rounded((SIXTY_DB / rate).clamp(0.005, 120.0), 3)]);
            let even = part.sigma0.take().unwrap_or(0.0);
            part.decay = seconds(even);
            if let Some(treble) = part.sigma1.take() {
                part.treble_decay = seconds(even + treble * wavenumber);
            }
        }
        None => {}
    }
    let (is_bank, mut graded) = (courses(part) > Some(1), Vec::new());
    let inharmonicity = [part.usual_inharmonicity()];
    let is_stiffened = part.kind() == Kind::String && part.length.is_none();
    match &mut part.sigma0 {
        Some(own) => {
            let field = Field("Sigma 0", "sigma0", "The loss at every frequency.");
            *own = form.number(field, Span::steep(200.0, "/s"), *own, 1.0);
        }
        None => {
            let field = Field("Decay", "decay", "The time for the lowest mode to fall 60 dB.");
            graded.push((field, Span::ratio(0.02, 60.0, "s"), &mut part.decay, &usual[..1]));
        }
    }
    match &mut part.sigma1 {
        Some(own) => {
            let field = Field("Sigma 1", "sigma1", "The loss that grows with frequency.");
            *own = form.number(field, Span::steep(1.0, "/s"), *own, 0.005);
        }
        None if has_treble => {
            let help = "The time for modes near 4 kHz to fall 60 dB. Longer is brighter.";
            let field = Field("Treble decay", "treble_decay", help);
            graded.push((
                field,
                Span::ratio(0.005, 30.0, "s"),
                &mut part.treble_decay,
                &usual[1..],
            ));
        }
        None => {}
    }
    match &mut part.stiffness {
        Some(own) if is_stiffened => {
            let field = Field("Stiffness", "stiffness", "Kappa, which sharpens the overtones.");
            *own = form.number(field, Span::steep(50.0, "/s"), *own, 1.0);
        }
        None if is_stiffened => {
            let help = "Sharpens the overtones: gut is near 1e-5, and a piano's treble near 3e-3.";
            let field = Field("Inharmonicity", "inharmonicity", help);
            graded.push((field, Span::steep(0.01, ""), &mut part.inharmonicity, &inharmonicity));
        }
        _ => {}
    }
    form.graded(is_bank && !graded.is_empty(), &mut graded);
    let help = "Relative to a string of the same pitch. A heavy body takes less from its strings.";
    let usual = part.usual_mass();
    form.optional(Field("Mass", "mass", help), Span::ratio(0.01, 1e4, "x"), &mut part.mass, usual);
}

fn output(form: &mut Form, part: &mut Part) {
    form.heading("Output");
    let groups: Vec<_> = Group::ALL.iter().map(|&group| (group, theme::title(group), "")).collect();
    let field = Field("Mix group", "group", "The fader that it answers to, and its colour.");
    if let Some(group) = form.choice(field, &groups, &part.group()) {
        // Both would otherwise follow the group.
        (part.play, part.exciter) = (Some(part.play()), Some(part.exciter()));
        part.group = Some(group);
    }
    let is_bank = courses(part) > Some(1);
    let pans: &[f64] = if is_bank { &[-0.5, 0.5] } else { &[0.0] };
    let level = Field("Level", "level", "How loud its pickups are. At -60 dB it has none.");
    let pan = Field("Pan", "pan", "From -100 on the left to 100 on the right.");
    form.graded(
        is_bank,
        &mut [(level, Span::LEVEL, &mut part.level, &[0.0]), (pan, Span::PAN, &mut part.pan, pans)],
    );
    let help =
        "Lets it radiate less and less of its motion below a frequency, as a small body does.";
    let is_thin = form.switch("Thin the bass", help, part.radiation.is_some());
    part.radiation = is_thin.then(|| {
        let own = part.radiation.unwrap_or(200.0);
        form.number(Field("Below", "radiation", help), Span::ratio(20.0, 5000.0, "Hz"), own, 200.0)
    });
}
