//! The HUD's colours and sizes, and text on a backing.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2};

/// Text always lies on this, so it reads over snow and in a cave alike.
pub const BACKING: Color32 = Color32::from_rgba_premultiplied(10, 12, 17, 200);
pub const TEXT: Color32 = Color32::from_rgb(236, 239, 244);
pub const DIM: Color32 = Color32::from_rgb(168, 178, 194);
pub const ACCENT: Color32 = Color32::from_rgb(255, 214, 110);
pub const WARNING: Color32 = Color32::from_rgb(255, 170, 140);
pub const MARGIN: f32 = 8.0;
/// What the hotbar and the two lines over it take at the bottom of the screen.
pub const FOOTER: f32 = 116.0;
pub const PADDING: Vec2 = Vec2::new(8.0, 5.0);

/// A light line with a dark edge, which shows on any colour.
pub fn line(ends: [Pos2; 2], colour: Color32) -> [Shape; 2] {
    let strokes = [Stroke::new(3.5, Color32::from_black_alpha(colour.a() / 2)), Stroke::new(1.5, colour)];
    strokes.map(|stroke| Shape::line_segment(ends, stroke))
}

/// Text on a backing, wrapped to the painter's width. Returns the space that it took.
pub fn label(painter: &Painter, at: Pos2, anchor: Align2, text: &str, colour: Color32) -> Rect {
    let width = (painter.clip_rect().width() - 4.0 * MARGIN).min(720.0);
    let galley = painter.layout(text.into(), FontId::proportional(14.0), colour, width);
    let rect = anchor.anchor_size(at, galley.size() + 2.0 * PADDING);
    painter.rect_filled(rect, 5.0, BACKING);
    painter.galley(rect.min + PADDING, galley, colour);
    rect
}

/// Names and values in two columns on a backing, with `spare` points left free below them.
pub fn table(
    painter: &Painter,
    at: Pos2,
    anchor: Align2,
    rows: &[(&str, &str)],
    name_colour: Color32,
    spare: f32,
) -> Rect {
    let column = |lines: Vec<&str>, colour| painter.layout_no_wrap(lines.join("\n"), FontId::monospace(12.0), colour);
    let (names, values) = rows.iter().copied().unzip();
    let (names, values) = (column(names, name_colour), column(values, TEXT));
    let indent = names.size().x + 12.0;
    let rect = anchor.anchor_size(at, values.size() + Vec2::new(indent, spare) + 2.0 * PADDING);
    painter.rect_filled(rect, 5.0, BACKING);
    painter.galley(rect.min + PADDING, names, name_colour);
    painter.galley(rect.min + PADDING + Vec2::X * indent, values, TEXT);
    rect
}
