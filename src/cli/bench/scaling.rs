//! How the cost grows with the number of strings.

use serde::Serialize;

use super::plan::Effort;
use super::trial::{Host, Trial, interleave};
use crate::{Error, Instrument};

/// Banks of 24 strings: a small instrument, ten times that, and nearly the most there can be.
const BANKS: [usize; 3] = [1, 10, 40];

/// Plucked strings from A2 to G♯4, all ringing, each joined to one plate and heard.
#[derive(Serialize)]
pub(super) struct Scaling {
    pub(super) counts: [usize; 3],
    pub(super) costs: [f64; 3],
    /// The strings that half a core can play, from the line through the two nearest counts.
    pub(super) in_half_a_core: usize,
}

pub(super) fn measure(effort: Effort) -> Result<Scaling, Error> {
    let [few, many, most] = BANKS.map(instrument);
    let instruments = [few?, many?, most?];
    let counts = instruments.each_ref().map(|one| one.spec().connections.len());
    let [few, many, most] = instruments.map(|one| Trial::hardest(&one, Host::USUAL));
    let mut trials = [few?, many?, most?];
    interleave(&mut trials.each_mut(), effort.rounds)?;
    let costs = trials.map(|trial| trial.cost);
    Ok(Scaling { counts, costs, in_half_a_core: count_at(0.5, counts, costs) })
}

fn instrument(banks: usize) -> Result<Instrument, Error> {
    let bank = |number: usize| {
        format!(
            r#"
            [[element]]
            name = "bank{number}"
            scale = {{ from = "A2", to = "G#4", mode = "chromatic" }}
            level = -30
            [[connection]]
            from = {{ on = "bank{number}" }}
            to = {{ on = "body" }}
            "#
        )
    };
    let banks: String = (0..banks).map(bank).collect();
    let body = "[[element]]\nname = 'body'\nkind = 'plate'\nlevel = -30";
    Instrument::from_toml(&format!("format = 1\n{body}\n{banks}"))
}

fn count_at(cost: f64, counts: [usize; 3], costs: [f64; 3]) -> usize {
    let low = usize::from(costs[1] < cost);
    let slope = (counts[low + 1] - counts[low]) as f64 / (costs[low + 1] - costs[low]);
    (counts[low] as f64 + slope * (cost - costs[low])) as usize
}

#[cfg(test)]
mod tests {
    use super::count_at;

    #[test]
    fn the_count_comes_from_the_two_nearest_measurements() {
        let (counts, costs) = ([10, 100, 400], [0.125, 0.25, 1.0]);
        assert_eq!([0.1875, 0.5, 2.0].map(|cost| count_at(cost, counts, costs)), [55, 200, 800]);
    }
}
