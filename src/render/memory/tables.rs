//! A world's materials on the GPU: a texel for each, and for those with models a run of texels in a second
//! table. `shaders/paint.wgsl` and `shaders/baked_quad.wgsl` read them.
//!
//! ```text
//! material  colour and opacity, 16 bits each │ emission │ grain 0–7, liquid 8, tint 9–10, start of its run 11–31
//! finish    metal, roughness, transmission, 8 bits each │ index │ density │ what the meshers take it for
//! run       variants of its skin │ variants of its model │ where they are listed │ -
//!           then a texel for each side of each skin:  tile │ overlay's tile │ paint │ overlay's paint
//!           or five for each baked quad:  tile │ paint │ normal, and unshaded in bit 24 │ opacity and emission
//!                                    and for each corner  x │ y │ z │ u 0–14, v 15–29, AO 30–31
//!           and last, for each variant of a model:  its first baked quad │ how many │ - │ -
//! paint     sRGB 0–23, tint 24–25, blended 26, turn 27–29
//! ```

use glam::{UVec2, Vec3};

use super::tiles::Tiles;
use crate::render::Gpu;
use crate::render::device::gpu::{extent, texture_bytes};
use crate::world::{Alpha, BakedQuad, BlockModel, Finish, Material, MaterialId, Materials, Model, Paint, Side, Tint};

type Texel = [u32; 4];

const MATERIALS_ACROSS: u32 = 256;
const RUNS_ACROSS: u32 = 2048;
/// The start of a run has 21 bits. A material past that is drawn in its plain colour, or not at all if shaped.
const MOST_RUN_TEXELS: usize = 1 << 21;

pub struct Tables {
    material_texture: wgpu::Texture,
    run_texture: wgpu::Texture,
    tiles: Tiles,
    source: Option<Materials>,
    /// Of the source, when it was sent.
    revision: usize,
    /// Each with its finish.
    materials: Vec<[Texel; 2]>,
    runs: Vec<Texel>,
}

impl Tables {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            material_texture: table(gpu, UVec2::new(2 * MATERIALS_ACROSS, Materials::MAX as u32 / MATERIALS_ACROSS)),
            run_texture: table(gpu, UVec2::new(RUNS_ACROSS, 1)),
            tiles: Tiles::new(gpu),
            source: None,
            revision: 0,
            materials: Vec::new(),
            runs: Vec::new(),
        }
    }

    /// The materials, the runs and the tiles.
    pub fn views(&self) -> [wgpu::TextureView; 3] {
        [&self.material_texture, &self.run_texture, &self.tiles.texture].map(|it| it.create_view(&Default::default()))
    }

    pub fn bytes(&self) -> u64 {
        [&self.material_texture, &self.run_texture, &self.tiles.texture].map(texture_bytes).iter().sum()
    }

    /// Sends what is new, and moves animations on. Returns true if [`Self::views`] must be bound again.
    pub fn update(&mut self, gpu: &Gpu, materials: &Materials, seconds: f32) -> bool {
        let mut has_moved = !self.source.as_ref().is_some_and(|source| source.is_same_table(materials));
        if has_moved {
            self.source = Some(materials.clone());
            self.tiles = Tiles::new(gpu);
            self.materials.clear();
        }
        if std::mem::replace(&mut self.revision, materials.revision()) != self.revision {
            self.materials.clear();
            has_moved = true;
        }
        let count = materials.count();
        let from = |first: usize| (first..count).filter_map(|index| Some(&materials[materials.id_at(index)?]));
        if self.materials.len() < count {
            let baked_quads = from(self.materials.len())
                .flat_map(|material| &material.block_model.models)
                .flat_map(|model| &model.baked_quads);
            has_moved |= self.tiles.admit(gpu, baked_quads.filter_map(|baked| baked.paint.texture.as_ref()));
            if has_moved {
                self.materials.clear();
                // No run starts at zero, which stands for none.
                self.runs = vec![[0; 4]];
            }
            let mut sent = [self.materials.len(), self.runs.len() - 1];
            for material in from(sent[0]) {
                let run = self.add_run(&material.block_model);
                let id = materials.id_at(self.materials.len()).unwrap_or_default();
                self.materials.push([material_texel(material, run), finish_texel(material, materials.cube_of(id))]);
            }
            let rows = (self.runs.len() as u32).div_ceil(RUNS_ACROSS);
            if rows > self.run_texture.height() {
                self.run_texture = table(gpu, UVec2::new(RUNS_ACROSS, rows.next_power_of_two()));
                sent[1] = 0;
                has_moved = true;
            }
            send(gpu, &self.material_texture, self.materials.as_flattened(), 2 * sent[0]);
            send(gpu, &self.run_texture, &self.runs, sent[1]);
        }
        self.tiles.animate(gpu, seconds);
        has_moved
    }

    fn add_run(&mut self, block_model: &BlockModel) -> u32 {
        let models = if block_model.is_shaped() { &block_model.models[..] } else { &[] };
        let mut run = vec![[block_model.skins.len() as u32, models.len() as u32, 0, 0]];
        run.extend(block_model.skins.iter().flat_map(|skin| &skin.0).map(|side| self.side_texel(side)));
        let mut variants = Vec::new();
        for model in models {
            variants.push([(run.len() as u32 - 1) / 5, model.baked_quads.len() as u32, 0, 0]);
            run.extend(model.baked_quads.iter().flat_map(|baked| self.baked_quad_texels(baked, model)));
        }
        run[0][2] = run.len() as u32;
        run.append(&mut variants);
        if block_model.models.is_empty() || self.runs.len() + run.len() > MOST_RUN_TEXELS {
            return 0;
        }
        self.runs.extend(&run);
        (self.runs.len() - run.len()) as u32
    }

    fn side_texel(&self, Side { paint, overlay, turn }: &Side) -> Texel {
        let tile = |paint: &Paint| self.tiles.word(paint.texture.as_ref());
        [
            tile(paint),
            overlay.as_ref().map_or(0, tile),
            paint_word(paint) | u32::from(*turn) << 27,
            overlay.as_ref().map_or(0, paint_word),
        ]
    }

    fn baked_quad_texels(&self, baked: &BakedQuad, model: &Model) -> [Texel; 5] {
        let BakedQuad { paint, is_shaded, .. } = baked;
        let normal = baked.area_normal().normalize();
        let [x, y, z] = (normal * 127.0).round().to_array().map(|c| (c as i8).cast_unsigned());
        let amounts = (paint.opacity * 65535.0) as u32
            | ((paint.emission / Material::MAX_EMISSION * 65535.0) as u32).min(65535) << 16;
        let shared = [
            self.tiles.word(paint.texture.as_ref()),
            paint_word(paint),
            u32::from_le_bytes([x, y, z, (!is_shaded).into()]),
            amounts,
        ];
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| {
            let [u, v] = baked.uvs[index].to_array().map(|c| (c.clamp(0.0, 1.0) * 16384.0).round() as u32);
            let corner = baked.corners[index];
            let ao = if *is_shaded && is_in_nook(model, baked, corner, normal) { 2 } else { 3 };
            [corner.x.to_bits(), corner.y.to_bits(), corner.z.to_bits(), u | v << 15 | ao << 30]
        });
        [shared, a, b, c, d]
    }
}

