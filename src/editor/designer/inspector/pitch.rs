//! An element's pitch: by notes, by a scale, by its sizes, or by its stiffness.

use std::f64::consts::PI;

use crate::editor::designer::form::{Field, Form, worded};
use crate::editor::designer::references::courses;
use crate::editor::designer::span::{Span, rounded};
use crate::instrument::keywords::Mode;
use crate::instrument::material::Material;
use crate::instrument::pitch::{Key, Pitch, hertz, key_of, note_name, parse_note, split_letter};
use crate::instrument::resolve::Element;
use crate::instrument::schema::{List, Part, Scale};
use crate::instrument::{Kind, Param};

/// A free bar's lowest mode, in Hz, over its κ.
const BAR_MODE: f64 = 3.5608;
const USUAL_KEY: f64 = 48.0;
const MILLIMETRES: Span = Span::ratio(5e-5, 0.05, "mm").times(1e3);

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

fn key(heard: Option<&Element>) -> f64 {
    let of_bar = |element: &Element| {
        let stiffness = element.stiffness.filter(|_| element.kind == Kind::Bar)?;
        Some(key_of(BAR_MODE * stiffness))
    };
    heard.and_then(|element| element.key.or(of_bar(element))).unwrap_or(USUAL_KEY)
}

pub(super) fn nearest_note(heard: Option<&Element>) -> List<Pitch> {
    List(vec![Pitch::Note(key(heard).round().clamp(0.0, 127.0) as u8)])
}

pub(super) fn write(pitch: Pitch) -> String {
    match pitch {
        Pitch::Note(key) => note_name(key.into()),
        Pitch::Hertz(hertz) => hertz.to_string(),
    }
}

/// Note names and numbers of Hz, between spaces or commas. There is one at least.
pub(super) fn read(typed: &str) -> Result<Vec<Pitch>, String> {
    let lower = typed.to_lowercase().replace("hz", " ");
    let pitch = |word: &str| match word.parse::<f64>() {
        Ok(hertz) if hertz.is_finite() && hertz > 0.0 => Ok(Pitch::Hertz(hertz)),
        _ => parse_note(&word.to_uppercase()).map(Pitch::Note),
    };
    let words = lower.split([' ', ',']).filter(|word| !word.is_empty());
    let pitches = words.map(pitch).collect::<Result<Vec<_>, _>>()?;
    if pitches.is_empty() { Err("give a note, such as C3".into()) } else { Ok(pitches) }
}

pub(super) fn show(
    form: &mut Form,
    part: &mut Part,
    open: &mut Option<Units>,
    heard: Option<&Element>,
) {
    form.heading("Pitch");
    let offered = match part.kind() {
        Kind::Bar | Kind::Plate => 4,
        Kind::String => 3,
        _ => 2,
    };
    match form.tabs(&UNITS[..offered], units(part), open) {
        None => rows(form, part, heard),
        Some(units) if preview(form, part, units, heard) => *open = None,
        Some(_) => {}
    }
    course(form, part);
}

