//! A note that is sounding.

/// The number by which a host tells apart notes on one key.
pub(crate) type NoteId = i32;

/// A note that is held by its key or by a pedal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Note {
    /// Later notes have greater ids.
    pub(in crate::control) id: u64,
    pub(super) host_id: Option<NoteId>,
    pub(in crate::control) channel: u8,
    pub(crate) key: u8,
    /// Semitones that `transpose` and the channel's coarse tuning added as it began.
    pub(in crate::control) shift: f32,
    /// The pitch that its key had, once a message that is not for sounding notes has changed that.
    pub(in crate::control) kept_hertz: Option<f32>,
    pub(in crate::control) voicing: Voicing,
    /// Seconds over which it slides to its pitch, and the key that it slides from if one was named.
    pub(in crate::control) portamento: f32,
    pub(in crate::control) portamento_key: Option<u8>,
    pub(crate) is_down: bool,
    /// Whether the sostenuto pedal has caught it.
    pub(in crate::control) is_caught: bool,
    /// With `velocity_curve`.
    pub(super) velocity: f32,
    /// What a host or key pressure has done to this note alone.
    pub(super) pressure: f32,
    pub(super) bend: Option<f32>,
    pub(super) slide: Option<f32>,
    pub(super) vibrato: Option<f32>,
}

/// How a note stands to those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::control) enum Voicing {
    /// Chords sound, and a brief overlap is a slur.
    AsDesigned,
    /// It takes over from any other note, or from any other on its channel.
    Solo,
    SoloOnChannel,
    /// Chords sound, and every note is a new stroke.
    Detached,
}

impl Note {
    /// Whether it ends the sound of another note that is held.
    pub(in crate::control) fn replaces(&self, other: &Self) -> bool {
        let is_named = self.portamento_key == Some(other.key) && other.channel == self.channel;
        is_named || self.is_alone_among(other.channel)
    }

    /// Whether it leaves no other note of a channel sounding.
    pub(in crate::control) fn is_alone_among(&self, channel: u8) -> bool {
        self.voicing == Voicing::Solo
            || (self.voicing == Voicing::SoloOnChannel && channel == self.channel)
    }

    pub(in crate::control) fn without_portamento(&self) -> Self {
        Self { portamento: 0.0, ..self.resumed() }
    }

    /// As it is when it is sounded again, after a later note has ended.
    pub(in crate::control) fn resumed(&self) -> Self {
        Self { portamento_key: None, ..*self }
    }

    pub(in crate::control) fn is_on_key_of(&self, other: &Self) -> bool {
        (self.channel, self.key) == (other.channel, other.key)
    }
}
