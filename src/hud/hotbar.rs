//! The row of materials along the bottom, and the name of what is in hand.

use egui::{Align2, Color32, FontId, Painter, Rect, Stroke, StrokeKind, Vec2, vec2};

use super::{ACCENT, BACKING, MARGIN, TEXT, label};
use crate::engine::{Engine, HOTBAR_SLOTS, Tool};
use crate::world::Material;

const SLOT: f32 = 34.0;
const GAP: f32 = 5.0;

pub(super) fn paint(painter: &Painter, screen: Rect, engine: &Engine) {
    let (hand, materials) = (&engine.hand, engine.scene().world.materials());
    let size = vec2(HOTBAR_SLOTS as f32 * (SLOT + GAP) + GAP, SLOT + 2.0 * GAP);
    let bar = Align2::CENTER_BOTTOM.anchor_size(screen.center_bottom() - Vec2::Y * MARGIN, size);
    painter.rect_filled(bar, 7.0, BACKING);

    let (slots, selected) = hand.hotbar();
    for (index, &id) in slots.iter().enumerate() {
        let slot = Rect::from_min_size(bar.min + vec2(GAP + index as f32 * (SLOT + GAP), GAP), Vec2::splat(SLOT));
        swatch(painter, slot, &materials[id], index == selected);
        let is_light =
            materials[id].linear_colour().dot(glam::Vec3::new(0.21, 0.72, 0.07)) * materials[id].opacity > 0.22;
        painter.text(
            slot.min + vec2(3.0, 1.0),
            Align2::LEFT_TOP,
            index + 1,
            FontId::monospace(11.0),
            if is_light { Color32::BLACK } else { Color32::WHITE },
        );
    }

    let name = materials[hand.material()].caption();
    let caption = match (hand.tool, hand.corner.and(engine.target())) {
        (Tool::Block, _) => name,
        (Tool::Sphere, _) => format!("{name} · sphere of radius {}", hand.radius),
        (Tool::Box, None) => format!("{name} · box: click a corner"),
        (Tool::Box, Some(hit)) => {
            let [x, y, z] = engine.brush_at(hit.block.beside(hit.face)).bounds().size().to_array();
            format!("{name} · box {x} × {y} × {z}: right click fills, left clears")
        }
    };
    label(painter, bar.center_top() - Vec2::Y * 4.0, Align2::CENTER_BOTTOM, &caption, TEXT);
}

/// A material's colour, over a chequer if it is translucent, and with a bright spot if it glows.
pub fn swatch(painter: &Painter, rect: Rect, material: &Material, is_selected: bool) {
    let [red, green, blue] = material.colour;
    if material.opacity < 1.0 {
        for corner in [rect.min, rect.center()] {
            painter.rect_filled(Rect::from_min_size(corner, rect.size() / 2.0), 2.0, Color32::from_gray(130));
        }
    }
    painter.rect_filled(
        rect,
        3.0,
        Color32::from_rgba_unmultiplied(red, green, blue, (material.opacity.sqrt() * 255.0) as u8),
    );
    if material.emission > 0.0 {
        painter.circle_filled(rect.center(), rect.width() / 5.0, Color32::from_white_alpha(190));
    }
    if is_selected {
        painter.rect_stroke(rect.expand(1.0), 4.0, Stroke::new(2.0, ACCENT), StrokeKind::Outside);
    }
}
