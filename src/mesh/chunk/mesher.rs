//! Meshes one chunk: all of it, or only the slices that an edit has touched.

use fearless_simd::Level;

use super::edited::Edited;
use super::painter::{Inputs, Painter};
use super::shapes::Shapes;
use super::slice::{DirtySlices, Group};
use super::source::Source;
use super::voxel_view::VoxelView;
use crate::mesh::bits::choose::{Chooser, Rules};
use crate::mesh::bits::merge_masks::MergeMasks;
use crate::mesh::{ChunkMesh, Facets, MergeBy, Mesher, Method, Neighbourhood, Planes, RowList, Vertex};
use crate::world::bits::best_instruction_set;
use crate::world::{Chunk, Indexed, Voxels};

/// For no more slices than this, reading a compressed chunk in place is quicker than turning and spreading it first.
const FEW_SLICES: u32 = 24;

/// What a mesh is to have. No work is done for what is left out.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub method: Method,
    pub ao: bool,
    pub caps: bool,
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
    /// Room for a chunk's solid facets, and for its blended ones.
    facets: [Vec<Vertex>; 2],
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
            facets: Default::default(),
        }
    }

    pub fn instruction_set(&self) -> Level {
        self.level
    }

    /// The mesh that the app draws.
    pub fn mesh(&mut self, around: &Neighbourhood, method: Method, with_caps: bool) -> ChunkMesh {
        self.remesh(around, method, with_caps, None)
    }

    /// The same. Given an earlier mesh that was made in the same way, it redoes only the slices that edits have changed.
    pub fn remesh(
        &mut self,
        mut around: &Neighbourhood,
        method: Method,
        with_caps: bool,
        earlier: Option<&(ChunkMesh, Edited)>,
    ) -> ChunkMesh {
        let with_hidden = method.mesher.keeps_hidden_faces();
        if around.centre().is_air() || (!with_caps && !with_hidden && around.is_buried()) {
            return ChunkMesh::default();
        }
        let shapes = around.shapes.as_ref().filter(|_| !with_hidden);
        let wanted = Wanted { method, ao: true, caps: with_caps, face_count: true, shapes };
        let mut mesh = earlier.map(|(mesh, _)| mesh.cubes()).unwrap_or_default();
        self.update(&mut around, wanted, earlier.map(|&(_, edited)| edited), &mut mesh);
        mesh
    }

    pub fn facets(&mut self, shapes: &Shapes) -> Facets {
        shapes.facets(self.level, &mut self.painter.models, &mut self.facets)
    }

    /// Meshes in place, from any source. It reuses the mesh's memory where nothing else shares that.
    pub fn update(&mut self, source: &mut dyn Source, wanted: Wanted, edited: Option<Edited>, mesh: &mut ChunkMesh) {
        let Self { level, ref mut planes, ref mut painter, .. } = *self;
        let Wanted { method, ao, .. } = wanted;
        let Method { mesher, merge_by } = method;
        // One voxel can split or collapse an octree's leaf that spans many slices.
        let edited = edited.filter(|_| !mesher.uses_octree());
        let packed = source.packed();
        let few_slices = edited.map(|edited| edited.slices).filter(|slices| slices.count() <= FEW_SLICES);
        // Merge masks are made for the whole chunk, from all of its layers.
        let has_few_layers = few_slices
            .is_some_and(|slices| !method.compares_cells() && source.load_layers(level, planes, slices.layers_read()));
        let only_material =
            if has_few_layers { packed.as_ref().and_then(Chunk::only_material) } else { source.load(level, planes) };
        let dirty = match edited {
            None => DirtySlices::ALL,
            Some(edited) if mesher.keeps_hidden_faces() => edited.slices,
            Some(edited) => edited.visibly(planes).union(edited.slices.on_sides()),
        };
        if has_few_layers {
            planes.complete_layers()
        } else {
            planes.complete(level, ao)
        }

        let reader = packed.as_ref().map(Chunk::reader);
        let (mut slices, mut merge_masks) = (dirty, None);
        let voxels = match packed.as_ref().zip(reader.as_ref()) {
            _ if let Some(material) = only_material => VoxelView::One(material),
            Some((chunk, reader)) if !method.compares_cells() => {
                let is_spread = few_slices.is_none() && self.indexed.load(level, chunk);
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
            planes.find_partings(level, source, voxels, dirty, !has_few_layers);
        }

        painter.clear();
        if mesher.uses_octree() {
            painter.mesh_octree(source, planes.extent, mesher);
        }
        let is_uniform = match mesher {
            Mesher::Stupid | Mesher::Culled => true,
            Mesher::Greedy | Mesher::Optimal if ao => merge_by == MergeBy::Ao,
            Mesher::Greedy | Mesher::Optimal => merge_by != MergeBy::Shape || matches!(voxels, VoxelView::One(_)),
            Mesher::OctreeStupid | Mesher::OctreeCulled => !ao,
        };
        let inputs = Inputs { method, planes, voxels, shapes: wanted.shapes, is_uniform };
        let merges_by_ao = ao && method.compares_cells() && merge_by == MergeBy::Ao;
        let rules =
            Rules { planes, mesher, merge_masks, merges_by_ao, with_fronts: ao, counts_faces: wanted.face_count };
        let groups = [Group::Opaque, Group::Translucent];
        self.chooser.choose(level, &rules, &groups, slices, &mut |chosen| painter.paint(level, &inputs, chosen));
        if wanted.caps {
            // Caps are seen only through slits, so they always merge by shape.
            let rules = Rules::by_shape(planes);
            self.chooser.choose(level, &rules, &[Group::Cap], dirty, &mut |chosen| painter.paint_caps(source, chosen));
        }
        painter.write(mesh.replace(dirty));
    }
}
