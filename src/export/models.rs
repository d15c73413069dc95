//! A `.vox` file's models, meshed side by side, and where its objects put them.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3, IVec3, Mat3, Vec3};

use super::scenery::Scenery;
use super::texture::PaintedQuad;
use crate::vox::{Graph, Object};
use crate::world::{BlockPos, CHUNK_CELLS, Region, World};

/// The faces of the models that are used.
pub struct Models {
    /// Each part's quads are in order along x.
    pub scenery: Scenery,
    /// Where each model's box lies in the scenery.
    pub slots: BTreeMap<usize, Region>,
}

impl Models {
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.slots.keys().copied()
    }

    /// Where the model's own origin lies in the scenery.
    pub fn corner_of(&self, model: usize) -> DVec3 {
        self.slots[&model].min.as_dvec3()
    }

    /// The parts that a model has quads in, with those quads.
    pub fn quads_of(&self, model: usize) -> impl Iterator<Item = (usize, &[PaintedQuad])> {
        let slot = self.slots[&model];
        self.scenery.parts.iter().enumerate().filter_map(move |(index, part)| {
            let [first, end] =
                [slot.min.x, slot.max.x].map(|x| part.quads.partition_point(|(quad, _)| quad.blocks.min.x < x));
            (first < end).then(|| (index, &part.quads[first..end]))
        })
    }
}

/// Sets models in a row, with air between them, so that one meshing and one set of textures serves them all.
pub fn line_up(graph: &Graph, used: &[usize]) -> (World, BTreeMap<usize, Region>) {
    let chunk_side = CHUNK_CELLS.size().x;
    let mut row = World::new(graph.models[used[0]].materials().clone());
    let mut slots = BTreeMap::new();
    let mut corner = IVec3::ZERO;
    for &model in used {
        let Some(bounds) = (!slots.contains_key(&model)).then(|| graph.models[model].bounds()).flatten() else {
            continue;
        };
        for (pos, chunk) in graph.models[model].stored_chunks() {
            row.set_chunk(BlockPos(corner + pos.origin()).chunk(), chunk);
        }
        slots.insert(model, Region::new(corner, corner + bounds.max));
        corner.x += (bounds.max.x / chunk_side + 1) * chunk_side;
    }
    (row, slots)
}

/// Whether each object is hidden: by itself, by its layer, or with its parent.
pub fn hidden_objects(graph: &Graph) -> Vec<bool> {
    let mut hidden: Vec<bool> = Vec::with_capacity(graph.objects.len());
    for object in &graph.objects {
        hidden.push(object.is_hidden || object.parent.is_some_and(|parent| hidden[parent]));
    }
    hidden
}

pub fn is_grouped(graph: &Graph, object: &Object) -> bool {
    std::iter::successors(object.parent, |&parent| graph.objects[parent].parent)
        .any(|parent| graph.objects[parent].name.is_some())
}

/// The object's own name, or else one by its place in the file.
pub fn name_of(graph: &Graph, index: usize) -> String {
    let object = &graph.objects[index];
    let kind = if object.models.is_empty() { "group" } else { "object" };
    object.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| format!("{kind}-{index}"))
}

/// The latest key at or before a frame holds, and the first holds before that.
pub fn transform_at(object: &Object, frame: u32) -> (Mat3, Vec3) {
    let reached = object.transforms.partition_point(|key| key.0 <= frame);
    let (_, turn, shift) = object.transforms[reached.saturating_sub(1)];
    (turn, shift)
}

pub fn model_at(object: &Object, frame: u32) -> Option<usize> {
    let reached = object.models.partition_point(|key| key.0 <= frame);
    object.models.get(reached.saturating_sub(1)).map(|&(_, model)| model)
}

/// An object that shows some voxels at one frame.
pub struct Placed {
    pub object: usize,
    pub model: usize,
    /// From the model's space to that of the flattened world.
    pub transform: DAffine3,
}

pub fn place(graph: &Graph, hidden: &[bool], frame: u32) -> Vec<Placed> {
    let root = DAffine3::from_translation(graph.offset.as_dvec3());
    let has_voxels: Vec<bool> = graph.models.iter().map(|model| model.bounds().is_some()).collect();
    let mut spaces: Vec<DAffine3> = Vec::with_capacity(graph.objects.len());
    let mut placed = Vec::new();
    for (index, object) in graph.objects.iter().enumerate() {
        let (turn, shift) = transform_at(object, frame);
        let own = DAffine3::from_mat3_translation(turn.as_dmat3(), shift.as_dvec3());
        let space = object.parent.map_or(root, |parent| spaces[parent]) * own;
        spaces.push(space);
        if let Some(model) = model_at(object, frame).filter(|&model| has_voxels[model] && !hidden[index]) {
            let transform = space * DAffine3::from_translation(-graph.pivots[model].as_dvec3());
            placed.push(Placed { object: index, model, transform });
        }
    }
    placed
}

pub fn bounds_of(graph: &Graph, placed: &[Placed]) -> Option<Region> {
    let of_models: Vec<Option<Region>> = graph.models.iter().map(World::bounds).collect();
    let moved = |placed: &Placed| {
        let Region { min, max } = of_models[placed.model]?;
        let [a, b] = [min, max].map(|corner| placed.transform.transform_point3(corner.as_dvec3()).round().as_ivec3());
        Some(Region::new(a.min(b), a.max(b)))
    };
    placed.iter().filter_map(moved).reduce(Region::union)
}
