//! The panel: materials, tools, settings, light and export.

use std::path::Path;

use clap::ValueEnum;
use egui::{Align2, CollapsingHeader, ComboBox, Grid, Sense, Slider, Ui, Vec2};

use super::bindings::Command;
use super::files::FileCommand;
use super::{Settings, game};
use crate::capture::ground_for;
use crate::engine::{Action, Engine, Hand, MAX_DISTANCE, Scene, Tool};
use crate::hud::{self, MARGIN};
use crate::render::{Lighting, TimeOfDay};
use crate::words::name_of;
use crate::world::Material;

const WIDTH: f32 = 270.0;
/// Where the sun starts once it is placed by hand.
const FIRST_SUN: glam::DVec2 = glam::DVec2::new(-20.0, 45.0);

#[derive(Default)]
pub struct Panel {
    pub is_open: bool,
    /// The material being made.
    draft: Material,
}

impl Panel {
    /// At the right of the screen, with its frame.
    pub fn width_taken(&self) -> f32 {
        if self.is_open { WIDTH + 4.0 * MARGIN } else { 0.0 }
    }

    /// Changes the settings and the light in place, and returns what else was asked for.
    pub fn show(
        &mut self,
        context: &egui::Context,
        engine: &mut Engine,
        settings: &mut Settings,
        game_jar: Option<&Path>,
        save_place: &str,
    ) -> Vec<Command> {
        let mut commands = Vec::new();
        let height = context.content_rect().height() - MARGIN - hud::FOOTER;
        let window = egui::Window::new("Quadrel")
            .anchor(Align2::RIGHT_TOP, [-MARGIN, MARGIN])
            .collapsible(false)
            .resizable(false)
            .default_width(WIDTH);
        window.max_height(height).default_height(height).vscroll(true).open(&mut self.is_open).show(context, |ui| {
            ui.set_width(WIDTH);
            dimensions(ui, engine.scene(), &mut commands);
            installed_game(ui, engine.scene(), game_jar, &mut commands);
            CollapsingHeader::new("Materials").default_open(true).show(ui, |ui| materials(ui, engine, &mut commands));
            CollapsingHeader::new("New material").show(ui, |ui| new_material(ui, engine, &mut self.draft));
            CollapsingHeader::new("Tool").default_open(true).show(ui, |ui| tools(ui, &engine.hand, &mut commands));
            CollapsingHeader::new("Settings")
                .default_open(true)
                .show(ui, |ui| Grid::new("settings").show(ui, |ui| settings_rows(ui, engine, settings)));
            CollapsingHeader::new("Light").show(ui, |ui| {
                Grid::new("light").show(ui, |ui| light_rows(ui, engine));
                commands.extend(ui.button("Trace this view (F4)").clicked().then_some(Command::ToggleTracing));
            });
            CollapsingHeader::new("Save and export")
                .default_open(true)
                .show(ui, |ui| files(ui, save_place, &mut commands));
        });
        commands
    }
}

fn dimensions(ui: &mut Ui, scene: &Scene, commands: &mut Vec<Command>) {
    let Some(open) = scene.header.minecraft.as_ref().filter(|_| scene.dimensions.len() > 1) else { return };
    ui.horizontal_wrapped(|ui| {
        ui.label("Dimension");
        for (index, name) in scene.dimensions.iter().enumerate() {
            if ui.selectable_label(*name == open.dimension, name).clicked() && *name != open.dimension {
                commands.push(Command::File(FileCommand::OpenDimension(index)));
            }
        }
    });
}

fn installed_game(ui: &mut Ui, scene: &Scene, jar: Option<&Path>, commands: &mut Vec<Command>) {
    let Some(jar) = jar.filter(|_| scene.has_block_states()) else { return };
    let checkbox = ui.checkbox(&mut game::is_in_use(jar, scene), format!("Textures of {}", game::title_of(jar)));
    commands.extend(checkbox.on_hover_text(jar.display().to_string()).changed().then_some(Command::ToggleGame));
}

fn materials(ui: &mut Ui, engine: &Engine, commands: &mut Vec<Command>) {
    egui::ScrollArea::vertical().max_height(130.0).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = Vec2::ZERO;
            for (id, material) in engine.scene().world.materials().iter() {
                let (rect, response) = ui.allocate_exact_size(Vec2::splat(24.0), Sense::click());
                hud::swatch(ui.painter(), rect.shrink(3.0), material, id == engine.hand.material());
                if response.on_hover_text(material.caption()).clicked() {
                    commands.push(Command::Act(Action::Select(id)));
                }
            }
        });
    });
}

