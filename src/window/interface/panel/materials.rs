//! The panel's tab for finding materials, filling the hotbar, and changing how a material looks.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use egui::{Grid, Key, Response, ScrollArea, Sense, Slider, TextEdit, Ui, Vec2};

use super::widgets::{Buttons, row};
use crate::editor::{Action, Editor};
use crate::hud::{self, DIM};
use crate::minecraft::blocks::{BlockState, all_blocks, caption};
use crate::scene::Scene;
use crate::window::command::Command;
use crate::world::{Material, MaterialId, Materials, Retouch};

const SWATCH: f32 = 32.0;
const ACROSS: usize = 8;
/// Every change is kept for as long as the world is open, so a dragged slider makes only so many.
const BETWEEN_CHANGES: Duration = Duration::from_millis(60);

#[derive(Default)]
pub struct MaterialsTab {
    search: String,
    pub wants_focus: bool,
    found: Option<Found>,
    /// What the sliders show and the world does not have yet.
    pending: Option<(MaterialId, Retouch)>,
    /// When the last change was made, while a slider is being dragged.
    last_change: Option<Instant>,
    new_name: String,
}

/// The result of a search, and what it depends on.
struct Found {
    search: String,
    table: Materials,
    count: usize,
    choices: Vec<Choice>,
}

enum Choice {
    Known(MaterialId),
    /// One of Minecraft's blocks that this world does not have yet. Its look is worked out when it is first shown.
    New(BlockState, Option<Box<Material>>),
}

impl Choice {
    fn id(&self, scene: &Scene) -> MaterialId {
        match self {
            Self::Known(id) => scene.world.materials().renewed(*id),
            Self::New(state, _) => scene.catalogue.id_of(state),
        }
    }

    fn material<'a>(&'a mut self, scene: &'a Scene) -> &'a Material {
        match self {
            Self::Known(id) => &scene.world.materials()[*id],
            Self::New(state, look) => look.get_or_insert_with(|| Box::new(scene.catalogue.sample(state))),
        }
    }
}

/// Those whose names hold every word, with the closest names first. A block comes once, whatever its states.
fn find(search: &str, scene: &Scene) -> Vec<Choice> {
    let search = search.trim().to_lowercase().replace("minecraft:", "").replace('_', " ");
    let materials = scene.world.materials();
    let mut named: Vec<(String, Choice)> = Vec::new();
    let mut blocks = HashSet::new();
    let plain = materials.iter().filter(|(_, material)| !material.is_block_state);
    named.extend(plain.map(|(id, material)| (material.name.to_lowercase(), Choice::Known(id))));
    if scene.has_block_states() || !search.is_empty() {
        for state in all_blocks() {
            blocks.insert(state.name().to_owned());
            named.push((state.path().replace('_', " "), Choice::New(state, None)));
        }
    }
    for (id, material) in materials.iter() {
        if BlockState::of(material).is_some_and(|state| blocks.insert(state.name().into())) {
            named.push((caption(material), Choice::Known(id)));
        }
    }
    named.retain(|(name, _)| search.split(' ').all(|word| name.contains(word)));
    if !search.is_empty() {
        // Among Minecraft's blocks, its own "glass" comes before the built-in one.
        let prefers_states = scene.is_of_the_game();
        let is_foreign = |choice: &Choice| matches!(choice, Choice::New(..)) != prefers_states;
        named.sort_by_key(|(name, choice)| {
            (*name != search, is_foreign(choice), !name.starts_with(&search), name.len())
        });
    }
    named.into_iter().map(|(_, choice)| choice).collect()
}

impl MaterialsTab {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, buttons: &mut Buttons) {
        let field = ui.add(
            TextEdit::singleline(&mut self.search).hint_text("Search by name (Ctrl-F)").desired_width(f32::INFINITY),
        );
        if std::mem::take(&mut self.wants_focus) {
            self.search.clear();
            field.request_focus();
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        self.choices(ui, editor, is_entered, buttons);
        ui.label(
            egui::RichText::new("A click, or Enter for the first, puts it in the slot that 1 to 9 choose")
                .color(DIM)
                .small(),
        );
        ui.separator();
        self.look(ui, editor);
        ui.horizontal(|ui| self.add_copy(ui, editor));
    }

