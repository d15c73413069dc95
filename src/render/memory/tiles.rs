//! Every texture as a square tile of one large one, with mipmaps. `shaders/paint.wgsl` reads it.
//!
//! A tile's side is a power of two, and it starts at a multiple of that. So it stays a whole square at every
//! mip level down to one texel, and no level mixes two tiles.

use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use crate::render::Gpu;
use crate::render::device::gpu::extent;
use crate::world::{Alpha, Texture, linear_to_srgb, srgb_to_linear};

const FIRST_SIDE: u32 = 512;
/// A tile's place has 13 bits on each axis.
const LARGEST_SIDE: u32 = 1 << 13;

struct TextureTile {
    texture: Arc<Texture>,
    corner: UVec2,
    side: u32,
    frame: usize,
}

pub struct Tiles {
    /// One texel until the first tile comes.
    pub texture: wgpu::Texture,
    /// By the texture's address, which is safe as each tile keeps its texture alive.
    tiles: FxHashMap<usize, TextureTile>,
    /// Texels taken, along a Z-order curve.
    used: u64,
    /// No tile is larger. It comes down when the largest texture that the adapter takes is full.
    tile_limit: u32,
}

impl Tiles {
    pub fn new(gpu: &Gpu) -> Self {
        Self { texture: sheet(gpu, 1), tiles: FxHashMap::default(), used: 0, tile_limit: LARGEST_SIDE / 4 }
    }

    /// Finds room for any textures that have none. Returns true if all tiles had to move for that.
    pub fn admit<'a>(&mut self, gpu: &Gpu, textures: impl Iterator<Item = &'a Arc<Texture>>) -> bool {
        let mut waiting: Vec<Arc<Texture>> =
            textures.filter(|it| !self.tiles.contains_key(&key(it))).cloned().collect();
        waiting.sort_by_key(key);
        waiting.dedup_by_key(|texture| key(texture));
        waiting.retain(|texture| !self.place(gpu, texture));
        if waiting.is_empty() {
            return false;
        }

        waiting.extend(self.tiles.drain().map(|(_, tile)| tile.texture));
        let largest = LARGEST_SIDE.min(gpu.max_texture_side());
        let area =
            |limit: u32| waiting.iter().map(|texture| u64::from(side_for(texture).min(limit)).pow(2)).sum::<u64>();
        while area(self.tile_limit) > u64::from(largest).pow(2) && self.tile_limit > 1 {
            self.tile_limit /= 2;
        }
        // With room to spare, so that a world whose blocks come one by one seldom moves them.
        let side = ((area(self.tile_limit) * 3 / 2).isqrt() as u32 + 1).next_power_of_two().clamp(FIRST_SIDE, largest);
        self.texture = sheet(gpu, side);
        self.used = 0;
        // Largest first leaves no gaps.
        waiting.sort_by_key(|texture| std::cmp::Reverse(side_for(texture)));
        for texture in &waiting {
            self.place(gpu, texture);
        }
        true
    }

    fn place(&mut self, gpu: &Gpu, texture: &Arc<Texture>) -> bool {
        let side = side_for(texture).min(self.tile_limit);
        let (start, area) = (self.used.next_multiple_of(u64::from(side).pow(2)), u64::from(side).pow(2));
        if self.texture.width() == 1 || start + area > u64::from(self.texture.width()).pow(2) {
            return false;
        }
        self.used = start + area;
        let every_other_bit = |bits: u64| (0..16).map(|bit| ((bits >> (2 * bit) & 1) << bit) as u32).sum();
        let corner = UVec2::new(every_other_bit(start), every_other_bit(start >> 1));
        let tile = TextureTile { texture: texture.clone(), corner, side, frame: texture.frame_at(0.0) };
        upload(gpu, &self.texture, &tile);
        self.tiles.insert(key(texture), tile);
        true
    }

    /// Its corner in bits 0–12 and 13–25, and from bit 26 one more than the logarithm of its side. 0 is no tile.
    pub fn word(&self, texture: Option<&Arc<Texture>>) -> u32 {
        let tile = texture.and_then(|texture| self.tiles.get(&key(texture)));
        tile.map_or(0, |tile| tile.corner.x | tile.corner.y << 13 | (tile.side.ilog2() + 1) << 26)
    }

    /// Shows each moving texture's frame at a time.
    pub fn animate(&mut self, gpu: &Gpu, seconds: f32) {
        for tile in self.tiles.values_mut().filter(|tile| tile.texture.schedule.len() > 1) {
            let frame = tile.texture.frame_at(seconds);
            if std::mem::replace(&mut tile.frame, frame) != frame {
                upload(gpu, &self.texture, tile);
            }
        }
    }
}

