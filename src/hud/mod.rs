//! What is painted over the picture: figures, hotbar, crosshair and outlines. It knows nothing of the
//! window, so that `shot --hud` draws the same.

mod aimed;
mod edges;
mod figures;
mod hotbar;
mod outline;
mod style;
mod swatch;

use egui::{Color32, Painter, Pos2, Rect, Vec2};
use glam::UVec2;

pub use aimed::aimed_at;
pub use figures::{Figures, FrameTimes};
pub use hotbar::{caption, slot};
pub use outline::{highlight, outlines};
pub use style::{ACCENT, BACKING, DIM, FOOTER, MARGIN, TEXT, WARNING, label};
pub use swatch::swatch;

use self::style::line;
use crate::editor::Pointer;
use crate::engine::Engine;
use crate::render::Overlay;

/// The least room, in points, in which nothing overlaps.
const SMALLEST: glam::Vec2 = glam::Vec2::new(480.0, 340.0);

pub fn painter(context: &egui::Context) -> Painter {
    context.layer_painter(egui::LayerId::background())
}

/// All but the [`outlines`]. Without `times`, each timing figure is a dash. `hint` says what the buttons do.
/// Returns the height of the top of what is along the bottom.
pub fn paint(
    context: &egui::Context,
    engine: &Engine,
    shown: Figures,
    times: Option<&FrameTimes>,
    hint: Option<&str>,
) -> f32 {
    let (painter, screen) = (painter(context), context.content_rect());
    if engine.editor.pointer() == Pointer::Crosshair {
        for arm in [Vec2::X * 7.0, Vec2::Y * 7.0] {
            painter.extend(line([screen.center() - arm, screen.center() + arm], Color32::WHITE));
        }
    }
    if let Some(taken) = figures::paint(&painter, screen, engine, shown, times) {
        aimed::paint(&painter, taken.left_bottom() + Vec2::Y * MARGIN / 2.0, &engine.editor);
    }
    hotbar::paint(&painter, screen, &engine.editor, hint)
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
        paint(context, engine, Figures::All, None, None);
    });
    let mut overlay = Overlay::default();
    overlay.set_panels(&context, output.shapes, output.textures_delta);
    overlay.set_outlines(&context, outlines(context.content_rect(), engine));
    overlay
}
