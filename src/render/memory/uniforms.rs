//! The data that shaders read, laid out as they declare it.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, IVec3, Mat4, UVec2, Vec3, Vec3Swizzles, Vec4};

use super::meshes::Shown;
use crate::render::drawing::shadows::{self, CASCADES};
use crate::render::view::atmosphere::Atmosphere;
use crate::render::{Background, Feature, Frame, Lens};
use crate::world::{Region, seed_of, srgb_to_linear};

/// `View` in `shaders/quad.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ViewUniform {
    clip_from_eye: Mat4,
    eye_in_block: Vec3,
    pixel_size: f32,
    forward: Vec3,
    is_perspective: f32,
}

impl ViewUniform {
    /// `anchor` is the block that chunk origins are relative to.
    pub fn new(lens: &Lens, anchor: IVec3, size: UVec2, aspect: f32) -> Self {
        Self {
            clip_from_eye: lens.clip_from_eye(aspect),
            eye_in_block: (lens.eye - anchor.as_dvec3()).as_vec3(),
            pixel_size: 2.0 * lens.half_height() / size.y as f32,
            forward: lens.forward(),
            is_perspective: f32::from(lens.is_perspective()),
        }
    }
}

/// `Scene` in `shaders/scene.wgsl`, which explains each field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SceneUniform {
    camera_axes: [Vec4; 3],
    sun: Vec4,
    light_direction: Vec4,
    colours: [Vec4; 5],
    liquid: Vec4,
    background: Vec4,
    eye: Vec4,
    shadow_axes: [Vec4; 3],
    cascades: [Vec4; CASCADES],
    fog_scale: f32,
    haze: f32,
    light_scale: f32,
    has_sky: f32,
    ao_strength: f32,
    emission_strength: f32,
    bloom_strength: f32,
    black_level: f32,
    gloom: Vec3,
    faint_below: f32,
    ground: Vec4,
    floor: Vec4,
    exposure: f32,
    lighting: u32,
    softness: f32,
    contact_reach: f32,
    grid: GridUniform,
}

/// The last two fields of `Scene`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GridUniform {
    corner: Vec3,
    spacing: f32,
    squares: UVec2,
    padding: UVec2,
}

impl GridUniform {
    /// More lines than this would run together, so a wider grid has larger squares.
    const MOST_SQUARES: u32 = 160;

    pub fn new(grid: Region, eye: DVec3) -> Self {
        let size = grid.size().xz().as_uvec2();
        let spacing = size.max_element().div_ceil(Self::MOST_SQUARES).next_power_of_two();
        let corner = (grid.min.as_dvec3() - eye).as_vec3();
        Self { corner, spacing: spacing as f32, squares: (size / spacing).max(UVec2::ONE), padding: UVec2::ZERO }
    }

    pub fn lines(self) -> u32 {
        self.squares.element_sum() + 2
    }
}

impl SceneUniform {
    pub fn new(frame: &Frame, air: &Atmosphere, cascades: &[Lens], aspect: f32, bloom_levels: usize) -> Self {
        let Frame { lens, look, surroundings, .. } = frame;
        // An orthographic view has no rays of its own to find the sky by.
        let spread = if lens.is_perspective() { lens.half_height() } else { 0.3 };
        let shadow_axes = cascades.first().map_or(glam::Mat3::IDENTITY, |cascade| cascade.axes);
        let cascade = |index: usize| {
            let Some(cascade) = cascades.get(index).or(cascades.last()) else { return Vec4::ONE };
            (shadow_axes.transpose() * (cascade.eye - lens.eye).as_vec3()).extend(cascade.half_height().recip())
        };
        let wrapped_eye = lens.eye.rem_euclid(DVec3::splat(4096.0)).as_vec3();
        Self {
            camera_axes: [lens.axes.x_axis * spread * aspect, lens.axes.y_axis * spread, lens.forward()]
                .map(|axis| axis.extend(0.0)),
            sun: air.sun.extend(air.night),
            light_direction: air.light_direction.extend(0.0),
            colours: [air.light, air.ambient, air.zenith, air.horizon, air.glow].map(|colour| colour.extend(0.0)),
            liquid: surroundings.liquid.map_or(Vec4::ZERO, |(colour, depth)| colour.extend(depth.max(0.001))),
            background: match look.background {
                Background::Colour(colour) => Vec3::from(colour.map(srgb_to_linear)).extend(1.0),
                Background::Sky | Background::Transparent => Vec4::ZERO,
            },
            eye: wrapped_eye.extend(look.seconds),
            shadow_axes: [0, 1, 2].map(|column| shadow_axes.col(column).extend(0.0)),
            cascades: std::array::from_fn(cascade),
            fog_scale: surroundings.distance.map_or(0.0, |distance| (distance as f32).recip()),
            // Haze gives a landscape depth, but would only wash out a model.
            haze: if surroundings.bounds.is_none() { 1.0 / 3600.0 } else { 0.0 },
            light_scale: surroundings.light_reach.max(1.0).recip() as f32,
            has_sky: f32::from(look.background == Background::Sky),
            ao_strength: f32::from(look.has(Feature::Ao)),
            emission_strength: f32::from(look.has(Feature::Emission)),
            bloom_strength: 0.7 / bloom_levels.max(1) as f32,
            black_level: surroundings.black_level,
            gloom: air.gloom,
            faint_below: surroundings.faint_below.map_or(f32::MIN, |height| (f64::from(height) - lens.eye.y) as f32),
            ground: look
                .ground
                .filter(|_| surroundings.bounds.is_some())
                .map_or(Vec4::ZERO, |colour| Vec3::from(colour.map(srgb_to_linear)).extend(1.0)),
            floor: surroundings
                .bounds
                .map(shadows::overhead)
                .map_or(Vec4::ZERO, |map| (map.eye - lens.eye).as_vec3().extend(map.half_height())),
            exposure: look.exposure.exp2(),
            lighting: look.lighting as u32,
            softness: air.softness,
            contact_reach: surroundings
                .bounds
                .map_or(0.0, |bounds| (2.0 * f64::from(bounds.size().y)).min(bounds.radius()) as f32),
            grid: surroundings.grid.map_or(GridUniform::zeroed(), |grid| GridUniform::new(grid, lens.eye)),
        }
    }
}

/// The part of `Vertex` in `shaders/quad.wgsl` that is the same for a whole chunk.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    origin: Vec3,
    cell_size: f32,
    atlas_start: u32,
    seed: u32,
    /// With the top bit set if its mesh is the quick one.
    light: u32,
    tints_start: u32,
    water_level: f32,
}

impl Instance {
    pub fn new(Shown { chunk, slot }: &Shown, anchor: IVec3, light: u32) -> Self {
        let pos = chunk.pos;
        let seed = seed_of(pos.origin() >> i32::from(pos.level));
        Self {
            origin: (pos.origin() - anchor).as_vec3(),
            cell_size: pos.cell_size() as f32,
            atlas_start: slot.atlas_start(),
            seed,
            light: light | u32::from(chunk.is_quick()) << 31,
            tints_start: slot.tints_start,
            water_level: slot.water_level.unwrap_or(-1.0),
        }
    }
}
