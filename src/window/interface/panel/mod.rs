//! All that the cursor can click: the panel with its tabs, the toolbar and the hotbar. Whatever a key does
//! has a button here, which names the key.

mod inside;
mod list;
mod materials;
mod photography;
mod tools;
mod view;
mod widgets;

use std::path::Path;

use egui::{Align2, Area, Id, Layout, ScrollArea, Sense, Ui};

use self::inside::InsideTab;
use self::materials::MaterialsTab;
use self::widgets::Buttons;
use crate::editor::{Action, Editor, HOTBAR_SLOTS};
use crate::hud::{self, MARGIN};
use crate::scene::Scene;
use crate::window::command::Command;
use crate::window::files::Files;
use crate::window::preferences::{Preferences, game};
use crate::window::session::{Order, Session};

const WIDTH: f32 = 280.0;
const TOOLBAR_WIDTH: f32 = 92.0;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Tab {
    #[default]
    Materials,
    Tools,
    Inside,
    View,
    Files,
}

#[derive(Default)]
pub struct Panel {
    pub is_open: bool,
    tab: Tab,
    materials: MaterialsTab,
    pub inside: InsideTab,
    order: Order,
}

/// What the panel shows, and changes in place.
pub struct Subjects<'a> {
    pub session: &'a mut Session,
    pub preferences: &'a mut Preferences,
    pub files: &'a mut Files,
}

impl Panel {
    pub fn begin_search(&mut self) {
        self.tab = Tab::Materials;
        self.materials.wants_focus = true;
    }

    /// Returns whether the panel should now be open, which it should not if that tab was showing already.
    pub fn turn_to_inside(&mut self) -> bool {
        std::mem::replace(&mut self.tab, Tab::Inside) != Tab::Inside || !self.is_open
    }

    /// What is cut away or pointed out, for while the tab that would say so is hidden.
    pub fn status(&self, editor: &Editor) -> Option<String> {
        (!self.is_open || self.tab != Tab::Inside).then(|| self.inside.status(editor)).flatten()
    }

    /// What it or the toolbar takes at the right of the screen.
    pub fn width(&self, editor: &Editor) -> f32 {
        match editor.camera.orbit {
            _ if self.is_open => WIDTH + 3.0 * MARGIN,
            Some(_) => TOOLBAR_WIDTH + 3.0 * MARGIN,
            None => 0.0,
        }
    }

    /// Changes the settings and the light in place, and returns what else was asked for.
    pub fn show(&mut self, context: &egui::Context, subjects: Subjects, shows_hand: bool) -> Vec<Command> {
        let mut buttons = Buttons::default();
        let editor = subjects.session.editor();
        let is_orbiting = editor.camera.orbit.is_some();
        self.inside.list.keep_up(context, editor, self.is_open && self.tab == Tab::Inside);
        if shows_hand && (is_orbiting || self.is_open) {
            hotbar(context, &mut buttons);
            if !self.is_open {
                let area = Area::new(Id::unique("toolbar")).anchor(Align2::RIGHT_TOP, [-MARGIN, 5.0 * MARGIN]);
                area.show(context, |ui| {
                    egui::Frame::window(ui.style()).show(ui, |ui| toolbar(ui, editor, &mut buttons))
                });
            }
        }
        if self.is_open {
            let area = Area::new(Id::unique("panel")).anchor(Align2::RIGHT_TOP, [-MARGIN, MARGIN]);
            area.show(context, |ui| {
                egui::Frame::window(ui.style()).show(ui, |ui| self.tabs(ui, subjects, &mut buttons))
            });
        }
        self.materials.finish_change(context, &mut buttons);
        buttons.0
    }

    fn tabs(&mut self, ui: &mut Ui, Subjects { session, preferences, files }: Subjects, buttons: &mut Buttons) {
        ui.set_width(WIDTH);
        ui.horizontal(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 6.0);
            for tab in [Tab::Materials, Tab::Tools, Tab::Inside, Tab::View, Tab::Files] {
                ui.selectable_value(&mut self.tab, tab, format!("{tab:?}"));
            }
            ui.with_layout(Layout::right_to_left(egui::Align::Center), |ui| {
                buttons.push(ui, "×", "", Command::TogglePanel);
            });
        });
        ui.separator();
        let height = ui.ctx().content_rect().height() - hud::FOOTER - 7.0 * MARGIN;
        let area = ScrollArea::vertical().id_salt(self.tab as u8).max_height(height).min_scrolled_height(height);
        area.auto_shrink([false, true]).show(ui, |ui| match self.tab {
            Tab::Materials => {
                installed_game(ui, session.scene(), preferences.game.jar.as_deref(), &mut buttons.0);
                self.materials.show(ui, &mut session.engine.editor, buttons);
            }
            Tab::Tools => tools::show(ui, session.editor(), buttons),
            Tab::Inside => self.inside.show(ui, session.editor(), buttons),
            Tab::View => view::show(ui, session, &mut preferences.settings, &mut self.order, buttons),
            Tab::Files => {
                buttons.0.extend(files.asking.section(ui, &session.engine, &session.autosave).map(Command::File));
                ui.collapsing("Messages", |ui| session.messages.list(ui));
                ui.separator();
                buttons.push(ui, "Quit", "Ctrl-Q", Command::Quit);
            }
        });
    }
}

fn toolbar(ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
    ui.set_width(TOOLBAR_WIDTH);
    ui.with_layout(Layout::top_down_justified(egui::Align::LEFT), |ui| {
        tools::bar(ui, editor, buttons);
    });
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
