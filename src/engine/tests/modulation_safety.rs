//! No modulation of stiffness pumps an instrument up or keeps it going.

use super::take::Take;
use super::{check, each_factory, middle_key, sampled};
use crate::instrument::modulators::LfoShape;
use crate::instrument::{Design, Kind};
use crate::{Instrument, Param};

fn has_body(_: &str, instrument: &Instrument) -> bool {
    let mut elements = instrument.spec().elements.iter();
    elements.any(|element| element.kind == Kind::Plate && !element.play.is_melodic())
}

fn phrase(instrument: &Instrument) -> Take {
    let keys = [*instrument.keys().start(), middle_key(instrument), *instrument.keys().end()];
    let take = Take::new(instrument).set(Param::Output, -50.0);
    (0..3).fold(take, |take, beat| take.note(0.5 * beat as f64, 0.45, keys[beat], 127))
}

#[test]
fn no_shape_or_speed_of_a_whole_sweep_of_stiffness_pumps_the_sound_up() {
    each_factory(has_body, |instrument, faults| {
        let still = |travel| {
            let stiffness = Param::PlateStiffness.at_travel(travel);
            phrase(instrument).set(Param::PlateStiffness, stiffness).render(1.6).peak()
        };
        let loudest = [0.0, 0.25, 0.5, 0.75, 0.87, 1.0].map(still).into_iter().fold(0.0, f32::max);
        // The last is the shortest locked cycle at the fastest tempo, which is 133 Hz.
        let speeds = ["rate = 30", "rate = 2", "rate = 9", "beats = 0.125"];
        let shapes =
            [LfoShape::Square].iter().chain(&LfoShape::ALL[..4]).chain(&[LfoShape::Random]);
        for (shape, speed) in sampled(shapes.flat_map(|it| speeds.map(|speed| (it, speed))), 0) {
            let sweep: Design = toml::from_str(&format!(
                "lfo_1 = {{ shape = '{}', {speed} }}
                modulation = [{{ source = 'lfo_1', parameter = 'plate_stiffness', depth = -1 }}]",
                shape.word()
            ))
            .unwrap();
            let Design { lfo_1, modulations, .. } = sweep;
            let design = Design { lfo_1, modulations, ..instrument.design().clone() };
            let take = phrase(&Instrument::from_design(design).unwrap());
            let audio = take.set(Param::PlateStiffness, 50.0).transport(0.0, 1e3, None).render(5.0);
            let excess = 20.0 * (audio.peak() / loudest).log10();
            check!(
                faults,
                excess < 6.0,
                "{shape:?}, {speed}: {excess:.1} dB above the loudest still"
            );
            let fall = audio.mono().span(0.0, 2.0).level() - audio.mono().span(4.5, 5.0).level();
            check!(faults, fall > 3.0, "{shape:?}, {speed}: it falls by only {fall:.0} dB");
        }
    });
}
