//! The song's tempo and position.

/// Beats by which a host's position may differ from the clock's before the clock moves to it. Hosts
/// round their positions, and following that would let the size of a block change the sound.
const TOLERANCE: f64 = 0.004;
/// Beats a minute.
const TEMPOS: [f64; 2] = [1.0, 1000.0];

/// What a song is doing, for the LFOs that are locked to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    /// Quarter notes a minute.
    pub tempo: f64,
    /// Quarter notes since the song's start, while it plays. With `None` the LFOs go on from where
    /// they are.
    pub beat: Option<f64>,
}

/// Times are in seconds since the engine was reset.
#[derive(Clone, Copy, Debug)]
pub(super) struct SongClock {
    pub tempo: f64,
    /// When the tempo last changed or the position leapt, and the beat at that time.
    since: f64,
    beat: f64,
    is_playing: bool,
}

impl SongClock {
    pub fn new(tempo: f64) -> Self {
        Self { tempo, since: 0.0, beat: 0.0, is_playing: false }
    }

    pub fn beat_at(&self, time: f64) -> f64 {
        self.beat + (time - self.since) * self.tempo / 60.0
    }

    /// Returns whether the song has just started to play.
    pub fn follow(&mut self, time: f64, Transport { tempo, beat }: Transport) -> bool {
        let tempo = if tempo > 0.0 { tempo.clamp(TEMPOS[0], TEMPOS[1]) } else { self.tempo };
        let (own, beat) = (self.beat_at(time), beat.filter(|beat| beat.is_finite()));
        let starts = !std::mem::replace(&mut self.is_playing, beat.is_some()) && self.is_playing;
        let leap = beat.filter(|beat| starts || (beat - own).abs() > TOLERANCE);
        if leap.is_some() || tempo != self.tempo {
            (self.tempo, self.since, self.beat) = (tempo, time, leap.unwrap_or(own));
        }
        starts
    }
}
