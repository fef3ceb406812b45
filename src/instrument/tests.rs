//! Instrument files: what they may look like, and what is said of bad ones.

use super::{FACTORY, Instrument, Param, Settings, Tuning};

const CLEAN: &str = "format = 1
title = 'Zither'
[[element]]
name = 'strings'
notes = ['C#4', 'F4']
decay = 3.0
exciter = 'hammer'
[[element]]
name = 'body'
kind = 'plate'
[[connection]]
from = { on = 'strings', at = 0.05 }
to = { on = 'body' }
";

fn refusal(from: &str, to: &str) -> String {
    assert!(CLEAN.contains(from));
    Instrument::from_toml(&CLEAN.replacen(from, to, 1)).unwrap_err().to_string()
}

#[test]
fn every_factory_instrument_survives_saving() {
    for factory in FACTORY {
        let instrument = Instrument::factory(factory.name).unwrap();
        assert_eq!(Instrument::from_toml(&instrument.to_toml()).unwrap(), instrument);
    }
    assert!(FACTORY.windows(2).all(|pair| pair[0].slot < pair[1].slot));
}

#[test]
fn other_spellings_read_as_the_clean_file_does() {
    let clean = Instrument::from_toml(CLEAN).unwrap();
    for (from, to) in [
        ("C#4", "C♯4"),
        ("C#4", "Db4"),
        ("C#4", "d♭4"),
        ("C#4", " c#4 "),
        ("3.0", "3"),
        ("3.0", "[3]"),
        ("notes", "NOTES"),
        ("'hammer'", "'Hammer'"),
        ("[[element]]", "[[Element]]"),
        ("format", "\u{feff}Format"),
        ("\n", "\r\n"),
    ] {
        for text in [CLEAN.replace(from, to), CLEAN.replacen(from, to, 1)] {
            assert_eq!(Instrument::from_toml(&text).as_ref(), Ok(&clean), "{text}");
        }
    }
    let shouted = Instrument::from_toml(&CLEAN.to_uppercase()).unwrap();
    assert_eq!(shouted.spec().connections, clean.spec().connections);
}

