//! A row of the table of keys is all that the designer needs to edit a key of any type.

use egui::{Event, Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use toml::Table;

use crate::editor::designer::form::{Form, InputError};
use crate::editor::designer::rows;
use crate::editor::stash::Stash;
use crate::instrument::keys::check;
use crate::instrument::keys::sample::outer;

#[derive(Default)]
struct State {
    table: Table,
    stash: Stash,
    input_error: Option<InputError>,
}

struct Inspector(Harness<'static, State>);

impl Inspector {
    fn new() -> Self {
        let draw = |ui: &mut egui::Ui, State { table, stash, input_error }: &mut State| {
            let problem = check(outer::KEYS, table, None).err();
            let (problem, is_sliding, (owner, section)) =
                (problem.as_ref(), &mut false, Default::default());
            let form = &mut Form { ui, problem, input_error, is_sliding, stash, owner, section };
            rows::of(form, outer::KEYS, table, None);
        };
        let builder = Harness::builder().with_size(egui::vec2(300.0, 900.0));
        Self(builder.build_ui_state(draw, State::default()))
    }

    fn press(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.0.run_steps(4);
    }

    fn fill(&mut self, label: &str, text: &str) {
        self.press(label);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.to_owned()));
        self.0.key_press(Key::Enter);
        self.0.run_steps(4);
    }

    fn says(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn assert_is(&self, text: &str) {
        assert_eq!(self.0.state().table, text.parse().unwrap());
    }
}

#[test]
fn an_optional_table_is_switched_on_edited_and_switched_off_without_loss() {
    let mut inspector = Inspector::new();
    assert!(!inspector.says("Hall: Size"));
    inspector.press("Hall: Has a hall");
    inspector.assert_is("hall = {}");
    assert!(!inspector.says("Sheen"), "a string is offered a plate's key");

    inspector.fill("Hall: Size value", "20 m");
    inspector.fill("Hall: Seats value", "150");
    inspector.press("Hall: Open");
    inspector.press("Hall: Wall");
    inspector.press("Wall > Free");
    inspector.fill("Hall: Hum", "a1");
    inspector.fill("Hall: Echoes", "0.25, 0.5");
    (0..2).for_each(|_| inspector.press("Peaks: Add a row"));
    assert!(!inspector.says("Add a row"));
    inspector.fill("Peaks: Frequency value", "1000");
    inspector.press("Peaks: Row");
    inspector.press("Row > 1 · 440 Hz");
    inspector.press("Peaks: Remove this row");
    inspector.fill("Peaks: Gain value", "-6");
    let edited = "hall = { size = 20.0, seats = 150, open = false, wall = 'free', hum = 'A1', \
                  echoes = [0.25, 0.5], peaks = [[1000.0, -6.0]] }";
    inspector.assert_is(edited);

    inspector.press("Hall: Has a hall");
    inspector.assert_is("");
    inspector.press("Hall: Has a hall");
    inspector.assert_is(edited);
}

#[test]
fn a_value_out_of_range_is_explained_under_its_row() {
    for (row, typed, message) in [
        ("Hall: Size value", "51", "51 is out of range; it must be from 1 to 50."),
        ("Hall: Seats value", "300", "300 is out of range; it must be from 0 to 200."),
        ("Hall: Echoes", "0 0 0 0", "The list may be 3 long at most."),
        ("Peaks: Gain value", "61", "61 is out of range; it must be from -120 to 60."),
    ] {
        let mut inspector = Inspector::new();
        inspector.press("Hall: Has a hall");
        inspector.press("Peaks: Add a row");
        inspector.fill(row, typed);
        let [row, message] = [row, message].map(|label| inspector.0.get_by_label(label).rect());
        assert!((0.0..12.0).contains(&(message.top() - row.bottom())), "{typed}");
    }
}
