//! Finds the blocks of one material that touch, side to side.

use crate::words::grouped;
use crate::world::{BlockPos, Brush, Cells, Face, MaterialId, Probe, World};

/// A preview searches whenever the aim moves to other blocks, so this bounds the time taken from a frame.
pub const MAX_CONNECTED: u64 = 1 << 20;

impl World {
    /// All that are joined to `start`, in any direction.
    pub fn connected(&self, start: BlockPos) -> Result<Cells, String> {
        self.flood(start, None)
    }

    /// The cells that would cover one flat patch of those, on the side `face`.
    pub fn over_connected(&self, start: BlockPos, face: Face) -> Result<Cells, String> {
        let mut layer = Cells::default();
        for block in self.flood(start, Some(face))?.blocks() {
            layer.insert(block.beside(face));
        }
        Ok(layer)
    }

    fn flood(&self, start: BlockPos, uncovered: Option<Face>) -> Result<Cells, String> {
        let (mut probe, materials) = (Probe::new(self), self.materials());
        let kind = probe.block(start);
        if kind.is_air() {
            return Err("there is no block there".into());
        }
        // Stairs that face two ways are one material to the eye.
        let is_alike = |id: MaterialId| id == kind || materials[kind].is_of_one_family(&materials[id]);
        let is_open = |id: MaterialId| id != kind && (id.is_air() || materials[id].liquid);
        if uncovered.is_some_and(|face| !is_open(probe.block(start.beside(face)))) {
            return Err("that side of the block is covered".into());
        }
        let ways: Vec<Face> =
            Face::ALL.into_iter().filter(|way| uncovered.is_none_or(|face| face.axis() != way.axis())).collect();

        let mut cells = Cells::default();
        cells.insert(start);
        // Depth first, which on endless ground runs past the limit within a few hundred steps.
        let mut open = vec![start];
        let mut count = 0;
        while let Some(block) = open.pop() {
            count += 1;
            let size = cells.bounds().map(|bounds| bounds.size()).unwrap_or_default();
            if count > MAX_CONNECTED || size.max_element() > Brush::MAX_SIDE {
                return Err(format!(
                    "that is at least {} blocks in {} × {} × {}, and the limit is {} blocks, or {} a side",
                    grouped(count),
                    size.x,
                    size.y,
                    size.z,
                    grouped(MAX_CONNECTED),
                    Brush::MAX_SIDE,
                ));
            }
            for next in ways.iter().map(|&way| block.beside(way)) {
                if !cells.contains(next)
                    && is_alike(probe.block(next))
                    && uncovered.is_none_or(|face| is_open(probe.block(next.beside(face))))
                {
                    cells.insert(next);
                    open.push(next);
                }
            }
        }
        Ok(cells)
    }
}
