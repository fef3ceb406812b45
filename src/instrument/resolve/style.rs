//! The player, the wheel, the resonances and the room, with all their values. `keys/style.rs` says what
//! each means.

use crate::Error;
use crate::instrument::keys::{player, resonances, room, wheel};
use crate::instrument::keywords::RoomKind;
use crate::instrument::schema::{self, Part};

/// How the simulated player treats an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style {
    /// Semitones to either side, and Hz.
    pub(crate) vibrato: f32,
    pub(crate) vibrato_rate: f32,
    /// Semitones, RMS.
    pub(crate) drift: f32,
    /// dB.
    pub(crate) swell: f32,
    pub(crate) variation: f32,
    /// Seconds.
    pub(crate) bow_length: f32,
    pub(crate) shifts: f32,
    pub(crate) tap: f32,
    pub(crate) evenness: f32,
    pub(crate) key_levels: KeyLevels,
}

impl Style {
    pub(super) fn new(given: &schema::Style) -> Self {
        Self {
            vibrato: player::VIBRATO.number(given.vibrato) as f32 / 100.0,
            vibrato_rate: player::VIBRATO_RATE.number(given.vibrato_rate) as f32,
            drift: player::DRIFT.number(given.drift) as f32 / 100.0,
            swell: player::SWELL.number(given.swell) as f32,
            variation: player::VARIATION.number(given.variation) as f32,
            bow_length: player::BOW_LENGTH.number(given.bow_length) as f32,
            shifts: player::SHIFTS.number(given.shifts) as f32,
            tap: player::TAP.number(given.tap) as f32,
            evenness: player::EVENNESS.number(given.evenness) as f32,
            key_levels: KeyLevels::new(&given.key_levels),
        }
    }
}

/// Tenths of a dB for each key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KeyLevels([i8; 128]);

impl KeyLevels {
    fn new(rows: &[[f64; 2]]) -> Self {
        let mut tenths = [0; 128];
        for [key, level] in rows {
            tenths[key.round() as usize] = (10.0 * level).round() as i8;
        }
        Self(tenths)
    }

    /// dB for the key that is nearest to a fractional one.
    pub(crate) fn at(&self, key: f32) -> f32 {
        0.1 * f32::from(self.0[((key + 0.5) as usize).min(127)])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wheel {
    /// Turns a second.
    pub(crate) speed: f32,
    pub(crate) runout: f32,
    pub(crate) patches: f32,
    pub(crate) crank: f32,
    pub(crate) coups: f32,
}

impl Wheel {
    pub(super) fn new(given: &schema::Wheel) -> Self {
        Self {
            speed: wheel::SPEED.number(given.speed) as f32,
            runout: wheel::RUNOUT.number(given.runout) as f32,
            patches: wheel::PATCHES.number(given.patches) as f32,
            crank: wheel::CRANK.number(given.crank) as f32,
            coups: wheel::COUPS.number(given.coups) as f32,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resonances {
    /// The element whose level and mappings they follow.
    pub(crate) element: usize,
    /// Hz, dB and Q.
    pub(crate) modes: Vec<[f64; 3]>,
    /// Hz and dB, from the lowest. There is one at least.
    pub(crate) tone: Vec<[f64; 2]>,
    /// Hz.
    pub(crate) spacing: f64,
    pub(crate) q: f64,
    pub(crate) width: f64,
    /// dB.
    pub(crate) direct: f64,
    /// dB a second.
    pub(crate) absorption: f64,
    pub(crate) seed: u32,
}

impl Resonances {
    /// A body that is even up to its bridge's resonance, and falls away above.
    const PLAIN_TONE: [[f64; 2]; 2] = [[2500.0, 0.0], [12_000.0, -20.0]];

    /// Those of the one entry that has any. `first_element` gives an entry's first element.
    pub(super) fn find(
        parts: &[Part],
        first_element: impl Fn(usize) -> usize,
    ) -> Result<Option<Self>, Error> {
        let mut all = parts
            .iter()
            .enumerate()
            .filter_map(|(entry, part)| Some((entry, part.resonances.as_ref()?)));
        let Some((entry, given)) = all.next() else { return Ok(None) };
        if let Some((other, _)) = all.next() {
            let cause =
                format!("`{}` has them already, and only one element may", parts[entry].name);
            return Err(Error::new(cause)
                .at("`resonances`")
                .at(format!("element `{}`", parts[other].name)));
        }
        let mut tone =
            if given.tone.is_empty() { Self::PLAIN_TONE.to_vec() } else { given.tone.clone() };
        tone.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Some(Self {
            element: first_element(entry),
            modes: given.modes.clone(),
            tone,
            spacing: resonances::SPACING.number(given.spacing),
            q: resonances::Q.number(given.q),
            width: resonances::WIDTH.number(given.width),
            absorption: resonances::ABSORPTION.number(given.absorption),
            direct: resonances::DIRECT.number(given.direct),
            seed: resonances::SEED.number(given.seed.map(f64::from)) as u32,
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Room {
    pub(crate) kind: RoomKind,
    /// dB.
    pub(crate) level: f32,
}

impl Room {
    pub(super) fn new(given: &schema::Room) -> Self {
        Self { kind: room::KIND.word(given.kind), level: room::LEVEL.number(given.level) as f32 }
    }
}
