//! The list of what a build takes. It is counted on a thread of its own, again whenever what it is of changes.

use std::thread::{self, JoinHandle};
use std::time::Duration;

use egui::{Align2, FontId, Rect, RichText, Sense, Ui, Vec2, vec2};
use glam::{DVec3, Vec3Swizzles};

use super::widgets::Buttons;
use crate::editor::{Action, Cutaway, Editor};
use crate::error::{Error, Result};
use crate::export::ground_around;
use crate::hud::{self, DIM, TEXT, WARNING};
use crate::mesh::{Method, WorldQuad, mesh_whole};
use crate::panics;
use crate::scene::{EVERYWHERE, Item, Scene};
use crate::window::command::Command;
use crate::words::{counted, grouped};
use crate::world::{BlockPos, MaterialId, Region};

const ROW: f32 = 32.0;
/// Of an endless world, in blocks.
const WIDEST: i32 = 1024;
/// The nearest so many quads of an item's blocks are shown.
const MOST_QUADS: usize = 6000;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Scope {
    #[default]
    Scene,
    Selection,
    Layer,
}

/// All that a count depends on.
#[derive(Clone, PartialEq)]
struct Question {
    revision: u64,
    region: Region,
    /// The name of the item whose blocks are shown.
    chosen: Option<String>,
}

struct Answer {
    items: Vec<Item>,
    found: Vec<WorldQuad>,
}

#[derive(Default)]
pub struct ItemList {
    scope: Scope,
    chosen: Option<String>,
    answered: Option<(Question, Result<Answer>)>,
    counting: Option<(Question, JoinHandle<Result<Answer>>)>,
}

impl ItemList {
    /// The faces of the chosen item's blocks.
    pub fn found(&self) -> &[WorldQuad] {
        match &self.answered {
            Some((question, Ok(answer))) if question.chosen == self.chosen => &answer.found,
            _ => &[],
        }
    }

    /// Returns whether any were being shown.
    pub fn stop_showing(&mut self) -> bool {
        self.chosen.take().is_some()
    }

    pub fn status(&self) -> Option<String> {
        let (_, Ok(answer)) = self.answered.as_ref()? else { return None };
        let item = answer.items.iter().find(|item| Some(&item.name) == self.chosen.as_ref())?;
        Some(format!("Showing {} × {} · Esc: stop", grouped(item.count), item.caption()))
    }

    fn region(&self, editor: &Editor) -> Option<Region> {
        let cutaway = editor.cutaway();
        // It moves in steps, so that flying about does not have it counted all the time.
        let around_eye = ground_around(BlockPos((BlockPos::containing(editor.camera.eye).0 + 32) >> 6 << 6));
        let all = cutaway.region.unwrap_or(if editor.scene().bounds.is_some() { EVERYWHERE } else { around_eye });
        match self.scope {
            Scope::Scene => Some(all),
            Scope::Selection => editor.hand.selection,
            Scope::Layer => cutaway.layer.and(Cutaway { region: Some(all), is_one_layer: true, ..cutaway }.solid()),
        }
    }