#[test]
fn bad_files_are_refused_with_the_place_and_the_cause() {
    for (from, to, message) in [
        ("format = 1", "", "an instrument file must begin with `format = 1`"),
        ("format = 1", "format = 3\nnovelty = 3", "format 3 comes from a newer version"),
        (
            "format = 1",
            "format = 1\n Tuning = {}",
            "`tuning`: format 1 does not have it; begin the file with `format = 2`",
        ),
        (
            "format = 1",
            "format = 2\ntuning.scl = \"a\\n1\\nfifth\"",
            "tuning, `scl`, line 3: `fifth`",
        ),
        ("format = 1", "format = 2\ntuning.kbm = ''", "tuning, `kbm`: the file ends before"),
        ("format = 1", "format = 2\ntuning.scal = ''", "did you mean `scl`?"),
        ("decay", "decey", "line 6, column 1: unknown key `decey`; did you mean `decay`?"),
        (
            "3.0",
            "-1",
            "element `strings`, `decay`: -1 is out of range; it must be from 0.005 to 120",
        ),
        ("3.0", "nan", "element `strings`, `decay`: NaN is out of range"),
        ("3.0", "'long'", "line 6, column 9: invalid type: string \"long\", expected a number"),
        ("3.0", "3,5", "line 6, column 10: a number has a comma in it"),
        ("= 1", "= \"1\"", "line 1, column 10: the number is in quotes; write `format = 1`"),
        ("= 1", "= 2.0", "line 1, column 10: it must be a whole number; write `format = 2`"),
        ("= 1", "= '3'", "format 3 comes from a newer version"),
        ("= 1", "= 0", "line 1, column 10: the format must be a whole number from 1 to 2"),
        (CLEAN, "# To do", "there is nothing in it"),
        ("3.0", "'3.5'", "line 6, column 9: the number is in quotes; write 3.5"),
        ("3.0", "[4, '3']", "line 6, column 13: the number is in quotes; write 3"),
        ("decay = 3.0", "course = '2'", "the number is in quotes; write 2"),
        ("decay = 3.0", "pedals = 'True'", "it is in quotes; write true"),
        ("decay = 3.0", "pedals = True", "true and false are written in small letters"),
        ("'F4'", "'440'", "or a number of Hz without quotes"),
        ("'Zither'", "1984", "line 2, column 9: this is a text; write \"1984\""),
        ("title = 'Zither'", "parameters.decay = '2'", "it must be a number, without quotes"),
        ("'hammer'", "'ｈａｍｍｅｒ'", "line 7, column 11: a character is full-width"),
        ("decay = 3.0", "level = −3", "line 6, column 9: a dash is typographic"),
        ("decay", "\u{200b}decay", "line 6, column 1: there is an invisible character"),
        ("= 3.0", "=\u{a0}3.0", "line 6, column 8: a space is a no-break space"),
        ("decay =", "decay\u{a0}=", "line 6, column 6: a space is a no-break space"),
        ("'Zither'", "“Zither”", "line 2, column 9: a quote is curly"),
        ("C#4", "H4", "line 5, column 10: `H4` is not a note"),
        ("'hammer'", "'hamer'", "did you mean `hammer`?"),
        ("title = 'Zither'", "low = 48", "48 could be a MIDI key or Hz"),
        (
            "on = 'body'",
            "on = 'bdy'",
            "connection 1, `to`: there is no element `bdy`; did you mean `body`?",
        ),
        ("on = 'strings'", "on = 'strings.3'", "`strings` runs from 1 to 2"),
        ("at = 0.05", "at = [0.1, 0.2]", "connection 1, `from`, `at`: this element needs 1 number"),
        ("at = 0.05", "node = 3", "only an element that states its `nodes` has indices"),
        ("name = 'body'", "name = 'Strings'", "two elements have this name"),
        (
            "title = 'Zither'",
            "pickup = [{ name = 'Body', on = 'body' }]",
            "pickup 1, `name`: another entry has this name",
        ),
        (
            "title = 'Zither'",
            "damper = [{ name = 'Ü', on = 'body' }, { name = 'ü', on = 'body' }]",
            "damper 2, `name`: another",
        ),
        ("title = 'Zither'", "damper = [{ name = 'strings.1', on = 'body' }]", "no full stop"),
        ("title = 'Zither'", "mapping = [{ source = 'osc /bourdon/note' }]", "is a command"),
        ("decay = 3.0", "low = 'C4'\nhigh = 'B3'", "`high`: it is below `low`"),
        (
            "kind = 'plate'",
            "kind = 'plate'\ntension = 3",
            "element `body`, `tension`: a plate has no use for it",
        ),
        ("decay = 3.0", "decay = 3.0\nsigma0 = 1", "it says the same thing as `sigma0`"),
        ("notes = ['C#4', 'F4']", "", "element `strings`: it needs `notes`"),
        (
            "notes = ['C#4', 'F4']",
            "scale = { from = 'C0', to = 'C9', mode = 'chromatic' }\ncourse = 80",
            "`course`",
        ),
        ("to = { on = 'body' }", "", "the key `to` is missing"),
        (
            "title = 'Zither'",
            "parameters = { plate_stifness = 3 }",
            "did you mean `plate_stiffness`?",
        ),
        (
            "title = 'Zither'",
            "parameters = { decay = 30 }",
            "parameters, `decay`: 30 is out of range",
        ),
        (
            "title = 'Zither'",
            "demo = { tempo = 90, lines = ['C4:x'] }",
            "demo, line 1, `C4:x`: the beats",
        ),
    ] {
        let said = refusal(from, to);
        assert!(said.contains(message), "{said}");
    }
}

#[test]
fn a_markdown_fence_is_read_past_and_what_lies_outside_it_is_never_dropped() {
    let clean = Instrument::from_toml(CLEAN).unwrap();
    let (head, tail) = CLEAN.split_at(CLEAN.find("[[connection]]").unwrap());
    for text in [
        format!("```toml\n{CLEAN}```\n"),
        format!("\n  ~~~\n{CLEAN}  ~~~").replace('\n', "\r\n"),
        format!("```toml\n{CLEAN}"),
        format!("{CLEAN}```"),
        format!("{head}```toml\n{tail}```\n"),
    ] {
        assert_eq!(Instrument::from_toml(&text).as_ref(), Ok(&clean), "{text}");
    }
    for (text, message) in [
        (
            format!("Try this:\n```toml\n{CLEAN}```"),
            "line 1, column 5: this is outside the Markdown",
        ),
        (format!("```\n{CLEAN}```\nHave fun!"), "line 16, column 6: this is outside the Markdown"),
        (format!("```\n{}```", CLEAN.replace("decay", "decey")), "line 7, column 1: unknown key"),
    ] {
        let said = Instrument::from_toml(&text).unwrap_err().to_string();
        assert!(said.starts_with(message), "{said}");
    }
    let quoting = CLEAN.replace("'Zither'", "'''\n```\na = 1\n```\n'''");
    assert_eq!(Instrument::from_toml(&quoting).unwrap().title(), "```\na = 1\n```\n");
}

