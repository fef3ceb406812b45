use super::*;

/// Key 60 at tick 0 and key 62 at tick 100, by running status across a text event. Ends at 200.
const MELODY: &[u8] = b"\0\x90\x3c\x7f\0\xff\x01\x02hi\0\xf0\x02\x7e\xf7\x64\x3e\x7f\x64\xff\x2f\0";
/// Halves the tempo at tick 50.
const SLOWING: &[u8] = b"\x32\xff\x51\x03\x0f\x42\x40\0\xff\x2f\0";

pub(super) fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes =
        [b"MThd\0\0\0\x06", &[0, format, 0, tracks.len() as u8][..], &division].concat();
    for track in tracks {
        bytes.extend([b"MTrk", &(track.len() as u32).to_be_bytes(), *track].concat());
    }
    bytes
}

/// When each note starts, and last of all when the song ends.
fn times(bytes: &[u8]) -> Vec<f64> {
    let song = MidiFile::parse(bytes).unwrap();
    let starts =
        song.cues.iter().filter(|cue| matches!(cue.message, Message::Play(Event::NoteOn { .. })));
    starts.map(|cue| cue.seconds).chain([song.seconds]).collect()
}

#[test]
fn tracks_play_together_in_type_1_and_in_turn_in_type_2() {
    assert_eq!(times(&file(0, [0, 100], &[MELODY])), [0.0, 0.5, 1.0]);
    assert_eq!(times(&file(1, [0, 100], &[MELODY, MELODY])), [0.0, 0.0, 0.5, 0.5, 1.0]);
    assert_eq!(times(&file(2, [0, 100], &[MELODY, MELODY])), [0.0, 0.5, 1.0, 1.5, 2.0]);
}

#[test]
fn a_tempo_change_in_any_track_moves_beats_but_not_smpte_time() {
    assert_eq!(times(&file(1, [0, 100], &[MELODY, SLOWING])), [0.0, 0.75, 1.75]);
    assert_eq!(times(&file(1, [-25i8 as u8, 40], &[MELODY, SLOWING])), [0.0, 0.1, 0.2]);
    assert!((times(&file(0, [-29i8 as u8, 1], &[MELODY]))[1] - 100.1 / 30.0).abs() < 1e-9);
}

#[test]
fn wrappers_unknown_chunks_and_trailing_bytes_change_nothing() {
    let clean = file(0, [0, 100], &[MELODY]);
    let length = (clean.len() as u32).to_le_bytes();
    for bytes in [
        [b"RIFF\0\0\0\0RMIDDISP\x01\0\0\0x\0data", &length[..], &clean].concat(),
        [&clean[..14], b"XFIH\0\0\0\x03abc", &clean[14..]].concat(),
        [&clean[..], b"\x1a\x1a\x1a\x1a\x1a\x1a\x1a\x1a\x1a"].concat(),
        clean[..clean.len() - 1].to_vec(),
    ] {
        assert_eq!(MidiFile::parse(&bytes), MidiFile::parse(&clean));
    }
}

#[test]
fn damage_is_refused_with_its_place() {
    for (bytes, message) in [
        (b"not a song".to_vec(), "not a MIDI file"),
        (file(3, [0, 96], &[]), "not 3"),
        (file(0, [0, 0], &[]), "no ticks"),
        (file(1, [0, 96], &[MELODY])[..14].to_vec(), "ends after 0 of its 1 tracks"),
        (file(1, [0, 96], &[MELODY, b"\0\x3c\x40"]), "track 2, byte 0: an event has no status"),
        (file(0, [0, 96], &[&MELODY[..8]]), "track 1, byte 4: the track ends in the middle"),
    ] {
        let error = MidiFile::parse(&bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn any_bytes_are_refused_or_give_events_in_order() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut read = 0;
    for _ in 0..50_000 {
        let mut bytes = file(random.u8(..3), [0, 100], &[MELODY, SLOWING]);
        for _ in 0..random.usize(1..5) {
            let index = random.usize(..bytes.len());
            bytes[index] = random.u8(..);
        }
        let Ok(song) = MidiFile::parse(&bytes) else { continue };
        assert!(song.cues.is_sorted_by_key(|cue| cue.seconds));
        assert!(song.cues.iter().all(|cue| (0.0..=song.seconds).contains(&cue.seconds)));
        read += 1;
    }
    assert!(read > 1000);
}

#[test]
fn the_public_sample_files_play() {
    let Some(folder) = crate::reference_data::find("samples/midi") else { return };
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let events = MidiFile::load(&path).map(|song| song.cues.len());
        match path.file_name().unwrap().to_str().unwrap() {
            "LICENSE" | "not-a-midi-file.mid" => assert!(events.is_err()),
            "empty.mid" => assert_eq!(events, Ok(0)),
            "c-major-scale.mid" | "running-status-metaevent.mid" => {
                let expected: Vec<_> = (0..=8).map(|note| f64::from(note) / 2.0).collect();
                assert_eq!(times(&std::fs::read(&path).unwrap()), expected);
            }
            name => assert!(events.unwrap() > 0, "{name}"),
        }
    }
}

#[test]
fn each_tempo_comes_with_its_time_and_its_beat() {
    let tempos = MidiFile::parse(&file(1, [0, 100], &[MELODY, SLOWING])).unwrap().tempos;
    let at = |seconds, tempo, beat| (seconds, Transport { tempo, beat: Some(beat) });
    assert_eq!(tempos, [at(0.0, 120.0, 0.0), at(0.25, 60.0, 0.5)]);
}
