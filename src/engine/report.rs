//! What `bourdon check` says of a built instrument.

use std::fmt::Write;

use super::model::Model;
use crate::compile::highest_key;
use crate::instrument::Play;
use crate::instrument::pitch::{hertz, note_name};
use crate::instrument::resolve::{Element, loose_ends};
use crate::physics::{Body, RATE};

impl Model {
    /// The share of one core that it may take with everything ringing. It is a rough guide, from
    /// the cost of each part on one machine with AVX-512; `bourdon bench` measures the real figure.
    pub(crate) fn estimated_load(&self) -> f64 {
        let spec = self.instrument.spec();
        let is_bowed =
            |element: &&Element| element.exciter.is_bowed() && element.play != Play::None;
        let nanoseconds = self.own_bodies().map(Body::cost).sum::<f64>()
            + 10.0 * spec.elements.iter().filter(is_bowed).count() as f64
            + 2.0 * spec.connections.len() as f64
            + 5.0 * (spec.contacts.len() + spec.dampers.len() + spec.exciters.len()) as f64
            + 0.5 * spec.pickups.len() as f64;
        (nanoseconds + 70.0) * 1e-9 * RATE
    }

    /// Its bodies, without the spares.
    fn own_bodies(&self) -> impl Iterator<Item = &Body> {
        self.network.bodies().iter().filter(|body| !body.is_spare)
    }

    /// The moving nodes of all its elements.
    pub(crate) fn nodes(&self) -> usize {
        self.own_bodies().map(Body::nodes).sum()
    }

    /// What does not sound as its file asks, in a sentence for each element.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let elements = self.instrument.spec().elements.iter().enumerate();
        let too_high = elements.filter_map(|(index, element)| {
            let highest = note_name(highest_key(self.instrument.spec(), index)?.into());
            let name = &element.name;
            Some(format!("element `{name}` sounds flat: it can be tuned from C-1 to {highest}"))
        });
        too_high.collect()
    }

    /// A table of its elements' grids and pitches, and its estimated cost.
    pub(crate) fn report(&self) -> String {
        let (instrument, spec) = (&self.instrument, self.instrument.spec());
        let (low, high) = instrument.keys().into_inner();
        let mut text = format!(
            "{}, keys {} to {}\n\n",
            instrument.title(),
            note_name(low.into()),
            note_name(high.into())
        );
        let width =
            spec.elements.iter().map(|element| element.name.chars().count()).fold(7, usize::max);
        let mut row = |cells: [&str; 5]| {
            let [name, kind, group, nodes, pitch] = cells;
            let line = format!("{name:width$}  {kind:8}  {group:11}  {nodes:>9}  {pitch}");
            _ = writeln!(text, "{}", line.trim_end());
        };
        row(["element", "kind", "group", "nodes", "pitch"]);
        for (index, element) in spec.elements.iter().enumerate() {
            let nodes = self.network.body(self.player.bodies_of(index)[0]).describe();
            let pitch = element.key.map(|key| {
                format!(
                    "{:3} {:7.2} Hz",
                    note_name(key.round() as i32),
                    hertz(key + element.detune)
                )
            });
            row([
                &element.name,
                element.kind.word(),
                element.group.word(),
                &nodes,
                &pitch.unwrap_or_default(),
            ]);
        }
        let nodes = self.nodes();
        _ = writeln!(
            text,
            "\n{nodes} nodes, {} connections, {} contacts, {} pickups\nEstimated cost: {:.1}% of one core",
            spec.connections.len(),
            spec.contacts.len(),
            spec.pickups.len(),
            100.0 * self.estimated_load(),
        );
        self.warnings().iter().for_each(|warning| _ = writeln!(text, "Warning: {warning}"));
        for end in loose_ends(spec) {
            _ = writeln!(text, "Warning: element `{}`: {end}", spec.banks[end.entry].name);
        }
        text
    }
}
