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
        let found = tuning.pitches().hertz[key].expect("the key is mapped");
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
    assert_eq!([61, 63, 19, 110].map(|key| tuning.pitches().hertz[key]), [None; 4]);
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
fn text_straight_after_a_pitch_is_a_label_and_needs_the_second_format() {
    for line in
        ["701.955cents", "3/2;fifth", "3/2;5th", "3 / 2(G)", "701,955¢", "3/2,G", "701.955c/G"]
    {
        let tuning = scale(&format!("a\n2\n{line}\n2;oct.\n")).unwrap();
        assert_pitches(&tuning, &[(61, 392.438_35), (62, 523.251_1)]);
        assert!(!tuning.fits_first_format());
    }
    assert!(scale(JUST).unwrap().fits_first_format());
}

#[test]
fn a_scale_of_no_notes_is_a_unison() {
    let tuning = scale("Only 1/1\n0\n").unwrap();
    assert_pitches(&tuning, &[(0, 261.625_57), (61, 261.625_57), (127, 261.625_57)]);
    assert!(!tuning.fits_first_format());
}

const ANAMARK: &str = "; A comment\n[Tuning]\nnote 69=6950\n[Scale Begin]\nFormat = \"AnaMark-TUN\"\n\
                       [Info]\nName = \"Fifths; octaves\" ; a comment\n\
                       [Exact Tuning]\nBaseFreq = 10\nNote 0 = 0\nNOTE1= 701,955\nnote 2=1.2e3\n";
const FORMULAS: &str = "[Functional tuning]\nInitEqual = (0, 1)\nnote 1=\"#=0 *3 /2\"\n\
                        note 2=\"#>-2 % +1.2e+3 ~999\"\nnote 10=\"! 100\"\nnote 5=\"#7 +=10 ~-2\"\n\
                        note 7=\"#0\"\n[Mapping]\nLoopSize = 20\nKeyboard 0 = 11\n[Scale End]\n\
                        [Scale Begin]\n[Functional Tuning]\nnote 10=\"#1\"\n";

#[test]
fn an_anamark_file_is_read_from_its_best_section() {
    let whole = scale("[Tuning]\r\nnote 69=6950\r\n").unwrap();
    assert_pitches(&whole, &[(69, 452.893), (57, 220.0), (81, 880.0)]);
    let exact = scale(ANAMARK).unwrap();
    assert_pitches(&exact, &[(0, 10.0), (1, 15.0), (2, 20.0), (11, 480.0)]);
    assert_eq!((exact.description(), exact.anamark_text()), ("Fifths; octaves", Some(ANAMARK)));
    assert_pitches(&scale("[Exact Tuning]\nbasefreq=8").unwrap(), &[(60, 256.0)]);

    let functional = scale(&format!("{ANAMARK}{FORMULAS}")).unwrap();
    assert_pitches(&functional, &[(10, 100.0), (11, 150.0), (12, 200.0), (5, 107.0), (4, 107.0)]);
    assert_pitches(&functional, &[(3, 9.375), (0, 150.0), (20, 153_600.0)]);
    assert_eq!(functional.pitches().hertz[7], None);
    let runaway =
        scale("[Tuning]\nnote 69=6950\n[Functional Tuning]\nnote 12=\"#>-12 * 1200 ~999\"");
    assert_eq!(runaway.unwrap().pitches(), whole.pitches());
}

#[test]
fn an_anamark_file_and_scala_files_replace_each_other_and_a_preset_keeps_either() {
    let scala = scale(JUST).unwrap().with_mapping(WHITE_KEYS).unwrap();
    let anamark = scala.with_scale(ANAMARK).unwrap();
    assert_eq!(anamark, scale(ANAMARK).unwrap());
    assert_eq!(anamark.clone().with_scale(JUST), scale(JUST));
    let preset = crate::Instrument::factory("harp").unwrap().with_tuning(Some(&anamark)).to_toml();
    assert_eq!(crate::Instrument::from_toml(&preset).unwrap().tuning(), Some(&anamark));
    let both = TuningSection { scl: Some(JUST.into()), ..TuningSection::of(&anamark) };
    assert!(both.read().unwrap_err().to_string().contains("leave out `scl`"));
}

