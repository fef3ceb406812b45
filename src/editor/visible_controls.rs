//! Which parameters do anything to an instrument, and what to call them.

use egui::Color32;

use super::theme;
use crate::instrument::mapping::{Source, Target};
use crate::instrument::pitch::note_name;
use crate::instrument::schema::{Mapping, Part};
use crate::instrument::{Action, Group, Instrument, Kind, Param, Play};

/// A parameter as the column shows it.
#[derive(Clone, Debug)]
pub(super) struct Control {
    pub(super) param: Param,
    pub(super) name: String,
    pub(super) label: String,
    pub(super) help: String,
    pub(super) colour: Color32,
}

impl Control {
    pub(super) fn new(param: Param, label: &str, colour: Color32) -> Self {
        let help = param.help().to_owned();
        Self { param, name: param.title(), label: label.to_owned(), help, colour }
    }
}

#[derive(Debug)]
pub(super) struct VisibleControls {
    /// Groups of knobs, by title. None is empty.
    pub(super) knobs: Vec<(&'static str, Vec<Control>)>,
    /// Switches for the strings on the wheel, and the latch.
    pub(super) wheel: Vec<Control>,
    pub(super) has_pedals: bool,
    /// Whether keys play any element.
    pub(super) is_keyed: bool,
    /// Whether the `key` parameter retunes anything.
    pub(super) follows_key: bool,
    /// The groups that are heard.
    pub(super) groups: Vec<Group>,
    pub(super) takes_input: bool,
}

impl VisibleControls {
    /// `articulation` is that parameter's choice, which can put a bow to a plucked instrument.
    pub(super) fn new(instrument: &Instrument, articulation: Option<Action>) -> Self {
        let (design, spec) = (instrument.design(), instrument.spec());
        let any = |test: &dyn Fn(&Part) -> bool| design.parts.iter().any(test);
        let is_played = |part: &Part| part.play() != Play::None;
        let is_keyed = any(&|part| is_played(part) && part.play() != Play::Drone);
        let is_bowed = any(&|part| is_played(part) && part.exciter().is_bowed())
            || (is_keyed && articulation.is_some_and(Action::is_bowed))
            || design.exciters.iter().any(|exciter| exciter.kind == Action::Bow);
        let is_struck = any(&|part| is_played(part) && part.exciter().is_struck())
            || (is_keyed && articulation.is_some_and(Action::is_struck));
        let rings = any(&|part| part.kind() == Kind::String || is_played(part));
        let has_body = any(&|part| part.kind() == Kind::Plate && !part.play().is_melodic());
        let rattles = design.connections.iter().any(|c| !c.rigid && c.rattle > Some(0.0));
        let follows_key = spec.elements.iter().any(|element| {
            element.key.is_some() && matches!(element.group, Group::Drone | Group::Sympathetic)
        });
        let is_coupled = |param: Param| {
            let from = spec.connections.iter().map(|link| &spec.elements[link.from.element]);
            from.map(|element| element.group.mass_ratio()).any(|ratio| ratio == Some(param))
        };
        let used = |colour, all: &[(bool, Param, &str)]| -> Vec<_> {
            let used = all.iter().filter(|(is_used, ..)| *is_used);
            used.map(|&(_, param, label)| Control::new(param, label, colour)).collect()
        };
        let coupling = |param, label| (is_coupled(param), param, label);
        let bow = [
            (is_bowed, Param::BowPressure, "Pressure"),
            (is_bowed, Param::BowSpeed, "Speed"),
            (is_bowed, Param::BowPosition, "Position"),
        ];
        let has_player = any(&|part| part.player.is_some()) || design.wheel.is_some();
        let player = [
            (has_player, Param::Humanise, "Humanise"),
            (is_keyed, Param::VibratoDepth, "Vibrato"),
            (is_keyed, Param::VibratoRate, "Rate"),
        ];
        let strike = [
            (is_struck, Param::StrikePosition, "Position"),
            (is_struck, Param::HammerTime, "Softness"),
        ];
        let tone = [
            (rings, Param::Decay, "Decay"),
            (rings, Param::Brightness, "Brightness"),
            (has_body, Param::PlateStiffness, "Stiffness"),
            (!spec.contacts.is_empty(), Param::Buzz, "Buzz"),
        ];
        let connections = [
            coupling(Param::MassRatioBowed, "Bowed"),
            coupling(Param::MassRatioPlucked, "Plucked"),
            coupling(Param::MassRatioHammered, "Hammered"),
            coupling(Param::MassRatioSympathetic, "Sympathetic"),
            (rattles, Param::Rattle, "Rattle"),
        ];
        let mut knobs = vec![
            ("Macros", macros(instrument)),
            ("Bow", used(theme::CYAN, &bow)),
            ("Pluck and strike", used(theme::PURPLE, &strike)),
            ("Tone", used(theme::STEEL, &tone)),
            ("Connections", used(theme::ORANGE, &connections)),
            ("Player", used(theme::GREEN, &player)),
        ];
        knobs.retain(|(_, controls)| !controls.is_empty());
        let is_heard = |group: &Group| spec.pickups.iter().any(|pickup| pickup.group == *group);
        Self {
            knobs,
            wheel: wheel(instrument),
            has_pedals: any(&|part| part.pedals == Some(true)),
            is_keyed,
            follows_key,
            groups: Group::ALL.iter().copied().filter(is_heard).collect(),
            takes_input: design.exciters.iter().any(|exciter| exciter.kind == Action::Input),
        }
    }
}

fn macros(instrument: &Instrument) -> Vec<Control> {
    let control = |index: u8| {
        let mappings = &instrument.design().mappings;
        let own: Vec<_> = mappings.iter().filter(|m| m.source == Source::Macro(index)).collect();
        let param = Param::Macro1.plus(index.into());
        let label = own.iter().find_map(|mapping| mapping.label.as_deref());
        let label = label.map_or_else(|| param.title(), theme::sentence);
        let effects: Vec<_> = own.chunk_by(|a, b| effect(a) == effect(b)).map(explain).collect();
        let help = format!("{}. {}", param.title(), effects.join(" "));
        let control = Control::new(param, &label, theme::YELLOW);
        (!own.is_empty()).then(|| Control { name: format!("{label} macro"), help, ..control })
    };
    (0..8).filter_map(control).collect()
}

/// What a mapping moves, and whether that is a factor which falls as its control rises.
fn effect(&Mapping { target, range: [from, to], .. }: &Mapping) -> (Target, bool) {
    (target, target.is_factor() && to < from)
}

/// A sentence on what some mappings with the same effect do, and to which entries.
fn explain(mappings: &[&Mapping]) -> String {
    let (target, falls) = effect(mappings[0]);
    let names: Vec<_> = mappings.iter().map(|mapping| mapping.on.as_str()).collect();
    let direction = if falls { ", when turned down" } else { "" };
    format!("On {}{direction}: {}", names.join(", "), target.spec().help)
}

fn wheel(instrument: &Instrument) -> Vec<Control> {
    let switch = |(index, element): (usize, usize)| {
        let key = instrument.spec().elements[element].key;
        let label = key.map_or((index + 1).to_string(), |key| note_name(key.round() as i32));
        Control::new(Param::WheelString1.plus(index), &label, theme::CYAN)
    };
    let mut switches: Vec<_> =
        instrument.spec().wheel_strings().into_iter().take(5).enumerate().map(switch).collect();
    let has_drones = instrument.design().parts.iter().any(|part| part.play() == Play::Drone);
    if has_drones || !switches.is_empty() {
        switches.push(Control::new(
            Param::WheelLatch,
            "Latch: sound with no key held",
            theme::CYAN,
        ));
    }
    switches
}

#[test]
fn a_macro_says_what_it_does_to_each_entry_and_in_which_direction() {
    let instrument = Instrument::from_toml(
        "format = 1
        element = [{ name = 'low', note = 'A2' }, { name = 'high', note = 'A3' }]
        mapping = [
            { source = 'macro_2', on = 'low', target = 'x', range = [0.5, 0.1] },
            { source = 'macro_2', on = 'high', target = 'x', range = [0.1, 0.5] },
            { source = 'macro_2', on = 'high', target = 'damping', range = [2, 0.5] },
        ]",
    );
    let instrument = instrument.unwrap();
    let [slides, damps] = [Target::X, Target::Damping].map(|target| target.spec().help);
    assert_eq!(
        macros(&instrument)[0].help,
        format!("Macro 2. On low, high: {slides} On high, when turned down: {damps}")
    );
}
