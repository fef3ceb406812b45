//! Every vector level agrees with the scalar solver, and no block size changes a sample.

use super::measure::Signal;
use super::take::Take;
use super::{all, check, each_factory, has_bowed_strings, is_bowed, middle_key, parse};
use crate::Param;
use crate::instrument::pitch::hertz;
use crate::physics::simd::levels;
use crate::physics::{Network, RATE, Reference, TICK};

/// The next `seconds` of a network with no player: from the reference solver, and from its own.
fn continued(mut network: Network, seconds: f64) -> [Signal; 2] {
    let (steps, mut reference) = ((seconds * RATE) as usize, Reference::new(&network));
    let expected = (0..steps).map(|_| reference.step().iter().sum()).collect();
    let mut frames = vec![[0.0; 2]; steps];
    for tick in frames.chunks_mut(TICK) {
        network.run(&[], tick);
        network.tick();
    }
    let found = frames.iter().map(|[left, right]| f64::from(left + right)).collect();
    [expected, found].map(|samples| Signal { samples, rate: RATE })
}

/// For each level that this machine can run, the network as it stands `after` seconds into a take.
fn networks(take: &Take, after: f64) -> impl Iterator<Item = (&'static str, Network)> {
    levels().into_iter().map(move |(name, level)| {
        let mut take = take.clone();
        take.level = level;
        (name, take.steady_network(after))
    })
}

/// dB of the difference between each level and the reference solver, once the strikes are over.
fn disagreement(take: &Take, seconds: f64) -> Vec<(&'static str, f64)> {
    let error = |(name, network)| {
        let [expected, found] = continued(network, seconds);
        assert!(expected.level() > -130.0);
        (name, found.minus(&expected).level() - expected.level())
    };
    networks(take, 0.013).map(error).collect()
}

#[test]
fn linear_networks_agree_with_the_scalar_solver_over_seconds() {
    let instrument = parse(
        "element = [
            { name = 'strings', notes = ['A1', 'C#4', 'A6'], exciter = 'hammer' },
            { name = 'bar', kind = 'bar', note = 'E4', play = 'none' },
            { name = 'plate', kind = 'plate' },
            { name = 'wood', kind = 'plate', material = 'spruce', edges = 'free', deleted = [{ centre = [0.6, 0.5], radius = 0.1 }] },
            { name = 'block', kind = 'lattice', nodes = [3, 4, 2, 2], note = 400 },
            { name = 'skin', kind = 'membrane', nodes = [9, 11], note = 150 },
            { name = 'air', kind = 'mass', note = 110 },
        ]
        connection = [
            { from = { on = 'strings' }, to = { on = 'plate' } },
            { from = { on = 'strings.2', at = 0.1 }, to = { on = 'bar' } },
            { from = { on = 'plate', at = [0.3, 0.3] }, to = { on = 'wood' } },
            { from = { on = 'wood', at = [0.2, 0.3] }, to = { on = 'block' } },
            { from = { on = 'skin', at = [0.3, 0.3] }, to = { on = 'plate' } },
            { from = { on = 'strings', at = 0.08 }, to = { on = 'air' }, stiffness = 0.1 },
            { from = { on = 'air' }, to = { on = 'plate' } },
        ]",
    );
    for stiffness in [0.1, 36.0] {
        let take =
            Take::new(&instrument).set(Param::Output, -20.0).set(Param::PlateStiffness, stiffness);
        let take = [33, 61, 93].into_iter().fold(take, |take, key| take.note(0.0, 1.0, key, 100));
        for (level, error) in disagreement(&take, 4.0) {
            assert!(error < -60.0, "{level} is off by {error:.0} dB at a stiffness of {stiffness}");
        }
    }
}