#[test]
fn a_bow_that_spells_out_its_defaults_is_the_same_instrument() {
    let with = |bow: &str| Instrument::from_toml(&CLEAN.replace("decay = 3.0", bow)).unwrap();
    let spelt = "bow = { pressure = 1.0, speed = 2.0, width = 0.0, noise = 0.0, unevenness = 0.0 }";
    assert_eq!(with(spelt), with("bow.speed = 2"));
    assert_ne!(with(spelt), with("bow.speed = 1"));
}

#[test]
fn what_is_past_the_limits_is_refused() {
    let many = format!("notes = {:?}\ncourse = 8", ["C4"; 200]);
    assert!(refusal("notes = ['C#4', 'F4']", &many).contains("1024 elements at most"));
    let connections =
        "[[connection]]\nfrom = { on = 'strings' }\nto = { on = 'body' }\n".repeat(1025);
    assert!(
        refusal("[[connection]]", &(connections + "[[connection]]"))
            .contains("2048 connections at most")
    );
    assert!(refusal("title", &("#".repeat(1 << 20) + "\ntitle")).contains("1 MiB at most"));
}

#[test]
fn a_preset_keeps_its_parameters_but_not_the_slot_or_the_morph() {
    let mut settings = Settings::default();
    for (param, value) in [
        (Param::PlateStiffness, 0.1),
        (Param::Articulation, 2.0),
        (Param::WheelLatch, 1.0),
        (Param::Key, -3.0),
    ] {
        settings.set(param, value);
    }
    let mut with_more = settings;
    with_more.set(Param::Morph, 1.0);
    with_more.set(Param::Instrument, 5.0);
    let text = Instrument::from_toml(CLEAN).unwrap().with_settings(&with_more).to_toml();
    assert!(
        text.contains("plate_stiffness = 0.1\n") && text.contains("articulation = \"pluck\""),
        "{text}"
    );
    assert_eq!(Instrument::from_toml(&text).unwrap().settings(), settings);
}

#[test]
fn a_preset_keeps_its_tuning_to_the_letter() {
    let scale = "! Werck\\meister \"\"\" ''' ü\r\n[Fifths]\n2\n3/2\n2/1";
    let scaled = Tuning::default().with_scale(scale).unwrap();
    let mapped = |tuning: Tuning| tuning.with_mapping("0\n0\n127\n60\n68\n300\n0\n").unwrap();
    for tuning in [Tuning::default(), mapped(Tuning::default()), mapped(scaled.clone()), scaled] {
        let text = Instrument::from_toml(CLEAN).unwrap().with_tuning(Some(&tuning)).to_toml();
        assert_eq!(Instrument::from_toml(&text).unwrap().tuning(), Some(&tuning), "{text}");
    }
}

#[test]
fn a_file_is_written_in_format_2_only_if_it_uses_something_new() {
    let old = Instrument::from_toml(CLEAN).unwrap();
    assert!(old.tuning().is_none() && old.to_toml().starts_with("format = 1\n"));
    let tuned = old.with_tuning(Some(&Tuning::default()));
    assert!(tuned.to_toml().starts_with("format = 2\n"));
    assert_eq!(tuned.with_tuning(None).to_toml(), old.to_toml());
    let overstated = Instrument::from_toml(&CLEAN.replace("format = 1", "format = 2")).unwrap();
    assert_eq!(overstated.to_toml(), old.to_toml());
}

#[test]
fn a_demo_is_timed_in_beats() {
    let text = CLEAN
        .replace("title = 'Zither'", "demo = { tempo = 120, lines = ['C4:2@50~ - | E4+G4:0.5'] }");
    let instrument = Instrument::from_toml(&text).unwrap();
    let notes: Vec<_> =
        instrument.demo_notes().iter().map(|note| (note.start, note.key, note.velocity)).collect();
    assert_eq!(notes, [(0.0, 60, 50), (2.0, 64, 50), (2.0, 67, 50)]);
    assert!(instrument.demo_notes()[0].end > 1.0 && instrument.demo_notes()[1].end < 2.25);
}
