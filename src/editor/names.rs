//! What the window calls each parameter and each source of movement.

use super::theme;
use crate::instrument::mapping::Source;
use crate::instrument::{Design, Group, Param};

/// A parameter's name. It is the host's, unless that is a term of physics.
pub(super) fn of(param: Param) -> String {
    let levelled = Group::ALL.iter().find(|group| group.level() == param);
    let coupled = Group::ALL.iter().find(|group| group.mass_ratio() == Some(param));
    match (param, levelled, coupled) {
        (_, Some(&group), _) => format!("{} Level", theme::title(group)),
        (_, _, Some(&group)) => format!("{} Coupling", theme::title(group)),
        (Param::LevelRoom, ..) => "Room Level".to_owned(),
        (Param::HammerTime, ..) => "Strike Softness".to_owned(),
        _ => param.title(),
    }
}

/// As `of`, with the label that a design gives a macro.
pub(super) fn within(design: &Design, param: Param) -> String {
    macro_label(design, param).map_or_else(|| of(param), |label| format!("{label} macro"))
}

/// Which of the macros a parameter is, from 0.
pub(super) fn macro_index(param: Param) -> Option<u8> {
    (Param::Macro1..=Param::Macro8).contains(&param).then(|| param as u8 - Param::Macro1 as u8)
}

pub(super) fn macro_label(design: &Design, param: Param) -> Option<String> {
    let source = Source::Macro(macro_index(param)?);
    let mut own = design.mappings.iter().filter(|mapping| mapping.source == source);
    own.find_map(|mapping| mapping.label.as_deref()).map(theme::sentence)
}

pub(super) fn of_source(source: &Source) -> String {
    match source {
        Source::Macro(index) => format!("Macro {}", index + 1),
        Source::Modulator(modulator) => modulator.spec().title(),
        Source::Controller(number) => format!("CC {number}"),
        Source::Morph(axis) => format!("Morph {}", axis.word()),
        Source::Gamepad(input) => format!("Gamepad {}", input.word().replace('_', " ")),
        Source::Osc(address) => format!("OSC {address}"),
    }
}
