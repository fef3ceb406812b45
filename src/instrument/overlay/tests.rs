//! These use the instruments that stay as they were published, so no revoicing moves them.

use crate::instrument::schema::{Design, List};
use crate::{Instrument, Param};

fn over(name: &str, lines: &str) -> Result<Instrument, String> {
    let text = format!("format = 2\ninstrument = '{name}'\n{lines}");
    Instrument::from_toml(&text).map_err(|error| error.to_string())
}

fn sitar() -> Design {
    Instrument::factory("paper-sitar").unwrap().design().clone()
}

#[test]
fn an_overlay_changes_what_it_names_and_nothing_else() {
    assert_eq!(*over("Paper-Sitar", "").unwrap().design(), sitar());
    let lines = "title = 'Mine'\ntags = ['Pad', ' pad', 'dark, slow']\ntrim = -2.2\n\
                 parameters.decay = 3\ndemo.tempo = 50\n\
                 [Change.Bowed]\nDecay = 4\nbow.width = 0.1\n\
                 [change.'plucked to body']\nstiffness = 0.5\nfrom.at = 0.2\n\
                 [[damper]]\non = 'body'";
    let changed = over("paper-sitar", lines).unwrap();
    assert_eq!(changed.settings()[Param::Decay], 3.0);

    let mut expected = sitar();
    (expected.format, expected.title, expected.level) = (2, "Mine".into(), Some(-7.2));
    expected.tags = ["pad", "dark", "slow"].map(String::from).into();
    expected.parameters.insert("decay".into(), 3.into());
    expected.demo.as_mut().unwrap().tempo = 50.0;
    expected.parts[0].decay = List(vec![4.0]);
    expected.parts[0].bow.get_or_insert_default().width = Some(0.1);
    expected.connections[1].stiffness = Some(0.5);
    expected.connections[1].from.at = List(vec![0.2]);
    expected.dampers.push(toml::from_str("on = 'body'").unwrap());
    assert_eq!(*changed.design(), expected);
}

#[test]
fn what_is_saved_from_an_overlay_is_whole() {
    let changed = over("paper-sitar", "change.body.aspect = 3").unwrap();
    let saved = changed.to_toml();
    assert!(saved.starts_with("format = 1") && !saved.contains("instrument ="), "{saved}");
    assert_eq!(Instrument::from_toml(&saved), Ok(changed));
}

#[test]
fn a_new_value_replaces_its_other_spelling_and_the_keys_that_say_the_same() {
    let one = over("paper-dulcimer", "remove = ['morph']\nchange.strings.note = 'C3'").unwrap();
    assert!(one.design().parts[0].scale.is_none() && one.spec().banks[0].elements.len() == 2);
    let lines = "[change.plucked]\nscale = { from = 'C3', to = 'C4', mode = 'major' }\n\
                 inharmonicity = 1e-4";
    let part = over("paper-sitar", lines).unwrap().design().parts[1].clone();
    assert!(part.notes.is_empty() && part.stiffness.is_none());
}

#[test]
fn a_removed_element_takes_its_fittings_and_zones_and_a_removed_key_returns_to_its_default() {
    let lines = "remove = ['plucked', 'body.level', 'bowed to body.rattle', 'demo']";
    let design = over("paper-sitar", lines).unwrap().design().clone();
    let names: Vec<_> = design.parts.iter().map(|part| &part.name).collect();
    assert_eq!(names, ["bowed", "sympathetic", "body"]);
    assert!(design.parts[2].level.is_empty() && design.demo.is_none());
    assert_eq!(design.connections.iter().map(|it| it.rattle).collect::<Vec<_>>(), [None, None]);
    let morph = design.morph.unwrap();
    assert_eq!([morph.alone, morph.first, morph.second].map(|zones| zones.len()), [1, 1, 0]);
}

#[test]
fn any_element_of_any_instrument_can_be_removed_without_leaving_a_reference_to_it() {
    for name in Instrument::factory_names() {
        for part in &Instrument::factory(name).unwrap().design().parts {
            if let Err(error) = over(name, &format!("remove = ['{}']", part.name)) {
                assert!(!error.contains("there is no"), "{name} without {}: {error}", part.name);
            }
        }
    }
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (lines, message) in [
        (
            "change.bodi.mass = 1",
            "change `bodi`: the instrument has no `bodi`; did you mean `body`?",
        ),
        ("change.body.mas = 1", "change `body`: unknown key `mas`; did you mean `mass`?"),
        ("change.body = 1", "change `body`: it must be a table, such as `[change.body]`"),
        ("change.body.mass = -1", "element `body`, `mass`: -1 is out of range"),
        ("remove = ['body.pan']", "`remove`: the instrument has no `body.pan`"),
        ("remove = ['']", "`remove`: the instrument has no ``"),
        ("titel = 'a'", "`titel`: unknown key `titel`; did you mean `title`?"),
        ("trim = '3'", "line 3, column 8: the number is in quotes; write 3"),
        ("trim = 100", "`level`: 95 is out of range"),
        ("[[damper]]", "`damper`: the key `on` is missing"),
    ] {
        let error = over("paper-sitar", lines).unwrap_err();
        assert!(error.starts_with(message), "{lines}: {error}");
    }
    assert!(over("papersitar", "").unwrap_err().ends_with("did you mean `paper-sitar`?"));
    let error = |text| Instrument::from_toml(text).unwrap_err().to_string();
    assert!(error("format = 1\ninstrument = 'harp'").contains("`format = 2`"));
    assert!(error("format = 2\ntrim = 1").starts_with("`trim`: it needs `instrument`"));
}
