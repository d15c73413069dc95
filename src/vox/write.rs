//! Writes a bounded world as a `.vox` file, split into models of at most 256³. The file's size is worked
//! out first, and then only one model is in memory at a time.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::IVec3;

use super::materials::properties;
use super::palette::{Palette, SLOTS};
use crate::words::grouped;
use crate::world::{Chunk, ChunkPos, MaterialId, Region, World};

const MODEL_SIDE: i32 = 256;
/// MagicaVoxel's world ends this far from its origin along each axis.
const EDITOR_REACH: i32 = 1000;
/// At four bytes each, they fill the 2 GiB that the format's lengths can count.
const MAX_VOXELS: u64 = 500_000_000;
/// A model's `SIZE` chunk, and its `XYZI` chunk up to the first voxel.
const MODEL_HEADER_BYTES: u64 = 40;

/// The whole file in memory.
pub fn encode(world: &World) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    Encoder::new(world)?.write(&mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

/// A world that is known to fit in a file.
pub struct Encoder {
    grid: Grid,
    /// The chunks that have voxels in each tile of the grid.
    models: BTreeMap<[i32; 3], Vec<(ChunkPos, Chunk)>>,
    palette: Palette,
    /// All that follows the models.
    tail: Bytes,
    /// Of the `MAIN` chunk's children.
    length: i32,
}

impl Encoder {
    pub fn new(world: &World) -> Result<Self, String> {
        let grid = Grid { bounds: world.bounds().ok_or("there are no voxels to write")? };
        let voxels = world.voxel_count();
        if voxels > MAX_VOXELS {
            return Err(format!(
                "{} voxels are more than the limit of {} for a .vox file; choose a smaller --region, or export to .quadrel",
                grouped(voxels),
                grouped(MAX_VOXELS)
            ));
        }
        let palette = Palette::of(world);

        let mut models: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (pos, chunk) in world.stored_chunks() {
            let Some(cells) = chunk.bounds() else { continue };
            for tile in grid.tiles_over(cells.moved(pos.origin())) {
                if grid.blocks_in(tile, pos, &chunk).next().is_some() {
                    models.entry(tile.to_array()).or_default().push((pos, chunk.clone()));
                }
            }
        }
        let mut tail = scene_graph(models.keys().map(|&tile| grid.centre_of(tile.into())).collect());
        add_materials(&mut tail, world, palette.slots);
        let length = i32::try_from(models.len() as u64 * MODEL_HEADER_BYTES + 4 * voxels + tail.0.len() as u64)
            .map_err(|_| "the scene is past the limit of 2 GiB for a .vox file")?;
        Ok(Self { grid, models, palette, tail, length })
    }

    /// The looks that the palette has no room for, as a phrase.
    pub fn left_out(&self) -> Option<String> {
        let merged = self.palette.merged as u64;
        (merged > 0).then(|| {
            format!(
                "{} of {} looks (each is merged into the nearest of the {SLOTS} that fit)",
                grouped(merged),
                grouped(merged + SLOTS as u64)
            )
        })
    }

    /// Says so if no placing keeps the scene within MagicaVoxel's world.
    pub fn warning(&self) -> Option<String> {
        let longest = self.grid.size().max_element();
        (longest > 2 * EDITOR_REACH).then(|| {
            format!(
                "the scene is {} voxels across, and MagicaVoxel's world ends at ±{EDITOR_REACH}, so it may move or cut what lies beyond",
                grouped(longest as u64)
            )
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&Bytes::default().raw(b"VOX ").ints(&[200]).raw(b"MAIN").ints(&[0, self.length]).0)?;
        let mut voxels: Vec<[u8; 4]> = Vec::new();
        for (&tile, chunks) in &self.models {
            voxels.clear();
            for (pos, chunk) in chunks {
                for (block, id) in self.grid.blocks_in(tile.into(), *pos, chunk) {
                    let [x, y, z] = (self.grid.voxel_at(block) % MODEL_SIDE).to_array().map(|c| c as u8);
                    voxels.push([x, y, z, self.palette.indices[&id]]);
                }
            }
            let count = voxels.len() as i32;
            let mut header = Bytes::default();
            header.chunk(b"SIZE", Bytes::default().ints(&self.grid.size_of(tile.into()).to_array()));
            out.write_all(&header.raw(b"XYZI").ints(&[4 + 4 * count, 0, count]).0)?;
            out.write_all(voxels.as_flattened())?;
        }
        out.write_all(&self.tail.0)
    }
}

/// A world's bounds in the file's axes, cut into tiles of one model each. The file's z is up, and its y runs
/// against our z.
#[derive(Clone, Copy)]
struct Grid {
    bounds: Region,
}

impl Grid {
    fn size(self) -> IVec3 {
        let size = self.bounds.size();
        IVec3::new(size.x, size.z, size.y)
    }

    fn voxel_at(self, block: IVec3) -> IVec3 {
        let Region { min, max } = self.bounds;
        IVec3::new(block.x - min.x, max.z - 1 - block.z, block.y - min.y)
    }

    fn tiles_over(self, blocks: Region) -> impl Iterator<Item = IVec3> {
        let [a, b] = [blocks.min, blocks.max - 1].map(|block| self.voxel_at(block) / MODEL_SIDE);
        Region::new(a.min(b), a.max(b) + 1).points()
    }

    /// The blocks of a chunk that lie in a tile and are not air.
    fn blocks_in(self, tile: IVec3, pos: ChunkPos, chunk: &Chunk) -> impl Iterator<Item = (IVec3, MaterialId)> {
        let corner = self.bounds.min.with_z(self.bounds.max.z) + IVec3::new(tile.x, tile.z, -tile.y - 1) * MODEL_SIDE;
        let used = chunk
            .bounds()
            .map(|cells| cells.moved(pos.origin()).intersection(Region::new(corner, corner + MODEL_SIDE)));
        let blocks = used.into_iter().flat_map(Region::points);
        blocks.map(move |block| (block, chunk.get(block - pos.origin()))).filter(|(_, id)| !id.is_air())
    }

    fn size_of(self, tile: IVec3) -> IVec3 {
        (self.size() - tile * MODEL_SIDE).min(IVec3::splat(MODEL_SIDE))
    }

    /// The scene is centred on the editor's ground. One that is too tall for that sinks until its top fits,
    /// but no further than its middle.
    fn centre_of(self, tile: IVec3) -> IVec3 {
        let half = self.size() / 2;
        let depth = (self.size().z - EDITOR_REACH).clamp(0, half.z);
        tile * MODEL_SIDE + self.size_of(tile) / 2 - half.with_z(depth)
    }
}

/// Node 0 holds group 1, which holds a transform and a shape for each model.
fn scene_graph(centres: Vec<IVec3>) -> Bytes {
    let transform = |id: i32, layer: i32, frame: &[(String, String)]| {
        Bytes::default().ints(&[id, 0, id + 1, -1, layer, 1]).dict(frame)
    };
    let children: Vec<i32> = (0..centres.len() as i32).map(|model| 2 + 2 * model).collect();
    let mut graph = Bytes::default();
    graph.chunk(b"nTRN", transform(0, -1, &[]));
    graph.chunk(b"nGRP", Bytes::default().ints(&[1, 0, children.len() as i32]).ints(&children));
    for ((model, centre), id) in (0..).zip(centres).zip(children) {
        graph.chunk(b"nTRN", transform(id, 0, &[("_t".into(), format!("{} {} {}", centre.x, centre.y, centre.z))]));
        graph.chunk(b"nSHP", Bytes::default().ints(&[id + 1, 0, 1, model, 0]));
    }
    graph.chunk(b"LAYR", Bytes::default().ints(&[0, 0, -1]));
    graph
}

fn add_materials(body: &mut Bytes, world: &World, palette: [Option<MaterialId>; SLOTS]) {
    let materials = palette.map(|id| id.map(|id| &world.materials()[id]));
    let colours = materials
        .map(|material| material.map_or([128; 3], |material| material.colour))
        .map(|[red, green, blue]| [red, green, blue, 255]);
    body.chunk(b"RGBA", Bytes::default().raw(colours.as_flattened()).ints(&[0]));
    for (index, entries) in (1..).zip(materials.map(|material| material.map(properties).unwrap_or_default())) {
        if !entries.is_empty() {
            body.chunk(b"MATL", Bytes::default().ints(&[index]).dict(&entries));
        }
    }
}

#[derive(Default)]
pub(super) struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn raw(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    pub fn ints(self, values: &[i32]) -> Self {
        values.iter().fold(self, |bytes, value| bytes.raw(&value.to_le_bytes()))
    }

    fn dict(self, pairs: &[(String, String)]) -> Self {
        let strings = pairs.iter().flat_map(|(key, value)| [key, value]);
        strings
            .fold(self.ints(&[pairs.len() as i32]), |bytes, text| bytes.ints(&[text.len() as i32]).raw(text.as_bytes()))
    }

    pub fn chunk(&mut self, id: &[u8], content: Self) {
        *self = std::mem::take(self).raw(id).ints(&[content.0.len() as i32, 0]).raw(&content.0);
    }
}