    fn choices(&mut self, ui: &mut Ui, editor: &Editor, takes_first: bool, buttons: &mut Buttons) {
        let (scene, slot) = (editor.scene(), editor.hand.hotbar().1);
        let table = scene.world.materials();
        self.found.take_if(|found| {
            found.search != self.search || !found.table.is_same_table(table) || found.count != table.count()
        });
        let Found { choices, .. } = self.found.get_or_insert_with(|| Found {
            search: self.search.clone(),
            table: table.clone(),
            count: table.count(),
            choices: find(&self.search, scene),
        });
        let Some(first) = choices.first() else {
            ui.label("No material has such a name");
            return;
        };
        if takes_first {
            buttons.ask(Action::PutInSlot(slot, first.id(scene)));
            buttons.ask(Command::TogglePanel);
        }
        let held = &table[editor.hand.material()];
        // What the look needs below, and never less than two rows.
        let height = (ui.ctx().content_rect().height() - hud::FOOTER - 270.0).clamp(2.0 * SWATCH, 7.0 * SWATCH);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = Vec2::ZERO;
            let area = ScrollArea::vertical().id_salt("materials").max_height(height).min_scrolled_height(height);
            area.auto_shrink([false, true]).show_rows(ui, SWATCH, choices.len().div_ceil(ACROSS), |ui, rows| {
                for row in choices.chunks_mut(ACROSS).take(rows.end).skip(rows.start) {
                    ui.horizontal(|ui| {
                        for choice in row {
                            let material = choice.material(scene);
                            if swatch(ui, material, std::ptr::eq(material, held) || material.is_of_one_family(held))
                                .clicked()
                            {
                                buttons.ask(Action::PutInSlot(slot, choice.id(scene)));
                            }
                        }
                    });
                }
            });
        });
    }

    fn look(&mut self, ui: &mut Ui, editor: &Editor) {
        let id = editor.hand.material();
        let present = &editor.scene().world.materials()[id];
        let mut shown = self.pending.map_or_else(|| present.clone(), |(_, change)| change.applied_to(present.clone()));
        ui.strong(caption(present));
        Grid::new("look").show(ui, |ui| {
            let slider = |ui: &mut Ui, name, value: &mut f32, range| {
                row(ui, name, |ui| {
                    ui.add(
                        Slider::new(value, range)
                            .clamping(egui::SliderClamping::Edits)
                            .custom_formatter(|it, _| format!("{it:.2}")),
                    )
                });
            };
            row(ui, "Colour", |ui| ui.color_edit_button_srgb(&mut shown.colour));
            slider(ui, "Glow", &mut shown.emission, 0.0..=Material::MAX_EMISSION);
            slider(ui, "Opacity", &mut shown.opacity, Material::MIN_OPACITY..=1.0);
            slider(ui, "Metal", &mut shown.finish.metal, 0.0..=1.0);
            slider(ui, "Roughness", &mut shown.finish.roughness, 0.0..=1.0);
        });
        let change = Retouch::between(present, &shown);
        self.pending = (change != Retouch::default()).then_some((id, change));
    }

    /// Passes on what the sliders did. One drag is one undo step. It is called with the tab hidden too.
    pub fn finish_change(&mut self, context: &egui::Context, buttons: &mut Buttons) {
        let is_dragging = context.input(|input| input.pointer.any_down());
        let is_due = !is_dragging || self.last_change.is_none_or(|last| last.elapsed() > BETWEEN_CHANGES);
        if let Some((id, change)) = self.pending.take_if(|_| is_due) {
            if self.last_change.replace(Instant::now()).is_none() {
                buttons.ask(Action::BeginStroke);
            }
            buttons.ask(Action::Retouch(id, change));
        }
        if !is_dragging && self.last_change.take().is_some() {
            buttons.ask(Action::EndStroke);
        }
    }

    fn add_copy(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.add(TextEdit::singleline(&mut self.new_name).hint_text("A name").char_limit(40).desired_width(110.0));
        let materials = editor.scene().world.materials();
        let button = ui.add_enabled(materials.has_room(), egui::Button::new("New material like this"));
        if button.on_disabled_hover_text("This world has all the materials it can hold").clicked() {
            let held = &materials[editor.hand.material()];
            let Material { colour, emission, opacity, grain, finish, .. } = *held;
            let typed = std::mem::take(&mut self.new_name).trim().to_owned();
            let name = if typed.is_empty() { format!("{} copy", caption(held)) } else { typed };
            editor.add_material(Material { name, colour, emission, opacity, grain, finish, ..Material::default() });
        }
    }
}

fn swatch(ui: &mut Ui, material: &Material, is_held: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(SWATCH), Sense::click());
    hud::swatch(ui.painter(), rect.shrink(3.0), material, is_held);
    response.on_hover_text(caption(material))
}