    pub fn keep_up(&mut self, context: &egui::Context, editor: &Editor, is_visible: bool) {
        if let Some((question, thread)) = self.counting.take_if(|(_, thread)| thread.is_finished()) {
            self.answered = Some((question, panics::join(thread, "counting")));
        }
        let region = self.region(editor).filter(|_| is_visible || self.chosen.is_some());
        match region.map(|region| Question { revision: editor.world_revision(), region, chosen: self.chosen.clone() }) {
            None => self.answered = None,
            Some(now) if self.counting.is_none() && self.answered.as_ref().is_none_or(|(then, _)| *then != now) => {
                let (scene, eye) = (editor.scene().clone(), editor.camera.eye);
                self.counting = Some((now.clone(), thread::spawn(move || count(&scene, &now, eye))));
            }
            Some(_) => {}
        }
        if self.counting.is_some() {
            context.request_repaint_after(Duration::from_millis(30));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
        ui.horizontal(|ui| {
            ui.strong("What it takes");
            for scope in [Scope::Scene, Scope::Selection, Scope::Layer] {
                if ui.selectable_value(&mut self.scope, scope, format!("{scope:?}")).clicked() {
                    buttons.0.extend(
                        (scope == Scope::Layer && editor.cutaway().layer.is_none())
                            .then_some(Command::Act(Action::ToggleOneLayer)),
                    );
                    ui.ctx().request_repaint();
                }
            }
        });
        let note = |ui: &mut Ui, text: &str, colour| drop(ui.label(RichText::new(text).color(colour)));
        let items = match &self.answered {
            _ if self.region(editor).is_none() && self.scope == Scope::Layer => {
                return note(ui, "Choose a layer above.", DIM);
            }
            _ if self.region(editor).is_none() => return note(ui, "Press C, and mark two corners.", DIM),
            None => return note(ui, "Counting…", DIM),
            Some((_, Err(error))) => return note(ui, &error.to_string(), WARNING),
            Some((_, Ok(answer))) => &answer.items,
        };
        let extent = match editor.cutaway().region {
            _ if self.scope == Scope::Selection => "",
            Some(_) => " in the box",
            None if editor.scene().bounds.is_none() => " around you",
            None => "",
        };
        let total = counted(items.iter().map(|item| item.count).sum(), "item");
        let advice = if items.is_empty() { "" } else { " Click a row to find them." };
        note(ui, &format!("{total}{extent}.{advice}"), DIM);
        ui.spacing_mut().item_spacing.y = 0.0;
        for item in items {
            let is_chosen = self.chosen.as_ref() == Some(&item.name);
            if item_row(ui, editor.scene(), item, is_chosen) {
                self.chosen = (!is_chosen).then(|| item.name.clone());
                ui.ctx().request_repaint();
            }
        }
    }
}

/// Returns whether it was clicked.
fn item_row(ui: &mut Ui, scene: &Scene, item: &Item, is_chosen: bool) -> bool {
    let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
    if !ui.is_rect_visible(row) {
        return false;
    }
    let painter = ui.painter_at(row);
    if is_chosen || response.hovered() {
        let visuals = ui.visuals();
        painter.rect_filled(
            row,
            3.0,
            if is_chosen { visuals.selection.bg_fill } else { visuals.widgets.hovered.bg_fill },
        );
    }
    // For a moment after another world has been opened, the list is still the old one's.
    let materials = scene.world.materials();
    if let Some(id) = item.materials.first().and_then(|id| materials.id_at(id.index())) {
        hud::swatch(&painter, Rect::from_min_size(row.min, Vec2::splat(ROW)).shrink(3.0), &materials[id], false);
    }
    let (text, packing) = (row.shrink2(vec2(4.0, 2.0)).with_min_x(row.min.x + ROW + 4.0), item.packing());
    let line = if packing.is_empty() { text.center().y } else { text.min.y + 7.0 };
    let count = painter.text(
        egui::pos2(text.max.x, line),
        Align2::RIGHT_CENTER,
        grouped(item.count),
        FontId::proportional(13.0),
        TEXT,
    );
    let beside_count = painter.with_clip_rect(row.with_max_x(count.min.x - 6.0));
    beside_count.text(
        egui::pos2(text.min.x, line),
        Align2::LEFT_CENTER,
        item.caption(),
        FontId::proportional(13.0),
        TEXT,
    );
    painter.text(text.left_bottom(), Align2::LEFT_BOTTOM, packing, FontId::proportional(11.0), DIM);
    response.clicked()
}

fn count(scene: &Scene, Question { region, chosen, .. }: &Question, eye: DVec3) -> Result<Answer> {
    if scene.bounds.is_none() && region.size().xz().max_element() > WIDEST {
        return Err(Error::Input(format!("That is over {WIDEST} blocks wide. `quadrel materials` counts more.")));
    }
    let items = scene.items_in(*region, &mut |_| ())?;
    let mut found = Vec::new();
    if let Some(item) = items.iter().find(|item| Some(&item.name) == chosen.as_ref()) {
        let is_of_item = |id: MaterialId| item.materials.iter().any(|other| other.index() == id.index());
        let blocks = scene.part(*region, &mut |_| ())?.mapped(|id| MaterialId::opaque(is_of_item(id).into()));
        mesh_whole(&blocks, Method::default(), &mut |quad| found.push(quad), &mut |_| ());
        found.sort_by_cached_key(|quad| quad.blocks.distance_to(eye) as u64);
        found.truncate(MOST_QUADS);
    }
    Ok(Answer { items, found })
}
