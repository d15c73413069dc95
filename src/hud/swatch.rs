//! A material in a small square: a plain one as its colour, and a block as a little picture of itself.

use egui::{Color32, ColorImage, Context, Painter, Rect, Stroke, StrokeKind, TextureHandle, TextureId, pos2};
use glam::{Mat2, Mat3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::ACCENT;
use crate::mesh::WorldQuad;
use crate::world::{BakedQuad, BlockPos, Brush, Face, Material, Paint};

const PIXELS: usize = 64;
/// Past this many pictures, they are all forgotten and drawn again as they are needed.
const MOST_KEPT: usize = 2048;

/// A colour lies over a chequer if it is translucent, and has a bright spot if it glows.
pub fn swatch(painter: &Painter, rect: Rect, material: &Material, is_selected: bool) {
    if material.is_block_state {
        painter.rect_filled(rect, 3.0, Color32::from_rgb(78, 84, 98));
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        painter.image(picture_of(painter.ctx(), material), rect, whole, Color32::WHITE);
    } else {
        let [red, green, blue] = material.colour;
        if material.opacity < 1.0 {
            for corner in [rect.min, rect.center()] {
                painter.rect_filled(Rect::from_min_size(corner, rect.size() / 2.0), 2.0, Color32::from_gray(130));
            }
        }
        let alpha = (material.opacity.sqrt() * 255.0) as u8;
        painter.rect_filled(rect, 3.0, Color32::from_rgba_unmultiplied(red, green, blue, alpha));
        if material.emission > 0.0 {
            painter.circle_filled(rect.center(), rect.width() / 5.0, Color32::from_white_alpha(190));
        }
    }
    if is_selected {
        painter.rect_stroke(rect.expand(1.0), 4.0, Stroke::new(2.0, ACCENT), StrokeKind::Outside);
    }
}

fn picture_of(context: &Context, material: &Material) -> TextureId {
    type Pictures = FxHashMap<egui::Id, TextureHandle>;
    let shelf = egui::Id::unique("swatches");
    let first_baked_quad = material.block_model.models.first().and_then(|model| model.baked_quads.first());
    let texture = first_baked_quad.and_then(|baked| baked.paint.texture.as_ref()).map(|texture| &texture.name);
    let key = egui::Id::unique((&material.name, material.colour, material.opacity.to_bits(), texture));
    let kept =
        context.data_mut(|data| data.get_temp_mut_or_default::<Pictures>(shelf).get(&key).map(TextureHandle::id));
    kept.unwrap_or_else(|| {
        let handle = context.load_texture(&material.name, draw(material), egui::TextureOptions::LINEAR);
        let id = handle.id();
        context.data_mut(|data| {
            let pictures = data.get_temp_mut_or_default::<Pictures>(shelf);
            if pictures.len() >= MOST_KEPT {
                pictures.clear();
            }
            pictures.insert(key, handle);
        });
        id
    })
}

/// From above a corner, with no perspective, and with a depth for each pixel.
fn draw(material: &Material) -> ColorImage {
    let into_view = Mat3::from_rotation_x(0.5) * Mat3::from_rotation_y(-0.7);
    let project = |corner: Vec3| {
        let seen = into_view * (corner - 0.5);
        ((Vec2::new(seen.x, -seen.y) * 0.6 + 0.5) * PIXELS as f32).extend(seen.z)
    };
    let cube = cube_of(material);
    let baked_quads = material.block_model.models.first().map_or(&cube, |model| &model.baked_quads);
    let mut pixels = vec![Color32::TRANSPARENT; PIXELS * PIXELS];
    let mut depths = [f32::NEG_INFINITY; PIXELS * PIXELS];
    for baked in baked_quads.iter().filter(|baked| (into_view * baked.area_normal()).z > 1e-6) {
        let [origin, first, _, second] = baked.corners.map(project);
        let sides = [first - origin, second - origin];
        let onto_baked_quad = Mat2::from_cols(sides[0].truncate(), sides[1].truncate()).inverse();
        let lit_by = baked.area_normal().normalize().abs().dot(Vec3::new(0.62, 1.0, 0.82)).min(1.0);
        let light = if baked.is_shaded && material.emission == 0.0 { lit_by } else { 1.0 };
        for (index, pixel) in pixels.iter_mut().enumerate() {
            let centre = Vec2::new((index % PIXELS) as f32, (index / PIXELS) as f32) + 0.5;
            let at = onto_baked_quad * (centre - origin.truncate());
            let depth = origin.z + sides[0].z * at.x + sides[1].z * at.y;
            // An overlay lies in the plane of the baked quad before it.
            if at.min_element() < 0.0 || at.max_element() > 1.0 || depth < depths[index] - 1e-4 {
                continue;
            }
            let uv = baked.uvs[0] + (baked.uvs[1] - baked.uvs[0]) * at.x + (baked.uvs[3] - baked.uvs[0]) * at.y;
            if let Some(colour) = shade(&baked.paint, uv, light) {
                *pixel = colour;
                depths[index] = depth;
            }
        }
    }
    ColorImage::new([PIXELS; 2], pixels)
}

/// `None` in a hole.
fn shade(paint: &Paint, uv: Vec2, light: f32) -> Option<Color32> {
    let texel = paint.texture.as_ref().map_or([255; 4], |texture| {
        let size = Vec2::new(texture.width as f32, texture.height as f32);
        let at = (uv * size).clamp(Vec2::ZERO, size - 1.0).as_uvec2();
        texture.texels()[(at.y * texture.width + at.x) as usize]
    });
    let [red, green, blue] =
        [0, 1, 2].map(|at| (f32::from(texel[at]) * f32::from(paint.colour[at]) / 255.0 * light) as u8);
    let alpha = (f32::from(texel[3]) * paint.opacity.sqrt()) as u8;
    (alpha > 8).then(|| Color32::from_rgba_unmultiplied(red, green, blue, alpha))
}

fn cube_of(&Material { colour, opacity, emission, .. }: &Material) -> Vec<BakedQuad> {
    let block = Brush::block(BlockPos::new(0, 0, 0)).bounds();
    let side = |face| BakedQuad {
        corners: WorldQuad::on(block, face).corners().map(|corner| corner.as_vec3()),
        uvs: [Vec2::ZERO; 4],
        paint: Paint { texture: None, colour, tint: None, opacity, emission },
        hidden_by: None,
        is_shaded: true,
    };
    Face::ALL.map(side).into()
}
