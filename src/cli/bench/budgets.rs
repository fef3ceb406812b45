//! The budgets, and whether the figures keep to them.

use super::report::{Entry, Morph, Report, Row, Window};

/// A budget that every instrument must keep.
pub(super) struct Budget {
    case: &'static str,
    /// The budget's heading in the table of instruments.
    pub(super) column: &'static str,
    at_most: f64,
    unit: &'static str,
    pub(super) figure: fn(&Entry) -> Option<f64>,
}

pub(super) const OF_EACH_INSTRUMENT: [Budget; 10] = [
    Budget {
        case: "Playing, against the scalar solver",
        column: "Of scalar",
        at_most: 0.25,
        unit: "x",
        figure: |entry| Some(entry.costs.playing / entry.costs.scalar),
    },
    Budget {
        case: "AVX2 forced, against the scalar solver",
        column: "AVX2",
        at_most: 0.5,
        unit: "x",
        figure: |entry| Some(entry.costs.avx2? / entry.costs.scalar),
    },
    Budget {
        case: "96 kHz, against 48 kHz",
        column: "96 kHz",
        at_most: 1.3,
        unit: "x",
        figure: |entry| Some(entry.costs.at_96_khz / entry.costs.at_48_khz),
    },
    Budget {
        case: "192 kHz, against 48 kHz",
        column: "192 kHz",
        at_most: 1.3,
        unit: "x",
        figure: |entry| Some(entry.costs.at_192_khz / entry.costs.at_48_khz),
    },
    Budget {
        case: "Blocks of 32, against blocks of 512",
        column: "By 32",
        at_most: 1.3,
        unit: "x",
        figure: |entry| Some(entry.costs.blocks_of_32 / entry.costs.playing),
    },
    Budget {
        case: "Plate stiffness set every sample, against still",
        column: "Automated",
        at_most: 1.3,
        unit: "x",
        figure: |entry| Some(entry.costs.automated / entry.costs.playing),
    },
    Budget {
        case: "Worst second of the tail, against playing",
        column: "Tail",
        at_most: 1.0,
        unit: "x",
        figure: |entry| Some(entry.tail.worst_tail_second),
    },
    Budget {
        case: "Silent and asleep, against playing",
        column: "Asleep",
        at_most: 0.05,
        unit: "x",
        figure: |entry| Some(entry.tail.asleep? / entry.costs.playing),
    },
    Budget {
        case: "Memory of an instance",
        column: "MB",
        at_most: 20.0,
        unit: "MB",
        figure: |entry| Some(entry.instance.instance_bytes? as f64 / 1e6),
    },
    Budget {
        case: "Creation to first sound",
        column: "Start, ms",
        at_most: 100.0,
        unit: "ms",
        figure: |entry| Some(1e3 * entry.instance.first_sound_seconds),
    },
];

/// A row for each budget that was measured.
pub(super) fn rows(report: &Report) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut add = |case, at_most, unit, figures| rows.extend(judge(case, at_most, unit, figures));
    for Budget { case, at_most, unit, figure, .. } in OF_EACH_INSTRUMENT {
        let entries = report.instruments.iter();
        let figures = entries.filter_map(|entry| Some((figure(entry)?, Some(&entry.name))));
        add(case, at_most, unit, figures.collect());
    }
    let block = vec![(report.blocks.percentile_99_9, None)];
    add("99.9th-percentile block of 128, against its duration", 0.25, "x", block);
    let growth = report.strings.iter().map(|strings| (strings.costs[1] / strings.costs[0], None));
    add("Ten times the strings", 12.0, "x", growth.collect());

    let windows = |figure: fn(&Window) -> f64| {
        report.windows.iter().map(|window| (figure(window), Some(&window.name))).collect()
    };
    add("Building a frame of the window", 2.0, "ms", windows(|one| 1e3 * one.frame_seconds));
    add("Added to the audio by an open window", 5.0, "%", windows(|one| 1e2 * one.audio_share));

    let morph = |seconds: fn(&Morph) -> f64| {
        report.morph.iter().map(|morph| (1e3 * seconds(morph), None)).collect()
    };
    add("Morph frame to the atomics, median", 1.0, "ms", morph(|one| one.median_seconds));
    add("Morph unplugged to bows lifted", 100.0, "ms", morph(|one| one.release_seconds));
    add("Morph plugged in to bowing", 2000.0, "ms", morph(|one| one.resume_seconds));
    rows
}

/// The row for one budget, from its figures and the instruments that gave them.
fn judge(
    case: &'static str,
    at_most: f64,
    unit: &'static str,
    figures: Vec<(f64, Option<&String>)>,
) -> Option<Row> {
    let (worst, name) = figures.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Row { case, worst, at_most, unit, instrument: name.cloned(), met: worst <= at_most })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_instrument_over_a_budget_fails_it_and_is_named() {
        let names = ["harp", "gong", "koto"].map(String::from);
        let verdict = |figures: &[f64]| {
            let named = figures.iter().copied().zip(names.iter().map(Some)).collect();
            judge("Memory", 20.0, "MB", named).map(|row| (row.instrument.unwrap(), row.met))
        };
        assert_eq!(verdict(&[3.0, 21.0, 19.0]), Some(("gong".into(), false)));
        assert_eq!(verdict(&[3.0, 4.0, 20.0]), Some(("koto".into(), true)));
        assert_eq!(verdict(&[]), None);
    }
}
