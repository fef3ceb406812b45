//! What `bourdon render` writes.

use bourdon::{Engine, Event, Instrument, Model, Param, Retuning, Tuning};

use crate::{Folder, SONG};

const DULCIMER: &str = "hammered-dulcimer song.mid --tail 0.5";
const RATE: usize = 48_000;

/// What `DULCIMER` should give, from the engine alone.
fn direct(prepare: impl FnOnce(&mut Engine), input: Option<&[f32]>) -> Vec<f32> {
    let mut engine = Engine::new(RATE as f32).unwrap();
    prepare(&mut engine);
    engine.load(Model::new(&Instrument::factory("hammered-dulcimer").unwrap()).unwrap());
    engine.reset();
    let midi = |bytes: [u8; 3]| Event::from_midi(&bytes).unwrap();
    let release = vec![midi([0x80, 69, 0]), Event::ReleaseAll];
    let (mut left, mut right, mut samples) = ([0.0; RATE / 2], [0.0; RATE / 2], Vec::new());
    for (half, events) in [vec![], vec![midi([0x90, 69, 100])], release].into_iter().enumerate() {
        events.into_iter().for_each(|event| engine.send(event));
        match input {
            Some(input) => {
                engine.render_with_input(
                    &input[half * RATE / 2..][..RATE / 2],
                    &mut left,
                    &mut right,
                );
            }
            None => engine.render(&mut left, &mut right),
        }
        samples.extend(left.iter().zip(&right).flat_map(|(left, right)| [*left, *right]));
    }
    samples
}

#[test]
fn without_a_song_each_instrument_plays_its_demo() {
    for name in ["hurdy-gurdy", "bowed-sitar", "hammered-dulcimer"] {
        let (samples, rate) = Folder::new().render(name);
        assert!(rate == RATE && samples.len() > 8 * RATE, "{name}");
        assert!(samples.iter().any(|sample| sample.abs() > 0.05), "{name}");
    }
}

#[test]
fn a_note_starts_on_time_and_the_tail_follows_the_song_at_any_rate() {
    for wanted in [8000, 44_100, 192_000] {
        let (samples, rate) = Folder::new().render(&format!("{DULCIMER} --rate {wanted}"));
        assert_eq!((rate, samples.len()), (wanted, 3 * wanted));
        let onset = samples.iter().position(|sample| sample.abs() > 1e-4).unwrap() / 2;
        assert!((rate / 2..rate / 2 + rate / 300).contains(&onset), "{onset} at {rate} Hz");
    }
}

#[test]
fn settings_and_tunings_give_the_engines_own_samples() {
    let (scale, mapping) = ("fifths\n2\n3/2\n2/1\n", "0\n0\n127\n60\n68\n300\n0\n");
    let folder = Folder::new();
    folder.write("a.scl", format!("\u{feff}{}", scale.replace('\n', "\r\n")));
    folder.write("a.kbm", mapping);
    let options = "--set Output=-6dB --set damp_on_release=on --scl a.scl --kbm a.kbm";
    let tuning = Tuning::default().with_scale(scale).unwrap().with_mapping(mapping).unwrap();
    let prepare = |engine: &mut Engine| {
        engine.set(Param::Output, -6.0);
        engine.set(Param::DampOnRelease, 1.0);
        engine.set_tuning(&tuning.pitches());
    };
    let (samples, _) = folder.render(&format!("{DULCIMER} {options}"));
    assert!(samples == direct(prepare, None) && samples != direct(|_| {}, None));
}

#[test]
fn a_temperament_and_an_anamark_file_give_the_engines_own_samples() {
    let (folder, table) = (Folder::new(), "[Exact Tuning]\nBaseFreq = 8.4\n");
    folder.write("a.tun", table);
    for (options, tuning) in [
        ("--temperament meantone:Eb", Tuning::temperament("meantone:Eb")),
        ("--tun a.tun", Tuning::default().with_scale(table)),
        ("--scl a.tun", Tuning::default().with_scale(table)),
    ] {
        let (samples, _) = folder.render(&format!("{DULCIMER} {options}"));
        let tuned = direct(|engine| engine.set_tuning(&tuning.unwrap().pitches()), None);
        assert!(samples == tuned && samples != direct(|_| {}, None), "{options}");
    }
}

