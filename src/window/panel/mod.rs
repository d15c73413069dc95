//! All that the cursor can click: the panel with its four tabs, the toolbar and the hotbar. Whatever a key does
//! has a button here, which names the key.

mod materials;
mod tools;
mod view;

use std::path::Path;

use clap::ValueEnum;
use egui::{Align2, Area, Button, ComboBox, Id, Layout, RichText, ScrollArea, Sense, Ui};

use self::materials::MaterialsTab;
use super::app::App;
use super::bindings::Command;
use super::game;
use crate::engine::{Action, HOTBAR_SLOTS};
use crate::hud::{self, DIM, MARGIN};
use crate::scene::Scene;
use crate::words::name_of;

const WIDTH: f32 = 280.0;
const TOOLBAR_WIDTH: f32 = 92.0;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Tab {
    #[default]
    Materials,
    Tools,
    View,
    Files,
}

#[derive(Default)]
pub struct Panel {
    pub is_open: bool,
    tab: Tab,
    materials: MaterialsTab,
}

impl Panel {
    pub fn begin_search(&mut self) {
        self.tab = Tab::Materials;
        self.materials.wants_focus = true;
    }
}

/// Gathers what the buttons ask for.
#[derive(Default)]
struct Buttons(Vec<Command>);

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Act(action)
    }
}

impl Buttons {
    fn ask(&mut self, command: impl Into<Command>) {
        self.0.push(command.into());
    }

    fn push(&mut self, ui: &mut Ui, name: &str, key: &str, command: impl Into<Command>) {
        self.switch(ui, false, name, key, command);
    }

    fn switch(&mut self, ui: &mut Ui, is_on: bool, name: &str, key: &str, command: impl Into<Command>) {
        let mut button = Button::new(name).selected(is_on).wrap_mode(egui::TextWrapMode::Extend);
        if !key.is_empty() {
            button = button.right_text(RichText::new(key).color(if is_on { hud::TEXT } else { DIM }).small());
        }
        if ui.add(button).clicked() {
            self.ask(command);
        }
    }
}

impl App {
    /// What they take at the right of the screen.
    pub(super) fn width_of_controls(&self) -> f32 {
        match self.engine.camera.orbit {
            _ if self.panel.is_open => WIDTH + 3.0 * MARGIN,
            Some(_) => TOOLBAR_WIDTH + 3.0 * MARGIN,
            None => 0.0,
        }
    }

    /// Changes the settings and the light in place, and returns what else was asked for.
    pub(super) fn show_controls(&mut self, context: &egui::Context) -> Vec<Command> {
        let mut buttons = Buttons::default();
        let is_orbiting = self.engine.camera.orbit.is_some();
        if self.shows_hud && self.help.is_none() && (is_orbiting || self.panel.is_open) {
            hotbar(context, &mut buttons);
            if !self.panel.is_open {
                let area = Area::new(Id::unique("toolbar")).anchor(Align2::RIGHT_TOP, [-MARGIN, 5.0 * MARGIN]);
                area.show(context, |ui| egui::Frame::window(ui.style()).show(ui, |ui| self.toolbar(ui, &mut buttons)));
            }
        }
        if self.panel.is_open {
            let area = Area::new(Id::unique("panel")).anchor(Align2::RIGHT_TOP, [-MARGIN, MARGIN]);
            area.show(context, |ui| egui::Frame::window(ui.style()).show(ui, |ui| self.tabs(ui, &mut buttons)));
        }
        self.panel.materials.finish_change(context, &mut buttons);
        buttons.0
    }

    fn toolbar(&self, ui: &mut Ui, buttons: &mut Buttons) {
        ui.set_width(TOOLBAR_WIDTH);
        ui.with_layout(Layout::top_down_justified(egui::Align::LEFT), |ui| {
            tools::bar(ui, &self.engine, buttons);
            buttons.push(ui, "Panel", "E", Command::TogglePanel);
        });
    }

    fn tabs(&mut self, ui: &mut Ui, buttons: &mut Buttons) {
        ui.set_width(WIDTH);
        ui.horizontal(|ui| {
            for tab in [Tab::Materials, Tab::Tools, Tab::View, Tab::Files] {
                ui.selectable_value(&mut self.panel.tab, tab, format!("{tab:?}"));
            }
            ui.with_layout(Layout::right_to_left(egui::Align::Center), |ui| {
                buttons.push(ui, "×", "", Command::TogglePanel);
                if ui.button("?").on_hover_text("The keys (F1)").clicked() {
                    buttons.ask(Command::TogglePanel);
                    buttons.ask(Command::ToggleHelp);
                }
            });
        });
        ui.separator();
        let height = ui.ctx().content_rect().height() - hud::FOOTER - 7.0 * MARGIN;
        let area = ScrollArea::vertical().id_salt(self.panel.tab as u8).max_height(height).min_scrolled_height(height);
        area.auto_shrink([false, true]).show(ui, |ui| match self.panel.tab {
            Tab::Materials => {
                installed_game(ui, self.engine.scene(), self.game.jar.as_deref(), &mut buttons.0);
                self.panel.materials.show(ui, &mut self.engine, buttons);
            }
            Tab::Tools => tools::show(ui, &self.engine, buttons),
            Tab::View => view::show(ui, &mut self.engine, &mut self.settings, buttons),
            Tab::Files => {
                buttons.0.extend(self.files.section(ui, &self.engine, &self.autosave).map(Command::File));
                ui.separator();
                buttons.push(ui, "Quit", "Ctrl-Q", Command::Quit);
            }
        });
    }
}

/// The HUD paints it. This makes its slots take clicks.
fn hotbar(context: &egui::Context, buttons: &mut Buttons) {
    let slot = |index| hud::slot(context.content_rect(), index);
    Area::new(Id::unique("hotbar")).fixed_pos(slot(0).min).constrain(false).show(context, |ui| {
        for index in 0..HOTBAR_SLOTS {
            if ui.allocate_rect(slot(index), Sense::click()).clicked() {
                buttons.ask(Action::SelectSlot(index));
            }
        }
    });
}

fn installed_game(ui: &mut Ui, scene: &Scene, jar: Option<&Path>, commands: &mut Vec<Command>) {
    let Some(jar) = jar.filter(|_| scene.has_block_states()) else { return };
    let checkbox = ui.checkbox(&mut game::is_in_use(jar, scene), format!("Textures of {} (J)", game::title_of(jar)));
    commands.extend(checkbox.on_hover_text(jar.display().to_string()).changed().then_some(Command::ToggleGame));
}

fn row<R>(ui: &mut Ui, name: &str, widget: impl FnOnce(&mut Ui) -> R) -> R {
    ui.label(name);
    let response = widget(ui);
    ui.end_row();
    response
}

fn choice<T: ValueEnum + PartialEq>(ui: &mut Ui, name: &str, value: &mut T) {
    row(ui, name, |ui| {
        ComboBox::from_id_salt(name).selected_text(name_of(value)).show_ui(ui, |ui| {
            for variant in T::value_variants() {
                ui.selectable_value(value, variant.clone(), name_of(variant));
            }
        })
    });
}
