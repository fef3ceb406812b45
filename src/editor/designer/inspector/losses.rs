//! How an element rings: its losses, in seconds or as coefficients, its stiffness and its mass.

use std::f64::consts::{SQRT_2, TAU};

use crate::editor::designer::fader_scale::rounded;
use crate::editor::designer::form::Form;
use crate::editor::designer::rows;
use crate::instrument::Kind;
use crate::instrument::keys::element::{DECAY, SIGMA0, SIGMA1, STIFFNESS, TREBLE_DECAY};
use crate::instrument::keys::{Section, Taper};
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
    resolved: Option<&Element>,
) {
    form.heading(Section::Ring.title());
    let has_coefficients = part.sigma0.is_some() && part.treble_decay.is_empty();
    let own = if has_coefficients { Losses::Coefficients } else { Losses::Seconds };
    match form.tabs(&LOSSES, own, open) {
        None => rows(form, part),
        Some(losses) => {
            let offered = converted(part, losses, resolved);
            let mut shown = offered.clone();
            rows(form, &mut shown);
            let is_graded = part.decay.len().max(part.treble_decay.len()) > 1;
            let loss =
                is_graded.then(|| "The decay would no longer vary along the bank.".to_owned());
            let is_asked = form.preview(loss.filter(|_| losses == Losses::Coefficients));
            let losses = |part: &Part| {
                (part.decay.clone(), part.treble_decay.clone(), part.sigma0, part.sigma1)
            };
            if is_asked || losses(&shown) != losses(&offered) {
                *open = None;
            } else {
                // The other rows are on both tabs, and changing one converts nothing.
                (shown.decay, shown.treble_decay, shown.sigma0, shown.sigma1) = losses(part);
            }
            *part = shown;
        }
    }
}

/// The square of the wavenumber at `TREBLE`, by which σ₁ is multiplied. It is rough for a surface.
fn treble_wavenumber_squared(resolved: Option<&Element>) -> f64 {
    let Some(element) = resolved else { return 1e3 };
    let lowest = hertz(element.key.unwrap_or(48.0));
    match element.kind {
        Kind::Bar | Kind::Plate => TAU * TREBLE / element.stiffness.unwrap_or(lowest / 3.6),
        Kind::String => (TAU * TREBLE / (2.0 * lowest)).powi(2),
        _ => (TAU * TREBLE / (SQRT_2 * lowest)).powi(2),
    }
}

/// Says the losses in the other way, as nearly as it allows.
fn converted(part: &Part, losses: Losses, resolved: Option<&Element>) -> Part {
    let (mut part, wavenumber) = (part.clone(), treble_wavenumber_squared(resolved));
    match losses {
        Losses::Coefficients => {
            let even = part.sigma0.unwrap_or(SIXTY_DB / DECAY.along(&part.decay, &part, 0.5));
            let rate = SIXTY_DB / TREBLE_DECAY.along(&part.treble_decay, &part, 0.5);
            let treble = ((rate - even) / wavenumber).clamp(0.0, SIGMA1.range.max);
            let treble = part.sigma1.unwrap_or(rounded(treble, 3));
            part.sigma0 = Some(rounded(even.min(SIGMA0.range.max), 3));
            part.sigma1 = (part.kind() != Kind::Mass).then_some(treble);
            (part.decay, part.treble_decay) = Default::default();
        }
        Losses::Seconds => {
            let seconds = |rate: f64| {
                List(vec![rounded((SIXTY_DB / rate).clamp(DECAY.range.min, DECAY.range.max), 3)])
            };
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
    form.if_given(&SIGMA0, &mut part.sigma0);
    form.if_given(&SIGMA1, &mut part.sigma1);
    // A string's stiffness is far lower than a bar's, and does not set its pitch.
    if part.kind() == Kind::String {
        let mut key = STIFFNESS;
        (key.range.taper, key.range.fader, key.start) = (Taper::Power, [0.0, 50.0], 1.0);
        form.if_given(&key, &mut part.stiffness);
    }
    rows::of_element(form, part, Some(Section::Ring));
}
