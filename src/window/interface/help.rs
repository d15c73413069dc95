//! The pages of keys that F1 shows.

use egui::{Align2, Color32, FontId, Painter, Rect, Vec2, vec2};

use crate::hud::{ACCENT, DIM, MARGIN, TEXT};

/// A row with no keys is a heading.
type Column = &'static [(&'static str, &'static str)];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Exploring,
    Building,
    Looking,
}

const EXPLORING: [Column; 2] = [
    &[
        ("", "Move"),
        ("Click, Esc", "take the mouse, let it go"),
        ("W A S D", "move; hold R for speed"),
        ("Space, Shift", "up or jump, down"),
        ("Space twice", "walk or fly"),
        ("Drag, arrows", "look"),
        ("K", "fly through blocks"),
        ("O", "orbit, with the cursor free"),
        ("F", "frame the scene"),
        ("", "Files"),
        ("Ctrl-O", "open a world or a model"),
        ("Ctrl-S, Ctrl-E", "save, export"),
        ("Ctrl-Q", "quit"),
    ],
    &[
        ("", "Find your way"),
        ("Tab", "map, players, coordinates"),
        ("", "Look inside"),
        ("F5", "layers, box, list of items"),
        ("[ ], Page keys", "a layer down, up"),
        ("\\, End", "one layer alone"),
        ("Home", "show everything again"),
        ("", "Everything else"),
        ("E", "the panel"),
        ("J", "Minecraft's own textures"),
        ("F2", "screenshot"),
        ("F3", "more figures, or none"),
        ("F1, H", "this help"),
    ],
];

const BUILDING: [Column; 2] = [
    &[
        ("", "Build"),
        ("Left, right click", "break, place"),
        ("Middle click", "pick a block"),
        ("1-9, wheel", "choose a block"),
        ("Ctrl-F", "find one by name"),
        ("Z", "turn the block in hand"),
        ("Q", "switch to painting and back"),
        ("B", "block, sphere, box"),
        ("U", "hollow box, line, connected"),
        ("Wheel, - =", "box height, sphere size"),
        ("I", "mirror"),
        ("Ctrl-Z, Y", "undo, redo"),
    ],
    &[
        ("", "Select"),
        ("C, Ctrl-A", "a box, everything"),
        ("Ctrl-C, X, V", "copy, cut, paste"),
        ("L, Z, X", "move, turn, flip"),
        ("Delete", "clear"),
        ("Ctrl-I", "paste a file"),
        ("", "With the cursor, after O"),
        ("Click, drag", "use the tool"),
        ("Right or Alt-drag", "turn"),
        ("Middle or Ctrl-drag", "pan"),
        ("Wheel", "zoom"),
    ],
];

const LOOKING: [Column; 2] = [
    &[
        ("", "Pictures"),
        ("T, Y", "an hour later, earlier"),
        (", .", "previous, next frame"),
        ("/", "play or pause"),
        ("F4", "trace this view"),
        ("P", "print this view as a command"),
    ],
    &[
        ("", "Meshing and debugging"),
        ("V", "next view"),
        ("M", "next mesher"),
        ("N", "next merge key"),
        ("G", "chunk borders"),
    ],
];

impl Page {
    pub fn next(self) -> Self {
        match self {
            Self::Exploring => Self::Building,
            Self::Building => Self::Looking,
            Self::Looking => Self::Exploring,
        }
    }

    /// In the middle of the screen, as large as fits.
    pub fn paint(self, painter: &Painter, screen: Rect) {
        // In heights of the font.
        const COLUMN: f32 = 21.5;
        const KEYS: f32 = 9.3;
        const ROW: f32 = 1.5;
        let (columns, footer) = match self {
            Self::Exploring => (EXPLORING, "Tab: next page, on building · Esc: close"),
            Self::Building => (BUILDING, "Tab: next page, on pictures and meshing · Esc: close"),
            Self::Looking => (LOOKING, "Tab: first page · Esc: close"),
        };
        let rows = columns[0].len().max(columns[1].len()) as f32;
        let size = vec2(2.0 * COLUMN + 2.0, (rows + 2.2) * ROW + 1.0);
        let em = ((screen.size() - Vec2::splat(2.0 * MARGIN)) / size).min_elem().min(15.0);
        let page = Rect::from_center_size(screen.center(), size * em);
        painter.rect_filled(page, 7.0, Color32::from_rgba_premultiplied(10, 12, 17, 235));

        let write = |at: Vec2, anchor, text: &str, colour| {
            painter.text(page.min + at * em, anchor, text, FontId::proportional(em), colour)
        };
        for (left, column) in [1.0, 1.5 + COLUMN].into_iter().zip(columns) {
            let mut top = 0.4;
            for &(keys, meaning) in column {
                if keys.is_empty() {
                    top += 0.4;
                    let heading = write(vec2(left, top), Align2::LEFT_TOP, meaning, Color32::WHITE);
                    painter.hline(heading.min.x..=heading.min.x + (COLUMN - 1.0) * em, heading.max.y + 1.0, (1.0, DIM));
                } else {
                    write(vec2(left, top), Align2::LEFT_TOP, keys, ACCENT);
                    write(vec2(left + KEYS, top), Align2::LEFT_TOP, meaning, TEXT);
                }
                top += ROW;
            }
        }
        write(vec2(size.x / 2.0, size.y - 0.7), Align2::CENTER_BOTTOM, footer, DIM);
    }
}
