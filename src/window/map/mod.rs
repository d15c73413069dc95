//! The map that fills the window: panning, zooming, the list of places, and going to one.

mod arrival;
mod canvas;
mod pages;

use std::time::Duration;

use egui::{Area, Button, Color32, Event, Frame, Id, Key, RichText, ScrollArea, Sense, TextEdit, Ui, UiBuilder};
use glam::{DVec2, Vec3Swizzles};

use self::arrival::{arrival, destination_of, typed_destination};
use self::canvas::{Canvas, colour_of};
use self::pages::Pages;
use super::command::Command;
use super::files::dimensions;
use super::session::{Line, paint_lines};
use crate::editor::{Action, Editor};
use crate::hud::{DIM, MARGIN, WARNING};
use crate::map::{Kind, Typed};

const SIDEBAR: f32 = 210.0;
const BACKGROUND: Color32 = Color32::from_rgb(14, 16, 22);

#[derive(Default)]
pub struct MapView {
    is_open: bool,
    /// With the editor's revision when they were begun. They outlast closing, unless the world changes.
    pages: Option<(u64, Pages)>,
    /// `None` until it has been fitted to the window.
    canvas: Option<Canvas>,
    typed: String,
    /// Why Enter did not go where the typed text says.
    refusal: Option<String>,
}

impl MapView {
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn toggle(&mut self, editor: &Editor) {
        let pages = self.pages.take().filter(|(revision, _)| *revision == editor.world_revision());
        pages.iter().for_each(|(_, pages)| pages.rest());
        let canvas = self.canvas.take().map(|canvas| canvas.around(editor.camera.eye.xz()));
        *self = Self { is_open: !self.is_open, pages, canvas, ..Self::default() };
    }

    /// For when the graphics device has been lost.
    pub fn forget_pictures(&mut self) {
        self.pages = None;
    }

    pub fn show(&mut self, context: &egui::Context, editor: &Editor, messages: &[Line]) -> Vec<Command> {
        if self.pages.take_if(|(_, pages)| !pages.are_of(editor.scene())).is_some() || self.pages.is_none() {
            self.canvas = None;
        }
        let screen = context.content_rect();
        let (side, picture) = screen.split_left_right_at_x(screen.min.x + SIDEBAR);
        let (mut commands, mut destination) = (Vec::new(), None);
        Area::new(Id::unique("map")).fixed_pos(screen.min).constrain(false).fade_in(false).show(context, |ui| {
            ui.painter().rect_filled(screen, 0.0, BACKGROUND);
            let (_, pages) =
                self.pages.get_or_insert_with(|| (editor.world_revision(), Pages::of(editor.scene().clone())));
            let canvas = self.canvas.get_or_insert_with(|| Canvas::first(pages, editor.camera.eye.xz()));
            destination = canvas.show(ui, picture, pages, &editor.camera);
            ui.painter().rect_filled(side, 0.0, ui.visuals().window_fill);
            ui.scope_builder(UiBuilder::new().max_rect(side.shrink(MARGIN)), |ui| {
                destination = self.sidebar(ui, editor, &mut commands).or(destination);
            });
            paint_lines(&ui.painter_at(picture.with_max_y(picture.max.y - 5.0 * MARGIN)), messages);
        });

        let Some((_, pages)) = &self.pages else { return commands };
        if pages.is_working() {
            context.request_repaint_after(Duration::from_millis(50));
        }
        let closes = |event: &Event| matches!(event, Event::Key { key: Key::Escape, pressed: true, repeat: false, .. });
        if destination.is_some() || context.input(|input| input.events.iter().any(closes)) {
            commands.push(Command::ToggleMap);
            // egui will not see the key come up, and would take the next press for a repeat.
            context.input_mut(|input| input.keys_down.clear());
        }
        if let Some(to) = destination {
            commands.push(Command::Act(Action::GoTo(arrival(pages.surveyor(), to, &editor.camera))));
            let is_void = pages.surveyor().top_at(to.column()).is_none();
            commands.extend(is_void.then_some(Command::Hint("There is no land here. Tab brings the map back")));
        }
        commands.extend(context.input(|it| it.modifiers.command && it.key_pressed(Key::Q)).then_some(Command::Quit));
        commands
    }

    fn sidebar(&mut self, ui: &mut Ui, editor: &Editor, commands: &mut Vec<Command>) -> Option<Typed> {
        let ((_, pages), canvas) = self.pages.as_ref().zip(self.canvas.as_mut())?;
        let button = |ui: &mut Ui, name: &str| ui.add(Button::new(name).sense(Sense::CLICK)).clicked();
        ui.horizontal(|ui| {
            commands.extend(button(ui, "Close").then_some(Command::ToggleMap));
            for (name, factor) in [(" − ", 2.0), (" + ", 0.5)] {
                if button(ui, name) {
                    canvas.zoom(DVec2::ZERO, factor, pages);
                }
            }
            canvas.shows_all |= pages.extent().is_some() && button(ui, "All");
        });
        commands.extend(dimensions(ui, editor.scene()).map(Command::File));

        let field = TextEdit::singleline(&mut self.typed).hint_text("Type or paste x y z").return_key(None);
        let field = ui.add(field.char_limit(200).desired_width(f32::INFINITY));
        if !field.has_focus() {
            field.request_focus();
        }
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        self.refusal.take_if(|_| field.changed());
        let mut destination = None;
        if is_entered {
            (destination, self.refusal) = match typed_destination(&self.typed, editor.scene()) {
                Ok(typed) => (Some(typed), None),
                Err(reason) => (None, Some(reason)),
            };
        }
        let has_base = pages.places().any(|place| place.kind == Kind::TimeSpent);
        let (advice, colour) = match &self.refusal {
            Some(reason) => (reason.as_str(), WARNING),
            None if has_base => ("Click a place to go there. A base is mostly where time was spent.", DIM),
            None => ("Enter goes there, and so does a click on the map or on a place.", DIM),
        };
        ui.label(RichText::new(advice).color(colour).size(11.0));
        ui.separator();
        if let Some(share) = pages.progress() {
            ui.label(RichText::new(format!("Looking for places: {:.0}%", share * 100.0)).color(DIM));
        }
        ScrollArea::vertical().max_height(ui.max_rect().max.y - ui.cursor().min.y).auto_shrink(false).show(ui, |ui| {
            for place in pages.places() {
                let [x, y, z] = place.at;
                let row = ui.scope_builder(UiBuilder::new().sense(Sense::CLICK), |ui| {
                    let fill = if ui.response().hovered() {
                        ui.visuals().widgets.hovered.bg_fill
                    } else {
                        Color32::TRANSPARENT
                    };
                    Frame::new().fill(fill).corner_radius(3.0).inner_margin(3.0).show(ui, |ui| {
                        ui.set_width(ui.available_width());
                        (ui.spacing_mut().item_spacing.y, ui.style_mut().interaction.selectable_labels) = (0.0, false);
                        ui.label(RichText::new(&place.name).color(colour_of(place.kind)));
                        ui.label(RichText::new(format!("{x}, {y}, {z}")).color(DIM).size(11.0));
                    });
                });
                destination = destination.or(row.response.clicked().then(|| destination_of(place)));
            }
        });
        destination
    }
}
