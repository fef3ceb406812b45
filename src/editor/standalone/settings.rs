//! The dialog in which the app's devices are chosen. Each choice takes effect at once.

use std::path::PathBuf;

use egui::{Align2, Label, Rect, RichText, ScrollArea, Ui, vec2};

use super::{bar, typing};
use crate::editor::session::Session;
use crate::editor::theme::{self, ROW};
use crate::editor::widgets;
use crate::runtime::app_link::*;

const WIDTH: f32 = 480.0;
const LABEL_WIDTH: f32 = 124.0;
/// What the title, the button and the margins take of the window's height.
const SURROUND: f32 = 150.0;
const LAYOUTS: [(KeyLayout, &str); 3] =
    [(KeyLayout::Qwerty, "QWERTY"), (KeyLayout::Qwertz, "QWERTZ"), (KeyLayout::Azerty, "AZERTY")];

#[derive(Default)]
pub(super) struct SettingsDialog {
    /// The folder for recordings, while it is being typed.
    folder: Option<String>,
    folder_problem: Option<&'static str>,
}

impl SettingsDialog {
    /// Returns whether the user has closed it.
    pub(super) fn show(&mut self, ui: &Ui, session: &Session, link: &AppLink) -> bool {
        let (status, before) = (link.status(), link.choices());
        let (mut choices, mut is_done) = (before.clone(), false);
        let height = ui.ctx().content_rect().height() - SURROUND;
        let is_dismissed = widgets::dialog(ui, "Audio and MIDI settings", WIDTH, |ui| {
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 6.0;
                audio(ui, &status, &mut choices.audio);
                midi(ui, &status.midi, &mut choices.midi);
                widgets::heading(ui, "Computer keyboard");
                let layouts = LAYOUTS.map(|(layout, name)| (layout, name.to_owned()));
                let help = "Where the letters are on your keyboard.";
                list(ui, ("Layout", help), &mut choices.key_layout, &layouts, None);
                widgets::note(ui, typing::instructions(choices.key_layout));
                widgets::heading(ui, "Recording");
                self.folder(ui, &mut choices);
            });
            is_done = widgets::from_right(ui, |ui| ui.button("Done").clicked());
        });
        if is_done || is_dismissed {
            self.accept_folder(&mut choices);
        }
        if choices != before
            && let Err(error) = link.choose(|current| *current = choices)
        {
            session.report(format!("The app cannot remember its settings ({error})."));
        }
        is_dismissed || is_done && self.folder_problem.is_none()
    }

    fn folder(&mut self, ui: &mut Ui, choices: &mut Choices) {
        let chosen = choices.recordings_folder().unwrap_or_default().display().to_string();
        let mut text = self.folder.clone().unwrap_or(chosen);
        let field = ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let (_, rect) = ui.allocate_space(vec2(LABEL_WIDTH, ROW));
            label(ui, rect, "Folder");
            widgets::field(ui, &mut text, "Folder for recordings", ui.available_width())
        });
        if field.inner.changed() {
            self.folder = Some(text);
        }
        if field.inner.lost_focus() {
            self.accept_folder(choices);
        }
        self.folder_problem.inspect(|problem| warning(ui, problem));
    }

    /// An empty field means the usual folder.
    fn accept_folder(&mut self, choices: &mut Choices) {
        let Some(text) = &self.folder else { return };
        // Windows copies a path with quotes round it.
        let typed = PathBuf::from(text.trim().trim_matches('"'));
        let at_home = typed.strip_prefix("~").ok().and_then(|it| Some(dirs::home_dir()?.join(it)));
        let folder = Some(at_home.unwrap_or(typed)).filter(|it| !it.as_os_str().is_empty());
        self.folder_problem = match &folder {
            Some(folder) if folder.is_relative() => Some("Give the folder's whole path."),
            Some(folder) if folder.is_file() => Some("That is a file, and not a folder."),
            _ => None,
        };
        if self.folder_problem.is_none() {
            (choices.recordings, self.folder) = (folder, None);
        }
    }
}

fn audio(ui: &mut Ui, status: &AppStatus, choice: &mut AudioChoice) {
    widgets::heading(ui, "Audio");
    let playback = if let OutputState::Playing(it) = &status.output { Some(it) } else { None };
    let mut system = choice.system;
    let systems = status.systems.iter().map(|&it| (Some(it), it.title().to_owned()));
    let systems = with_default("Automatic", systems);
    let help = "Automatic is JACK while that is running, and otherwise the computer's own system.";
    list(
        ui,
        ("Audio system", help),
        &mut system,
        &systems,
        choice.system.map(|it| it.title().into()),
    );
    if system != choice.system {
        *choice = AudioChoice { system, ..AudioChoice::default() };
    }

    match playback.map(|playback| playback.system).or(system) {
        Some(AudioSystem::Jack) => {
            widgets::note(ui, "JACK sets the output, the sample rate and the buffer itself.")
        }
        Some(AudioSystem::Dummy) => {}
        _ => device(ui, &status.devices, playback, choice),
    }
    match &status.output {
        OutputState::Playing(playback) => {
            let advice = match playback.dropouts {
                0 => String::new(),
                count => format!(" Dropouts so far: {count}. If you hear them, raise the buffer."),
            };
            widgets::note(ui, bar::summary(playback) + &advice);
        }
        OutputState::Failed(reason) => warning(ui, reason),
        OutputState::Opening => widgets::note(ui, "Opening the output…"),
        OutputState::Off => widgets::note(ui, "Choose an audio system to hear the instrument."),
    }
}

