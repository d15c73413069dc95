//! Writes a bounded world as a Sponge schematic of version 2. The length of its blocks is worked out first, so
//! that they can go to the file a row at a time.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use glam::IVec3;

use crate::error::{Error, Result};
use crate::files::file::Draft;
use crate::minecraft::blocks::BlockState;
use crate::words::grouped;
use crate::world::{BlockPos, CHUNK_SIDE, Chunk, MaterialId, Materials, Region, World, cell_index, voxels_by_material};

const MAX_SIDE: i32 = u16::MAX as i32;
/// A block takes a byte, or two if its state is rare. This many leave the file within what Quadrel reads.
const MAX_BLOCK_BYTES: u64 = 500_000_000;

const END: u8 = 0;
const SHORT: u8 = 2;
const INT: u8 = 3;
const BYTES: u8 = 7;
const LIST: u8 = 9;
const COMPOUND: u8 = 10;
const INTS: u8 = 11;

/// `state_of` hears of each material in use but air. `progress` hears the share of the work done.
pub fn write(
    path: &Path,
    world: &World,
    state_of: &dyn Fn(MaterialId) -> BlockState,
    data_version: i32,
    progress: &mut dyn FnMut(f32),
) -> Result<()> {
    let encoder = Encoder::new(world, state_of).map_err(|cause| Error::bad_file(path, cause))?;
    let draft = Draft::with(path, |file| {
        let mut out = BufWriter::new(GzEncoder::new(file, Compression::default()));
        encoder.write_head(&mut out, data_version)?;
        encoder.write_blocks(&mut out, progress)?;
        out.write_all(&[END])?;
        out.into_inner()?.finish().map(drop)
    });
    draft?.commit()
}

struct Encoder<'a> {
    world: &'a World,
    bounds: Region,
    /// Air, and then the commonest states first, since low indices are shorter.
    palette: Vec<BlockState>,
    /// The place in the palette for each material's index.
    indices: Vec<u32>,
    block_bytes: u64,
}

impl<'a> Encoder<'a> {
    fn new(world: &'a World, state_of: &dyn Fn(MaterialId) -> BlockState) -> Result<Self, String> {
        let bounds = world.bounds().ok_or("there are no voxels to write")?;
        let longest = bounds.size().max_element();
        if longest > MAX_SIDE {
            return Err(past_limit(longest as u64, "blocks along a side", MAX_SIDE as u64));
        }
        let volume = bounds.size().as_u64vec3().element_product();
        if volume > MAX_BLOCK_BYTES {
            return Err(past_limit(volume, "blocks, air included,", MAX_BLOCK_BYTES));
        }

        let mut users: BTreeMap<BlockState, (u64, Vec<MaterialId>)> = BTreeMap::new();
        for (id, count) in voxels_by_material(world) {
            let (voxels, ids) = users.entry(state_of(id)).or_default();
            *voxels += count;
            ids.push(id);
        }
        let air = BlockState::new("air", []);
        users.remove(&air);
        let mut users: Vec<_> = users.into_iter().collect();
        users.sort_by_key(|(_, (voxels, _))| Reverse(*voxels));

        let mut encoder =
            Self { world, bounds, palette: vec![air], indices: vec![0; Materials::MAX], block_bytes: volume };
        for (index, (state, (voxels, ids))) in (1_u32..).zip(users) {
            if state.as_str().len() > u16::MAX.into() {
                return Err(format!("a block's state is longer than the limit of {} bytes", grouped(u16::MAX.into())));
            }
            encoder.palette.push(state);
            encoder.block_bytes += voxels * u64::from(index.ilog2() / 7);
            for id in ids {
                encoder.indices[id.index()] = index;
            }
        }
        if encoder.block_bytes > MAX_BLOCK_BYTES {
            return Err(past_limit(encoder.block_bytes, "bytes of blocks", MAX_BLOCK_BYTES));
        }
        Ok(encoder)
    }

    /// Everything up to the first block.
    fn write_head(&self, out: &mut impl Write, data_version: i32) -> io::Result<()> {
        tag(out, COMPOUND, "Schematic", &[])?;
        tag(out, INT, "Version", &2_i32.to_be_bytes())?;
        tag(out, INT, "DataVersion", &data_version.to_be_bytes())?;
        for (name, side) in ["Width", "Height", "Length"].into_iter().zip(self.bounds.size().to_array()) {
            tag(out, SHORT, name, &(side as u16).to_be_bytes())?;
        }
        // A paste starts where the player stands. These tags are optional, but some readers count on them.
        tag(out, INTS, "Offset", [3, 0, 0, 0].map(i32::to_be_bytes).as_flattened())?;
        tag(out, COMPOUND, "Metadata", &[])?;
        for name in ["WEOffsetX", "WEOffsetY", "WEOffsetZ"] {
            tag(out, INT, name, &0_i32.to_be_bytes())?;
        }
        out.write_all(&[END])?;
        tag(out, LIST, "BlockEntities", &[COMPOUND, 0, 0, 0, 0])?;

        tag(out, INT, "PaletteMax", &(self.palette.len() as i32).to_be_bytes())?;
        tag(out, COMPOUND, "Palette", &[])?;
        for (index, state) in (0_i32..).zip(&self.palette) {
            tag(out, INT, state.as_str(), &index.to_be_bytes())?;
        }
        out.write_all(&[END])?;
        tag(out, BYTES, "BlockData", &(self.block_bytes as i32).to_be_bytes())
    }

    fn write_blocks(&self, out: &mut impl Write, progress: &mut dyn FnMut(f32)) -> io::Result<()> {
        let Region { min, max } = self.bounds;
        let mut chunks: Vec<(Region, Chunk)> = Vec::new();
        let mut row = Vec::new();
        for y in min.y..max.y {
            for z in min.z..max.z {
                if z == min.z || z % CHUNK_SIDE == 0 {
                    let line = Region::new(IVec3::new(min.x, y, z), IVec3::new(max.x, y + 1, z + 1));
                    chunks =
                        line.chunks(0).map(|pos| (pos.region().intersection(line), self.world.chunk(pos))).collect();
                }
                row.clear();
                for (part, chunk) in &chunks {
                    let first = cell_index(BlockPos(part.min.with_z(z)).cell());
                    for id in chunk.reader().along(first, 1).take(part.size().x as usize) {
                        push_varint(&mut row, self.indices[id.index()]);
                    }
                }
                out.write_all(&row)?;
            }
            progress((y + 1 - min.y) as f32 / (max.y - min.y) as f32);
        }
        Ok(())
    }
}

fn past_limit(amount: u64, unit: &str, limit: u64) -> String {
    format!(
        "{} {unit} are more than the limit of {} for a .schem file; choose a smaller --region",
        grouped(amount),
        grouped(limit)
    )
}

/// A tag's type and name, and the start of its payload.
fn tag(out: &mut impl Write, kind: u8, name: &str, payload: &[u8]) -> io::Result<()> {
    out.write_all(&[&[kind][..], &(name.len() as u16).to_be_bytes(), name.as_bytes(), payload].concat())
}

fn push_varint(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
