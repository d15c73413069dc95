//! Our own small textures, from the drawings in `assets/minecraft/art.txt`.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::minecraft::blocks::table::{colour, rows};
use crate::world::{Texture, linear_to_srgb, srgb_to_linear};

const SIDE: usize = 16;
const WHITE: [u8; 3] = [255; 3];

#[derive(Default)]
struct Drawings {
    inks: FxHashMap<u8, [u8; 3]>,
    by_name: FxHashMap<&'static str, Vec<u8>>,
}

static DRAWINGS: LazyLock<Drawings> = LazyLock::new(|| {
    let mut drawings = Drawings::default();
    let mut names = Vec::new();
    for row in rows(include_str!("../../../../assets/minecraft/art.txt")) {
        match &row[..] {
            ["ink", letter, hex] => drawings.inks.extend([(letter.as_bytes()[0], colour(hex))]),
            ["art", next @ ..] => names = next.to_vec(),
            lines => {
                for (name, line) in names.iter().zip(lines) {
                    drawings.by_name.entry(name).or_default().extend(line.bytes());
                }
            }
        }
    }
    assert!(drawings.by_name.values().all(|marks| marks.len() == SIDE * SIDE), "a drawing is not square");
    drawings
});

/// By drawing and by the colour that is mixed into it.
type Made = FxHashMap<(&'static str, [u8; 3]), Arc<Texture>>;
static MADE: LazyLock<Mutex<Made>> = LazyLock::new(Mutex::default);

/// A drawing's texture, and what to multiply it by for its digits to show the colour.
pub(super) fn drawn(name: &'static str, colour: [u8; 3]) -> (Arc<Texture>, [u8; 3]) {
    let marks = &DRAWINGS.by_name[name];
    // A multiplier would stain the inks too, so such a drawing gets a texture for each colour.
    let has_inks = marks.iter().any(u8::is_ascii_alphabetic);
    let mixed_in = if has_inks { colour } else { WHITE };
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let texture = made.entry((name, mixed_in)).or_insert_with(|| Arc::new(texture(name, marks, mixed_in))).clone();
    if has_inks {
        return (texture, WHITE);
    }
    // The greys darken it, and from afar it should still have the block's colour.
    let lifted = Vec3::from(colour.map(srgb_to_linear)) / texture.mean().0;
    (texture, (lifted / lifted.max_element().max(1.0)).to_array().map(linear_to_srgb))
}

fn texture(name: &str, marks: &[u8], colour: [u8; 3]) -> Texture {
    let texels = marks.iter().map(|&mark| {
        let [red, green, blue] = match mark {
            b'.' => return [0; 4],
            b'0'..=b'9' => colour.map(|channel| (u16::from(channel) * u16::from(mark - b'0' + 6) / 15) as u8),
            _ => DRAWINGS.inks[&mark],
        };
        [red, green, blue, 255]
    });
    let name = match colour {
        WHITE => format!("quadrel:{name}"),
        [red, green, blue] => format!("quadrel:{name}_{red:02x}{green:02x}{blue:02x}"),
    };
    Texture::still(name, SIDE as u32, SIDE as u32, texels.collect())
}
