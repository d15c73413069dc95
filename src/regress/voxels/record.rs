//! A [`Shell`] as a file beside a golden. Numbers are little-endian.
//!
//! ```text
//! "Quadrel voxels\0"   version: u8   CRC-32 of the rest: u32
//! length: u32          the looks, as a JSON list of materials
//! for each chunk:      x, y, z: i32   length: u32   an LZ4 block of 32³ u16 cells
//! ```
//!
//! A cell is 0 for air, 1 for a buried voxel, and from 2 on a look.

use std::path::Path;

use glam::IVec3;

use super::Shell;
use super::surface::no_looks;
use crate::error::{Error, Result};
use crate::files::file;
use crate::world::{CHUNK_SIDE, CHUNK_VOLUME, Chunk, ChunkPos, Material, Voxels, WORLD_LIMIT, World};

pub const EXTENSION: &str = "voxels";
/// The zero byte makes Git take the file for binary, and leave its line ends alone.
const MAGIC: &[u8] = b"Quadrel voxels\0";
const VERSION: u8 = 1;
const MAX_FILE_MIB: u64 = 2048;

impl Shell {
    pub fn write(&self, path: &Path) -> Result<()> {
        let looks: Vec<_> = self.looks().map(|(_, look)| look).collect();
        let mut body = Vec::new();
        put_block(&mut body, &serde_json::to_vec(&looks).expect("materials have only string keys"));
        for (pos, chunk) in self.world.stored_chunks() {
            let cells = chunk.unpack().cells().map(|id| (id.index() as u16).to_le_bytes());
            body.extend(pos.at.to_array().map(i32::to_le_bytes).as_flattened());
            put_block(&mut body, &lz4_flex::block::compress(cells.as_flattened()));
        }
        file::write(path, &[MAGIC, &[VERSION], &crc32fast::hash(&body).to_le_bytes(), &body].concat())
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = file::read(path, MAX_FILE_MIB)?;
        let damaged = || Error::bad_file(path, "the record of voxels is damaged; restore it, or bless again");
        match bytes.strip_prefix(MAGIC) {
            Some([VERSION, rest @ ..]) => decode(rest).ok_or_else(damaged),
            Some([version, ..]) if *version > VERSION => Err(Error::bad_file(
                path,
                format!("the record of voxels has version {version}, which needs a newer Quadrel"),
            )),
            _ => Err(damaged()),
        }
    }
}

fn put_block(body: &mut Vec<u8>, block: &[u8]) {
    body.extend((block.len() as u32).to_le_bytes());
    body.extend(block);
}

fn take_word(rest: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?))
}

fn take_block<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_word(rest)? as usize;
    rest.split_off(..length)
}

fn decode(mut rest: &[u8]) -> Option<Shell> {
    // A fuzzer would hardly ever get past the checksum.
    if take_word(&mut rest)? != crc32fast::hash(rest) && !cfg!(fuzzing) {
        return None;
    }
    let looks = no_looks();
    for look in serde_json::from_slice::<Vec<Material>>(take_block(&mut rest)?).ok()? {
        looks.add(look)?;
    }
    let mut world = World::new(looks);
    let mut cells = vec![[0; 2]; CHUNK_VOLUME];
    while !rest.is_empty() {
        let mut coordinate = || {
            let reach = WORLD_LIMIT / CHUNK_SIDE;
            take_word(&mut rest).map(u32::cast_signed).filter(|value| (-reach..reach).contains(value))
        };
        let at = IVec3::new(coordinate()?, coordinate()?, coordinate()?);
        let length = lz4_flex::block::decompress_into(take_block(&mut rest)?, cells.as_flattened_mut()).ok()?;
        if length != cells.as_flattened().len() {
            return None;
        }
        let mut voxels = Voxels::default();
        for (voxel, &cell) in voxels.cells_mut().iter_mut().zip(&cells) {
            *voxel = world.materials().id_at(u16::from_le_bytes(cell).into())?;
        }
        world.set_chunk(ChunkPos::fine(at), Chunk::pack(&voxels));
    }
    Some(Shell { world })
}
