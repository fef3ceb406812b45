//! Says why a grid cannot be built, and which pitches or stiffnesses it could have.

use std::f64::consts::PI;

use super::design::{FEWEST_NODES, GridDesign};
use super::scheme::{Grid, STABILITY_MARGIN};
use crate::Error;
use crate::instrument::limits::MOST_NODES;
use crate::instrument::pitch::{hertz, key_of, note_name};
use crate::physics::units::{RATE, eigenvalue};

/// With the ring of still nodes round it.
fn total(counts: &[usize]) -> f64 {
    counts.iter().map(|&count| count as f64 + 2.0).product()
}

pub(super) fn is_too_large(counts: &[usize]) -> bool {
    total(counts) > MOST_NODES as f64
}

impl Grid {
    pub(super) fn too_large(design: &GridDesign<'_>, counts: &[usize]) -> Error {
        let remedy = match (design.nodes.is_empty(), design.frequency) {
            (true, Some(_)) => {
                let coarsest = Self::uncut(design, &vec![FEWEST_NODES; counts.len()]);
                format!("{}, or lower if you state its `nodes`", coarsest.possible_pitches(design))
            }
            (true, None) => "raise its stiffness, or state its `nodes`".to_owned(),
            (false, _) => "give it fewer `nodes`".to_owned(),
        };
        Error::new(format!(
            "it is too large: its grid would have {:.0} nodes, and the limit is {MOST_NODES}; {remedy}",
            total(counts)
        ))
    }

    /// For a grid that is past the stability limit, and is as coarse as its design allows.
    pub(super) fn too_stiff(&self, design: &GridDesign<'_>) -> Error {
        let possible = match design.frequency {
            Some(_) => self.possible_pitches(design),
            None => {
                let most = design.restoring.stiffness * self.spare_stiffness().sqrt();
                let digits = 10f64.powf(most.log10().floor() - 2.0);
                let most = ((most / digits).floor() * digits) as f32;
                format!("its stiffness can be {most} at most")
            }
        };
        let remedy = if design.nodes.is_empty() { "" } else { ", or more with fewer `nodes`" };
        Error::new(format!("it is too stiff or too high for its grid; {possible}{remedy}"))
    }

    /// What its elastic forces could be multiplied by before it passed the stability limit.
    fn spare_stiffness(&self) -> f64 {
        let ground = self.designed.ground;
        f64::from(
            (0.9999 * 4.0 * STABILITY_MARGIN - ground) / (self.max_eigenvalue([1.0; 2]) - ground),
        )
    }

    /// The keys between the lowest whose grid is not too large and the highest that this one holds.
    fn possible_pitches(&self, design: &GridDesign<'_>) -> String {
        let (ground, lowest_mode) =
            (f64::from(self.designed.ground), eigenvalue(self.frequency.map_or(0.0, f64::from)));
        let highest = ground + (lowest_mode - ground) * self.spare_stiffness();
        let highest = key_of((highest.min(4.0).sqrt() / 2.0).asin() * RATE / PI).floor().min(127.0);
        let fits = |key: &i32| {
            let retuned = GridDesign { frequency: Some(hertz((*key).into())), ..design.clone() };
            !is_too_large(&Self::estimate(&retuned).0)
        };
        match (0..=highest as i32).find(fits) {
            Some(low) => {
                format!("it can be tuned from {} to {}", note_name(low), note_name(highest as i32))
            }
            None => "no pitch is low enough".to_owned(),
        }
    }
}
