use hound::{SampleFormat, WavSpec, WavWriter};

use super::*;

/// Two frames whose channels are all at a half, then all at minus a quarter.
fn written(channels: u16, bits_per_sample: u16, sample_format: SampleFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let spec = WavSpec { channels, sample_rate: 96_000, bits_per_sample, sample_format };
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for level in [0.5f32, -0.25].into_iter().flat_map(|level| vec![level; channels.into()]) {
        match sample_format {
            SampleFormat::Float => writer.write_sample(level),
            SampleFormat::Int => {
                writer.write_sample((level * 2f32.powi(i32::from(bits_per_sample) - 1)) as i32)
            }
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

#[test]
fn every_depth_and_channel_count_reads_as_the_same_mono() {
    let integers = [8, 16, 24, 32].map(|bits| (bits, SampleFormat::Int));
    for (bits, format) in integers.into_iter().chain([(32, SampleFormat::Float)]) {
        for channels in [1, 2, 6, 64] {
            let recording = Recording::parse(written(channels, bits, format)).unwrap();
            assert_eq!((recording.samples, recording.rate), (vec![0.5, -0.25], 96_000));
        }
    }
}

#[test]
fn doubles_odd_chunks_and_unstated_lengths_are_read() {
    let header = b"RIFF\xff\xff\xff\xffWAVELIST\x01\0\0\0x\0fmt \x10\0\0\0\
                   \x03\0\x01\0\x44\xac\0\0\0\0\0\0\x08\0\x40\0data\xff\xff\xff\xff";
    let bytes = [&header[..], &0.5f64.to_le_bytes(), &f64::NAN.to_le_bytes(), b"cut"].concat();
    assert_eq!(Recording::parse(bytes).unwrap().samples, [0.5, 0.0]);
}

#[test]
fn rf64_big_endian_and_twenty_bit_files_are_read() {
    let long = b"RF64\xff\xff\xff\xffWAVEds64\x10\0\0\0\0\0\0\0\0\0\0\0\x04\0\0\0\0\0\0\0\
                 fmt \x10\0\0\0\x01\0\x01\0\x44\xac\0\0\0\0\0\0\x02\0\x10\0\
                 data\xff\xff\xff\xff\0\x40\0\xe0LIST\x02\0\0\0hi";
    let big = b"RIFX\0\0\0\0WAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\xac\x44\0\0\0\0\0\x03\0\x18\
                data\0\0\0\x06\x40\0\0\xe0\0\0";
    let twenty = b"RIFF\0\0\0\0WAVEdata\x06\0\0\0\0\0\x40\0\0\xe0\
                   fmt \x10\0\0\0\x01\0\x01\0\x44\xac\0\0\0\0\0\0\x03\0\x14\0";
    for bytes in [&long[..], big, twenty] {
        let recording = Recording::parse(bytes.to_vec()).unwrap();
        assert_eq!((recording.samples, recording.rate), (vec![0.5, -0.25], 44_100));
    }
}

/// Each holds a tenth of a second at 16 kHz: 440 Hz at 0.5 on the left, and silence on the right.
const TONES: [(&[u8], f32); 4] = [
    (include_bytes!("../../../tests/fixtures/audio/tone.flac"), 1e-4),
    (include_bytes!("../../../tests/fixtures/audio/tone.aiff"), 1e-4),
    (include_bytes!("../../../tests/fixtures/audio/tone.ogg"), 0.02),
    (include_bytes!("../../../tests/fixtures/audio/tone.mp3"), 0.02),
];

#[test]
fn flac_aiff_ogg_and_mp3_give_their_sound_on_time() {
    for (index, (bytes, tolerance)) in TONES.into_iter().enumerate() {
        let Recording { samples, rate } = Recording::parse(bytes.to_vec()).unwrap();
        assert_eq!((rate, samples.len()), (16_000, 1600), "file {index}");
        let tone = |frame| 0.25 * (std::f32::consts::TAU * 440.0 * frame as f32 / 16_000.0).sin();
        let error =
            (100..1500).map(|frame| (samples[frame] - tone(frame)).abs()).fold(0.0, f32::max);
        assert!(error < tolerance, "file {index} is out by {error}");
    }
}

#[test]
fn a_tag_in_front_is_passed_over_and_joined_ogg_files_play_in_turn() {
    let tagged = [b"ID3\x03\0\0\0\0\0\x0dTIT2\0\0\0\x03\0\0\0hi", TONES[3].0].concat();
    assert_eq!(Recording::parse(tagged).unwrap().samples.len(), 1600);
    assert_eq!(Recording::parse(TONES[2].0.repeat(2)).unwrap().samples.len(), 3200);
}

#[test]
fn what_cannot_be_read_is_refused_with_the_cause() {
    let (mut flac, mut compressed) = (TONES[0].0.to_vec(), written(1, 16, SampleFormat::Int));
    let last = flac.len() - 20;
    flac[last] ^= 0xff;
    compressed[20] = 2;
    for (bytes, message) in [
        (Vec::new(), "not a WAV, FLAC"),
        (b"a letter".repeat(99), "not a WAV, FLAC"),
        (flac, "damaged"),
        (compressed, "its encoding cannot be read"),
    ] {
        let error = Recording::parse(bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn any_bytes_are_refused_or_give_finite_samples() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut clean = vec![written(2, 16, SampleFormat::Int), written(3, 32, SampleFormat::Float)];
    clean.extend(TONES.map(|(bytes, _)| bytes.to_vec()));
    let mut read = 0;
    for mut bytes in clean.into_iter().cycle().take(12_000) {
        for _ in 0..random.usize(1..4) {
            // Mostly in the header, which decides the most.
            let reach = random.choice([80, 80, usize::MAX]).unwrap().min(bytes.len());
            let (index, any) = (random.usize(..reach), random.u8(..));
            bytes[index] = random.choice([0, 255, any]).unwrap();
        }
        let Ok(recording) = Recording::parse(bytes) else { continue };
        assert!(recording.samples.iter().all(|sample| sample.is_finite()));
        read += 1;
    }
    assert!(read > 1000);
}
