//! The controls that an instrument has, where each is shown, and what it says of itself.

use egui::Color32;

use super::activity::{Activity, WHEEL_SWITCHES, keying};
use super::idle::{State, Surroundings, follows_key, is_unpitched_plate, rings};
use super::macro_help;
use crate::editor::{names, theme};
use crate::instrument::mapping::Source;
use crate::instrument::pitch::note_name;
use crate::instrument::resolve::Element;
use crate::instrument::{Action, Group, Instrument, Param, Play, Settings};

/// A run of controls on a page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Section {
    Pedals,
    Macros,
    Bow,
    Strike,
    Tone,
    Coupling,
    Player,
    Wheel,
    Room,
    Notes,
    Playing,
    Pitch,
    Protocols,
    Tempo,
    Mix,
}

/// A parameter as the column shows it.
#[derive(Clone, Debug)]
pub(in crate::editor) struct Control {
    pub(in crate::editor) param: Param,
    pub(in crate::editor) section: Section,
    /// Its full name, and the shorter label that is drawn under its section's title.
    pub(in crate::editor) name: String,
    pub(in crate::editor) label: String,
    pub(in crate::editor) help: String,
    pub(in crate::editor) colour: Color32,
    /// Why it does nothing at present.
    pub(in crate::editor) idle: Option<String>,
}

/// An instrument has the controls for the parts that it is made of, whether or not they act just now.
#[derive(Debug)]
pub(in crate::editor) struct VisibleControls {
    pub(in crate::editor) all: Vec<Control>,
    /// Those that have been taken out, since another does the same.
    pub(super) hidden: Vec<Param>,
}

impl VisibleControls {
    pub(in crate::editor) fn new(
        instrument: &Instrument,
        settings: &Settings,
        surroundings: Surroundings,
    ) -> Self {
        let activity = Activity::new(instrument.spec(), settings);
        let state = State { instrument, settings, surroundings, activity };
        let control = |(section, param, label, colour): (Section, Param, String, Color32)| {
            let name = names::within(instrument.design(), param);
            let mut help = match names::macro_index(param) {
                Some(index) => macro_help::explain(instrument, index, &state.activity.actions),
                None => param.help().to_owned(),
            };
            if name != param.title() {
                help += &format!(" Hosts list it as {}.", param.title());
            }
            Control { param, section, name, label, help, colour, idle: state.why_idle(param) }
        };
        let all = fitted(instrument, &state.activity).into_iter().map(control).collect();
        Self { all, hidden: Vec::new() }
    }

    pub(in crate::editor) fn of(&self, section: Section) -> Vec<&Control> {
        self.all.iter().filter(|control| control.section == section).collect()
    }

    pub(in crate::editor) fn get(&self, param: Param) -> Option<&Control> {
        self.all.iter().find(|control| control.param == param)
    }
}

