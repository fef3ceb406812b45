//! The report as text. Its tables are Markdown, so that they can be pasted as they are.

use std::iter::once;

use super::budgets::OF_EACH_INSTRUMENT;
use super::report::{Entry, Report, Row};
use super::scaling::Scaling;
use crate::runtime::STOPWATCH_NAME;

pub(super) fn text(report: &Report) -> String {
    let Report { version, vector_level, effort, blocks, .. } = report;
    let mut paragraphs = vec![
        format!(
            "Bourdon {version} on {vector_level}: {STOPWATCH_NAME}, {} rounds, with a tail of {} s.",
            effort.rounds, effort.tail_seconds
        ),
        "Under the hardest playing, at 44.1 kHz:".into(),
        costs(&report.instruments),
        "Shares of the cost at 48 kHz, in %:".into(),
        stages(&report.instruments),
        "Each instrument's figure for the budgets below:".into(),
        figures(&report.instruments),
        budgets(&report.budgets),
        format!(
            "Of {} blocks of 128, the median took {:.1}% of its duration and the longest {:.1}%.",
            blocks.count,
            1e2 * blocks.median,
            1e2 * blocks.longest
        ),
    ];
    paragraphs.extend(report.strings.as_ref().map(strings));
    paragraphs.extend(report.morph.as_ref().map(|morph| {
        format!("The Morph driver read {:.0} of 500 frames a second.", morph.frames_per_second)
    }));
    paragraphs.join("\n\n")
}

fn costs(entries: &[Entry]) -> String {
    let headings = ["Nodes", "% of a core", "Scalar, %", "ns a node", "Floor, ns a node"];
    by_instrument(entries, headings, |Entry { nodes, costs, .. }| {
        [
            nodes.to_string(),
            number(1e2 * costs.playing),
            number(1e2 * costs.scalar),
            number(costs.nanoseconds_per_node),
            number(costs.floor_nanoseconds_per_node),
        ]
    })
}

fn stages(entries: &[Entry]) -> String {
    let headings = ["Strings", "Grids", "Connections", "Bows", "Pickups", "Control", "Rate"];
    by_instrument(entries, headings, |entry| {
        let of = &entry.costs.stages;
        [of.strings, of.grids, of.connections, of.bows, of.pickups, of.control, of.rate_conversion]
            .map(|share| ((1e2 * share).round() as i32).to_string())
    })
}

fn figures(entries: &[Entry]) -> String {
    by_instrument(entries, OF_EACH_INSTRUMENT.map(|budget| budget.column), |entry| {
        OF_EACH_INSTRUMENT.map(|budget| (budget.figure)(entry).map_or("-".into(), number))
    })
}

fn budgets(rows: &[Row]) -> String {
    let row = |Row { case, worst, at_most, unit, instrument, met }: &Row| {
        vec![
            case.to_string(),
            format!("{at_most} {unit}"),
            format!("{} {unit}", number(*worst)),
            instrument.clone().unwrap_or_default(),
            if *met { "yes" } else { "NO" }.into(),
        ]
    };
    table(&["Budget", "At most", "Worst", "With", "Met"], rows.iter().map(row))
}

fn strings(Scaling { counts, costs, in_half_a_core }: &Scaling) -> String {
    let [few, many, most] = counts;
    let [a, b, c] = costs.map(|cost| number(1e2 * cost));
    let how = if in_half_a_core > most { "by extrapolation" } else { "by interpolation" };
    format!(
        "{few}, {many} and {most} strings on a plate take {a}%, {b}% and {c}% of a core.\n\
         About {in_half_a_core} fit in half a core, {how}."
    )
}

fn number(value: f64) -> String {
    let decimals = [1.0, 10.0, 100.0].iter().filter(|&&bound| value.abs() < bound).count();
    format!("{value:.decimals$}")
}

fn by_instrument<const N: usize>(
    entries: &[Entry],
    headings: [&str; N],
    cells: impl Fn(&Entry) -> [String; N],
) -> String {
    let row = |entry: &Entry| once(entry.name.clone()).chain(cells(entry)).collect();
    table(&[&["Instrument"], &headings[..]].concat(), entries.iter().map(row))
}

/// The first column is set to the left, and the others to the right.
fn table(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows: Vec<Vec<_>> =
        once(headings.iter().map(ToString::to_string).collect()).chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..headings.len()).map(width).collect();
    let rule = |(column, width): (usize, &usize)| {
        "-".repeat(width - 1) + if column == 0 { "-" } else { ":" }
    };
    rows.insert(1, widths.iter().enumerate().map(rule).collect());
    let cell = |(column, (text, &width)): (usize, (&String, &usize))| match column {
        0 => format!("| {text:<width$} |"),
        _ => format!(" {text:>width$} |"),
    };
    let line = |row: &Vec<String>| row.iter().zip(&widths).enumerate().map(cell).collect();
    rows.iter().map(line).collect::<Vec<String>>().join("\n")
}