#[test]
fn one_part_of_a_song_sounds_as_it_does_alone_and_drums_are_left_out_with_a_word() {
    let folder = Folder::new();
    let part = |status: u8| {
        [&SONG[14..23], &[status, 60, 100, 96, status, 60, 0, 0, 0xff, 0x2f, 0]].concat()
    };
    let band = |parts: &[Vec<u8>]| {
        [&SONG[..9], &[1, 0, 1 + parts.len() as u8], &SONG[12..], &parts.concat()].concat()
    };
    folder.write("song.mid", band(&[part(0x91), part(0x99)]));
    let alone = direct(|_| {}, None);
    for options in ["--channel 1", "--track 1", "--track 1 --track 2 --channel 1,10"] {
        assert!(folder.render(&format!("{DULCIMER} {options}")).0 == alone, "{options}");
    }
    assert!(folder.render(&format!("{DULCIMER} --channel 1 --channel 10")).0 != alone);

    folder.write("song.mid", band(&[part(0x99)]));
    let output = folder.run(&format!("render {DULCIMER} -o band.wav"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("drums on channel 10 are left out"));
    let written = hound::WavReader::open(folder.0.path().join("band.wav")).unwrap();
    assert!(written.into_samples::<f32>().map(Result::unwrap).eq(alone));
}

#[test]
fn a_tuning_message_in_the_song_gives_the_engines_own_samples() {
    let (folder, message) = (Folder::new(), b"\x7f\x7f\x08\x02\x00\x01\x45\x45\x40\x00\xf7");
    folder.write("song.mid", [&SONG[..21], &[26, 0, 0xf0, 11], message, &SONG[22..]].concat());
    let retuning = Retuning::Key { key: 69, pitch: 69.5, is_real_time: true };
    let (samples, _) = folder.render(DULCIMER);
    let (tuned, plain) =
        (direct(|engine| engine.send(Event::Retune(retuning)), None), direct(|_| {}, None));
    let distance =
        |other: &[f32]| samples.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
    assert!(distance(&tuned) < 1e-3 * distance(&plain));
}

#[test]
fn hard_limiting_gets_a_warning_with_a_level_that_avoids_it() {
    let (folder, loud) =
        (Folder::new(), "hammered-dulcimer --tail 0 --set level_hammered=12 --set level_plate=12");
    let output = folder.run(&format!("render {loud} --set output=12 -o out.wav"));
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && warning.contains("the limiter turned the sound down"));
    let (samples, _) = folder.render(&format!("{loud} {}", warning.split('`').nth(1).unwrap()));
    let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    assert!((0.8..0.944).contains(&peak), "{peak}");
}

#[test]
fn a_preset_plays_in_its_own_tuning_and_each_option_replaces_its_part_of_that() {
    let scales = ["fifths\n2\n3/2\n2/1\n", "thirds\n3\n5/4\n8/5\n2/1\n"];
    let mappings = ["0\n0\n127\n60\n68\n300\n0\n", "0\n0\n127\n60\n68\n330\n0\n"];
    let tuning = |scale: usize, mapping: usize| {
        let scaled = Tuning::default().with_scale(scales[scale]).unwrap();
        scaled.with_mapping(mappings[mapping]).unwrap()
    };
    let (folder, dulcimer) = (Folder::new(), Instrument::factory("hammered-dulcimer").unwrap());
    folder.write("mine.toml", dulcimer.with_tuning(Some(&tuning(0, 0))).to_toml());
    folder.write("a.scl", scales[1]);
    folder.write("a.kbm", mappings[1]);
    let mut heard = vec![direct(|_| {}, None)];
    for (options, tuning) in
        [("", tuning(0, 0)), ("--scl a.scl", tuning(1, 0)), ("--kbm a.kbm", tuning(0, 1))]
    {
        let (samples, _) = folder.render(&format!("mine.toml song.mid --tail 0.5 {options}"));
        assert!(
            samples == direct(|engine| engine.set_tuning(&tuning.pitches()), None),
            "{options}"
        );
        assert!(!heard.contains(&samples), "{options}");
        heard.push(samples);
    }
}

