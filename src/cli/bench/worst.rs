//! The worst moments: the dearest second of a tail, and the dearest blocks.
//!
//! A worst case would only measure the machine's interruptions. But the engine repeats itself
//! exactly, so a sequence is played several times and each piece of it keeps its least time.

use serde::Serialize;

use super::plan::{Effort, Subject};
use super::playing::{Playing, press, set_up};
use super::trial::{BEAT, Host, Trial, check, interleave, is_sound, sidechain};
use crate::runtime::Stopwatch;
use crate::{Engine, Error, Event, Instrument, Model};

const BLOCK: usize = 128;
const BLOCK_RATE: f32 = 48_000.0;
/// Blocks between changes of instrument (half a second), and between chords.
const BLOCKS_PER_INSTRUMENT: usize = 192;
const BETWEEN_CHORDS: usize = 48;
const CHORD: usize = 10;

#[derive(Serialize)]
pub(super) struct Tail {
    /// The dearest second's cost, as a share of the cost of playing at the same moment.
    pub(super) worst_tail_second: f64,
    /// `None` for an instrument that sounds unplayed.
    pub(super) asleep: Option<f64>,
}

/// Times of 128-sample blocks at 48 kHz, as shares of a block's duration.
#[derive(Serialize)]
pub(super) struct Blocks {
    pub(super) count: usize,
    pub(super) median: f64,
    pub(super) percentile_99_9: f64,
    pub(super) longest: f64,
}

/// A struck instrument costs nearly as much ringing as played, and the machine's speed drifts by far
/// more than the difference. So the tail takes turns with a copy that is still being played. Only
/// seconds that seem to cost more are played again.
pub(super) fn tail(instrument: &Instrument, effort: Effort) -> Result<Tail, Error> {
    let mut played = Trial::hardest(instrument, Host::USUAL)?;
    let in_a_second = played.span_seconds().recip().ceil() as usize;
    let mut play = |shares: &mut [f64]| -> Result<Trial, Error> {
        let mut trial = Trial::hardest(instrument, Host::USUAL)?;
        interleave(&mut [&mut played, &mut trial], 1)?;
        trial.stop();
        for share in shares {
            let (mut tail, mut playing) = (0.0, 0.0);
            for _ in 0..in_a_second {
                playing += if trial.engine.is_silent() { played.cost } else { played.span() };
                tail += trial.span();
            }
            *share = share.min(tail / playing);
        }
        check(&trial.engine, true).map(|()| trial)
    };
    let mut shares = vec![f64::INFINITY; effort.tail_seconds];
    let mut trial = play(&mut shares)?;
    for _ in 1..effort.passes {
        let Some(last) = shares.iter().rposition(|&share| share > 1.0) else { break };
        play(&mut shares[..=last])?;
    }

    if !trial.engine.is_silent() {
        trial.engine.reset();
    }
    let asleep = (0..=effort.rounds).map(|_| trial.span()).fold(f64::INFINITY, f64::min);
    Ok(Tail {
        worst_tail_second: shares.into_iter().fold(0.0, f64::max),
        asleep: trial.engine.is_silent().then_some(asleep),
    })
}

/// Changes from each instrument to the next, under the hardest playing with chords on top.
pub(super) fn blocks(subjects: &[&Subject], effort: Effort) -> Result<Blocks, Error> {
    let stays =
        effort.fewest_blocks.div_ceil(BLOCKS_PER_INSTRUMENT).next_multiple_of(subjects.len());
    let mut shares = vec![f64::INFINITY; stays * BLOCKS_PER_INSTRUMENT];
    for _ in 0..effort.passes {
        let mut engine = Engine::new(BLOCK_RATE)?;
        for (subject, shares) in
            subjects.iter().cycle().zip(shares.chunks_mut(BLOCKS_PER_INSTRUMENT))
        {
            time_blocks(&mut engine, &subject.instrument, shares)
                .map_err(|e| e.in_file(&subject.name))?;
        }
    }
    shares.sort_by(f64::total_cmp);
    let rank = |share: f64| shares[(share * shares.len() as f64).ceil() as usize - 1];
    Ok(Blocks {
        count: shares.len(),
        median: rank(0.5),
        percentile_99_9: rank(0.999),
        longest: rank(1.0),
    })
}

/// Lowers each of `shares` to what its block took, if that is less.
fn time_blocks(
    engine: &mut Engine,
    instrument: &Instrument,
    shares: &mut [f64],
) -> Result<(), Error> {
    // Models are built and dropped off the audio thread, so neither is timed.
    drop(engine.take_retired());
    let (mut model, mut playing) = (Some(Model::new(instrument)?), Playing::hardest(instrument));
    let (input, keys) = (sidechain(instrument, BLOCK), instrument.keys());
    let chord = |number: usize| keys.clone().cycle().skip(number).step_by(5).take(CHORD);
    let (mut left, mut right, mut made_sound) = ([0.0; BLOCK], [0.0; BLOCK], false);
    for (block, share) in shares.iter_mut().enumerate() {
        let start = Stopwatch::now();
        if let Some(model) = model.take() {
            set_up(engine, instrument);
            engine.load(model);
            engine.send(Event::ReleaseAll);
        }
        if block.is_multiple_of(BEAT / BLOCK) {
            playing.beat(engine);
        }
        let number = block / BETWEEN_CHORDS;
        match block % BETWEEN_CHORDS {
            0 if number > 0 => {
                chord(number - 1).for_each(|key| engine.send(Event::NoteOff { channel: 0, key }))
            }
            1 => chord(number).for_each(|key| press(engine, key)),
            _ => {}
        }
        engine.render_with_input(&input, &mut left, &mut right);
        *share = share.min(start.elapsed().as_secs_f64() * f64::from(BLOCK_RATE) / BLOCK as f64);
        // Earlier, it could be the last instrument that is heard.
        made_sound |= number > 0 && (is_sound(&left) || is_sound(&right));
    }
    check(engine, made_sound)
}
