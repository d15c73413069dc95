//! An `r.X.Z.mca` file: a table of where its 32 × 32 chunks lie, and the chunks, each compressed by itself.

use std::sync::Arc;

use glam::IVec2;

use crate::files::{Location, Opened};
use crate::minecraft::blocks::NumericIds;
use crate::minecraft::compression::{Scheme, with_inflater};
use crate::minecraft::{Column, IsEnough, OpenRegion, nbt};

/// A chunk's inflated size. Ordinary ones take under 200 KiB.
pub const MAX_CHUNK_BYTES: usize = 64 << 20;
const SECTOR_BYTES: u64 = 4096;
/// The chunks' locations, then their timestamps.
const HEADER_SECTORS: u32 = 2;
const SIDE: i32 = 32;
/// Set in the compression byte of a chunk that has a `.mcc` file to itself.
const EXTERNAL: u8 = 128;

pub struct RegionFile {
    file: Opened,
    location: Location,
    at: [i32; 2],
    /// Each slot's first sector when the file was opened, or zero.
    sectors: Vec<u32>,
    ids: Arc<NumericIds>,
}

impl RegionFile {
    /// `at` is the region's place, in regions. An empty file has no chunks.
    pub fn open(location: &Location, at: [i32; 2]) -> Result<Self, String> {
        let file = location.open()?;
        let header_bytes = u64::from(HEADER_SECTORS) * SECTOR_BYTES;
        let header = file.read(0, header_bytes)?;
        if !header.is_empty() && (header.len() as u64) < header_bytes {
            return Err(format!("it is cut short: a region's header takes {header_bytes} bytes, not {}", header.len()));
        }
        let locations = header.as_chunks().0.iter().take((SIDE * SIDE) as usize);
        Ok(Self {
            file,
            location: location.clone(),
            at,
            sectors: locations.map(first_sector).collect(),
            ids: Arc::default(),
        })
    }

    pub(super) fn with_ids(self, ids: Arc<NumericIds>) -> Self {
        Self { ids, ..self }
    }

    /// The compression byte and what follows. Only the chunk's own length counts: the last sector may not be
    /// padded, and some servers write chunks with more sectors than the header can say.
    fn stored_chunk(&self, sector: u32) -> Result<Vec<u8>, String> {
        if sector < HEADER_SECTORS {
            return Err("it overlaps the region's header".into());
        }
        let start = u64::from(sector) * SECTOR_BYTES;
        let length = u32::from_be_bytes(*self.file.read(start, 4)?.first_chunk().ok_or("it lies past the file's end")?);
        if length as usize > MAX_CHUNK_BYTES {
            return Err(format!("it claims {length} bytes, more than the limit of {} MiB", MAX_CHUNK_BYTES >> 20));
        }
        let bytes = self.file.read(start + 4, length.into())?;
        if bytes.len() < length as usize {
            return Err(format!("it is cut short: it needs {length} bytes, but the file ends after {}", bytes.len()));
        }
        Ok(bytes)
    }

    fn decode(&self, slot: IVec2, stored: &[u8], is_enough: IsEnough) -> Result<Column, String> {
        let (&compression, bytes) = stored.split_first().ok_or("its length is zero")?;
        let scheme = match compression & !EXTERNAL {
            1 => Scheme::Gzip,
            2 => Scheme::Zlib,
            3 => Scheme::Plain,
            4 => Scheme::Lz4,
            127 => return Err("it has a server's custom compression; have the server save it with deflate".into()),
            other => return Err(format!("it has the unknown compression {other}")),
        };
        let external = (compression & EXTERNAL != 0).then(|| self.external_chunk(slot)).transpose()?;
        with_inflater(|inflater| {
            Column::read(
                inflater.inflate(scheme, external.as_deref().unwrap_or(bytes), MAX_CHUNK_BYTES)?,
                &self.ids,
                is_enough,
            )
        })
    }

    /// Reads a chunk whose NBT is whole, though an editor has given it the wrong length or compression byte, or has
    /// left the end off its compressed data.
    fn salvage(&self, sector: u32, sectors: u8) -> Option<Column> {
        let bytes = self.file.read(u64::from(sector) * SECTOR_BYTES, u64::from(sectors) * SECTOR_BYTES).ok()?;
        let (&[length @ .., compression], rest) = bytes.split_first_chunk::<5>()?;
        if sector < HEADER_SECTORS || compression & EXTERNAL != 0 {
            return None;
        }
        let claimed = rest.get(..(u32::from_be_bytes(length) as usize).saturating_sub(1));
        let read = |data| {
            with_inflater(|inflater| Column::read(inflater.salvage(data, MAX_CHUNK_BYTES)?, &self.ids, &|_| false).ok())
        };
        // In plain NBT, the zeros that pad a sector would pass for the ends of compounds that were cut short.
        claimed.into_iter().chain(Some(rest).filter(|rest| !nbt::is_plain(rest))).find_map(read)
    }

    fn external_chunk(&self, slot: IVec2) -> Result<Vec<u8>, String> {
        let [x, z] = [0, 1].map(|axis| i64::from(self.at[axis]) * i64::from(SIDE) + i64::from(slot[axis]));
        let name = format!("c.{x}.{z}.mcc");
        self.location.beside(&name).read((MAX_CHUNK_BYTES >> 20) as u64).map_err(|cause| format!("{name}: {cause}"))
    }
}

impl OpenRegion for RegionFile {
    fn slots(&self) -> Vec<IVec2> {
        (0..)
            .zip(&self.sectors)
            .filter(|&(_, &sector)| sector != 0)
            .map(|(at, _)| IVec2::new(at % SIDE, at / SIDE))
            .collect()
    }

    fn top_of_column(&self, slot: IVec2, is_enough: IsEnough) -> Result<Option<Column>, String> {
        const ATTEMPTS: usize = 4;
        let index = (slot.x.rem_euclid(SIDE) + slot.y.rem_euclid(SIDE) * SIDE) as usize;
        let mut sector = self.sectors.get(index).copied().unwrap_or(0);
        for _ in 0..ATTEMPTS {
            if sector == 0 {
                return Ok(None);
            }
            let stored = self.stored_chunk(sector);
            // A running game moves a chunk when it saves it, and gives the old sectors to another.
            let location = self.file.read(index as u64 * 4, 4)?;
            let current = location.first_chunk().map_or(sector, first_sector);
            if current == sector {
                let sectors = location.get(3).copied().unwrap_or(0);
                let column = stored.and_then(|stored| self.decode(slot, &stored, is_enough));
                return column.or_else(|cause| self.salvage(sector, sectors).ok_or(cause)).map(Some);
            }
            sector = current;
        }
        Err("it kept moving while it was read".into())
    }
}

fn first_sector(location: &[u8; 4]) -> u32 {
    u32::from_be_bytes(*location) >> 8
}