/// Each width of row, and each short length of string, has a stencil of its own.
#[test]
fn every_size_of_body_agrees_with_the_scalar_solver() {
    let strings = (40..100).step_by(2).flat_map(|key| {
        [0.0, 1e-4].map(|stiff| format!("note = {:.1}, inharmonicity = {stiff}", hertz(key.into())))
    });
    let surfaces = [4, 14, 15, 30, 31, 47, 62, 63, 79, 94, 95].into_iter().flat_map(|columns| {
        let aspect = (f64::from(columns) / 6.0).min(10.0);
        let size = format!("nodes = [{columns}, 6], aspect = {aspect:.2}");
        [
            format!("kind = 'plate', stiffness = 2, {size}, edges = ['pinned', 'clamped', 'clamped', 'pinned']"),
            format!("kind = 'plate', stiffness = 2, {size}, material = 'spruce', locked = [{{ nodes = [[4, 6]] }}]"),
            format!("kind = 'membrane', note = 60.0, {size}, locked = [{{ nodes = [[4, 6]] }}]"),
        ]
    });
    let bars = [5, 15, 16, 17, 32].into_iter().flat_map(|nodes| {
        ["'free'", "'clamped'", "['clamped', 'free']"]
            .map(|ends| format!("kind = 'bar', stiffness = 8, nodes = [{nodes}], ends = {ends}"))
    });
    for body in strings.chain(surfaces).chain(bars) {
        let instrument =
            parse(&format!("element = [{{ name = 'it', exciter = 'hammer', {body} }}]"));
        let key = *instrument.keys().start();
        let take = Take::new(&instrument).set(Param::Output, -20.0).note(0.0, 1.0, key, 100);
        for (level, error) in disagreement(&take, 0.03) {
            assert!(error < -60.0, "{level} is off by {error:.0} dB with {body}");
        }
    }
}

#[test]
fn crowded_hairs_and_heavy_bows_on_surfaces_agree_with_the_scalar_solver() {
    for (body, key, seconds) in [
        ("note = 'A4', bow = { width = 0.01 }", 76, 0.004),
        ("kind = 'membrane', note = 'A2', nodes = [60, 60], bow = { pressure = 4 }", 60, 0.01),
    ] {
        let instrument = parse(&format!("element = [{{ name = 'it', exciter = 'bow', {body} }}]"));
        let take = Take::new(&instrument).set(Param::Output, -20.0).note(0.0, 1.0, key, 127);
        let errors = disagreement(&take, seconds);
        assert!(errors.iter().all(|&(_, error)| error < -50.0), "{errors:.0?} with {body}");
    }
}

#[test]
fn every_instrument_agrees_with_the_scalar_solver_over_a_short_run() {
    each_factory(all, |instrument, faults| {
        let take = Take::new(instrument).set(Param::Output, -20.0).set(Param::Rattle, 10.0);
        let take = take.note(0.0, 1.0, middle_key(instrument), 110);
        // Friction magnifies the least difference a thousandfold within a few periods, so a bowed
        // run is compared briefly, and then by the motion it settles into. A rattle does the same
        // within a few dozen bounces.
        for (level, error) in disagreement(&take, if is_bowed(instrument) { 0.004 } else { 0.02 }) {
            check!(faults, error < -50.0, "{level} is off by {error:.0} dB");
        }
        if has_bowed_strings("", instrument) {
            let take = take.clone().listen_to(super::bowing::holder(&take, 0.001));
            for (name, network) in networks(&take, 0.2) {
                let [expected, partials] = continued(network, 0.15).map(|signal| {
                    let spectrum = signal.spectrum();
                    [1.0, 2.0, 3.0]
                        .map(|n| spectrum.partial(n * hertz(middle_key(instrument).into())))
                });
                let is_alike = partials.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.5);
                check!(faults, is_alike, "{name} settles at {partials:.1?} dB, not {expected:.1?}");
            }
        }
    });
}

#[test]
fn every_block_size_gives_the_same_samples() {
    each_factory(all, |instrument, faults| {
        let key = middle_key(instrument);
        let mut take =
            Take::new(instrument).note(0.003, 0.1, key, 127).note(0.05, 0.1, key + 3, 60);
        take = take.automate(Param::PlateStiffness, 0.2, 0.0007, |time| 40.0 - 100.0 * time as f32);
        take = take
            .midi(0.08, &[0xe0, 0, 90])
            .set_at(0.1, Param::Output, 12.0)
            .midi(0.2, &[0xb0, 120, 0])
            .note(0.25, 1.0, key, 90);
        take.input = (0..16_000)
            .map(|frame| if frame > 11_000 { (0.06 * frame as f32).sin() } else { 0.0 })
            .collect();
        for rate in [44_100.0, 48_000.0] {
            take.rate = rate;
            let expected = take.render(0.3);
            for blocks in [&[1][..], &[7], &[64], &[4096], &[3, 500, 1, 64, 31, 1024, 2]] {
                let mut take = take.clone();
                take.blocks = blocks.to_vec();
                check!(
                    faults,
                    take.render(0.3) == expected,
                    "blocks of {blocks:?} differ at {rate} Hz"
                );
            }
        }
    });
}
