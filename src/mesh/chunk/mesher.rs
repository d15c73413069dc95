//! Meshes one chunk: all of it, or only the slices that an edit has touched.

use fearless_simd::Level;

use super::edited::Edited;
use super::painter::{Inputs, Painter};
use super::shapes::Shapes;
use super::slice::{DirtySlices, Group};
use super::source::VoxelSource;
use super::voxel_view::VoxelView;
use crate::mesh::bits::choose::{Chooser, Rules};
use crate::mesh::bits::merge_masks::MergeMasks;
use crate::mesh::{BakedQuads, ChunkMesh, MergeBy, Mesher, Method, Neighbourhood, Planes, RowList, Vertex};
use crate::world::bits::best_instruction_set;
use crate::world::{Chunk, Indexed, MaterialId, Voxels};

/// For no more slices than this, reading a compressed chunk in place is quicker than turning and spreading it first.
const FEW_SLICES: u32 = 24;

/// What a mesh is to have. No work is done for what is left out.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub method: Method,
    pub ao: bool,
    pub skirts: bool,
    /// Whether [`ChunkMesh::visible_faces`] is to be right.
    pub face_count: bool,
    /// The shaped blocks that may cover faces.
    pub shapes: Option<&'a Shapes>,
}

/// Working memory for meshing. Reused, it allocates only the meshes it returns.
pub struct ChunkMesher {
    level: Level,
    planes: Box<Planes>,
    exposed: Box<RowList>,
    /// A chunk's materials are spread into one of these two.
    voxels: Voxels,
    indexed: Indexed,
    merge_masks: Box<MergeMasks>,
    chooser: Box<Chooser>,
    painter: Painter,
    /// Room for a chunk's solid baked quads, and for its blended ones.
    baked_quads: [Vec<Vertex>; 2],
}

impl Default for ChunkMesher {
    fn default() -> Self {
        Self::new(best_instruction_set())
    }
}