fn new_material(ui: &mut Ui, engine: &mut Engine, draft: &mut Material) {
    Grid::new("new material").show(ui, |ui| {
        row(ui, "Name", |ui| ui.add(egui::TextEdit::singleline(&mut draft.name).char_limit(40).desired_width(150.0)));
        row(ui, "Colour", |ui| ui.color_edit_button_srgb(&mut draft.colour));
        row(ui, "Emission", |ui| ui.add(Slider::new(&mut draft.emission, 0.0..=Material::MAX_EMISSION)));
        row(ui, "Opacity", |ui| ui.add(Slider::new(&mut draft.opacity, Material::MIN_OPACITY..=1.0)));
    });
    let [red, green, blue] = draft.colour;
    let name = if draft.name.trim().is_empty() {
        format!("#{red:02x}{green:02x}{blue:02x}")
    } else {
        draft.name.trim().into()
    };
    let has_room = engine.scene().world.materials().has_room();
    if ui
        .add_enabled(has_room, egui::Button::new("Add and select"))
        .on_disabled_hover_text("This world has all the materials it can hold")
        .clicked()
    {
        engine.add_material(Material { name, ..draft.clone() });
    }
}

fn tools(ui: &mut Ui, hand: &Hand, commands: &mut Vec<Command>) {
    ui.horizontal(|ui| {
        for (tool, name) in [(Tool::Block, "Block"), (Tool::Sphere, "Sphere"), (Tool::Box, "Box")] {
            if ui.selectable_label(hand.tool == tool, name).clicked() {
                commands.push(Command::Act(Action::UseTool(tool)));
            }
        }
    });
    let mut radius = hand.radius;
    if hand.tool == Tool::Sphere && ui.add(Slider::new(&mut radius, 1..=Hand::MAX_RADIUS).text("radius")).changed() {
        commands.push(Command::Act(Action::SetRadius(radius)));
    }
}

fn settings_rows(ui: &mut Ui, engine: &mut Engine, settings: &mut Settings) {
    choice(ui, "View", &mut settings.view);
    choice(ui, "Mesher", &mut settings.mesher);
    choice(ui, "Merge by", &mut settings.merge_by);
    // These two show what is in force, and become settings only when changed.
    let mut quality = engine.options.look.quality;
    choice(ui, "Quality", &mut quality);
    if quality != engine.options.look.quality {
        settings.quality = Some(quality);
    }
    if let Some(mut distance) = engine.options.distance.filter(|_| engine.scene().world.is_endless()) {
        let slider =
            Slider::new(&mut distance, 64..=MAX_DISTANCE).logarithmic(true).clamping(egui::SliderClamping::Edits);
        if row(ui, "Distance", |ui| ui.add(slider)).changed() {
            settings.distance = Some(distance);
        }
    }
    row(ui, "Field of view", |ui| {
        ui.add(Slider::new(&mut settings.fov, Settings::FOV).clamping(egui::SliderClamping::Edits).fixed_decimals(0))
    });
    row(ui, "Mouse speed", |ui| {
        ui.add(Slider::new(&mut settings.mouse_speed, Settings::MOUSE_SPEED).logarithmic(true))
    });
    let mut minutes = engine.options.look.time.minutes();
    let clock = |minutes: f64, _| TimeOfDay::from_minutes(minutes as i32).to_string();
    let read_clock = |text: &str| text.parse().ok().map(|time: TimeOfDay| time.minutes().into());
    row(ui, "Time", |ui| {
        ui.add(Slider::new(&mut minutes, 0..=24 * 60 - 1).custom_formatter(clock).custom_parser(read_clock))
    });
    engine.options.look.time = TimeOfDay::from_minutes(minutes);
    row(ui, "Vsync", |ui| ui.checkbox(&mut settings.vsync, ""));
}

fn light_rows(ui: &mut Ui, engine: &mut Engine) {
    let slider =
        |ui: &mut Ui, name, slider: Slider| row(ui, name, |ui| ui.add(slider.clamping(egui::SliderClamping::Edits)));
    let look = &mut engine.options.look;
    choice(ui, "Lighting", &mut look.lighting);
    slider(ui, "Exposure", Slider::new(&mut look.exposure, -4.0..=4.0));
    if look.lighting != Lighting::Overcast {
        let mut is_placed = look.sun.is_some();
        if row(ui, "Place the sun", |ui| ui.checkbox(&mut is_placed, "")).changed() {
            look.sun = is_placed.then_some(FIRST_SUN);
        }
        if let Some(sun) = &mut look.sun {
            slider(ui, "Sun's yaw", Slider::new(&mut sun.x, -180.0..=180.0).suffix("°"));
            slider(ui, "Sun's height", Slider::new(&mut sun.y, -90.0..=90.0).suffix("°"));
        }
    }
    if engine.scene().bounds.is_some() {
        let mut has_ground = engine.options.look.ground.is_some();
        if row(ui, "Ground", |ui| ui.checkbox(&mut has_ground, "")).changed() {
            engine.options.look.ground = has_ground.then(|| ground_for(engine.scene()));
        }
        if let Some(colour) = &mut engine.options.look.ground {
            row(ui, "Its colour", |ui| ui.color_edit_button_srgb(colour));
        }
    }
}

fn files(ui: &mut Ui, save_place: &str, commands: &mut Vec<Command>) {
    ui.label(save_place);
    commands.extend(ui.button("Save now").clicked().then_some(Command::File(FileCommand::Save)));
    ui.horizontal(|ui| {
        ui.label("Export");
        for extension in ["glb", "obj", "stl", "vox", "schem"] {
            commands.extend(ui.button(extension).clicked().then_some(Command::File(FileCommand::Export(extension))));
        }
    });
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
