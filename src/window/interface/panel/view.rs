//! The panel's tab for moving, pictures, settings and light.

use egui::{CollapsingHeader, Grid, Slider, Ui};

use super::widgets::{Buttons, choice, row};
use crate::capture::ground_for;
use crate::editor::{Action, Gait};
use crate::engine::{Engine, MAX_DISTANCE};
use crate::render::{Lighting, TimeOfDay};
use crate::window::command::Command;
use crate::window::preferences::Settings;
use crate::window::session::{Order, Session};

/// Where the sun starts once it is placed by hand.
const FIRST_SUN: glam::DVec2 = glam::DVec2::new(-20.0, 45.0);

pub fn show(ui: &mut Ui, session: &mut Session, settings: &mut Settings, order: &mut Order, buttons: &mut Buttons) {
    let (engine, is_tracing) = (&session.engine, session.tracing.is_some());
    let (is_orbiting, gait) = (engine.editor.camera.orbit.is_some(), engine.editor.gait());
    ui.horizontal_wrapped(|ui| {
        buttons.switch(ui, gait == Gait::Walking, "Walk", "Space twice", Action::ToggleWalking);
        buttons.switch(ui, is_orbiting, "Orbit", "O", Action::ToggleOrbit);
        buttons.switch(ui, gait == Gait::Passing, "Pass through blocks", "K", Action::TogglePassing);
        buttons.push(ui, "Map", "Tab", Command::ToggleMap);
        buttons.push(ui, "Frame the scene", "F", Command::FrameScene);
    });
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        buttons.push(ui, "Screenshot", "F2", Command::Screenshot);
        buttons.switch(ui, is_tracing, "Trace", "F4", Command::ToggleTracing);
        buttons.push(ui, "Figures", "F3", Command::NextFigures);
        buttons.switch(ui, engine.options.look.shows_borders, "Chunk borders", "G", Command::ToggleBorders);
        buttons.push(ui, "Print as a command", "P", Command::PrintView);
        if engine.scene().animation().is_some() {
            buttons.push(ui, "Previous frame", ",", Command::StepFrame(-1));
            buttons.push(ui, "Next frame", ".", Command::StepFrame(1));
            buttons.push(ui, "Play or pause", "/", Command::TogglePlaying);
        }
    });
    // It opens by itself when tracing begins, since nothing in it shows before that.
    CollapsingHeader::new("Traced pictures")
        .id_salt(is_tracing)
        .default_open(is_tracing)
        .show(ui, |ui| super::photography::show(ui, session, order, buttons));
    let engine = &mut session.engine;
    CollapsingHeader::new("Settings")
        .default_open(true)
        .show(ui, |ui| Grid::new("settings").show(ui, |ui| settings_rows(ui, engine, settings)));
    CollapsingHeader::new("Light").show(ui, |ui| Grid::new("light").show(ui, |ui| light_rows(ui, engine)));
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
