//! Turns paints into the materials and images of an export. Equal ones are stored once.

use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::limits;
use super::shade::Shade;
use crate::files::Picture;
use crate::world::{Alpha, Paint, Texture, linear_to_srgb, srgb_to_linear};

/// A material of the exported file.
#[derive(Debug, Clone, PartialEq)]
pub struct ExportMaterial {
    /// An index into [`ExportMaterials::images`]. It repeats.
    pub image: Option<usize>,
    /// Linear, and at most 1. It multiplies the image.
    pub colour: Vec3,
    pub opacity: f32,
    pub alpha: Alpha,
    /// A multiple of the colour. With an image, only what [`glowing`] keeps of it glows.
    pub emission: f32,
    pub is_two_sided: bool,
}

pub struct Image {
    pub name: String,
    pub picture: Picture,
}

/// A paint as it is on one face of one block.
#[derive(Clone, Copy)]
pub struct Painted<'a> {
    pub paint: &'a Paint,
    pub shade: Shade,
    pub overlay: Option<(&'a Paint, Shade)>,
    /// These two replace the paint's own, since a cube takes them from its material.
    pub opacity: f32,
    pub emission: f32,
    /// A liquid's texture gives it colour and no holes.
    pub is_liquid: bool,
    pub is_two_sided: bool,
}

/// A paint as far as it decides an image: its texture's address, its colour and its shade.
type Layer = (Option<*const Texture>, [u8; 3], Shade);

#[derive(PartialEq, Eq, Hash)]
struct Key {
    base: Layer,
    overlay: Option<Layer>,
    amounts: [u32; 3],
    is_liquid: bool,
    is_two_sided: bool,
}

#[derive(Default)]
pub struct ExportMaterials {
    pub list: Vec<ExportMaterial>,
    pub images: Vec<Image>,
    known: FxHashMap<Key, usize>,
    texels: u64,
}

impl ExportMaterials {
    /// Returns an index into [`Self::list`].
    pub fn index_of(&mut self, painted: Painted) -> Result<usize, String> {
        let layer = |(paint, shade): (&Paint, Shade)| (paint.texture.as_ref().map(Arc::as_ptr), paint.colour, shade);
        let key = Key {
            base: layer((painted.paint, painted.shade)),
            overlay: painted.overlay.map(layer),
            amounts: [painted.paint.opacity, painted.opacity, painted.emission].map(f32::to_bits),
            is_liquid: painted.is_liquid,
            is_two_sided: painted.is_two_sided,
        };
        if let Some(&index) = self.known.get(&key) {
            return Ok(index);
        }
        let material = self.material_of(painted)?;
        let index = self.list.iter().position(|other| *other == material).unwrap_or_else(|| {
            self.list.push(material);
            self.list.len() - 1
        });
        self.known.insert(key, index);
        Ok(index)
    }

    fn material_of(&mut self, painted: Painted) -> Result<ExportMaterial, String> {
        let Painted { paint, overlay, is_liquid, .. } = painted;
        let alpha = if is_liquid { Alpha::Blended } else { paint.alpha() };
        let mut colour = paint.linear_colour() * painted.shade.factor();
        let mut image = None;
        let textures = paint.texture.iter().chain(overlay.and_then(|(over, _)| over.texture.as_ref()));
        if let Some(finest) = textures.clone().max_by_key(|texture| texture.texels().len()) {
            let mut picture = resampled(paint.texture.as_deref(), finest);
            // A file's factor cannot brighten, nor leave an overlay alone.
            if overlay.is_some() || colour.max_element() > 1.0 {
                picture = multiplied(&picture, colour);
                colour = Vec3::ONE;
            }
            if let Some((over, shade)) = overlay {
                let above = resampled(over.texture.as_deref(), finest);
                lay_over(&mut picture, &multiplied(&above, over.linear_colour() * shade.factor()));
            }
            settle_alpha(&mut picture, is_liquid || alpha == Alpha::Solid);
            let name = textures.map(|texture| texture.name.as_str()).collect::<Vec<_>>().join("+");
            image = Some(self.add_image(Image { name, picture })?);
        }
        Ok(ExportMaterial {
            image,
            colour: colour.min(Vec3::ONE),
            opacity: if alpha == Alpha::Blended { painted.opacity } else { 1.0 },
            alpha,
            emission: painted.emission,
            is_two_sided: painted.is_two_sided,
        })
    }

    fn add_image(&mut self, image: Image) -> Result<usize, String> {
        if let Some(index) = self.images.iter().position(|other| other.picture == image.picture) {
            return Ok(index);
        }
        self.texels += image.picture.pixels.len() as u64;
        limits::check_texels(self.texels, false)?;
        self.images.push(image);
        Ok(self.images.len() - 1)
    }
}

/// A texture's first frame at the size of another. No texture is white.
fn resampled(texture: Option<&Texture>, &Texture { width, height, .. }: &Texture) -> Picture {
    let mut picture = Picture::filled(width, height, [255; 4]);
    if let Some(texture) = texture {
        let texels = texture.texels();
        for (pixel, index) in picture.pixels.iter_mut().zip(0..) {
            let [x, y] = [index % width * texture.width / width, index / width * texture.height / height];
            *pixel = texels[(y * texture.width + x) as usize];
        }
    }
    picture
}

fn linear([red, green, blue, _]: [u8; 4]) -> Vec3 {
    Vec3::from([red, green, blue].map(srgb_to_linear))
}

fn encoded(colour: Vec3, alpha: u8) -> [u8; 4] {
    let [red, green, blue] = colour.to_array().map(linear_to_srgb);
    [red, green, blue, alpha]
}

fn recoloured(picture: &Picture, change: impl Fn(Vec3) -> Vec3) -> Picture {
    let pixels = picture.pixels.iter().map(|&pixel| encoded(change(linear(pixel)), pixel[3])).collect();
    Picture { pixels, ..*picture }
}

/// `factor` is linear.
pub fn multiplied(picture: &Picture, factor: Vec3) -> Picture {
    recoloured(picture, |colour| colour * factor)
}

/// The light that an image gives off. Only its bright texels glow, as in `glow_of` in `shaders/paint.wgsl`.
pub fn glowing(picture: &Picture) -> Picture {
    recoloured(picture, |colour| {
        let brightness = ((colour.max_element() - 0.15) / 0.75).clamp(0.0, 1.0);
        colour * brightness * brightness * (3.0 - 2.0 * brightness)
    })
}

fn lay_over(picture: &mut Picture, above: &Picture) {
    for (pixel, &over) in picture.pixels.iter_mut().zip(&above.pixels) {
        *pixel = encoded(linear(*pixel).lerp(linear(over), f32::from(over[3]) / 255.0), pixel[3]);
    }
}

/// Fills the holes, or else gives them the mean colour, so that a viewer's mipmaps have no dark fringes.
fn settle_alpha(picture: &mut Picture, is_solid: bool) {
    let there = || picture.pixels.iter().filter(|pixel| pixel[3] > 0);
    let mean = there().map(|&pixel| linear(pixel)).sum::<Vec3>() / there().count().max(1) as f32;
    let hole = encoded(mean, 0);
    for pixel in &mut picture.pixels {
        if is_solid {
            pixel[3] = 255;
        } else if pixel[3] == 0 {
            *pixel = hole;
        }
    }
}
