//! Bad input gets one line that names the place and the cause, and nothing is written.

use std::fs;

use crate::{Folder, SONG};

#[test]
fn each_mistake_gets_one_message_and_leaves_the_old_output_alone() {
    let folder = Folder::new();
    folder.write("out.wav", "an earlier take");
    folder.write("broken.toml", "format = 1\ntitle = \n");
    folder.write("cut.mid", &SONG[..SONG.len() - 6]);
    folder.write("days.mid", [&SONG[..22], b"\xff\xff\xff\x7f\xff\x2f\0"].concat());
    folder.write("bad.scl", "name\n1\nfifth\n");
    folder.write("bad.tun", "[Tuning]\nnote 1 = x\n");
    let huge = fs::File::create(folder.0.path().join("huge")).unwrap();
    huge.set_len(1025 << 20).unwrap();
    let files = || fs::read_dir(&folder.0).unwrap().count();
    let before = files();

    for (arguments, expected) in [
        ("hurdy-gurdi", "did you mean `hurdy-gurdy`?"),
        ("missing.toml", "missing.toml: there is no such file"),
        ("broken.toml", "broken.toml: line 2"),
        ("huge", "huge: the file is larger than the limit of 1 MB"),
        ("bowed-sitar huge", "huge: the file is larger than the limit of 16 MB"),
        ("bowed-sitar --input huge", "huge: the file is larger than the limit of 1024 MB"),
        ("bowed-sitar bad.scl", "bad.scl: this is not a MIDI file"),
        ("bowed-sitar cut.mid", "cut.mid: track 1, byte 4: "),
        ("bowed-sitar days.mid", "days.mid: the render would last"),
        (
            "bowed-sitar --input song.mid",
            "song.mid: this is not a WAV, FLAC, AIFF, Ogg Vorbis or MP3",
        ),
        ("bowed-sitar song.mid --channel 2", "song.mid: the parts that were chosen have no notes"),
        ("bowed-sitar song.mid --track 2", "--track: its tracks are from 1 to 1, not 2"),
        ("bowed-sitar --temperament valotti", "did you mean `vallotti`?"),
        ("bowed-sitar --temperament just:H", "`H` is not a root"),
        ("bowed-sitar --tun bad.tun", "bad.tun: line 2: `note 1 = x`"),
        ("bowed-sitar --input ./out.wav", "out.wav: the output would overwrite this input"),
        ("bowed-sitar --scl bad.scl", "bad.scl: line 3: `fifth`"),
        ("bowed-sitar --set plate_stifness=3", "did you mean `plate_stiffness`?"),
        ("bowed-sitar --set plate_stiffness=51", "a number from 0.1 to 50"),
        ("bowed-sitar --set wheel_latch=maybe", "on or off"),
        ("bowed-sitar --set articulation=slap", "as designed, bow, pluck, strike"),
        ("bowed-sitar --set instrument=2", "the first argument"),
        ("bowed-sitar --set decay", "--set: `decay` is not of the form ID=VALUE"),
        ("bowed-sitar --ramp decay=1", "--ramp: `decay=1` is not of the form ID=FROM:TO"),
        ("bowed-sitar --rate 100", "--rate: "),
        ("bowed-sitar --block 0", "--block: "),
        ("bowed-sitar --tail -1", "--tail: "),
        ("bowed-sitar --tail nan", "--tail: "),
        ("bowed-sitar --tail 1e9", "the limit at 48000 Hz is 7200 s"),
        ("bowed-sitar --tail 2000 --rate 384000", "the limit at 384000 Hz is 1398 s"),
    ] {
        assert_refused(&folder, &format!("render {arguments} -o out.wav"), expected);
    }
    assert_refused(&folder, "render bowed-sitar -o nowhere/out.wav", "no such file or folder");
    assert_refused(&folder, "render bowed-sitar -o .", "a folder");
    assert_refused(&folder, "render bowed-sitar -o take.mp3", "should end in .wav");
    assert_refused(&folder, "check broken.toml", "broken.toml: line 2");
    assert_eq!(fs::read(folder.0.path().join("out.wav")).unwrap(), b"an earlier take");
    assert_eq!(files(), before);
}

#[test]
#[cfg(target_os = "linux")]
fn the_app_says_why_it_cannot_open() {
    let reason = if cfg!(feature = "standalone") { "DISPLAY" } else { "cargo xtask install" };
    assert_refused(&Folder::new(), "", reason);
}

#[track_caller]
fn assert_refused(folder: &Folder, arguments: &str, expected: &str) {
    let output = folder.run(arguments);
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{arguments}: {message}");
    assert!(message.contains(expected) && message.lines().count() == 1, "{arguments}: {message}");
}
