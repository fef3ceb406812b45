use std::fs;
use std::path::Path;

use super::*;
use crate::app::real_time::in_real_time;
use crate::instrument::{Instrument, Settings};
use crate::runtime::app_link::Take;

struct Rig {
    tap: Tap,
    writer: Writer,
    link: Arc<AppLink>,
    folder: tempfile::TempDir,
    /// The left channel counts the frames, and the right is its negative.
    frames: usize,
}

impl Rig {
    fn new(title: &str) -> Self {
        let (link, folder) = (Arc::new(AppLink::default()), tempfile::tempdir().unwrap());
        link.choose_for_this_run(|choices| choices.recordings = Some(folder.path().join("takes")));
        let params = HostParams::new(&Settings::default()).0;
        let text = format!("format = 1\ntitle = '{title}'\n[[element]]\nname = 'a'\nnote = 'A3'");
        params.shared.replace_instrument(Instrument::from_toml(&text).unwrap()).unwrap();
        let (tap, ring) = Tap::new(&link, 1000);
        Self { tap, writer: Writer::new(&link, &params, ring), link, folder, frames: 0 }
    }

    /// Plays blocks of 100 frames, while the writer does not run.
    fn play(&mut self, sample_rate: u32, blocks: usize) {
        for _ in 0..blocks {
            let left: [f32; 100] = std::array::from_fn(|frame| (self.frames + frame) as f32);
            in_real_time(|| self.tap.record(sample_rate, &left, &left.map(|sample| -sample)));
            self.frames += 100;
        }
    }

    fn record(&mut self, blocks: usize) -> Take {
        self.link.set_recording(true);
        self.play(48_000, blocks);
        self.stop()
    }

    fn stop(&mut self) -> Take {
        self.link.set_recording(false);
        self.play(48_000, 1);
        self.writer.catch_up();
        self.link.status().finished.unwrap()
    }
}

/// A file's rate, and its left channel.
fn read(file: &Path) -> (u32, Vec<usize>) {
    let reader = hound::WavReader::open(file).unwrap();
    let rate = reader.spec().sample_rate;
    let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
    assert!(samples.chunks(2).all(|frame| frame[0] == -frame[1]));
    (rate, samples.iter().step_by(2).map(|sample| *sample as usize).collect())
}

#[test]
fn a_recording_holds_every_frame_between_its_start_and_its_stop_and_replaces_no_file() {
    let mut rig = Rig::new("../AC/DC: Vielle à roue?");
    rig.play(48_000, 2);
    let first = rig.record(3).files;
    assert_eq!(first, [rig.folder.path().join("takes/AC DC Vielle à roue 001.wav")]);
    fs::write(first[0].with_file_name("AC DC Vielle à roue 007.wav"), "mine").unwrap();
    let second = rig.record(1).files;
    assert!(second[0].ends_with("AC DC Vielle à roue 008.wav"));
    assert_eq!(read(&first[0]), (48_000, (200..500).collect()));
    assert_eq!(read(&second[0]), (48_000, (600..700).collect()));
}

#[test]
fn the_file_can_be_opened_while_it_is_being_recorded() {
    let mut rig = Rig::new("Harp");
    rig.link.set_recording(true);
    rig.play(400, 9);
    rig.writer.catch_up();
    assert_eq!(rig.link.status().recorded_seconds, Some(2));
    assert_eq!(read(&rig.folder.path().join("takes/Harp 001.wav")).1.len(), 900);
}

#[test]
fn a_full_file_or_a_new_rate_goes_on_in_the_next_file() {
    let mut rig = Rig::new("Harp");
    rig.writer.most_frames = 250;
    rig.link.set_recording(true);
    rig.play(48_000, 3);
    rig.play(96_000, 1);
    let files: Vec<_> = rig.stop().files.iter().map(|file| read(file)).collect();
    let expected = [(48_000, 0..250), (48_000, 250..300), (96_000, 300..400)];
    assert_eq!(files, expected.map(|(rate, frames)| (rate, frames.collect())));
}

#[test]
fn what_a_slow_disk_loses_is_silence_of_the_same_length_and_is_reported() {
    let mut rig = Rig::new("Harp");
    rig.link.set_recording(true);
    rig.play(48_000, 12);
    rig.writer.catch_up();
    let take = rig.record(1);
    assert_eq!(take.lost_seconds, 300.0 / 48_000.0);
    let expected: Vec<_> = (0..900).chain([0; 300]).chain(1200..1300).collect();
    assert_eq!(read(&take.files[0]).1, expected);
}

#[test]
fn a_folder_that_cannot_be_written_to_stops_the_recording_and_says_so() {
    let mut rig = Rig::new("Harp");
    fs::write(rig.folder.path().join("takes"), "a file").unwrap();
    rig.link.set_recording(true);
    rig.play(48_000, 2);
    rig.writer.catch_up();
    let message = rig.writer.params.shared.message().unwrap();
    assert!(message.ends_with("takes: this is not a folder."), "{message}");
    assert!(!rig.link.is_recording() && rig.link.status().finished.is_none());

    fs::remove_file(rig.folder.path().join("takes")).unwrap();
    rig.play(48_000, 1);
    assert_eq!(read(&rig.record(1).files[0]).1.len(), 100);
}