fn device(
    ui: &mut Ui,
    devices: &[AudioDevice],
    playback: Option<&Playback>,
    choice: &mut AudioChoice,
) {
    let devices = devices.iter().map(|device| (Some(device.clone()), device.name.clone()));
    let devices = with_default("The system's default", devices);
    let absent = choice.device.as_ref().map(|device| device.name.clone());
    list(ui, ("Output device", "Where the sound goes."), &mut choice.device, &devices, absent);

    // A device that does not work cannot say what it has, so only the way back is offered then.
    let (rates, buffers) =
        playback.map(|it| (&it.sample_rates[..], &it.buffers[..])).unwrap_or_default();
    let hertz = |rate: u32| format!("{rate} Hz");
    let rates = with_default("The device's own", rates.iter().map(|&it| (Some(it), hertz(it))));
    let help = "The instrument sounds the same at any rate, and is recorded at this one.";
    let absent = choice.sample_rate.map(hertz);
    list(ui, ("Sample rate", help), &mut choice.sample_rate, &rates, absent);

    let samples = |frames: u32| match playback.map(|it| f64::from(it.sample_rate)) {
        Some(rate) => format!("{frames} samples ({:.1} ms)", 1e3 * f64::from(frames) / rate),
        None => format!("{frames} samples"),
    };
    let buffers = with_default("Automatic", buffers.iter().map(|&it| (Some(it), samples(it))));
    let help = "A shorter buffer answers your playing sooner. Raise it if the sound crackles.";
    let absent = choice.buffer.map(samples);
    list(ui, ("Buffer", help), &mut choice.buffer, &buffers, absent);
}

fn midi(ui: &mut Ui, status: &MidiStatus, choice: &mut MidiChoice) {
    widgets::heading(ui, "MIDI");
    if let Some(problem) = &status.problem {
        return warning(ui, &format!("No MIDI device can be used: {problem}."));
    }
    if status.inputs.is_empty() {
        widgets::note(ui, "There is no MIDI keyboard. One that you plug in plays at once.");
    }
    for (name, state) in &status.inputs {
        let is_on = choice.inputs.get(name).copied().unwrap_or(*state != PortState::Closed);
        let switch =
            widgets::switch(ui, name, &format!("Listen to {name}"), is_on, ui.available_width());
        if switch.on_hover_text("Whether this device plays the instrument.").clicked() {
            choice.inputs.insert(name.clone(), !is_on);
        }
        if *state == PortState::Busy {
            warning(ui, &busy(name));
        }
    }
    let outputs =
        with_default("None", status.outputs.iter().map(|it| (Some(it.clone()), it.clone())));
    let (help, chosen) =
        ("Where the Morph's gestures and feedback are sent.", choice.output.clone());
    list(ui, ("MIDI output", help), &mut choice.output, &outputs, chosen.clone());
    match chosen {
        Some(name) if !status.outputs.contains(&name) => {
            warning(ui, &format!("{name} is not connected."))
        }
        Some(name) if status.output == PortState::Busy => warning(ui, &busy(&name)),
        _ => {}
    }
}

fn busy(name: &str) -> String {
    format!("{name} is in use by another program, and will be opened once it is free.")
}

fn with_default<T>(
    name: &str,
    rest: impl Iterator<Item = (Option<T>, String)>,
) -> Vec<(Option<T>, String)> {
    [(None, name.to_owned())].into_iter().chain(rest).collect()
}

/// A named drop-down list. `absent` is shown for a value that is not among the options.
fn list<T: Clone + PartialEq>(
    ui: &mut Ui,
    (name, help): (&str, &str),
    value: &mut T,
    options: &[(T, String)],
    absent: Option<String>,
) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
    label(ui, rect, name);
    let shown = options.iter().find(|(option, _)| option == value).map(|(_, text)| text.clone());
    let (rect, shown) = (rect.with_min_x(rect.left() + LABEL_WIDTH), shown.or(absent));
    widgets::drop_down(ui, rect, (name, help), &shown.unwrap_or_default(), |ui| {
        for (option, text) in options {
            if widgets::option(ui, name, text, "", option == value) {
                *value = option.clone();
            }
        }
    });
}

fn label(ui: &Ui, row: Rect, text: &str) {
    let place = (row.left_center(), Align2::LEFT_CENTER);
    widgets::text(ui.painter(), place, text, (theme::BODY, theme::TEXT), LABEL_WIDTH);
}

fn warning(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).size(12.0).color(theme::RED)).wrap());
}
