//! How an element rings: its losses, in seconds or as coefficients, its stiffness and its mass.

use std::f64::consts::{SQRT_2, TAU};

use crate::editor::designer::form::{Field, Form};
use crate::editor::designer::references::courses;
use crate::editor::designer::span::{Span, rounded};
use crate::instrument::Kind;
use crate::instrument::pitch::hertz;
use crate::instrument::resolve::{Element, SIXTY_DB, TREBLE};
use crate::instrument::schema::{List, Part};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Losses {
    Seconds,
    Coefficients,
}

const LOSSES: [(Losses, &str, &str); 2] = [
    (Losses::Seconds, "Seconds", "Gives the times in which it dies away."),
    (
        Losses::Coefficients,
        "Coefficients",
        "Gives the loss terms of the wave equation, sigma 0 and sigma 1.",
    ),
];

pub(super) fn show(
    form: &mut Form,
    part: &mut Part,
    open: &mut Option<Losses>,
    heard: Option<&Element>,
) {
    form.heading("Ring");
    let has_coefficients = part.sigma0.is_some() && part.treble_decay.is_empty();
    let own = if has_coefficients { Losses::Coefficients } else { Losses::Seconds };
    match form.tabs(&LOSSES, own, open) {
        None => rows(form, part),
        Some(losses) => {
            let offered = converted(part, losses, heard);
            let mut shown = offered.clone();
            rows(form, &mut shown);
            let is_graded = part.decay.len().max(part.treble_decay.len()) > 1;
            let loss =
                is_graded.then(|| "The decay would no longer vary along the bank.".to_owned());
            let is_asked = form.preview(loss.filter(|_| losses == Losses::Coefficients));
            // These two are on both tabs.
            let Part { stiffness, inharmonicity, .. } = shown.clone();
            if is_asked || shown != (Part { stiffness, inharmonicity, ..offered }) {
                (*part, *open) = (shown, None);
            } else {
                (part.stiffness, part.inharmonicity) = (shown.stiffness, shown.inharmonicity);
            }
        }
    }
    let help = "Relative to a string of the same pitch. A heavy body takes less from its strings.";
    let usual = part.usual_mass();
    form.optional(Field("Mass", "mass", help), Span::ratio(0.01, 1e4, "x"), &mut part.mass, usual);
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

/// Says the losses in the other way, as nearly as it allows.
fn converted(part: &Part, losses: Losses, heard: Option<&Element>) -> Part {
    let (mut part, wavenumber) = (part.clone(), treble_wavenumber_squared(heard));
    match losses {
        Losses::Coefficients => {
            let rate =
                |list: &List<f64>, usual| SIXTY_DB / list.along_in_ratio(0.5).unwrap_or(usual);
            let even = part.sigma0.unwrap_or(rate(&part.decay, part.usual_decay()));
            let treble = (rate(&part.treble_decay, part.usual_treble_decay()) - even) / wavenumber;
            let treble = part.sigma1.unwrap_or(rounded(treble.clamp(0.0, 10.0), 3));
            part.sigma0 = Some(rounded(even.min(1000.0), 3));
            part.sigma1 = (part.kind() != Kind::Mass).then_some(treble);
            (part.decay, part.treble_decay) = Default::default();
        }
        Losses::Seconds => {
            let seconds = |rate: f64| List(vec![rounded((SIXTY_DB / rate).clamp(0.005, 120.0), 3)]);
            let even = part.sigma0.take().unwrap_or(0.0);
            part.decay = seconds(even);
            if let Some(treble) = part.sigma1.take() {
                part.treble_decay = seconds(even + treble * wavenumber);
            }
        }
    }
    part
}

fn rows(form: &mut Form, part: &mut Part) {
    let usual = [part.usual_decay(), part.usual_treble_decay()];
    let has_treble = part.kind() != Kind::Mass;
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
}