impl ChunkMesher {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            planes: Planes::new(),
            exposed: bytemuck::zeroed_box(),
            voxels: Voxels::default(),
            indexed: Indexed::default(),
            merge_masks: MergeMasks::new(),
            chooser: Chooser::new(),
            painter: Painter::default(),
            baked_quads: Default::default(),
        }
    }

    pub fn instruction_set(&self) -> Level {
        self.level
    }

    /// The mesh that the app draws.
    pub fn mesh(&mut self, around: &Neighbourhood, method: Method, with_skirts: bool) -> ChunkMesh {
        self.remesh(around, method, with_skirts, None)
    }

    /// The same. Given an earlier mesh that was made in the same way, it redoes only the slices that edits have
    /// changed.
    pub fn remesh(
        &mut self,
        mut around: &Neighbourhood,
        method: Method,
        with_skirts: bool,
        earlier: Option<&(ChunkMesh, Edited)>,
    ) -> ChunkMesh {
        let with_hidden = method.mesher.keeps_hidden_faces();
        if around.centre().is_air() || (!with_skirts && !with_hidden && around.is_buried()) {
            return ChunkMesh::default();
        }
        let shapes = around.shapes.as_ref().filter(|_| !with_hidden);
        let wanted = Wanted { method, ao: true, skirts: with_skirts, face_count: true, shapes };
        let mut mesh = earlier.map(|(mesh, _)| mesh.cubes()).unwrap_or_default();
        self.update(&mut around, wanted, earlier.map(|&(_, edited)| edited), &mut mesh);
        mesh
    }

    pub fn baked_quads(&mut self, shapes: &Shapes) -> BakedQuads {
        shapes.baked_quads(self.level, &mut self.painter.models, &mut self.baked_quads)
    }

    /// Meshes in place, from any source. It reuses the mesh's memory where nothing else shares that.
    pub fn update(
        &mut self,
        source: &mut dyn VoxelSource,
        wanted: Wanted,
        edited: Option<Edited>,
        mesh: &mut ChunkMesh,
    ) {
        let Wanted { method, ao, .. } = wanted;
        let Method { mesher, merge_by } = method;
        let packed = source.packed();
        let Loaded { dirty, only_material, has_all_layers } = self.load(source, wanted, edited);
        let Self { level, ref mut planes, ref mut painter, .. } = *self;

        let reader = packed.as_ref().map(Chunk::reader);
        let (mut slices, mut merge_masks) = (dirty, None);
        let voxels = match packed.as_ref().zip(reader.as_ref()) {
            _ if let Some(material) = only_material => VoxelView::One(material),
            Some((chunk, reader)) if !method.compares_cells() => {
                let is_spread = has_all_layers && self.indexed.load(level, chunk);
                if is_spread { VoxelView::Indexed(&self.indexed) } else { VoxelView::Packed(reader) }
            }
            _ => {
                let rows = &mut *self.exposed;
                planes.list_exposed_rows(level, mesher.keeps_hidden_faces(), rows);
                slices = dirty.among(rows);
                let only_material = source.unpack(level, rows, &mut self.voxels);
                if method.compares_cells() && only_material.is_none() {
                    self.merge_masks.scan(level, &self.voxels, rows);
                    merge_masks = Some(&*self.merge_masks);
                }
                only_material.map_or(VoxelView::Plain(&self.voxels), VoxelView::One)
            }
        };
        if planes.mixes_translucents {
            planes.find_partings(level, source, voxels, dirty, has_all_layers);
        }

        painter.clear();
        if mesher.uses_octree() {
            painter.mesh_octree(source, planes.extent, mesher);
        }
        let inputs = Inputs { method, planes, voxels, shapes: wanted.shapes, is_uniform: is_uniform(wanted, voxels) };
        let merges_by_ao = ao && method.compares_cells() && merge_by == MergeBy::Ao;
        let rules =
            Rules { planes, mesher, merge_masks, merges_by_ao, with_fronts: ao, counts_faces: wanted.face_count };
        let groups = [Group::Opaque, Group::Translucent];
        self.chooser.choose(level, &rules, &groups, slices, &mut |chosen| painter.paint(level, &inputs, chosen));
        if wanted.skirts {
            // Skirts are seen only through slits, so they always merge by shape.
            let rules = Rules::by_shape(planes);
            self.chooser
                .choose(level, &rules, &[Group::Skirt], dirty, &mut |chosen| painter.paint_skirts(source, chosen));
        }
        painter.write(mesh.replace(dirty));
    }

    /// Fills the planes with as much as the edits need, or with everything if there are none.
    fn load(
        &mut self,
        source: &mut dyn VoxelSource,
        Wanted { method, ao, .. }: Wanted,
        edited: Option<Edited>,
    ) -> Loaded {
        let (level, planes) = (self.level, &mut *self.planes);
        // One voxel can split or collapse an octree's leaf that spans many slices.
        let edited = edited.filter(|_| !method.mesher.uses_octree());
        // Merge masks are made for the whole chunk, from all of its layers.
        let few_slices = edited.filter(|edited| edited.slices.count() <= FEW_SLICES && !method.compares_cells());
        let has_all_layers = !few_slices.is_some_and(|few| source.load_layers(level, planes, few.slices.layers_read()));
        let only_material = match has_all_layers {
            true => source.load(level, planes),
            false => source.packed().and_then(|chunk| chunk.only_material()),
        };
        let dirty = match edited {
            None => DirtySlices::ALL,
            Some(edited) if method.mesher.keeps_hidden_faces() => edited.slices,
            Some(edited) => edited.visibly(planes).union(edited.slices.on_sides()),
        };
        match has_all_layers {
            true => planes.complete(level, ao),
            false => planes.complete_layers(),
        }
        Loaded { dirty, only_material, has_all_layers }
    }
}

struct Loaded {
    /// The slices to mesh.
    dirty: DirtySlices,
    only_material: Option<MaterialId>,
    has_all_layers: bool,
}

/// Whether every rectangle's faces are bound to be alike.
fn is_uniform(Wanted { method, ao, .. }: Wanted, voxels: VoxelView) -> bool {
    match method.mesher {
        Mesher::Stupid | Mesher::Culled => true,
        Mesher::Greedy | Mesher::Optimal if ao => method.merge_by == MergeBy::Ao,
        Mesher::Greedy | Mesher::Optimal => method.merge_by != MergeBy::Shape || matches!(voxels, VoxelView::One(_)),
        Mesher::OctreeStupid | Mesher::OctreeCulled => !ao,
    }
}