/// Shows the pitch in other units. Returns whether they have become the element's own.
fn preview(form: &mut Form, part: &mut Part, units: Units, heard: Option<&Element>) -> bool {
    let (key, mut offered) = (form.key("bank"), part.clone());
    // A bank that was made a single element is still there on its own tab.
    let bank = form.stash.get::<Part>(&key);
    match bank.filter(|bank| !self::units(part).names_notes() && self::units(bank) == units) {
        Some(bank) => {
            convert(&mut offered, Units::Notes, heard);
            if bank.kind() == part.kind() {
                (offered.inharmonicity, offered.stiffness) = (bank.inharmonicity, bank.stiffness);
                (offered.length, offered.radius) = (bank.length, bank.radius);
                offered.material = bank.material;
            }
            (offered.notes, offered.scale) = (bank.notes, bank.scale);
        }
        None => convert(&mut offered, units, heard),
    }
    let mut shown = offered.clone();
    rows(form, &mut shown, heard);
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

fn rows(form: &mut Form, part: &mut Part, heard: Option<&Element>) {
    match (units(part), &mut part.scale) {
        (_, Some(own)) => scale(form, own),
        (Units::Notes, _) => notes(form, &mut part.notes),
        (Units::Stiffness, _) => {
            let field =
                Field("Stiffness", "stiffness", "Kappa. Stiffer is higher, and costs less.");
            let usual = Param::PlateStiffness.default_value().into();
            let own = part.stiffness.unwrap_or(usual);
            if let Some(new) = form.fader(field, Span::ratio(2.0, 500.0, "/s"), own, usual) {
                part.stiffness = new.or(Some(usual));
            }
        }
        _ => {}
    }
    sizes(form, part);
    if let Some(key) = heard.and_then(|own| own.key).filter(|_| units(part) == Units::Sizes) {
        form.note(format!(
            "It sounds {:.1} Hz, near {}.",
            hertz(key),
            note_name(key.round() as i32)
        ));
    }
}

fn course(form: &mut Form, part: &mut Part) {
    if part.dimensions() == 1 || part.course.is_some() {
        let field = Field("Per note", "course", "How many sound together on each note.");
        if let Some(new) =
            form.fader(field, Span::whole(1, 8), part.course.unwrap_or(1).into(), 1.0)
        {
            part.course = new.map(|count| count as u32);
        }
    }
    if part.course > Some(1) {
        let field = Field("Detune", "detune", "Cents between the outer ones of a note.");
        form.optional(field, Span::steep(1200.0, "ct"), &mut part.detune, 0.0);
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
fn convert(part: &mut Part, units: Units, heard: Option<&Element>) {
    let (keys, key) = (part.named_keys().unwrap_or_default(), key(heard));
    let note = |key: f64| key.round().clamp(0.0, 127.0) as u8;
    let stiffness = heard.and_then(|own| own.stiffness).unwrap_or(hertz(key) / BAR_MODE);
    let (radius, thickness) = (part.radius, part.thickness);
    // Beside notes or a scale, a string's stiffness or sizes set only its overtones.
    if !(units.names_notes() && self::units(part).names_notes()) {
        (part.stiffness, part.length, part.radius, part.thickness) = Default::default();
    }
    (part.notes, part.scale, part.tension) = Default::default();
    match units {
        Units::Notes if keys.is_empty() => part.notes = nearest_note(heard),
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
            let (length, radius) =
                (rounded(0.65 * (150.0 / hertz(key)).powf(0.8), 2), radius.unwrap_or(3e-4));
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
    let shown = notes.iter().copied().map(write).collect::<Vec<_>>().join(" ");
    let field = Field("Note list", "notes", "Names or Hz, as in C3 G3 440. Each makes an element.");
    if let Some(read) = form.text(field, (&shown, ""), read) {
        notes.0 = read;
    }
    let (label, first) =
        (if notes.len() > 1 { "First note" } else { "Note" }, notes[0].key().round());
    let shift = form.number(Field(label, "", "Transposes it."), Span::KEYS, first, first) - first;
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
    let ends = [
        (Field("From", "scale", "The bank's lowest note."), &mut scale.from, 48.0),
        (Field("To", "", "The bank's highest note."), &mut scale.to, 72.0),
    ];
    for (field, key, usual) in ends {
        key.0 = form.number(field, Span::KEYS, key.0.into(), usual) as u8;
    }
    let field = Field("Mode", "mode", "Which notes get an element.");
    scale.mode =
        form.choice(field, &worded(Mode::ALL, Mode::word), &scale.mode).unwrap_or(scale.mode);
    let letter = |step: i32| note_name(60 + step).trim_end_matches('4').to_owned();
    let mut roots = vec![(None, "The lowest note".to_owned(), "")];
    roots.extend((0..12).map(|step| (Some(step), letter(step), "")));
    let own = scale.root.as_deref().and_then(split_letter).map(|(step, _)| step.rem_euclid(12));
    if let Some(root) = form.choice(Field("Root", "root", "The scale's key note."), &roots, &own) {
        scale.root = root.map(letter);
    }
}

fn sizes(form: &mut Form, part: &mut Part) {
    if part.length.is_some() || matches!(part.kind(), Kind::Bar | Kind::Plate) {
        let named = worded(Material::ALL, Material::word).into_iter();
        let unnamed = part.length.is_none().then(|| (None, "None".to_owned(), ""));
        let all: Vec<_> =
            unnamed.into_iter().chain(named.map(|(m, name, help)| (Some(m), name, help))).collect();
        let field = Field("Material", "material", "Gives its density, stiffness, grain and loss.");
        part.material = form.choice(field, &all, &part.material).unwrap_or(part.material);
    }
    let sizes = [
        (
            Field("Length", "length", "Longer is lower."),
            Span::ratio(0.03, 5.0, "m"),
            &mut part.length,
            0.65,
        ),
        (
            Field("Radius", "radius", "Thicker is heavier and stiffer."),
            MILLIMETRES,
            &mut part.radius,
            3e-4,
        ),
        (
            Field("Thickness", "thickness", "Thicker is higher."),
            MILLIMETRES,
            &mut part.thickness,
            0.005,
        ),
        (
            Field("Tension", "tension", "Tighter is higher."),
            Span::ratio(1.0, 3e3, "N"),
            &mut part.tension,
            80.0,
        ),
    ];
    for (field, span, size, usual) in sizes {
        *size = size.map(|own| form.number(field, span, own, usual));
    }
}
