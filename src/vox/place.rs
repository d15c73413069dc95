//! Writes model instances into chunks. Models are first cut into small bricks, which tells what each
//! chunk needs and how large the scene is before any chunk is made.

use glam::{I64Vec3, IVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parse::VoxelGrid;
use super::scene::Instance;
use crate::world::{CHUNK_CELLS, Chunk, ChunkPos, Materials, Region, Voxels, WORLD_LIMIT, World};

const MAX_VOXELS: usize = 500_000_000;
const MAX_BRICKS: usize = 8_000_000;
pub const MAX_CHUNKS: usize = 131_072;

/// A model's voxels within one 16³ box, and the lowest and highest corner of them.
struct Brick {
    voxels: Vec<[u8; 4]>,
    corners: [IVec3; 2],
}

fn position([x, y, z, _]: [u8; 4]) -> IVec3 {
    IVec3::new(x.into(), y.into(), z.into())
}

fn bricks(model: &VoxelGrid) -> Vec<Brick> {
    let mut bricks: FxHashMap<IVec3, Brick> = FxHashMap::default();
    for &voxel in model.voxels.iter().filter(|voxel| voxel[3] != 0) {
        let at = position(voxel);
        let brick = bricks.entry(at >> 4).or_insert_with(|| Brick { voxels: Vec::new(), corners: [at; 2] });
        brick.corners = [brick.corners[0].min(at), brick.corners[1].max(at)];
        brick.voxels.push(voxel);
    }
    bricks.into_values().collect()
}

/// Instances of models, known to be within the limits.
pub struct Layout<'a> {
    models: &'a [VoxelGrid<'a>],
    instances: &'a [Instance],
    /// For each model. One that is not shown has none.
    bricks: Vec<Vec<Brick>>,
    /// The lowest and highest block, if there are any.
    corners: Option<[I64Vec3; 2]>,
}

impl<'a> Layout<'a> {
    pub fn new(models: &'a [VoxelGrid<'a>], instances: &'a [Instance]) -> Result<Self, String> {
        if instances.iter().map(|instance| models[instance.model].voxels.len()).sum::<usize>() > MAX_VOXELS {
            return Err(format!("its instances add up to more than the limit of {MAX_VOXELS} voxels"));
        }
        let shown: FxHashSet<usize> = instances.iter().map(|instance| instance.model).collect();
        let bricks: Vec<Vec<Brick>> = models
            .iter()
            .enumerate()
            .map(|(index, model)| if shown.contains(&index) { bricks(model) } else { Vec::new() })
            .collect();
        if instances.iter().map(|instance| bricks[instance.model].len()).sum::<usize>() > MAX_BRICKS {
            return Err(format!("its instances add up to more than the limit of {MAX_BRICKS} pieces of 16³ voxels"));
        }
        let layout = Self { models, instances, bricks, corners: None };
        let corners = layout
            .pieces()
            .flat_map(|(instance, brick)| brick.corners.map(|corner| [layout.place(instance, corner); 2]))
            .reduce(|[low, high], [corner, _]| [low.min(corner), high.max(corner)]);
        Ok(Self { corners, ..layout })
    }

    fn pieces(&self) -> impl Iterator<Item = (&Instance, &Brick)> {
        self.instances
            .iter()
            .flat_map(|instance| self.bricks[instance.model].iter().map(move |brick| (instance, brick)))
    }

    fn place(&self, instance: &Instance, voxel: IVec3) -> I64Vec3 {
        instance.transform.place(voxel, self.models[instance.model].size)
    }

    /// The lowest corner of the bounds, or why there is none.
    pub fn lowest(&self) -> Result<I64Vec3, String> {
        self.corners.map(|[lowest, _]| lowest).ok_or_else(|| {
            let has_voxels = self.instances.iter().any(|instance| !self.models[instance.model].voxels.is_empty());
            let cause = if has_voxels { ": every voxel has colour index 0, which means air" } else { "" };
            format!("the file has no visible voxels{cause}")
        })
    }

    /// A world whose block 0, 0, 0 is `origin`. `version` is the file's.
    pub fn build(&self, origin: I64Vec3, version: i32, materials: Materials) -> Result<World, String> {
        if self.corners.iter().flatten().any(|corner| (corner - origin).abs().max_element() >= WORLD_LIMIT.into()) {
            return Err(format!("the scene is wider than the limit of {WORLD_LIMIT} blocks"));
        }
        let block = |instance: &Instance, voxel: IVec3| (self.place(instance, voxel) - origin).as_ivec3();

        let mut by_chunk: FxHashMap<ChunkPos, Vec<(&Instance, &Brick)>> = FxHashMap::default();
        for (instance, brick) in self.pieces() {
            let [a, b] = brick.corners.map(|corner| block(instance, corner));
            Region::new(a.min(b), a.max(b) + 1)
                .chunks(0)
                .for_each(|pos| by_chunk.entry(pos).or_default().push((instance, brick)));
            if by_chunk.len() > MAX_CHUNKS {
                return Err(format!("the scene fills more than the limit of {MAX_CHUNKS} chunks of 32³ blocks"));
            }
        }

        let ids: Vec<_> = (0..=255).filter_map(|index| materials.id_at(index)).collect();
        let mut world = World::new(materials);
        for (pos, mut pieces) in by_chunk {
            // Where instances overlap, the first wins from version 200 on, and the last before it.
            if version >= 200 {
                pieces.reverse();
            }
            let mut voxels = Voxels::default();
            for (instance, brick) in pieces {
                let start = block(instance, IVec3::ZERO);
                let [x, y, z] = IVec3::AXES.map(|axis| block(instance, axis) - start);
                for &voxel in &brick.voxels {
                    let at = position(voxel);
                    let cell = start - pos.origin() + x * at.x + y * at.y + z * at.z;
                    if CHUNK_CELLS.contains(cell) {
                        voxels[cell] = ids[usize::from(voxel[3])];
                    }
                }
            }
            let chunk = Chunk::pack(&voxels);
            if !chunk.is_air() {
                world.set_chunk(pos, chunk);
            }
        }
        Ok(world)
    }
}
