//! Says what a macro does to the sound, from what it is mapped to.

use crate::instrument::mapping::{Control, Target};
use crate::instrument::resolve::{Mapped, Mapping};
use crate::instrument::{Action, Instrument, Kind};

/// An entry as a sentence names it: "the strings", but "the bronze strings".
pub(super) fn the(name: &str, kind: Kind) -> String {
    let is_noun = name.ends_with('s') || name.contains(kind.word()) || kind != Kind::String;
    format!("the {}{}", name.replace('_', " "), if is_noun { "" } else { " strings" })
}

/// `actions` is what keys now do to each element.
pub(super) fn explain(instrument: &Instrument, index: u8, actions: &[Option<Action>]) -> String {
    let mut clauses: Vec<(&str, Vec<String>)> = Vec::new();
    let mappings = instrument.spec().mappings.iter().zip(&instrument.design().mappings);
    for (mapping, written) in mappings.filter(|(it, _)| it.control == Control::Macro(index)) {
        let entry = written.on.split('.').next().unwrap_or_default();
        let (mut name, [up, down]) = effect(instrument, mapping, entry, actions);
        let mut clause = if mapping.range[1] >= mapping.range[0] { up } else { down };
        // A label names a part's sound better than its entry does: the trompette, and not the patch.
        if let Some(label) = written.label.as_ref().filter(|_| [LEVEL[0], MORE].contains(&clause)) {
            (name, clause) = (format!("the {}", label.to_lowercase()), MORE);
        }
        match clauses.iter_mut().find(|(own, _)| *own == clause) {
            Some((_, names)) if names.contains(&name) => {}
            Some((_, names)) => names.push(name),
            None => clauses.push((clause, vec![name])),
        }
    }
    let clauses = clauses.iter().map(|(clause, names)| clause.replace('#', &names.join(" and ")));
    format!("Turning it up {}.", clauses.collect::<Vec<_>>().join(". It also "))
}

/// What a mapping is on, and what a rise and a fall of its target do. `#` stands for the name.
fn effect(
    instrument: &Instrument,
    Mapping { mapped, target, .. }: &Mapping,
    entry: &str,
    actions: &[Option<Action>],
) -> (String, [&'static str; 2]) {
    let (spec, is_place) = (instrument.spec(), matches!(target, Target::X | Target::Y));
    let name = format!("the {}", entry.replace('_', " "));
    match mapped {
        Mapped::Elements(all) => {
            let element = &spec.elements[all.start];
            let action = actions[all.start].unwrap_or(element.exciter);
            let is_body = spec.resonances.as_ref().is_some_and(|it| it.element == all.start);
            let clauses = match *target {
                Target::Damping if is_body => [
                    "deadens #, for a drier and smoother tone",
                    "lets # ring, for a more resonant tone",
                ],
                _ => of_element(*target, element.kind, action),
            };
            (the(entry, element.kind), clauses)
        }
        Mapped::Pickups(_) if is_place => {
            (name + " pickup", ["moves #, to hear other overtones"; 2])
        }
        Mapped::Pickups(_) => (name + " pickup", LEVEL),
        Mapped::Dampers(_) if is_place => (name, ["moves #, to mute other overtones"; 2]),
        Mapped::Dampers(_) => {
            (name, ["presses # on harder, which mutes the sound", "lifts #, which frees the sound"])
        }
        Mapped::Exciters(_) if is_place => (name, ["moves #, to bring out other overtones"; 2]),
        Mapped::Exciters(all) => match (target, spec.exciters[all.start].kind) {
            (Target::Speed, Action::Bow) => (name, ["moves # faster", "moves # more slowly"]),
            (Target::Speed, kind) if kind.is_struck() => (name, ["sharpens #", "softens #"]),
            (Target::Speed, _) => (name, ["raises the pitch of #", "lowers the pitch of #"]),
            (_, Action::Bow) => (name, ["presses # on harder", "lightens #"]),
            _ => (name, [MORE, "gives less of #"]),
        },
    }
}

const MORE: &str = "gives more of #";
const LEVEL: [&str; 2] = ["makes # louder", "makes # softer"];

fn of_element(target: Target, kind: Kind, action: Action) -> [&'static str; 2] {
    match target {
        Target::Mass => ["makes # heavier and lower", "makes # lighter and higher"],
        Target::Tension => {
            ["tightens #, which raises the pitch", "slackens #, which lowers the pitch"]
        }
        Target::Stiffness if kind == Kind::String => {
            ["stiffens #, for a tone more like a bell", "makes # more supple, for a purer tone"]
        }
        Target::Stiffness => ["makes # stiffer and higher", "makes # looser and lower"],
        Target::Damping => ["damps #, for a shorter ring", "lets # ring for longer"],
        Target::X if kind == Kind::String => [
            "plays # further from the bridge, for a rounder tone",
            "plays # nearer to the bridge, for a thinner and brighter tone",
        ],
        Target::X | Target::Y => ["plays # at another spot, to bring out other overtones"; 2],
        Target::Force if action.is_bowed() => {
            ["bows # harder, toward a scratch", "bows # more lightly, toward a whistle"]
        }
        Target::Force => ["plays # harder and louder", "plays # more gently"],
        Target::Speed if action.is_bowed() => {
            ["bows # faster and louder", "bows # more slowly and softly"]
        }
        Target::Speed if action == Action::Pluck => [
            "plucks # with something harder, for a brighter attack",
            "plucks # with something softer, for a mellower attack",
        ],
        Target::Speed => [
            "strikes # with something harder, for a brighter attack",
            "strikes # with something softer, for a mellower attack",
        ],
        Target::Level => LEVEL,
        Target::Finger => [
            "presses # down. Under half way the finger only touches, and finds harmonics",
            "lightens the finger on #, until it finds harmonics",
        ],
    }
}

#[test]
fn a_macro_says_what_it_does_to_each_entry_and_in_which_direction() {
    let instrument = Instrument::from_toml(
        "format = 1
        element = [{ name = 'low', note = 'A2' }, { name = 'trebles', note = 'A3' }]
        mapping = [
            { source = 'macro_2', on = 'low', target = 'x', range = [0.5, 0.1] },
            { source = 'macro_2', on = 'trebles', target = 'x', range = [0.4, 0.1] },
            { source = 'macro_2', on = 'trebles', target = 'damping', range = [2, 0.5] },
            { source = 'macro_3', on = 'low', target = 'speed', range = [0.5, 2] },
            { source = 'macro_4', on = 'low', target = 'level', range = [0, 2], label = 'Growl' },
        ]",
    );
    let instrument = instrument.unwrap();
    assert_eq!(
        explain(&instrument, 1, &[None; 2]),
        "Turning it up plays the low strings and the trebles nearer to the bridge, for a thinner and \
         brighter tone. It also lets the trebles ring for longer."
    );
    assert!(
        explain(&instrument, 2, &[None; 2])
            .contains("plucks the low strings with something harder")
    );
    assert!(
        explain(&instrument, 2, &[Some(Action::Bow); 2]).contains("bows the low strings faster")
    );
    assert_eq!(explain(&instrument, 3, &[None; 2]), "Turning it up gives more of the growl.");
}
