//! The name, place and state of the block that is aimed at.

use egui::{Align2, Painter, Pos2};

use super::style::table;
use super::{DIM, label};
use crate::editor::Editor;
use crate::minecraft::blocks::{BlockState, completed};

/// A title, and the properties under it.
pub fn aimed_at(editor: &Editor) -> Option<(String, Vec<[String; 2]>)> {
    let hit = editor.target()?;
    let (material, [x, y, z]) = (&editor.scene().world.materials()[hit.material], hit.block.0.to_array());
    let state = BlockState::of(material).map(|state| completed(&state));
    let name =
        state.as_ref().map_or(material.name.clone(), |it| it.name().trim_start_matches("minecraft:").replace('_', " "));
    let properties = state.iter().flat_map(BlockState::properties).map(|(key, value)| [key.into(), value.into()]);
    Some((format!("{name}   {x}, {y}, {z}"), properties.collect()))
}

pub(super) fn paint(painter: &Painter, at: Pos2, editor: &Editor) {
    let Some((title, properties)) = aimed_at(editor) else { return };
    let taken = label(painter, at, Align2::LEFT_TOP, &title, super::TEXT);
    let rows: Vec<_> = properties.iter().map(|[key, value]| (key.as_str(), value.as_str())).collect();
    if !rows.is_empty() {
        table(painter, taken.left_bottom() + egui::Vec2::Y * 2.0, Align2::LEFT_TOP, &rows, DIM, 0.0);
    }
}
