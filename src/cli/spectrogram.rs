//! Draws a recording's spectrogram as a PNG image.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;

use super::recording::Recording;
use crate::error::Error;

const WIDTH: usize = 720;
const HEIGHT: usize = 320;
/// Samples in a column: enough to part the harmonics of a cello's lowest string.
const WINDOW: usize = 2048;
const TOP_HERTZ: f32 = 16_000.0;
/// dBFS of a sine that is drawn black, and of one that is drawn white.
const DARKEST: f32 = -100.0;
const LIGHTEST: f32 = -20.0;
/// Evenly spaced in lightness, so that the picture also reads in grey.
const SHADES: [[f32; 3]; 5] = [
    [0.0, 0.0, 0.0],
    [70.0, 20.0, 110.0],
    [190.0, 55.0, 90.0],
    [250.0, 150.0, 50.0],
    [255.0, 255.0, 235.0],
];

/// How to read the pictures.
pub(super) fn legend() -> String {
    format!(
        "In the spectrograms time runs to the right, and frequency up a square-root scale to {} \
         kHz, with {} kHz halfway. Black is {DARKEST} dBFS and white {LIGHTEST}.",
        TOP_HERTZ / 1000.0,
        TOP_HERTZ / 4000.0
    )
}

pub(super) fn png(recording: &Recording) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..=u8::MAX).flat_map(colour).collect::<Vec<_>>());
    let mut writer = encoder.write_header().map_err(Error::new)?;
    writer.write_image_data(&shades(recording)?).map_err(Error::new)?;
    writer.finish().map_err(Error::new)?;
    Ok(bytes)
}

fn colour(shade: u8) -> [u8; 3] {
    let place = f32::from(shade) / 256.0 * (SHADES.len() - 1) as f32;
    let (below, above) = (SHADES[place as usize], SHADES[place as usize + 1]);
    [0, 1, 2]
        .map(|channel| (below[channel] + place.fract() * (above[channel] - below[channel])) as u8)
}

/// Each pixel's shade, by rows from the top.
fn shades(Recording { samples, rate }: &Recording) -> Result<Vec<u8>, Error> {
    let transform = RealFftPlanner::<f64>::new().plan_fft_forward(WINDOW);
    let (mut input, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
    // A Hann window, scaled so that a bin holds a sine's amplitude.
    let weight = |index| (1.0 - (TAU * index as f32 / WINDOW as f32).cos()) * 2.0 / WINDOW as f32;
    let weights: Vec<_> = (0..WINDOW).map(weight).collect();
    let bin_at = |height: usize| {
        let hertz = TOP_HERTZ * (height as f32 / HEIGHT as f32).powi(2);
        ((hertz / *rate as f32 * WINDOW as f32).round() as usize).min(WINDOW / 2)
    };
    let mut shades = vec![0; WIDTH * HEIGHT];
    for column in 0..WIDTH {
        let middle = column * samples.len() / WIDTH;
        for (index, (value, weight)) in input.iter_mut().zip(&weights).enumerate() {
            let sample = (middle + index).checked_sub(WINDOW / 2).and_then(|at| samples.get(at));
            *value = f64::from(weight * sample.unwrap_or(&0.0));
        }
        transform.process(&mut input, &mut bins).map_err(Error::new)?;
        for height in 0..HEIGHT {
            let (low, high) = (bin_at(height), bin_at(height + 1));
            let powers = bins[low..high.max(low + 1)].iter().map(|bin| bin.norm_sqr() as f32);
            let level = 10.0 * powers.fold(0.0, f32::max).log10();
            shades[(HEIGHT - 1 - height) * WIDTH + column] =
                (255.0 * (level - DARKEST) / (LIGHTEST - DARKEST)) as u8;
        }
    }
    Ok(shades)
}

#[test]
fn a_sine_is_drawn_at_its_time_frequency_and_level() {
    // -40 dBFS at 4 kHz, for the first of two seconds.
    let sine = (0..48_000).map(|index| 0.01 * (TAU * (index % 12) as f32 / 12.0).sin());
    let samples = sine.chain(std::iter::repeat_n(0.0, 48_000)).collect();
    let shades = shades(&Recording { samples, rate: 48_000 }).unwrap();
    let column = |column| (0..HEIGHT).map(|row| (shades[row * WIDTH + column], row)).max().unwrap();
    let (shade, row) = column(WIDTH / 4);
    assert!(shade.abs_diff(191) < 5 && row.abs_diff(HEIGHT / 2) <= 1, "{shade} in row {row}");
    assert_eq!(column(3 * WIDTH / 4).0, 0);
}