/// Each control's section, parameter, label and colour, in the order of the window.
fn fitted(instrument: &Instrument, activity: &Activity) -> Vec<(Section, Param, String, Color32)> {
    use Param::*;

    let (design, spec) = (instrument.design(), instrument.spec());
    let any = |is_it: &dyn Fn(&Element) -> bool| spec.elements.iter().any(is_it);
    let is_played = |is_it: fn(Action) -> bool| {
        activity.any(is_it) || any(&|it| it.play != Play::None && is_it(it.exciter))
    };
    let has_exciter = |kind| spec.exciters.iter().any(|exciter| exciter.kind == kind);
    let (is_bowed, is_struck) =
        (is_played(Action::is_bowed) || has_exciter(Action::Bow), is_played(Action::is_struck));
    let (is_keyed, is_melodic) =
        (any(&|it| keying(it).is_keyed()), any(&|it| it.play.is_melodic()));
    let rings = any(&rings);
    let rattles = spec.connections.iter().any(|it| !it.is_rigid && it.rattle > 0.0);
    let has_player = any(&|it| it.style.is_some()) || spec.wheel.is_some();

    let mut all = Vec::new();
    let mut add = |section, colour, controls: &[(bool, Param, &str)]| {
        let used = controls.iter().filter(|(is_used, ..)| *is_used);
        all.extend(used.map(|&(_, param, label)| (section, param, label.to_owned(), colour)));
    };
    // As they lie under a harpist's feet.
    let pedals = [PedalD, PedalC, PedalB, PedalE, PedalF, PedalG, PedalA];
    let has_pedals = any(&|it| it.has_pedals);
    for (param, letter) in pedals.into_iter().zip(["D", "C", "B", "E", "F", "G", "A"]) {
        add(Section::Pedals, theme::CYAN, &[(has_pedals, param, letter)]);
    }
    add(Section::Pedals, theme::CYAN, &[(has_pedals, AsPedalled, "White keys follow the pedals")]);
    for index in 0..8 {
        let (param, source) = (Macro1.plus(index.into()), Source::Macro(index));
        let label = names::macro_label(design, param).unwrap_or_else(|| param.title());
        let is_used = design.mappings.iter().any(|mapping| mapping.source == source);
        add(Section::Macros, theme::YELLOW, &[(is_used, param, &label)]);
    }
    let bow = [(BowPressure, "Pressure"), (BowSpeed, "Speed"), (BowPosition, "Position")];
    add(Section::Bow, theme::CYAN, &bow.map(|(param, label)| (is_bowed, param, label)));
    let strike = [(is_struck, StrikePosition, "Position"), (is_struck, HammerTime, "Softness")];
    add(Section::Strike, theme::PURPLE, &strike);
    let tone = [
        (rings, Decay, "Decay"),
        (rings, Brightness, "Brightness"),
        (any(&is_unpitched_plate), PlateStiffness, "Stiffness"),
        (!spec.contacts.is_empty(), Buzz, "Buzz"),
    ];
    add(Section::Tone, theme::STEEL, &tone);
    for group in [Group::Bowed, Group::Plucked, Group::Hammered, Group::Sympathetic] {
        let mut starts = spec.connections.iter().map(|it| spec.elements[it.from.element].group);
        let is_used = starts.any(|start| start.mass_ratio() == group.mass_ratio());
        let coupling = group.mass_ratio().map(|param| (is_used, param, theme::title(group)));
        add(Section::Coupling, theme::ORANGE, coupling.as_slice());
    }
    add(Section::Coupling, theme::ORANGE, &[(rattles, Rattle, "Rattle")]);
    let player = [
        (has_player, Humanise, "Humanise"),
        (is_melodic, VibratoDepth, "Vibrato depth"),
        (is_melodic, VibratoRate, "Vibrato rate"),
    ];
    add(Section::Player, theme::GREEN, &player);
    let on_wheel = spec.wheel_strings();
    for (string, &element) in on_wheel.iter().take(WHEEL_SWITCHES).enumerate() {
        let key = spec.elements[element].key;
        let label = key.map_or((string + 1).to_string(), |key| note_name(key.round() as i32));
        add(Section::Wheel, theme::CYAN, &[(true, WheelString1.plus(string), &label)]);
    }
    let latches = !on_wheel.is_empty() || any(&|it| it.play == Play::Drone);
    add(Section::Wheel, theme::CYAN, &[(latches, WheelLatch, "Latch: sound with no key held")]);
    add(Section::Room, theme::STEEL, &[(true, Room, "Room")]);

    let notes =
        [(Articulation, "Articulation"), (DampOnRelease, "Damp on release"), (Legato, "Legato")];
    add(Section::Notes, theme::STEEL, &notes.map(|(param, label)| (is_keyed, param, label)));
    let playing = [
        (is_melodic, Portamento, "Portamento"),
        (is_keyed, Transpose, "Transpose"),
        (is_keyed, VelocityCurve, "Velocity curve"),
    ];
    add(Section::Playing, theme::STEEL, &playing);
    add(Section::Pitch, theme::STEEL, &[(any(&|it| it.key.is_some()), ReferencePitch, "A4")]);
    add(Section::Pitch, theme::GREEN, &[(any(&follows_key), Key, "Key")]);
    let bends = [(is_keyed, BendRange, "Bend"), (is_keyed, MpeBendRange, "MPE bend")];
    add(Section::Pitch, theme::STEEL, &bends);
    add(Section::Protocols, theme::STEEL, &[(true, MtsEsp, "MTS-ESP"), (true, Mpe, "MPE")]);
    add(Section::Tempo, theme::STEEL, &[(true, Tempo, "Tempo")]);

    add(Section::Mix, theme::QUIET, &[(has_exciter(Action::Input), InputLevel, "Input")]);
    for &group in Group::ALL {
        let is_heard = spec.pickups.iter().any(|pickup| pickup.group == group);
        add(Section::Mix, theme::colour(group), &[(is_heard, group.level(), theme::title(group))]);
    }
    add(Section::Mix, theme::QUIET, &[(true, LevelRoom, "Room")]);
    add(Section::Mix, theme::TEXT, &[(true, Output, "Output")]);
    all
}
