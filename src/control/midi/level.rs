//! A controller that can silence the instrument: breath, expression or volume.
//!
//! Many hosts send these as zero when they stop or reset, and the next note must still sound. So a zero
//! counts only where it ends a fade or comes during a note; any other is passed over.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Level {
    #[default]
    AtRest,
    /// It has been given one value, as at the top of a song.
    Set(u8),
    /// It has moved from one value to another.
    InUse(u8),
    /// It was in use when the transport stopped, and has not moved since.
    Stopped(u8),
}

impl Level {
    pub(super) fn receive(&mut self, value: u8, has_note: bool) {
        *self = match (*self, value) {
            (Self::InUse(_), _) => Self::InUse(value),
            (Self::Set(_) | Self::Stopped(_), 0) if has_note => Self::InUse(0),
            (Self::Set(_), 0) => *self,
            (_, 0) => Self::AtRest,
            (Self::AtRest, _) => Self::Set(value),
            (Self::Set(old), _) if old == value => *self,
            _ => Self::InUse(value),
        };
    }

    /// The transport has stopped.
    pub(super) fn stop(&mut self) {
        *self = match *self {
            Self::InUse(0) => Self::AtRest,
            Self::InUse(value) => Self::Stopped(value),
            other => other,
        };
    }

    /// From 0 to 1, unless it is at rest.
    pub(super) fn value(self) -> Option<f32> {
        match self {
            Self::AtRest => None,
            Self::Set(value) | Self::InUse(value) | Self::Stopped(value) => {
                Some(f32::from(value) / 127.0)
            }
        }
    }

    /// As `value`, once it has been seen to move.
    pub(super) fn moving_value(self) -> Option<f32> {
        self.value().filter(|_| !matches!(self, Self::Set(_)))
    }
}