#[test]
fn each_temperament_has_its_published_intervals_on_any_root_and_keeps_a_at_440() {
    #[rustfmt::skip]
    let published = [
        ("equal", [100.0, 200.0, 300.0, 400.0, 500.0, 600.0, 700.0, 800.0, 900.0, 1000.0, 1100.0]),
        ("just", [111.7, 203.9, 315.6, 386.3, 498.0, 590.2, 702.0, 813.7, 884.4, 1017.6, 1088.3]),
        ("pythagorean", [113.7, 203.9, 294.1, 407.8, 498.0, 611.7, 702.0, 815.6, 905.9, 996.1, 1109.8]),
        ("meantone", [76.0, 193.2, 310.3, 386.3, 503.4, 579.5, 696.6, 772.6, 889.7, 1006.8, 1082.9]),
        ("werckmeister", [90.2, 192.2, 294.1, 390.2, 498.0, 588.3, 696.1, 792.2, 888.3, 996.1, 1092.2]),
        ("kirnberger", [90.2, 193.2, 294.1, 386.3, 498.0, 590.2, 696.6, 792.2, 889.7, 996.1, 1088.3]),
        ("vallotti", [94.1, 196.1, 298.0, 392.2, 502.0, 592.2, 698.0, 796.1, 894.1, 1000.0, 1090.2]),
        ("young", [90.2, 196.1, 294.1, 392.2, 498.0, 588.3, 698.0, 792.2, 894.1, 996.1, 1090.2]),
    ];
    assert_eq!(Temperament::all_on(0).count(), published.len());
    for (name, cents) in published {
        for (root, key) in [("", 60), (":d", 62), (":Bb", 70)] {
            let tuning = Tuning::temperament(&format!("{name}{root}")).unwrap();
            let pitches = tuning.pitches().hertz.map(Option::unwrap);
            for (pitch, wanted) in pitches[key + 1..].iter().zip(cents) {
                let found = 1200.0 * (pitch / pitches[key]).log2();
                assert!((found - wanted).abs() < 0.06, "{name}{root}: {found}, not {wanted}");
            }
            assert_pitches(&tuning, &[(69, 440.0), (81, 880.0)]);
            assert_eq!(tuning.built_in().unwrap().tuning(), tuning);
            assert_eq!(tuning.with_scale(JUST), scale(JUST));
        }
    }
}

#[test]
fn any_anamark_text_is_refused_or_gives_pitches_that_can_be_played() {
    let mut random = fastrand::Rng::with_seed(5);
    let clean: Vec<char> = format!("{ANAMARK}{FORMULAS}").chars().collect();
    let tunings = (0..20_000).filter_map(|_| {
        let mut text = clean.clone();
        for _ in 0..random.usize(1..4) {
            let letters: Vec<_> = "09-+e.=>#~!/\"é;[\n".chars().collect();
            text[random.usize(..clean.len())] = random.choice(letters).unwrap();
        }
        scale(&String::from_iter(text)).ok()
    });
    let pitches: Vec<f32> = tunings.flat_map(|tuning| tuning.pitches().hertz).flatten().collect();
    assert!(pitches.len() > 10_000 && pitches.iter().all(|hz| hz.is_normal() && *hz > 0.0));
}

#[test]
fn keys_fold_by_the_period_or_by_enough_small_steps() {
    let pentatonic = "5\n0\n127\n60\n60\n440\n19\n0\n4\n7\n11\n16\n";
    let stretched = (0..128).map(|key| format!("note {key}={}\n", key * key / 50 + 100 * key));
    for (tuning, semitones) in [
        (scale(JUST), 12.0),
        (scale(JUST).unwrap().with_mapping(WHITE_KEYS), 12.0),
        (Tuning::default().with_mapping(pentatonic), 19.0),
        (scale("Fifths\n2\n5/4\n3/2"), 7.019_55),
        (scale("Downwards\n1\n1/3"), 19.019_55),
        (scale("Quarter-tones\n1\n50."), 12.0),
        (scale("Alpha\n1\n78."), 11.7),
        (scale("Unison\n0"), 12.0),
        (scale("[Exact Tuning]\nnote 1=300\nnote 2=900"), 9.0),
        (scale("[Tuning]\nnote 69=6950"), 12.0),
        (scale(&format!("[Tuning]\n{}", stretched.collect::<String>())), 12.0),
    ] {
        let period = tuning.unwrap().pitches().period;
        assert!((period - semitones).abs() < 1e-3, "{period}, not {semitones}");
    }
}

#[test]
fn mistakes_are_refused_with_their_line_and_cause() {
    let mapping = |text| Tuning::default().with_mapping(text);
    for (result, message) in [
        (scale(""), "the file ends before the description"),
        (scale("a\n2\n3/2\n"), "the file ends before note 2 of 2"),
        (scale("a\n-1\n"), "line 2: `-1` cannot be the number of notes"),
        (scale("a\n1\n7\\12\n"), "line 3: `7\\12` cannot be note 1"),
        (scale("a\n1\n3:2\n"), "write cents"),
        (scale("a\n1\n1O0.0\n"), "write cents"),
        (scale("a\n1\n3/x\n"), "cannot be note 1"),
        (scale("[Tuning]\n"), "it tunes no note"),
        (scale("[Tuning]\nnote 128=0"), "line 2: `note 128=0` cannot be read: write a note from 0"),
        (scale("[Tuning]\nnote 5 500"), "line 2: `note 5 500` cannot be read"),
        (scale("[Exact Tuning]\n\nBaseFreq=0"), "line 3: `BaseFreq=0` cannot be read: a frequency"),
        (scale("[Functional Tuning]\nnote 3=\"#>-4\""), "refers to a note that is not"),
        (scale("[Functional Tuning]\nnote 3=\"440\""), "each term of a formula starts"),
        (
            scale("[Tuning]\nnote 0=0").unwrap().with_mapping(WHITE_KEYS),
            "takes no keyboard mapping",
        ),
        (scale("a\n99999999999\n"), "from 0 to 10000"),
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
    let pitches: Vec<f32> = tunings.flat_map(|tuning| tuning.pitches().hertz).flatten().collect();
    assert!(pitches.len() > 10_000 && pitches.iter().all(|hz| hz.is_normal() && *hz > 0.0));
}

#[test]
fn the_public_sample_files_load_or_are_refused_as_named() {
    let Some(folder) = crate::reference_data::find("samples/scala") else { return };
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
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
