//! The panel's tab for verbs, shapes, the mirror and the selection, and the bar that has the first two while the
//! cursor builds.

use egui::{DragValue, Grid, Slider, Ui};

use super::widgets::{Buttons, row};
use crate::editor::{Action, Editor, Hand, Tool, Verb};
use crate::window::command::{Command, FileCommand};
use crate::window::controls::SHAPES_OF_B;
use crate::world::{BlockPos, Brush, Mirror, Region, WORLD_LIMIT};

pub const AXES: [&str; 3] = ["x", "y", "z"];

pub fn show(ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
    let hand = &editor.hand;
    ui.horizontal_wrapped(|ui| verbs(ui, editor, buttons));
    ui.horizontal_wrapped(|ui| shapes(ui, hand, buttons));
    let mut radius = hand.radius;
    if hand.tool == Tool::Sphere && ui.add(Slider::new(&mut radius, 1..=Hand::MAX_RADIUS).text("radius")).changed() {
        buttons.ask(Action::SetRadius(radius));
    }
    ui.horizontal(|ui| mirror(ui, editor, buttons));
    ui.horizontal_wrapped(|ui| {
        buttons.push(ui, "Undo", "Ctrl-Z", Action::Undo);
        buttons.push(ui, "Redo", "Ctrl-Y", Action::Redo);
    });

    ui.separator();
    ui.horizontal_wrapped(|ui| {
        select(ui, hand, buttons);
        buttons.push(ui, "Select all", "Ctrl-A", Action::SelectAll);
        buttons.push(ui, "Paste", "Ctrl-V", Action::Paste);
        buttons.push(ui, "Paste a file…", "Ctrl-I", Command::File(FileCommand::Paste));
    });
    if let Some(selection) = hand.selection {
        Grid::new("selection").show(ui, |ui| corners(ui, selection, buttons));
    }
    ui.add_enabled_ui(hand.selection.is_some(), |ui| {
        ui.horizontal_wrapped(|ui| {
            buttons.push(ui, "Copy", "Ctrl-C", Action::Copy);
            buttons.push(ui, "Cut", "Ctrl-X", Action::Cut);
            buttons.push(ui, "Clear", "Delete", Action::Delete);
            buttons.push(ui, "Move", "L", Action::Lift);
            buttons.push(ui, "Export it…", "Ctrl-E", Command::File(FileCommand::Export));
        });
    });
    let has_blocks = hand.selection.is_some() || hand.floating.is_some();
    ui.horizontal_wrapped(|ui| {
        ui.add_enabled_ui(has_blocks || editor.holds_turnable(), |ui| buttons.push(ui, "Turn", "Z", Action::Turn));
        ui.add_enabled_ui(has_blocks, |ui| {
            buttons.push(ui, "Flip", "X", Command::Flip);
            buttons.push(ui, "Turn over", "", Action::Flip(1));
        });
    });
    if hand.is_busy() {
        ui.horizontal_wrapped(|ui| {
            buttons.push(ui, "Higher", "=", Action::Grow(1));
            buttons.push(ui, "Lower", "-", Action::Grow(-1));
            buttons.push(ui, "Done", "Enter", Command::Confirm);
            buttons.push(ui, "Cancel", "Esc", Action::Cancel);
        });
    }
}

pub fn bar(ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
    verbs(ui, editor, buttons);
    ui.separator();
    shapes(ui, &editor.hand, buttons);
    ui.separator();
    select(ui, &editor.hand, buttons);
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

fn verbs(ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
    let hand = &editor.hand;
    // With the crosshair, breaking has a button of its own.
    for verb in Verb::ALL.into_iter().filter(|&verb| verb != Verb::Break || editor.camera.orbit.is_some()) {
        let is_on = hand.verb == verb && hand.tool != Tool::Select;
        buttons.switch(ui, is_on, &capitalised(verb.name()), "Q", Action::UseVerb(verb));
    }
}

fn shapes(ui: &mut Ui, hand: &Hand, buttons: &mut Buttons) {
    for shape in Tool::SHAPES {
        let key = if SHAPES_OF_B.contains(&shape) { "B" } else { "U" };
        buttons.switch(ui, hand.tool == shape, &capitalised(shape.name()), key, Action::UseTool(shape));
    }
}

fn select(ui: &mut Ui, hand: &Hand, buttons: &mut Buttons) {
    buttons.switch(ui, hand.tool == Tool::Select, "Select", "C", Command::ToggleSelecting);
}

fn mirror(ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
    let (hand, scene) = (&editor.hand, editor.scene());
    let around_eye = Brush::block(BlockPos::containing(editor.camera.eye)).bounds();
    ui.label("Mirror (I)");
    buttons.switch(ui, hand.mirror.is_none(), "Off", "", Action::SetMirror(None));
    for (axis, name) in AXES.into_iter().enumerate() {
        let plane = Mirror::through(hand.selection.or(scene.bounds).unwrap_or(around_eye), axis);
        buttons.switch(ui, hand.mirror.is_some_and(|it| it.axis == axis), name, "", Action::SetMirror(Some(plane)));
    }
    if let Some(mirror) = hand.mirror {
        let mut place = mirror.place();
        if ui.add(DragValue::new(&mut place).speed(0.1).range(-WORLD_LIMIT..=WORLD_LIMIT).fixed_decimals(1)).changed() {
            buttons.ask(Action::SetMirror(Some(Mirror { halves: (place * 2.0).round() as i32, ..mirror })));
        }
    }
}

fn corners(ui: &mut Ui, selection: Region, buttons: &mut Buttons) {
    let mut ends = [selection.min, selection.max - 1];
    for (name, end) in ["From", "To"].into_iter().zip(&mut ends) {
        row(ui, name, |ui| {
            for (axis, name) in AXES.into_iter().enumerate() {
                ui.add(
                    DragValue::new(&mut end[axis])
                        .speed(0.1)
                        .range(-WORLD_LIMIT..=WORLD_LIMIT - 1)
                        .prefix(format!("{name} ")),
                );
            }
        });
    }
    let region = Region::new(ends[0], ends[1] + 1);
    if region != selection && !region.is_empty() {
        buttons.ask(Action::SetSelection(Some(region)));
    }
}
