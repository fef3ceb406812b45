//! The memory of an instance with its window closed, and its time from creation to first sound.

use serde::Serialize;

use super::plan::Subject;
use super::playing::{Playing, set_up};
use super::trial::{BEAT, check, is_sound, sidechain};
use crate::runtime::Stopwatch;
use crate::runtime::{HostParams, WindowIo};
use crate::{Engine, Error, Instrument, Settings};

/// Memory comes in pages, and from an allocator's spare room, so one instance would say little.
const COPIES: usize = 3;
/// Two seconds' worth.
const MOST_BEATS: usize = 188;

#[derive(Serialize)]
pub(super) struct Footprint {
    /// Growth of the process's resident memory. `None` where the system does not tell.
    pub(super) instance_bytes: Option<usize>,
    pub(super) first_sound_seconds: f64,
}

pub(super) fn measure(subjects: &[Subject]) -> Result<Vec<Footprint>, Error> {
    let resident = || memory_stats::memory_stats().map(|memory| memory.physical_mem);
    // All stay alive to the end, so that none lives in memory that another has freed.
    let mut alive = Vec::with_capacity(COPIES * subjects.len());
    let footprint = |subject: &Subject| {
        let (text, before) = (subject.instrument.to_toml(), resident());
        let mut first_sound_seconds = f64::INFINITY;
        for _ in 0..COPIES {
            let start = Stopwatch::now();
            alive.push(sounding(&text).map_err(|error| error.in_file(&subject.name))?);
            first_sound_seconds = first_sound_seconds.min(start.elapsed().as_secs_f64());
        }
        let growth = resident().zip(before).map(|(after, before)| after.saturating_sub(before));
        Ok(Footprint { instance_bytes: growth.map(|bytes| bytes / COPIES), first_sound_seconds })
    };
    subjects.iter().map(footprint).collect()
}

/// What the plugin holds, but for its host's wrapper, played until it sounds.
fn sounding(text: &str) -> Result<impl Sized + use<>, Error> {
    let (params, mut receiver) = HostParams::new(&Settings::default());
    let window_link = WindowIo::new(&params.shared);
    let (instrument, mut engine) = (Instrument::from_toml(text)?, Engine::new(48_000.0)?);
    params.shared.replace_instrument(instrument.clone())?;
    receiver.exchange_models(&mut engine);
    set_up(&mut engine, &instrument);
    let (mut playing, input) = (Playing::hardest(&instrument), sidechain(&instrument, BEAT));
    let (mut left, mut right) = ([0.0; BEAT], [0.0; BEAT]);
    let made_sound = (0..MOST_BEATS).any(|_| {
        playing.beat(&mut engine);
        engine.render_with_input(&input, &mut left, &mut right);
        is_sound(&left) || is_sound(&right)
    });
    check(&engine, made_sound)?;
    Ok((params, receiver, window_link, engine))
}
