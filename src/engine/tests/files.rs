//! No instrument file, however mangled, makes reading, building or playing it panic.

use super::take::Take;
use super::{is_full, parse};
use crate::instrument::FACTORY;
use crate::{Instrument, Model};

#[test]
fn an_instrument_too_large_or_too_stiff_to_build_is_refused() {
    for (element, cause) in [
        ("kind = 'plate'\nstiffness = 0.1\nsigma1 = 0\naspect = 1\ncourse = 8", "is too large"),
        ("kind = 'lattice'\nnote = 20\nnodes = [10000, 10000, 10000, 10000]", "is too large"),
        ("kind = 'membrane'\nnote = 8", "is too large"),
        (
            "notes = [8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8]\ncourse = 8\ninharmonicity = 0\nsigma1 = 0",
            "is too large",
        ),
        ("kind = 'membrane'\nnote = 'C7'\nnodes = [50, 50]", "too stiff or too high for its grid"),
    ] {
        let error = Model::new(&parse(&format!("[[element]]\nname = 'it'\n{element}")))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with("element `it") && error.contains(cause), "{error}");
    }
}

#[test]
fn the_size_of_the_whole_is_judged_before_any_element_is_tuned() {
    // Tuning the first would show that it is too high for its grid.
    let elements = "[[element]]\nname = 'high'\nkind = 'membrane'\nnote = 'C7'\nnodes = [50, 50]\n\
                    [[element]]\nname = 'many'\nkind = 'plate'\ncourse = 8\n\
                    scale = { from = 'C0', to = 'C3', mode = 'chromatic' }";
    let error = Model::new(&parse(elements)).unwrap_err().to_string();
    assert!(error.contains("the instrument is too large"), "{error}");
}

#[test]
fn mangled_factory_files_are_refused_or_play_finitely() {
    const VALUES: &[&str] = &[
        "0",
        "1",
        "-1",
        "0.001",
        "0.99",
        "2",
        "8",
        "100",
        "12000",
        "1e9",
        "nan",
        "inf",
        "[]",
        "[0, 1]",
        "[1, 1, 1]",
        "true",
        "''",
        "'free'",
        "'C-1'",
        "'G9'",
        "'bow'",
        "'none'",
        "'together'",
        "'places'",
        "'bar'",
        "'mass'",
        "{}",
    ];
    let (mut random, mut played) = (fastrand::Rng::with_seed(10), 0);
    for _ in 0..if is_full() { 20_000 } else { 2500 } {
        let mut lines: Vec<_> =
            FACTORY[random.usize(..FACTORY.len())].source.lines().map(str::to_owned).collect();
        for _ in 0..random.usize(1..3) {
            let (line, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
            lines[line] = match (random.u8(..8), lines[line].split_once(" = ")) {
                (0, _) => String::new(),
                (1, _) => lines[other].clone(),
                (2, _) => lines[line].chars().take(random.usize(..40)).collect(),
                (_, Some((key, _))) => format!("{key} = {}", VALUES[random.usize(..VALUES.len())]),
                (_, None) => continue,
            };
        }
        let text = lines.join("\n");
        let Ok(instrument) = Instrument::from_toml(&text) else { continue };
        if Model::new(&instrument).is_ok_and(|model| model.estimated_load() < 0.2) {
            played += 1;
            let take = Take::new(&instrument).note(0.0, 0.005, random.u8(..128), 127).note(
                0.006,
                1.0,
                random.u8(..128),
                127,
            );
            let outcome = std::panic::catch_unwind(|| take.render(0.02));
            assert!(outcome.is_ok(), "{text}");
        }
    }
    assert!(played > 300, "only {played} were valid");
}
