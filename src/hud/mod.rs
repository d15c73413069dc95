//! What is painted over the picture: figures, hotbar, crosshair and outlines. It knows nothing of the
//! window, so that `shot --hud` draws the same.

mod edges;
mod figures;
mod hotbar;
mod outline;
mod swatch;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2};
use glam::UVec2;

pub use figures::FrameTimes;
pub use hotbar::{caption, slot};
pub use outline::outlines;
pub use swatch::swatch;

use crate::engine::{Engine, Pointer};
use crate::render::Overlay;

/// Text always lies on this, so it reads over snow and in a cave alike.
pub const BACKING: Color32 = Color32::from_rgba_premultiplied(10, 12, 17, 200);
pub const TEXT: Color32 = Color32::from_rgb(236, 239, 244);
pub const DIM: Color32 = Color32::from_rgb(168, 178, 194);
pub const ACCENT: Color32 = Color32::from_rgb(255, 214, 110);
pub const WARNING: Color32 = Color32::from_rgb(255, 170, 140);
pub const MARGIN: f32 = 8.0;
/// What the hotbar and the two lines over it take at the bottom of the screen.
pub const FOOTER: f32 = 116.0;
/// The least room, in points, in which nothing overlaps.
const SMALLEST: glam::Vec2 = glam::Vec2::new(480.0, 340.0);
const PADDING: Vec2 = Vec2::new(8.0, 5.0);

pub fn painter(context: &egui::Context) -> Painter {
    context.layer_painter(egui::LayerId::background())
}

/// All but the [`outlines`]. Without `times`, each timing figure is a dash. `hint` says what the buttons do.
/// Returns the height of the top of what is along the bottom.
pub fn paint(context: &egui::Context, engine: &Engine, times: Option<&FrameTimes>, hint: Option<&str>) -> f32 {
    let (painter, screen) = (painter(context), context.content_rect());
    if engine.pointer() == Pointer::Crosshair {
        for arm in [Vec2::X * 7.0, Vec2::Y * 7.0] {
            painter.extend(line([screen.center() - arm, screen.center() + arm], Color32::WHITE));
        }
    }
    figures::paint(&painter, screen, engine, times);
    hotbar::paint(&painter, screen, engine, hint)
}

/// Pixels for each point: `wanted`, or fewer where the HUD would not fit.
pub fn fitting_scale(size: UVec2, wanted: f32) -> f32 {
    (size.as_vec2() / SMALLEST).min_element().min(wanted).max(0.25)
}

/// The HUD for a picture.
pub fn for_picture(engine: &Engine, size: UVec2) -> Overlay {
    let scale = fitting_scale(size, 1.0);
    let mut input = egui::RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, Vec2::new(size.x as f32, size.y as f32) / scale)),
        ..Default::default()
    };
    input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
    let context = egui::Context::default();
    let output = context.run_pass(input, |context| {
        paint(context, engine, None, None);
    });
    let mut overlay = Overlay::default();
    overlay.set_panels(&context, output.shapes, output.textures_delta);
    overlay.set_outlines(&context, outlines(context.content_rect(), engine));
    overlay
}

/// A light line with a dark edge, which shows on any colour.
fn line(ends: [Pos2; 2], colour: Color32) -> [Shape; 2] {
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
fn table(painter: &Painter, at: Pos2, anchor: Align2, rows: &[(&str, &str)], name_colour: Color32, spare: f32) -> Rect {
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
