//! The light of nearby chunks, as bricks in one 3D texture. `shaders/light.wgsl` reads it.

use rustc_hash::FxHashMap;

use crate::light::{CORNERS, Light};
use crate::render::Gpu;
use crate::render::device::gpu::extent;
use crate::world::ChunkPos;

const BRICKS_ACROSS: u32 = 8;
pub const MAX_LIT_CHUNKS: usize = BRICKS_ACROSS.pow(3) as usize;

/// In place of a brick's number, for chunks whose light is the same all through.
const OPEN: u32 = 0xffff;
const DARK: u32 = 0xfffe;

pub struct Bricks {
    /// One texel until the first brick comes, since many scenes never have one.
    pub texture: wgpu::Texture,
    slots: FxHashMap<ChunkPos, u32>,
    free: Vec<u32>,
    revision: u64,
}

impl Bricks {
    pub fn new(gpu: &Gpu) -> Self {
        let mut bricks = Self { texture: cube(gpu, 1), slots: FxHashMap::default(), free: Vec::new(), revision: 0 };
        bricks.clear();
        bricks
    }

    pub fn clear(&mut self) {
        self.revision += 1;
        self.slots.clear();
        self.free = (0..MAX_LIT_CHUNKS as u32).rev().collect();
    }

    /// Rises whenever a [`Self::slot`] may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// What the shader needs to find a chunk's light.
    pub fn slot(&self, pos: ChunkPos) -> u32 {
        self.slots.get(&pos).copied().unwrap_or(OPEN)
    }

    pub fn set(&mut self, gpu: &Gpu, pos: ChunkPos, light: &Light) {
        self.revision += 1;
        self.free.extend(self.slots.remove(&pos).filter(|&slot| slot != DARK));
        match light {
            Light::Open => {}
            Light::Dark => drop(self.slots.insert(pos, DARK)),
            Light::Varied(corners) => {
                let Some(slot) = self.free.pop() else { return };
                self.slots.insert(pos, slot);
                self.upload(gpu, slot, corners.as_flattened());
            }
        }
    }

    fn upload(&mut self, gpu: &Gpu, slot: u32, bytes: &[u8]) {
        let side = CORNERS as u32;
        if self.texture.width() == 1 {
            self.texture = cube(gpu, side * BRICKS_ACROSS);
        }
        let [x, y, z] = [0, 1, 2].map(|axis| slot / BRICKS_ACROSS.pow(axis) % BRICKS_ACROSS * side);
        let place = wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z }, ..self.texture.as_image_copy() };
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * side), rows_per_image: Some(side) };
        gpu.queue.write_texture(place, bytes, layout, extent(glam::UVec2::splat(side), side));
    }
}

fn cube(gpu: &Gpu, side: u32) -> wgpu::Texture {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    gpu.texture(
        "light",
        extent(glam::UVec2::splat(side), side),
        wgpu::TextureDimension::D3,
        wgpu::TextureFormat::Rgba8Unorm,
        usage,
    )
}
