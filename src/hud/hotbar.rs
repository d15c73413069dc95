//! The row of materials along the bottom, with what is in hand and what the buttons do above it.

use egui::{Align2, Color32, FontId, Painter, Rect, Vec2, vec2};

use super::{BACKING, DIM, MARGIN, TEXT, WARNING, label, swatch};
use crate::editor::{Editor, HOTBAR_SLOTS, Preview, Tool, Verb};
use crate::minecraft::blocks::{self, BlockState, completed};
use crate::words::counted;
use crate::world::Region;

const SLOT: f32 = 34.0;
const GAP: f32 = 5.0;

fn bar(screen: Rect) -> Rect {
    let size = vec2(HOTBAR_SLOTS as f32 * (SLOT + GAP) + GAP, SLOT + 2.0 * GAP);
    Align2::CENTER_BOTTOM.anchor_size(screen.center_bottom() - Vec2::Y * MARGIN, size)
}

pub fn slot(screen: Rect, index: usize) -> Rect {
    Rect::from_min_size(bar(screen).min + vec2(GAP + index as f32 * (SLOT + GAP), GAP), Vec2::splat(SLOT))
}

/// Returns the height of its top.
pub(super) fn paint(painter: &Painter, screen: Rect, editor: &Editor, hint: Option<&str>) -> f32 {
    let materials = editor.scene().world.materials();
    painter.rect_filled(bar(screen), 7.0, BACKING);
    let (slots, selected) = editor.hand.hotbar();
    for (index, &id) in slots.iter().enumerate() {
        let (slot, material) = (slot(screen, index), &materials[id]);
        swatch(painter, slot, material, index == selected);
        let brightness = material.linear_colour().dot(glam::Vec3::new(0.21, 0.72, 0.07)) * material.opacity;
        let ink = if brightness > 0.22 && !material.is_block_state { Color32::BLACK } else { Color32::WHITE };
        if material.is_block_state {
            // Its picture may be pale or dark at that corner.
            painter.rect_filled(Rect::from_min_size(slot.min + Vec2::ONE, vec2(11.0, 13.0)), 3.0, BACKING);
        }
        painter.text(slot.min + vec2(3.0, 1.0), Align2::LEFT_TOP, index + 1, FontId::monospace(11.0), ink);
    }

    let caption = caption(editor);
    let lines = [(Some(caption.as_str()), TEXT), (hint, DIM), (editor.preview().refusal.as_deref(), WARNING)];
    let mut at = bar(screen).center_top();
    for (text, colour) in lines {
        if let Some(text) = text {
            at.y = label(painter, at - Vec2::Y * 3.0, Align2::CENTER_BOTTOM, text, colour).min.y;
        }
    }
    at.y
}

/// Such as "brick · place box · 7 × 4 × 5".
pub fn caption(editor: &Editor) -> String {
    let (hand, Preview { outline, cells, block, .. }) = (&editor.hand, editor.preview());
    let size_of = |region: Region| format!("{} × {} × {}", region.size().x, region.size().y, region.size().z);
    let verb = hand.corner.map_or(hand.verb, |corner| corner.verb);
    let mut words = Vec::new();
    if hand.floating.is_some() {
        words.push("put down".into());
    } else if hand.tool == Tool::Select {
        words.push(
            hand.selection
                .filter(|_| !hand.is_busy())
                .map_or("select".into(), |it| format!("selected · {}", size_of(it))),
        );
    } else {
        words
            .extend((verb != Verb::Break).then(|| blocks::caption(&editor.scene().world.materials()[hand.material()])));
        words.extend(
            (verb != Verb::Place || hand.tool != Tool::Block).then(|| format!("{} {}", verb.name(), hand.tool.name())),
        );
    }
    let state = block.and_then(|(_, id)| BlockState::of(&editor.scene().world.materials()[id]));
    words.extend(state.and_then(|state| Some(format!("facing {}", completed(&state).get("facing")?))));
    if hand.is_busy() || matches!(hand.tool, Tool::Sphere | Tool::Connected) {
        words.extend(outline.map(|brush| size_of(brush.bounds())));
    }
    words.extend(cells.as_ref().map(|cells| counted(cells.count(), "block")));
    words.extend(hand.mirror.map(|mirror| format!("mirror at {} = {}", ["x", "y", "z"][mirror.axis], mirror.place())));
    words.join(" · ")
}
