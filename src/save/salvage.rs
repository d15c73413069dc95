//! Finds the rows that a damaged database still holds, and stands in for the materials that it has lost.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use rusqlite::Connection;

use crate::words::listed;
use crate::world::{Chunk, ChunkPos, Material, Materials};

/// No real block is this colour, so the loss shows.
const STAND_IN_COLOUR: [u8; 3] = [255, 0, 220];
/// Bounds the search in a file that is mostly ruin.
const MOST_FAULTS: usize = 20_000;

/// The ids of a table's rows, up to one more than `limit`, and whether those are sure to be all.
///
/// A scan stops at a ruined page. It is then tried from further and further on, and from where it works
/// again it also runs back to the other edge of the damage.
pub fn row_ids(database: &Connection, table: &str, limit: usize) -> (BTreeSet<i64>, bool) {
    let scan = |ids: &mut BTreeSet<i64>, test: &str, from: i64| -> rusqlite::Result<()> {
        let mut query = database.prepare(&format!("SELECT rowid FROM {table} NOT INDEXED WHERE {test}"))?;
        let mut rows = query.query([from])?;
        while let Some(row) = rows.next()? {
            if !ids.insert(row.get(0)?) || ids.len() > limit {
                break;
            }
        }
        Ok(())
    };
    let mut ids = BTreeSet::new();
    let (mut from, mut stride) = (0_i64, 1_i64);
    for faults in 0..MOST_FAULTS {
        let count = ids.len();
        let has_ended = scan(&mut ids, "rowid > ?1 ORDER BY rowid", from).is_ok();
        if faults > 0 {
            // This one is meant to stop at the damage.
            let _ = scan(&mut ids, "rowid <= ?1 ORDER BY rowid DESC", from);
        }
        if has_ended {
            return (ids, faults == 0);
        }
        // Slow growth, so that one sound page between two ruined ones is not stepped over.
        stride = if ids.len() > count { 1 } else { stride + 1 + stride / 64 };
        let Some(next) = from.max(ids.last().copied().unwrap_or(0)).checked_add(stride) else { break };
        from = next;
    }
    (ids, false)
}

/// Each chunk's place by its row's id, as far as the index can be read, and whether that was to its end.
pub fn indexed_chunks(database: &Connection, limit: usize) -> (BTreeMap<i64, ChunkPos>, bool) {
    let mut places = BTreeMap::new();
    let mut scan = || -> rusqlite::Result<()> {
        let mut query = database.prepare("SELECT rowid, x, y, z FROM chunks ORDER BY x, y, z LIMIT ?1")?;
        for row in query.query_map([limit as i64 + 1], |row| <(i64, i32, i32, i32)>::try_from(row))? {
            let (rowid, x, y, z) = row?;
            places.insert(rowid, ChunkPos::fine(IVec3::new(x, y, z)));
        }
        Ok(())
    };
    let is_whole = scan().is_ok();
    (places, is_whole)
}

/// Every material up to the last that is stored or that a chunk uses.
pub fn materials(
    database: &Connection,
    chunks: &[(ChunkPos, Chunk)],
    has_terrain: bool,
    damage: &mut Vec<String>,
) -> Materials {
    let read = |id: usize| -> Option<Material> {
        let query = database.query_row("SELECT json FROM materials WHERE id = ?1", [id as i64], |row| row.get(0));
        let json: String = query.ok()?;
        serde_json::from_str(&json).ok()
    };
    // A chunk has a checksum and a material has none, so the chunk is believed on what is translucent.
    let used: BTreeMap<usize, bool> =
        chunks.iter().flat_map(|(_, chunk)| chunk.palette()).map(|id| (id.index(), id.is_translucent())).collect();
    let terrains = if has_terrain { Materials::built_in() } else { Materials::default() };
    let (stored, _) = row_ids(database, "materials", Materials::MAX);
    let stored = stored.iter().map(|&id| id as usize).filter(|&id| id < Materials::MAX);
    let last = stored.chain(used.keys().copied()).chain([terrains.iter().count()]).max().unwrap_or(0);

    let materials = Materials::default();
    let (mut restored, mut replaced) = (Vec::new(), Vec::new());
    for index in 1..=last {
        let built_in = terrains.id_at(index);
        let is_translucent = built_in.map(|id| id.is_translucent()).or(used.get(&index).copied());
        let fits = |material: &Material| {
            material.is_block_state
                || material.retouch.is_some()
                || is_translucent.is_none_or(|expected| expected != material.is_opaque())
        };
        materials.add(match (read(index).filter(fits), built_in) {
            (Some(material), _) => material,
            (None, Some(id)) => {
                restored.push(index);
                terrains[id].clone()
            }
            (None, None) => {
                replaced.push(index);
                stand_in(index, is_translucent == Some(true))
            }
        });
    }
    damage.extend(describe(&restored, "replaced by the terrain's own"));
    damage.extend(describe(&replaced, "shown in magenta"));
    materials
}

fn stand_in(index: usize, is_translucent: bool) -> Material {
    let opacity = if is_translucent { 0.7 } else { 1.0 };
    Material { name: format!("lost material {index}"), colour: STAND_IN_COLOUR, opacity, ..Material::default() }
}

fn describe(lost: &[usize], fate: &str) -> Option<String> {
    const MOST_NAMED: usize = 8;
    let mut names: Vec<String> = lost.iter().take(MOST_NAMED).map(usize::to_string).collect();
    names.extend((lost.len() > MOST_NAMED).then(|| format!("{} more", lost.len() - MOST_NAMED)));
    match lost {
        [] => None,
        [only] => Some(format!("material {only} is lost, and is {fate}")),
        _ => Some(format!("materials {} are lost, and are {fate}", listed(&names))),
    }
}
