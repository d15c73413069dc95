//! The panel's rows for the traced view's lens and haze, and for rendering it to a file.

use egui::{DragValue, Grid, Slider, SliderClamping, Ui};

use super::widgets::{Buttons, row};
use crate::window::command::Command;
use crate::window::session::{Order, Session};

pub fn show(ui: &mut Ui, session: &mut Session, order: &mut Order, buttons: &mut Buttons) {
    let optics = &mut session.engine.options.look.optics;
    Grid::new("photography").show(ui, |ui| {
        let aperture = Slider::new(&mut optics.aperture, 0.0..=20.0).logarithmic(true).smallest_positive(0.01);
        row(ui, "Aperture", |ui| ui.add(aperture.clamping(SliderClamping::Edits)));
        switchable(ui, "Fixed focus", &mut optics.focus, 20.0);
        switchable(ui, "Fog", &mut optics.fog, 100.0);
        row(ui, "Size", |ui| {
            ui.horizontal(|ui| order.size.as_mut().each_mut().map(|side| ui.add(DragValue::new(side).range(1..=8192))))
        });
        row(ui, "Samples", |ui| ui.add(Slider::new(&mut order.samples, 1..=4096).logarithmic(true)));
    });
    let name = if session.photograph.is_some() { "Save the picture so far" } else { "Render this view" };
    buttons.push(ui, name, "", Command::RenderView(*order));
}

/// A distance that can be switched off, and begins as `first`.
fn switchable(ui: &mut Ui, name: &str, distance: &mut Option<f64>, first: f64) {
    row(ui, name, |ui| {
        ui.horizontal(|ui| {
            let mut is_on = distance.is_some();
            if ui.checkbox(&mut is_on, "").changed() {
                *distance = is_on.then_some(first);
            }
            if let Some(distance) = distance {
                let speed = *distance / 200.0;
                ui.add(DragValue::new(distance).range(0.1..=100_000.0).speed(speed).max_decimals(1).suffix(" blocks"));
            }
        })
    });
}
