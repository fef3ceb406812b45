//! The parameters that each group of elements answers to.

use super::keywords::Group;
use super::param::Param;

impl Group {
    pub(crate) fn level(self) -> Param {
        Param::LevelBowed.plus(self as usize)
    }

    /// The parameter that scales the connections that leave this group.
    pub(crate) fn mass_ratio(self) -> Option<Param> {
        match self {
            Self::Bowed | Self::Drone => Some(Param::MassRatioBowed),
            Self::Plucked => Some(Param::MassRatioPlucked),
            Self::Hammered => Some(Param::MassRatioHammered),
            Self::Sympathetic => Some(Param::MassRatioSympathetic),
            Self::Plate => None,
        }
    }
}