#[test]
fn a_ramp_spans_the_song_and_is_the_same_at_any_block_size() {
    let folder = Folder::new();
    let ramped =
        |block| folder.render(&format!("{DULCIMER} --ramp output=-40:-20 --block {block}")).0;
    let (ramp, (still, _)) = (ramped(512), folder.render(&format!("{DULCIMER} --set output=-20")));
    for (seconds, decibels) in [(0.6, -8.0), (0.8, -4.0), (1.3, 0.0)] {
        let start = (seconds * RATE as f32) as usize * 2;
        let energy = |audio: &[f32]| audio[start..][..480].iter().map(|x| x * x).sum::<f32>();
        let gain = 10.0 * (energy(&ramp) / energy(&still)).log10();
        assert!((gain - decibels).abs() < 0.7, "{gain} dB at {seconds} s");
    }
    assert!([1, 7, 4096].into_iter().all(|block| ramped(block) == ramp));
}

#[test]
fn an_input_file_drives_the_engine_and_sets_the_length() {
    let folder = Folder::new();
    let sample_format = hound::SampleFormat::Float;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 32, sample_format };
    let mut writer = hound::WavWriter::create(folder.0.path().join("in.wav"), spec).unwrap();
    let mut input: Vec<f32> =
        (0..RATE / 4).map(|frame| (frame as f32 / 17.0).sin() / 4.0).collect();
    input.iter().for_each(|&sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();

    input.resize(RATE * 3 / 2, 0.0);
    assert!(folder.render(&format!("{DULCIMER} --input in.wav")).0 == direct(|_| {}, Some(&input)));
    let (alone, _) = folder.render("hammered-dulcimer --input in.wav --tail 0 --rate 96000");
    assert_eq!(alone.len(), 2 * 96_000 / 4);
}

#[test]
#[cfg(unix)]
fn a_pipe_is_written_to_and_not_replaced() {
    let output = Folder::new().run(&format!("render {DULCIMER} -o /dev/stdout"));
    assert_eq!(hound::WavReader::new(&output.stdout[..]).unwrap().duration(), 72_000);
}

#[test]
fn a_locked_lfo_keeps_the_tempo_of_the_song_or_of_the_demo_in_any_block() {
    let folder = Folder::new();
    // The gate is open for the first half of each beat.
    folder.write(
        "gate.toml",
        "format = 2
        element = [{ name = 's', note = 'A4', decay = 20 }]
        lfo_1 = { shape = 'square', beats = 1, phase = 0.5 }
        modulation = [{ source = 'lfo_1', parameter = 'output', depth = -1 }]
        demo = { tempo = 100, lines = ['A4:2'] }",
    );
    // 120 beats a minute for one beat, and then 60 under the note.
    folder.write(
        "slow.mid",
        b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x13\x60\xff\x51\x03\x0f\x42\x40\0\x90\x45\x64\
          \x60\x80\x45\0\0\xff\x2f\0",
    );
    for (song, start, beat) in [("", 0.0, 0.6), ("slow.mid", 0.5, 1.0)] {
        let (samples, _) = folder.render(&format!("gate.toml {song} --tail 1"));
        for (beats, is_open) in [(0.45, true), (0.95, false), (1.1, true), (1.7, false)] {
            let frame = ((start + beats * beat) * RATE as f64) as usize;
            let is_heard = samples[2 * frame..][..400].iter().any(|sample| sample.abs() > 1e-3);
            assert_eq!(is_heard, is_open, "{song} at beat {beats}");
        }
        assert!(folder.render(&format!("gate.toml {song} --tail 1 --block 7")).0 == samples);
    }
}
