//! An element's pitch: by notes, by a scale, by its sizes, or by its stiffness.

use std::f64::consts::PI;

use crate::editor::designer::fader_scale::rounded;
use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::references::courses;
use crate::editor::designer::{rows, typed};
use crate::instrument::keys::{Section, element, scale};
use crate::instrument::keywords::Mode;
use crate::instrument::material::Material;
use crate::instrument::pitch::{Key, Pitch, hertz, key_of, note_name, split_letter};
use crate::instrument::resolve::Element;
use crate::instrument::schema::{List, Part, Scale};
use crate::instrument::{Kind, Param};

/// A free bar's lowest mode, in Hz, over its κ.
const BAR_MODE: f64 = 3.5608;
const DEFAULT_KEY: f64 = 48.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Units {
    Notes,
    Scale,
    Sizes,
    Stiffness,
}

impl Units {
    /// Whether they can make a bank.
    fn names_notes(self) -> bool {
        matches!(self, Self::Notes | Self::Scale)
    }
}

const UNITS: [(Units, &str, &str); 4] = [
    (Units::Notes, "Notes", "One note or a list of them, by name or in Hz."),
    (Units::Scale, "Scale", "A bank with every note of a scale between two keys."),
    (Units::Sizes, "Physical", "One element, by its material and sizes."),
    (Units::Stiffness, "Stiffness", "One element, by the stiffness term of its wave equation."),
];

fn key(resolved: Option<&Element>) -> f64 {
    let of_bar = |element: &Element| {
        let stiffness = element.stiffness.filter(|_| element.kind == Kind::Bar)?;
        Some(key_of(BAR_MODE * stiffness))
    };
    resolved.and_then(|element| element.key.or(of_bar(element))).unwrap_or(DEFAULT_KEY)
}

pub(super) fn nearest_note(resolved: Option<&Element>) -> List<Pitch> {
    List(vec![Pitch::Note(key(resolved).round().clamp(0.0, 127.0) as u8)])
}

pub(super) fn show(
    form: &mut Form,
    part: &mut Part,
    open: &mut Option<Units>,
    resolved: Option<&Element>,
) {
    form.heading(Section::Pitch.title());
    let offered = match part.kind() {
        Kind::Bar | Kind::Plate => 4,
        Kind::String => 3,
        _ => 2,
    };
    match form.tabs(&UNITS[..offered], units(part), open) {
        None => rows(form, part, resolved),
        Some(units) if preview(form, part, units, resolved) => *open = None,
        Some(_) => {}
    }
    course(form, part);
    rows::of_element(form, part, Some(Section::Pitch));
}

/// Shows the pitch in other units. Returns whether they have become the element's own.
fn preview(form: &mut Form, part: &mut Part, units: Units, resolved: Option<&Element>) -> bool {
    let (key, mut offered) = (form.key("bank"), part.clone());
    // A bank that was made a single element is still there on its own tab.
    let bank = form.stash.get::<Part>(&key);
    match bank.filter(|bank| !self::units(part).names_notes() && self::units(bank) == units) {
        Some(bank) => {
            convert(&mut offered, Units::Notes, resolved);
            if bank.kind() == part.kind() {
                (offered.inharmonicity, offered.stiffness) = (bank.inharmonicity, bank.stiffness);
                (offered.length, offered.radius) = (bank.length, bank.radius);
                offered.material = bank.material;
            }
            (offered.notes, offered.scale) = (bank.notes, bank.scale);
        }
        None => convert(&mut offered, units, resolved),
    }
    let mut shown = offered.clone();
    rows(form, &mut shown, resolved);
    let count = courses(part).unwrap_or(1);
    let loss = match units {
        Units::Scale if count > 1 => {
            Some(format!("The scale would replace the bank's {count} notes."))
        }
        _ if count > 1 && !units.names_notes() => {
            Some(format!("Only the first of the bank's {count} notes would be left."))
        }
        _ => None,
    };
    let is_taken = form.preview(loss) || shown != offered;
    if is_taken {
        let before = std::mem::replace(part, shown);
        if count > 1 && !units.names_notes() {
            form.stash.put(&key, before);
        } else if units.names_notes() {
            form.stash.forget(&key);
        }
    }
    is_taken
}

fn rows(form: &mut Form, part: &mut Part, resolved: Option<&Element>) {
    match (units(part), &mut part.scale) {
        (_, Some(own)) => scale(form, own),
        (Units::Notes, _) => notes(form, &mut part.notes),
        (Units::Stiffness, _) => {
            let key = &element::STIFFNESS;
            let default = Param::PlateStiffness.default_value().into();
            let own = part.stiffness.unwrap_or(default);
            if let Some(new) = form.fader(key.into(), key.into(), own, default) {
                part.stiffness = new.or(Some(default));
            }
        }
        _ => {}
    }
    sizes(form, part);
    if let Some(key) = resolved.and_then(|own| own.key).filter(|_| units(part) == Units::Sizes) {
        form.note(format!(
            "These sizes give {:.1} Hz, near {}.",
            hertz(key),
            note_name(key.round() as i32)
        ));
    }
}

fn course(form: &mut Form, part: &mut Part) {
    if part.dimensions() == 1 || part.course.is_some() {
        let mut count = part.course.map(f64::from);
        form.optional(&element::COURSE, &mut count, element::COURSE.number(None));
        part.course = count.map(|count| count as u32);
    }
}

fn units(part: &Part) -> Units {
    match () {
        () if part.scale.is_some() => Units::Scale,
        () if !part.notes.is_empty() => Units::Notes,
        () if part.length.is_some() => Units::Sizes,
        () => Units::Stiffness,
    }
}

