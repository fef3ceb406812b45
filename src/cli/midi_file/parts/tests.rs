use super::*;
use crate::cli::midi_file::tests::file;

const GS_RESET: &[u8] = b"\xf0\x0a\x41\x10\x42\x12\x40\x00\x7f\x00\x41\xf7";
const XG_ON: &[u8] = b"\xf0\x08\x43\x10\x4c\x00\x00\x7e\x00\xf7";

/// A note on a channel that is counted from 1.
fn note(channel: u8) -> Vec<u8> {
    vec![0x8f + channel, 60, 100, 50, 0x7f + channel, 60, 0]
}

fn parse(tracks: &[&[&[u8]]]) -> MidiFile {
    let track =
        |messages: &&[&[u8]]| messages.iter().flat_map(|bytes| [&[0], *bytes].concat()).collect();
    let tracks: Vec<Vec<u8>> = tracks.iter().map(track).collect();
    MidiFile::parse(&file(1, [0, 100], &tracks.iter().map(Vec::as_slice).collect::<Vec<_>>()))
        .unwrap()
}

fn choose(file: &MidiFile, channels: &[usize], tracks: &[usize]) -> Result<Song, Error> {
    let parts = Parts { channels: channels.to_vec(), tracks: tracks.to_vec() };
    file.song(&parts, true, &Settings::default())
}

/// The channel of each note, counted from 1.
fn played(song: &Song) -> Vec<u8> {
    let notes = song.events.iter().filter(|(_, event)| matches!(event, Event::NoteOn { .. }));
    notes.map(|(_, event)| channel_of(*event).unwrap() + 1).collect()
}

#[test]
fn channels_and_tracks_choose_notes_and_keep_the_length_and_the_set_up_track() {
    let (volume, pedal) = (b"\xb1\x07\x50", b"\xb1\x40\x7f");
    let file = parse(&[&[volume], &[&note(1), &note(2)], &[pedal, &note(2), &note(3), &note(3)]]);
    for (channels, tracks, expected) in [
        (&[][..], &[][..], &[1, 2, 2, 3, 3][..]),
        (&[2], &[], &[2, 2]),
        (&[1, 3], &[], &[1, 3, 3]),
        (&[], &[2], &[1, 2]),
        (&[2], &[3], &[2]),
    ] {
        let song = choose(&file, channels, tracks).unwrap();
        assert_eq!((&played(&song)[..], song.seconds, song.notice), (expected, 0.75, None));
    }
    let controllers = |song: Song| -> Vec<u8> {
        let number = |(_, event)| {
            if let Event::Controller { number, .. } = event { Some(number) } else { None }
        };
        song.events.into_iter().filter_map(number).collect()
    };
    assert_eq!(controllers(choose(&file, &[], &[2]).unwrap()), [7]);
    assert_eq!(controllers(choose(&file, &[], &[3]).unwrap()), [7, 64]);
    assert_eq!(controllers(choose(&file, &[1], &[]).unwrap()), [0; 0]);
}

#[test]
fn a_tuning_message_in_any_track_reaches_every_part() {
    let file = parse(&[&[b"\xf0\x07\x7f\x7f\x04\x04\0\x42\xf7", &note(1)], &[&note(2)]]);
    let song = choose(&file, &[2], &[2]).unwrap();
    assert_eq!(song.events[0], (0.0, Event::Retune(Retuning::MasterCoarse(2))));
}

