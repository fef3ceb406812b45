//! What notes do to each bank, given the `articulation` parameter.

use super::keywords::{Action, Play};

/// How keys reach one bank.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keying {
    pub(crate) play: Play,
    pub(crate) action: Action,
    /// Whether it has keys of its own, as one side of a split.
    pub(crate) is_split: bool,
}

impl Keying {
    pub(crate) fn is_keyed(&self) -> bool {
        !matches!(self.play, Play::None | Play::Drone)
    }

    /// What notes do to this one of `all` the banks, or `None` if they pass it by. An articulation
    /// picks the banks made for it, or failing those makes the usual banks play that way.
    pub(crate) fn action_among(
        self,
        all: impl Iterator<Item = Self> + Clone,
        articulation: Option<Action>,
    ) -> Option<Action> {
        let is_like = |a: Action, b: Action| a == b || (a.is_bowed() && b.is_bowed());
        let mut keyed = all.filter(Self::is_keyed);
        let usual = keyed.clone().next().map_or(self.action, |first| first.action);
        let wanted = articulation.unwrap_or(usual);
        let is_made_for_it = keyed.any(|bank| is_like(bank.action, wanted));
        match self.play {
            Play::None => None,
            Play::Drone => {
                (is_like(wanted, usual) || is_like(wanted, self.action)).then_some(self.action)
            }
            _ if wanted == usual && self.is_split => Some(self.action),
            _ if is_made_for_it => is_like(self.action, wanted).then_some(self.action),
            _ => is_like(self.action, usual).then_some(wanted),
        }
    }
}
