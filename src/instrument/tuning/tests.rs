use super::*;

const JUST: &str = "! just.scl\nJust major\n 7\n!\n 9/8\n 5/4 third\n 4 / 3\n 701.955 ! 3/2\n \
                    5/3\n 15/8\n 2\nwhatever follows is ignored\n";
const WHITE_KEYS: &str = "12\n21\n108\n60\n69\n440\n7\n0\nx\n1\nX\n2\n3\nx\n4\nx\n5\nx\n6\n";

fn scale(text: &str) -> Result<Tuning, Error> {
    Tuning::default().with_scale(text)
}

#[track_caller]
fn assert_pitches(tuning: &Tuning, expected: &[(usize, f32)]) {
    for &(key, hertz) in expected {
        let found = tuning.pitches().0[key].expect("the key is mapped");
        assert!((found / hertz - 1.0).abs() < 1e-5, "key {key} is {found} Hz, not {hertz}");
    }
}

#[test]
fn a_scale_alone_starts_on_middle_c_and_takes_a_key_for_each_note() {
    let (tuning, c) = (scale(JUST).unwrap(), 261.625_57);
    assert_pitches(&tuning, &[(60, c), (62, c * 1.25), (64, c * 1.5), (67, c * 2.0)]);
    assert_pitches(&tuning, &[(59, c * 15.0 / 16.0), (63, c * 4.0 / 3.0)]);
    assert_eq!((tuning.description(), tuning.scale_text()), ("Just major", Some(JUST)));
}

#[test]
fn a_mapping_places_the_degrees_and_leaves_keys_out() {
    let tuning = scale(JUST).unwrap().with_mapping(WHITE_KEYS).unwrap();
    assert_pitches(&tuning, &[(69, 440.0), (60, 264.0), (64, 330.0), (48, 132.0), (79, 792.0)]);
    assert_eq!([61, 63, 19, 110].map(|key| tuning.pitches().0[key]), [None; 4]);
}

#[test]
fn a_mapping_alone_moves_equal_temperament() {
    let tuning = Tuning::default().with_mapping("0\n0\n127\n60\n69\n415,5\n0\n").unwrap();
    assert_pitches(&tuning, &[(69, 415.5), (81, 831.0), (70, 440.206_9)]);
}

#[test]
fn a_map_made_for_a_smaller_scale_still_repeats_at_the_period() {
    let tuning = Tuning::default().with_mapping(WHITE_KEYS).unwrap();
    assert_pitches(&tuning, &[(69, 440.0), (81, 880.0), (60, 246.941_7), (72, 493.883_3)]);
}

#[test]
fn the_description_may_be_blank_or_a_number() {
    for text in ["\n1\n100.0", "! a\n\n\n1 ! note\n\n100,0\n", "12\n1\n100.", "\n12 equal\n1\n100."]
    {
        assert_pitches(&scale(text).unwrap(), &[(69, 440.0)]);
    }
}

#[test]
fn mistakes_are_refused_with_their_line_and_cause() {
    let mapping = |text| Tuning::default().with_mapping(text);
    for (result, message) in [
        (scale(""), "the file ends before the description"),
        (scale("a\n2\n3/2\n"), "the file ends before note 2 of 2"),
        (scale("a\n0\n"), "line 2: `0` cannot be the number of notes"),
        (scale("a\n99999999999\n"), "from 1 to 10000"),
        (scale("!\na\n1\nfifth\n"), "line 4: `fifth` cannot be note 1 of 1: write cents"),
        (scale("a\n1\n3/0\n"), "a ratio must be above 0"),
        (scale("a\n1\n-3/-2\n"), "a ratio must be above 0"),
        (mapping("0\n9\n8\n"), "line 3: `8` cannot be the last key"),
        (mapping("0\n0\n127\n60\n69\n0\n0\n"), "above 0 Hz"),
        (mapping("2\n0\n127\n60\n60\n440\n2\n0\ny\n"), "line 9: `y` cannot be key 2 of 2"),
        (mapping("2\n0\n127\n60\n61\n440\n2\n0\n"), "leaves out the reference key, 61"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn any_text_is_refused_or_gives_pitches_that_can_be_played() {
    let words =
        ["0", "-1", "1e308", "1.e300", "nan", "x", "", "/", "1/", "9999", "é", "-9e9.", "!"];
    let mut random = fastrand::Rng::with_seed(2);
    let mut spoil = |text: &str| {
        let mut lines: Vec<_> = text.lines().collect();
        for _ in 0..random.usize(..3) {
            let index = random.usize(..lines.len());
            lines[index] = random.choice(words).unwrap();
        }
        lines.join("\n")
    };
    let tunings = (0..5000).filter_map(|_| {
        scale(&spoil(JUST)).and_then(|tuning| tuning.with_mapping(&spoil(WHITE_KEYS))).ok()
    });
    let pitches: Vec<f32> = tunings.flat_map(|tuning| tuning.pitches().0).flatten().collect();
    assert!(pitches.len() > 10_000 && pitches.iter().all(|hz| hz.is_normal() && *hz > 0.0));
}

#[test]
fn the_public_sample_files_load_or_are_refused_as_named() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples/scala");
    let Ok(entries) = folder.read_dir() else {
        return eprintln!("skipped: {} is absent", folder.display());
    };
    for path in entries.map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let result = match name.rsplit('.').next() {
            Some("scl") => Tuning::default().with_scale_file(&path),
            Some("kbm") => Tuning::default().with_mapping_file(&path),
            _ => continue,
        };
        assert_eq!(result.is_err(), name.starts_with("invalid-"), "{name}: {result:?}");
    }
    let load = |name| Tuning::default().with_scale_file(&folder.join(name)).unwrap();
    let white = folder.join("mapping-whitekeys-a440.kbm");
    assert_pitches(&load("12-intune.scl").with_mapping_file(&white).unwrap(), &[(60, 246.9417)]);
    assert_pitches(&load("carlos-alpha.scl"), &[(61, 261.625_57 * (78.0f32 / 1200.0).exp2())]);
}