/// Whether a large part of its own model stands over a baked quad's corner, as a stair's riser does over its tread.
fn is_in_nook(model: &Model, baked: &BakedQuad, corner: Vec3, normal: Vec3) -> bool {
    let probe = corner + normal * 0.3;
    let is_over = |[min, max]: &[Vec3; 2]| probe.cmpge(min - 0.01).all() && probe.cmple(max + 0.01).all();
    let middle = (baked.corners[0] + baked.corners[2]) / 2.0 + normal * 0.01;
    // A box that is only a rough outline of the model has the baked quad inside it.
    model.boxes.iter().any(|part| is_over(part) && !(middle.cmpgt(part[0]).all() && middle.cmplt(part[1]).all()))
}

fn tint_number(tint: Option<Tint>) -> u32 {
    tint.map_or(0, |tint| tint as u32 + 1)
}

fn paint_word(paint: &Paint) -> u32 {
    let [red, green, blue] = paint.colour;
    u32::from_le_bytes([red, green, blue, 0])
        | tint_number(paint.tint) << 24
        | u32::from(paint.alpha() == Alpha::Blended) << 26
}

fn material_texel(material: &Material, run: u32) -> Texel {
    let [red, green, blue, opacity] = material
        .linear_colour()
        .extend(material.opacity)
        .to_array()
        .map(|c| (c.clamp(0.0, 1.0) * 65535.0).round() as u32);
    let grain = (material.grain.clamp(0.0, 1.0) * 255.0) as u32;
    let flags = grain | u32::from(material.liquid) << 8 | tint_number(material.block_model.tint) << 9 | run << 11;
    [red | green << 16, blue | opacity << 16, material.emission.to_bits(), flags]
}

fn finish_texel(material: &Material, cube: MaterialId) -> Texel {
    let Finish { metal, roughness, transmission, density, .. } = material.finish;
    // Bit 24 says that no file gave the transmission, so that it is a block's glass or water.
    let shares =
        [metal, roughness, transmission.unwrap_or(1.0)].map(|share| (share.clamp(0.0, 1.0) * 255.0).round() as u8);
    let shares = u32::from_le_bytes([shares[0], shares[1], shares[2], transmission.is_none().into()]);
    [shares, material.index_of_refraction().to_bits(), density.to_bits(), cube.0.into()]
}

fn table(gpu: &Gpu, size: UVec2) -> wgpu::Texture {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    gpu.texture("table", extent(size, 1), wgpu::TextureDimension::D2, wgpu::TextureFormat::Rgba32Uint, usage)
}

/// Writes the rows that hold the texels from `first` on.
fn send(gpu: &Gpu, table: &wgpu::Texture, texels: &[Texel], first: usize) {
    let across = table.width() as usize;
    let mut rows = texels[first - first % across..].to_vec();
    rows.resize(rows.len().next_multiple_of(across), [0; 4]);
    let origin = wgpu::Origin3d { x: 0, y: (first / across) as u32, z: 0 };
    let layout =
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(16 * table.width()), rows_per_image: None };
    let size = extent(UVec2::new(table.width(), (rows.len() / across) as u32), 1);
    gpu.queue.write_texture(
        wgpu::TexelCopyTextureInfo { origin, ..table.as_image_copy() },
        bytemuck::cast_slice(&rows),
        layout,
        size,
    );
}
