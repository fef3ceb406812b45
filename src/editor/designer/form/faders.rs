//! The inspector's rows for numbers: a fader for one value, or several for one that varies along a bank.

use super::{Field, Form};
use crate::editor::designer::fader_scale::FaderScale;
use crate::editor::widgets::{Dial, Turn};
use crate::instrument::keys::KeySpec;
use crate::instrument::schema::List;

/// A value that may vary along a bank, and what it is when the design does not say.
pub(in crate::editor::designer) type Graded<'a> =
    (Field<'a>, FaderScale, &'a mut List<f64>, &'a [f64]);

impl Form<'_> {
    /// A fader. Returns the new value if there is one, which is `None` for a reset.
    pub(in crate::editor::designer) fn fader(
        &mut self,
        field: Field,
        scale: FaderScale,
        value: f64,
        default: f64,
    ) -> Option<Option<f64>> {
        let turns = self.row(field, |ui, name, colour| {
            let (text, [travel, home]) =
                (scale.text(value), [value, default].map(|v| scale.travel(v)));
            let Field(label, _, help) = field;
            Dial { name, label, help, text, travel, home, colour, ..Dial::default() }
                .fader(ui, None)
        });
        let changes = turns.into_iter().filter_map(|turn| match turn {
            Turn::Begin | Turn::End => None,
            Turn::Move(travel) => {
                (*self.is_sliding, *self.input_error) = (true, None);
                Some(Some(scale.value(travel)))
            }
            Turn::Reset => Some(None),
            Turn::Typed(typed) => {
                self.accept_typed(field, typed.clone(), scale.read(&typed)).map(Some)
            }
        });
        changes.fold(None, |_, change| Some(change))
    }

    /// A fader for a key that a reset leaves out.
    pub(in crate::editor::designer) fn optional(
        &mut self,
        key: &KeySpec,
        value: &mut Option<f64>,
        default: f64,
    ) {
        *value =
            self.fader(key.into(), key.into(), value.unwrap_or(default), default).unwrap_or(*value);
    }

    /// A fader for a key that shows only if it is given, and that a reset does not take away.
    pub(in crate::editor::designer) fn if_given(&mut self, key: &KeySpec, value: &mut Option<f64>) {
        *value = value.map(|given| self.number(key.into(), key.into(), given, key.start));
    }

    pub(in crate::editor::designer) fn number(
        &mut self,
        field: Field,
        scale: FaderScale,
        value: f64,
        default: f64,
    ) -> f64 {
        self.fader(field, scale, value, default).map_or(value, |new| new.unwrap_or(default))
    }

    /// Faders for values that may change from a bank's first note to its last.
    pub(in crate::editor::designer) fn graded(&mut self, is_bank: bool, all: &mut [Graded]) {
        let steps = |(_, _, list, default): &Graded| {
            if list.is_empty() { default.len() } else { list.len() }
        };
        let is_graded = is_bank && all.iter().any(|graded| steps(graded) > 1);
        for (field, scale, list, default) in all.iter_mut() {
            let mut values = if list.is_empty() { default.to_vec() } else { list.to_vec() };
            values.resize(values.len().max(1 + usize::from(is_graded)), values[0]);
            for step in 0..values.len() {
                let title = self.section.0.clone();
                let own = match step {
                    0 => *field,
                    _ => {
                        self.section.0 = format!("{title}: {} {}", field.0, step + 1);
                        Field(
                            if step + 1 == values.len() { "    to" } else { "    via" },
                            "",
                            field.2,
                        )
                    }
                };
                match self.fader(own, *scale, values[step], default[step.min(default.len() - 1)]) {
                    Some(Some(value)) => {
                        values[step] = value;
                        list.0.clone_from(&values);
                    }
                    Some(None) => list.0.clear(),
                    None => {}
                }
                self.section.0 = title;
            }
        }
        let help = "Gives the bank's first and last notes values of their own.";
        if is_bank && self.switch("Vary from low to high", help, is_graded) != is_graded {
            for (field, _, list, default) in all.iter_mut() {
                let flat = middle(list, default, 1);
                self.flip(field.0, !is_graded, *list, |list| {
                    if is_graded {
                        *list = flat;
                    }
                });
            }
            if !is_graded && all.iter().all(|graded| steps(graded) == 1) {
                let (field, _, list, default) = &mut all[0];
                let ends = middle(list, default, 2);
                self.flip(field.0, true, *list, |list| *list = ends);
            }
        }
    }
}

/// A graded value as it is in the middle of its bank, `count` times over.
fn middle(list: &List<f64>, default: &[f64], count: usize) -> List<f64> {
    List(vec![list.along(0.5).or(List(default.to_vec()).along(0.5)).unwrap_or(0.0); count])
}
