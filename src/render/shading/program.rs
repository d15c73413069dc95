//! Names each render pipeline by all that sets it apart from the others.

use wgpu::TextureFormat;

use crate::render::drawing::draws::Needs;
use crate::render::{Lighting, View};

/// What a draw's vertices are, which decides how they are placed and which fragments are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum QuadKind {
    #[default]
    Cubes,
    /// Translucent cubes' faces, of which only the solid texels of cut-outs are kept.
    CutOuts,
    BakedQuads,
}

/// The overridable constants of the world shader. A software adapter pays for both sides of a branch, so
/// what is off is left out of the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shading {
    pub shadow_taps: u8,
    pub fine_detail: bool,
    pub reflections: bool,
    pub needs: Needs,
    pub in_liquid: bool,
    pub borders: bool,
    pub block_models: bool,
    pub lighting: Lighting,
    pub finishes: bool,
    /// Whether the floor is darkened near the scene.
    pub contact: bool,
}

/// The overridable constants of the post-processing shader.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Composition {
    pub supersamples: u8,
    pub has_layers: bool,
    pub has_bloom: bool,
    pub is_traced: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Shadow,
    /// Any view but the lit one. Translucent faces are drawn from behind too.
    Plain {
        view: View,
        format: TextureFormat,
        two_sided: bool,
        borders: bool,
        block_models: bool,
    },
    Opaque(Shading),
    Sky(Shading),
    Floor(Shading),
    Translucent(Shading),
    /// The same four at low quality, straight to a picture.
    DirectOpaque(Shading, TextureFormat),
    DirectSky(Shading, TextureFormat),
    DirectFloor(Shading, TextureFormat),
    DirectTranslucent(Shading, TextureFormat),
    Grid(TextureFormat),
    BloomGather(Composition),
    BloomBlur {
        adds: bool,
    },
    Resolve(Composition, TextureFormat),
    SmoothEdges(TextureFormat),
    Enlarge(TextureFormat),
}