fn key(texture: &Arc<Texture>) -> usize {
    Arc::as_ptr(texture).addr()
}

/// Any other size is enlarged well past its own, so that its texels stay nearly even.
fn side_for(texture: &Texture) -> u32 {
    let is_even = texture.width.is_power_of_two() && texture.height.is_power_of_two();
    let side = texture.width.max(texture.height).next_power_of_two();
    if is_even || side > 128 { side } else { 4 * side }
}

fn sheet(gpu: &Gpu, side: u32) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("tiles"),
        size: extent(UVec2::splat(side), 1),
        mip_level_count: side.ilog2() + 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

fn upload(gpu: &Gpu, sheet: &wgpu::Texture, tile: &TextureTile) {
    let levels = mipmaps(&tile.texture, tile.frame);
    for (mip_level, texels) in (0_u32..).zip(levels.iter().filter(|texels| texels.len() <= (tile.side as usize).pow(2)))
    {
        let (corner, side) = (tile.corner >> mip_level, tile.side >> mip_level);
        let origin = wgpu::Origin3d { x: corner.x, y: corner.y, z: 0 };
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * side), rows_per_image: None };
        let place = wgpu::TexelCopyTextureInfo { origin, mip_level, ..sheet.as_image_copy() };
        gpu.queue.write_texture(place, texels.as_flattened(), layout, extent(UVec2::splat(side), 1));
    }
}

/// One frame at each size from its tile's down to one texel.
fn mipmaps(texture: &Texture, frame: usize) -> Vec<Vec<[u8; 4]>> {
    let (side, [width, height]) = (side_for(texture) as usize, [texture.width, texture.height].map(|it| it as usize));
    let source = |index: usize| {
        (2 * (index / side) + 1) * height / (2 * side) * width + (2 * (index % side) + 1) * width / (2 * side)
    };
    let mut levels: Vec<Vec<[u8; 4]>> =
        vec![(0..side * side).map(|index| texture.frames[frame][source(index)]).collect()];
    let linear: [f32; 256] = std::array::from_fn(|channel| srgb_to_linear(channel as u8));
    for level in 1..=side.ilog2() as usize {
        let (half, finer) = (side >> level, &levels[level - 1]);
        let halved = |index: usize| {
            let first = index / half * 4 * half + index % half * 2;
            let weighted = [0, 1, 2 * half, 2 * half + 1].map(|step| {
                let [red, green, blue, alpha] = finer[first + step];
                Vec3::from([red, green, blue].map(|channel| linear[usize::from(channel)])).extend(1.0)
                    * f32::from(alpha)
            });
            let sum: Vec4 = weighted.iter().sum();
            let [red, green, blue] = (sum.truncate() / sum.w.max(1.0)).to_array().map(linear_to_srgb);
            [red, green, blue, (sum.w / 4.0).ceil() as u8]
        };
        levels.push((0..half * half).map(halved).collect());
    }
    if texture.alpha != Alpha::Solid {
        colour_the_holes(&mut levels, side);
    }
    if texture.alpha == Alpha::CutOut {
        keep_cover(&mut levels);
    }
    levels
}

/// Filtering takes in the colour of clear texels too, so each gets that of the texels around it.
fn colour_the_holes(levels: &mut [Vec<[u8; 4]>], side: usize) {
    for level in (0..levels.len() - 1).rev() {
        let ([.., finer], [coarser, ..]) = levels.split_at_mut(level + 1) else { continue };
        let side = side >> level;
        for (index, texel) in finer.iter_mut().enumerate().filter(|(_, texel)| texel[3] == 0) {
            texel[..3].copy_from_slice(&coarser[index / side / 2 * (side / 2) + index % side / 2][..3]);
        }
    }
}

/// Averaging thins a cut-out until it vanishes. So each level's alpha is scaled until at least as much of it
/// passes the shader's test as at full size.
fn keep_cover(levels: &mut [Vec<[u8; 4]>]) {
    const PASSES: u32 = 144;
    let (passing, all) = (levels[0].iter().filter(|texel| texel[3] >= 128).count(), levels[0].len());
    for texels in &mut levels[1..] {
        let mut alphas: Vec<u8> = texels.iter().map(|texel| texel[3]).collect();
        alphas.sort_unstable();
        let wanted = (passing * alphas.len()).div_ceil(all).max(1);
        let least = u32::from(alphas[alphas.len() - wanted]).clamp(1, PASSES);
        for texel in texels {
            texel[3] = (u32::from(texel[3]) * PASSES / least).min(255) as u8;
        }
    }
}
