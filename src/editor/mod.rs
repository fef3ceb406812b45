//! The window. Its [`App`] lives as long as the plugin instance, whether or not it is ever opened.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use crate::devices::morph::Reader;
use crate::instrument::Param;
use crate::params::HostParams;

pub(crate) type Window = EguiEditor<App>;

pub(crate) struct App {
    params: Arc<HostParams>,
    /// The way to the host, from the first opening on.
    gui: Option<GuiContext>,
    /// Here, and not in `build`, so that the Morph plays in a project whose window is never opened.
    _morph_reader: Reader,
}

pub(crate) fn create(params: Arc<HostParams>) -> Option<Window> {
    let state = EguiEditorState::from_size(LogicalSize::new(480.0, 640.0), 1.0);
    let settings = EguiNiceSettings::new().with_tile("Bourdon");
    // A default is no change, so the parameter has not announced it.
    params.shared.morph().ask(params.is_on(Param::Morph));
    let _morph_reader = Reader::start(Arc::clone(params.shared.morph()), None);
    create_egui_editor(
        state,
        RepaintNotifier::new(),
        settings,
        App { params, gui: None, _morph_reader },
    )
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        _: egui::Context,
        gui: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.gui = Some(gui);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        // nice-plug would abort the host.
        if catch_unwind(AssertUnwindSafe(|| self.draw(ui))).is_err() {
            self.params.shared.post_message("A fault in Bourdon stopped the window drawing.");
        }
    }
}

impl App {
    fn draw(&self, ui: &mut egui::Ui) {
        let shared = &self.params.shared;
        ui.heading(shared.instrument().title());
        if shared.message().is_some_and(|message| ui.button(message).clicked()) {
            shared.clear_message();
        }
        egui::ScrollArea::vertical().show(ui, |ui| {
            Param::ALL.iter().for_each(|&param| self.slider(ui, param));
        });
    }

    fn slider(&self, ui: &mut egui::Ui, param: Param) {
        let value = self.params.value(param);
        let mut travel = param.travel(value);
        let label = format!("{}: {}", param.title(), param.text(value));
        let slider = egui::Slider::new(&mut travel, 0.0..=1.0).show_value(false).text(label);
        if let (true, Some(gui)) = (ui.add(slider).on_hover_text(param.help()).changed(), &self.gui)
        {
            self.params.begin_edit(gui, param);
            self.params.edit(gui, param, param.at_travel(travel));
            self.params.end_edit(gui, param);
        }
    }
}
