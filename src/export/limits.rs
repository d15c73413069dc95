//! Asks beforehand whether a large export will fit, as running out of memory cannot be recovered from.

use super::plane::{self, merges};
use crate::mesh::{ChunkMesher, Mesher, Method, Neighbourhood, WorldQuad, mesh_whole};
use crate::words::grouped;
use crate::world::World;

/// More than any program opens comfortably. They are counted in chunks, before they merge across borders.
const MAX_QUADS: usize = 20_000_000;
/// This many fit in 2 GiB. For more, the system is asked first for [`BYTES_PER_QUAD`] each.
const QUADS_IN_2_GIB: usize = 5_000_000;
const BYTES_PER_QUAD: u64 = 400;
/// Four full pages of packed colours. With the limit on quads, it keeps an export within 2 GiB of memory.
const MAX_TEXELS: u64 = 4 * 4096_u64.pow(2);
/// For more than that, the system is asked first for this much each.
const BYTES_PER_TEXEL: u64 = 32;
/// Asking the system takes a while, so it is asked again only after this many more quads.
const QUADS_PER_ASKING: usize = 10_000;

/// Counts quads as they are found, and stops at the limit.
pub struct QuadCount {
    mesher: Mesher,
    count: usize,
    granted: usize,
}

impl QuadCount {
    pub fn new(mesher: Mesher) -> Self {
        Self { mesher, count: 0, granted: QUADS_IN_2_GIB }
    }

    pub fn total(&self) -> usize {
        self.count
    }

    pub fn add(&mut self, quads: usize) -> Result<(), String> {
        self.count += quads;
        let (limit, reason) = match self.count {
            count if count > MAX_QUADS => (MAX_QUADS, ""),
            count if count <= self.granted => return Ok(()),
            count if !can_spare(count as u64 * BYTES_PER_QUAD) => (count - 1, " for this machine's memory"),
            count => {
                self.granted = count + QUADS_PER_ASKING;
                return Ok(());
            }
        };
        Err(format!(
            "the mesh has more than the limit of {} quads{reason}; choose {}a smaller --region",
            grouped((limit - limit % 100_000) as u64),
            if merges(self.mesher) { "" } else { "a merging mesher or " }
        ))
    }
}

pub fn check_texels(texels: u64, has_baked_ao: bool) -> Result<(), String> {
    if texels <= MAX_TEXELS || can_spare(texels * BYTES_PER_TEXEL) {
        return Ok(());
    }
    Err(format!(
        "the textures need more than the limit of {} texels; {}choose a smaller --region",
        grouped(MAX_TEXELS),
        if has_baked_ao { "leave out --bake-ao, or " } else { "" }
    ))
}

/// Whether the system would give this many bytes: by the process's own limits, and those of its container.
fn can_spare(bytes: u64) -> bool {
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let is_within_container = container.and_then(|text| text.trim().parse().ok()).is_none_or(|most: u64| bytes < most);
    // Reserving touches no page, so it costs no time.
    let is_granted = || {
        usize::try_from(bytes)
            .is_ok_and(|bytes| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok())
    };
    is_within_container && is_granted()
}

pub fn collect_quads(world: &World, method: Method, progress: &mut dyn FnMut(f32)) -> Result<Vec<WorldQuad>, String> {
    let mut quads = Vec::with_capacity(estimate_quads(world, method)?);
    mesh_whole(world, method, &mut |quad| quads.push(quad), progress);
    Ok(quads)
}

/// Counts quads chunk by chunk, which is quick, keeps nothing, and can stop at the limit. Merging across chunk
/// borders starts from these quads, so they decide how much memory it takes.
fn estimate_quads(world: &World, method: Method) -> Result<usize, String> {
    let by_chunk = if plane::merges(method.mesher) { Method { mesher: Mesher::Greedy, ..method } } else { method };
    let mut mesher = ChunkMesher::default();
    let mut count = QuadCount::new(method.mesher);
    for (pos, _) in world.stored_chunks() {
        count.add(mesher.mesh(&Neighbourhood::of(world, pos), by_chunk, false).quad_count())?;
    }
    Ok(count.total())
}
