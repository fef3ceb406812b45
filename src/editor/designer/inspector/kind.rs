//! An element's kind, and what becomes of its values when that changes.

use super::pitch;
use crate::editor::designer::form::{Field, Form, worded};
use crate::instrument::resolve::Element;
use crate::instrument::schema::{List, Part};
use crate::instrument::{Kind, Play};

pub(super) fn show(form: &mut Form, part: &mut Part, heard: Option<&Element>) {
    let field = Field("Kind", "kind", "What sort of thing vibrates.");
    if let Some(kind) = form.choice(field, &worded(Kind::ALL, Kind::word), &part.kind()) {
        let earlier = form.exchange("Kind", [part.kind(), kind].map(Kind::word), part.clone());
        *part = converted(part, earlier.unwrap_or_else(|| new(kind, part, heard)));
    }
}

/// The values of a kind that the element has not been before.
fn new(kind: Kind, part: &Part, heard: Option<&Element>) -> Part {
    Part {
        kind: Some(kind),
        notes: if names_pitch(part) { part.notes.clone() } else { pitch::nearest_note(heard) },
        scale: part.scale.clone(),
        nodes: List(if kind == Kind::Lattice { vec![9, 7] } else { Vec::new() }),
        ..Part::default()
    }
}

fn names_pitch(part: &Part) -> bool {
    !part.notes.is_empty() || part.scale.is_some()
}

/// Keeps what means the same to any kind, and takes the rest from `own`.
fn converted(part: &Part, own: Part) -> Part {
    let pitched = if names_pitch(part) && names_pitch(&own) { part } else { &own };
    let is_stopped = |play: &Play| *play == Play::Stopped;
    Part {
        kind: own.kind,
        notes: pitched.notes.clone(),
        scale: pitched.scale.clone(),
        play: part.play.filter(|play| !is_stopped(play)).or(own.play.filter(is_stopped)),
        inharmonicity: own.inharmonicity,
        stiffness: own.stiffness,
        sigma1: own.sigma1.filter(|_| part.treble_decay.is_empty()),
        material: own.material,
        length: own.length,
        radius: own.radius,
        thickness: own.thickness,
        tension: own.tension,
        aspect: own.aspect,
        nodes: own.nodes,
        edges: own.edges,
        locked: own.locked,
        deleted: own.deleted,
        ..part.clone()
    }
}
