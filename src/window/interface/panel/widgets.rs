//! What the tabs are built of.

use clap::ValueEnum;
use egui::{Button, ComboBox, RichText, Ui};

use crate::hud::{self, DIM};
use crate::window::command::Command;
use crate::words::name_of;

/// Gathers what the buttons ask for.
#[derive(Default)]
pub struct Buttons(pub Vec<Command>);

impl Buttons {
    pub fn ask(&mut self, command: impl Into<Command>) {
        self.0.push(command.into());
    }

    pub fn push(&mut self, ui: &mut Ui, name: &str, key: &str, command: impl Into<Command>) {
        self.switch(ui, false, name, key, command);
    }

    pub fn switch(&mut self, ui: &mut Ui, is_on: bool, name: &str, key: &str, command: impl Into<Command>) {
        let mut button = Button::new(name).selected(is_on).wrap_mode(egui::TextWrapMode::Extend);
        if !key.is_empty() {
            button = button.right_text(RichText::new(key).color(if is_on { hud::TEXT } else { DIM }).small());
        }
        if ui.add(button).clicked() {
            self.ask(command);
        }
    }
}

pub fn row<R>(ui: &mut Ui, name: &str, widget: impl FnOnce(&mut Ui) -> R) -> R {
    ui.label(name);
    let response = widget(ui);
    ui.end_row();
    response
}

pub fn choice<T: ValueEnum + PartialEq>(ui: &mut Ui, name: &str, value: &mut T) {
    row(ui, name, |ui| {
        ComboBox::from_id_salt(name).selected_text(name_of(value)).show_ui(ui, |ui| {
            for variant in T::value_variants() {
                ui.selectable_value(value, variant.clone(), name_of(variant));
            }
        })
    });
}