/// Says the pitch in other units, and keeps it as nearly as they allow.
fn convert(part: &mut Part, units: Units, resolved: Option<&Element>) {
    let (keys, key) = (part.named_keys().unwrap_or_default(), key(resolved));
    let note = |key: f64| key.round().clamp(0.0, 127.0) as u8;
    let stiffness = resolved.and_then(|own| own.stiffness).unwrap_or(hertz(key) / BAR_MODE);
    let (radius, thickness) = (part.radius, part.thickness);
    // Beside notes or a scale, a string's stiffness or sizes set only its overtones.
    if !(units.names_notes() && self::units(part).names_notes()) {
        (part.stiffness, part.length, part.radius, part.thickness) = Default::default();
    }
    (part.notes, part.scale, part.tension) = Default::default();
    match units {
        Units::Notes if keys.is_empty() => part.notes = nearest_note(resolved),
        Units::Notes => part.notes.0 = keys.into_iter().map(|key| Pitch::Note(note(key))).collect(),
        Units::Scale => {
            let from = keys.iter().copied().fold(key, f64::min);
            let to = keys.iter().copied().fold(from + 12.0, f64::max);
            let (from, to) = (Key(note(from)), Key(note(to)));
            part.scale = Some(Scale { from, to, mode: Mode::Major, root: None });
        }
        Units::Stiffness => part.stiffness = Some(rounded(stiffness, 4)),
        Units::Sizes if part.kind() == Kind::String => {
            let density = part.material.get_or_insert(Material::Steel).elasticity().density;
            // As on a harp, the length halves in a little over an octave.
            let (length, radius) = (
                rounded(0.65 * (150.0 / hertz(key)).powf(0.8), 2),
                radius.unwrap_or(element::RADIUS.start),
            );
            let tension = density * PI * (2.0 * radius * length * hertz(key)).powi(2);
            (part.length, part.radius) = (Some(length), Some(radius));
            (part.tension, part.inharmonicity) = (Some(rounded(tension, 5)), List::default());
        }
        Units::Sizes => {
            let elasticity = part.material.get_or_insert(Material::Steel).elasticity();
            let (thickness, modulus, aspect) = match part.kind() {
                Kind::Plate => {
                    (thickness.unwrap_or(0.003), 12.0 * elasticity.rigidity(), part.aspect())
                }
                _ => (thickness.unwrap_or(0.008), elasticity.along, 1.0),
            };
            let area = (modulus / elasticity.density / 12.0).sqrt() * thickness / stiffness;
            (part.length, part.thickness) =
                (Some(rounded((area * aspect).sqrt(), 4)), Some(thickness));
        }
    }
}

fn notes(form: &mut Form, notes: &mut List<Pitch>) {
    let shown = notes.iter().copied().map(typed::write_pitch).collect::<Vec<_>>().join(" ");
    if let Some(read) =
        form.text((&element::NOTES).into(), (&shown, "C3 G3 440"), typed::read_pitches)
    {
        notes.0 = read;
    }
    let (label, first) =
        (if notes.len() > 1 { "First note" } else { "Note" }, notes[0].key().round());
    let field = Field(label, "", "Moves all of its notes up or down together.");
    let shift = form.number(field, (&scale::FROM).into(), first, first) - first;
    // Notes that were pushed together at the keyboard's end would not part again.
    let keys = || notes.iter().map(|pitch| pitch.key().round().clamp(0.0, 127.0));
    let shift = shift.clamp(-keys().fold(127.0, f64::min), 127.0 - keys().fold(0.0, f64::max));
    for pitch in notes.0.iter_mut().filter(|_| shift != 0.0) {
        *pitch = match *pitch {
            Pitch::Note(key) => Pitch::Note((f64::from(key) + shift) as u8),
            Pitch::Hertz(_) => Pitch::Hertz(rounded(hertz(pitch.key() + shift), 6)),
        };
    }
}

fn scale(form: &mut Form, scale: &mut Scale) {
    // A scale with no note in it is a fault of the whole table, which shows under its first row.
    let (key, field) = (&scale::FROM, Field::from(&scale::FROM).keyed(element::SCALE.name));
    scale.from.0 = form.number(field, key.into(), scale.from.0.into(), key.start) as u8;
    rows::of(form, scale::KEYS, scale, None);
    let letter = |step: i32| note_name(60 + step).trim_end_matches('4').to_owned();
    let mut roots = vec![(None, "The lowest note".to_owned(), "")];
    roots.extend((0..12).map(|step| (Some(step), letter(step), "")));
    let own = scale.root.as_deref().and_then(split_letter).map(|(step, _)| step.rem_euclid(12));
    if let Some(root) = form.choice((&scale::ROOT).into(), &roots, &own) {
        scale.root = root.map(letter);
    }
}

fn sizes(form: &mut Form, part: &mut Part) {
    if part.length.is_some() || matches!(part.kind(), Kind::Bar | Kind::Plate) {
        let named = worded(Material::WORDS).into_iter();
        let unnamed = part.length.is_none().then(|| (None, "None".to_owned(), ""));
        let all: Vec<_> =
            unnamed.into_iter().chain(named.map(|(m, name, help)| (Some(m), name, help))).collect();
        let field = Field::from(&element::MATERIAL);
        part.material = form.choice(field, &all, &part.material).unwrap_or(part.material);
    }
    form.if_given(&element::LENGTH, &mut part.length);
    form.if_given(&element::RADIUS, &mut part.radius);
    form.if_given(&element::THICKNESS, &mut part.thickness);
    form.if_given(&element::TENSION, &mut part.tension);
}