#[test]
fn a_choice_with_no_notes_is_refused_with_where_they_are() {
    let file = parse(&[&[], &[&note(1), &note(2), &note(4)]]);
    for (channels, tracks, message) in [
        (&[3][..], &[][..], "are in track 2, on channels 1, 2 and 4"),
        (&[], &[1], "are in track 2"),
        (&[0], &[], "--channel: channels are from 1 to 16, not 0"),
        (&[], &[3], "--track: its tracks are from 1 to 2, not 3"),
    ] {
        let error = choose(&file, channels, tracks).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn drums_are_left_out_with_a_notice_unless_they_are_asked_for() {
    let file = parse(&[&[&note(1)], &[b"\xb9\x78\0", &note(10), &note(10)]]);
    let song = choose(&file, &[], &[]).unwrap();
    assert_eq!(played(&song), [1]);
    assert!(!song.events.iter().any(|(_, event)| matches!(event, Event::Controller { .. })));
    assert!(
        song.notice.unwrap().contains("channel 10 are left out (2 notes); `--channel 10` plays")
    );
    assert_eq!(played(&choose(&file, &[], &[1, 2]).unwrap()), [1]);
    for (channels, tracks) in [(&[10][..], &[][..]), (&[], &[2])] {
        let song = choose(&file, channels, tracks).unwrap();
        assert_eq!((played(&song), song.notice), (vec![10, 10], None));
    }
}

#[test]
fn a_file_of_drums_alone_plays_only_on_an_unpitched_instrument() {
    let file = parse(&[&[&note(10)]]);
    let song = |is_pitched| file.song(&Parts::default(), is_pitched, &Settings::default()).unwrap();
    assert!(played(&song(true)).is_empty() && song(true).notice.is_some());
    assert_eq!((played(&song(false)), song(false).notice), (vec![10], None));
}

#[test]
fn gs_xg_and_gm2_messages_move_the_drums() {
    let gs = |part: u8, kit: u8| {
        [b"\xf0\x0a\x41\x10\x42\x12\x40", &[part, 0x15, kit, 0, 0xf7][..]].concat()
    };
    let xg =
        |part: u8, mode: u8| [b"\xf0\x08\x43\x10\x4c\x08", &[part, 7, mode, 0xf7][..]].concat();
    let bank = |channel: u8, bank: u8| vec![0xaf + channel, 0, bank, 0, 0xbf + channel, 0];
    let split = b"\xf0\x03\x41\x10\x42\0\xf7\x07\x12\x40\x12\x15\x01\0\xf7";
    let set_ups: [(&[&[u8]], &[u8]); 11] = [
        (&[&gs(0x1a, 1)], &[2]),
        (&[&gs(0x12, 2), &gs(0x10, 0)], &[10, 11]),
        (&[split], &[11]),
        (&[&gs(0x1a, 1), GS_RESET], &[2, 11]),
        (&[&xg(10, 1), &xg(9, 0)], &[2, 10]),
        (&[XG_ON, &bank(11, 127), &bank(10, 0)], &[2]),
        (&[XG_ON, &bank(11, 127), &bank(11, 0)], &[2, 11]),
        (&[GS_RESET, &bank(11, 127)], &[2, 11]),
        (&[&bank(11, 120), &bank(10, 121)], &[2, 10]),
        (&[&bank(11, 120), b"\xf0\x05\x7e\x7f\x09\x03\xf7"], &[2, 11]),
        (&[b"\xba\0\x78"], &[2, 11]),
    ];
    for (index, (set_up, expected)) in set_ups.into_iter().enumerate() {
        let file = parse(&[set_up, &[&note(2), &note(10), &note(11)]]);
        assert_eq!(played(&choose(&file, &[], &[]).unwrap()), expected, "set-up {index}");
    }
}

#[test]
fn the_tenth_channel_of_an_mpe_zone_is_not_drums() {
    let zone = |members| vec![0xb0, 101, 0, 0, 100, 6, 0, 6, members];
    let finger = |channel: u8| {
        let status = |kind: u8| kind + channel - 1;
        [&[status(0xe0), 0, 64, 0, status(0xb0), 74, 64, 0, status(0xd0), 9, 0][..], &note(channel)]
            .concat()
    };
    let takes: [(&[&[u8]], &[u8]); 3] = [
        (&[&finger(8), &finger(9), &finger(10)], &[8, 9, 10]),
        (&[&zone(15), &note(9), &note(10)], &[9, 10]),
        (&[&zone(8), &note(9), &note(10)], &[9]),
    ];
    for (take, expected) in takes {
        for mpe in ["auto", "off"] {
            let mut settings = Settings::default();
            settings.set(Param::Mpe, Param::Mpe.parse(mpe).unwrap());
            let song = parse(&[take]).song(&Parts::default(), true, &settings).unwrap();
            assert_eq!(played(&song), expected, "{mpe}");
        }
    }
}
