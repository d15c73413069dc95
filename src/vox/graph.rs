//! A file's objects, kept apart and in their hierarchy, for exports that do not flatten them.

use std::path::Path;

use glam::{IVec3, Mat3, Vec3};
use rustc_hash::FxHashMap;

use super::parse::{self, Dict, Document, Role, VoxelGrid};
use super::place::{Layout, MAX_CHUNKS};
use super::scene::{self, Instance, MAX_VISITS, Transform, check_limits};
use super::{MAX_FILE_MIB, materials};
use crate::error::{Error, Result};
use crate::files::file;
use crate::world::World;

/// Each object has its own copy of its name, however many share a node.
const MAX_NAMES_MIB: usize = 256;

/// Y is up throughout.
pub struct Graph {
    /// Parents come before their children. A node that is reached twice is two objects.
    pub objects: Vec<Object>,
    /// Each model once, with the lowest corner of its `SIZE` box at the origin. They share one table of materials.
    pub models: Vec<World>,
    /// For each model, the point of it that sits at its object's origin.
    pub pivots: Vec<Vec3>,
    pub layers: Vec<Layer>,
    /// At least 1.
    pub frames: u32,
    /// Added to a point of the graph's space, it gives that point in the flattened world of frame 0.
    pub offset: Vec3,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Object {
    pub name: Option<String>,
    pub parent: Option<usize>,
    /// Itself or by its layer. It hides its children too, which do not say so.
    pub is_hidden: bool,
    pub layer: Option<usize>,
    /// At least one key, in the order of their frames, from its space to its parent's. The matrix may mirror.
    pub transforms: Vec<(u32, Mat3, Vec3)>,
    /// Keys in the order of their frames. A group has none.
    pub models: Vec<(u32, usize)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    pub name: Option<String>,
    pub is_hidden: bool,
}

/// A file with no graph is one object, whose models are keyed to a frame each.
pub fn read_graph(path: &Path) -> Result<Graph> {
    graph_of(&file::read(path, MAX_FILE_MIB)?).map_err(|cause| Error::bad_file(path, cause))
}

fn graph_of(bytes: &[u8]) -> Result<Graph, String> {
    let document = parse::parse(bytes)?;
    let first_frame = scene::objects(&document, 0)?;
    let lowest = Layout::new(&document.models, &first_frame.visible)?.lowest().unwrap_or_default();
    let layers = document.layers.values().map(|&layer| Layer { name: name_in(layer), is_hidden: layer.is_hidden() });
    Ok(Graph {
        objects: objects_of(&document)?,
        models: worlds_of(&document)?,
        pivots: document.models.iter().map(|model| pivot_of(model).as_vec3()).collect(),
        layers: layers.collect(),
        frames: document.frames(),
        offset: FLIPPED_CORNER.as_vec3() - lowest.as_vec3(),
    })
}

/// Flipping the file's y makes a voxel's lowest corner its highest in z, so placed blocks are off by this much.
const FLIPPED_CORNER: IVec3 = IVec3::Z;

fn pivot_of(model: &VoxelGrid) -> IVec3 {
    let half = model.size / 2;
    IVec3::new(half.x, half.z, model.size.y - half.y)
}

fn name_in(attributes: Dict) -> Option<String> {
    attributes.name().map(|name| String::from_utf8_lossy(name).into_owned())
}

fn worlds_of(document: &Document) -> Result<Vec<World>, String> {
    let materials = materials::read(document);
    let alone = [Instance { model: 0, transform: Transform::IDENTITY }];
    let mut worlds = Vec::new();
    let mut chunks = 0;
    for model in &document.models {
        let origin = (FLIPPED_CORNER - pivot_of(model)).as_i64vec3();
        let world =
            Layout::new(std::slice::from_ref(model), &alone)?.build(origin, document.version, materials.clone())?;
        chunks += world.stored_chunks().len();
        if chunks > MAX_CHUNKS {
            return Err(format!("its models fill more than the limit of {MAX_CHUNKS} chunks of 32³ blocks"));
        }
        worlds.push(world);
    }
    Ok(worlds)
}

impl Object {
    fn under(parent: Option<usize>) -> Self {
        let transforms = vec![(0, Mat3::IDENTITY, Vec3::ZERO)];
        Self { name: None, parent, is_hidden: false, layer: None, transforms, models: Vec::new() }
    }
}

fn objects_of(document: &Document) -> Result<Vec<Object>, String> {
    if document.nodes.is_empty() {
        return Ok(vec![Object { models: (0..).zip(0..document.models.len()).collect(), ..Object::under(None) }]);
    }
    let layers = document.layers.keys().copied().zip(0..).collect();
    let mut walk =
        Walk { document, layers, path: Vec::new(), steps: 0, instances: 0, name_bytes: 0, objects: Vec::new() };
    walk.visit(0, None, false)?;
    Ok(walk.objects)
}

struct Walk<'a> {
    document: &'a Document<'a>,
    /// The place of each layer, by its id.
    layers: FxHashMap<i32, usize>,
    path: Vec<i32>,
    /// Nodes visited, and keys after the first of each.
    steps: usize,
    instances: usize,
    name_bytes: usize,
    objects: Vec<Object>,
}

impl Walk<'_> {
    /// A transform and the group or shape directly under it are one object.
    fn visit(&mut self, id: i32, parent: Option<usize>, is_under_transform: bool) -> Result<(), String> {
        self.steps += 1;
        check_limits(&self.path, id, self.steps, self.instances)?;
        self.path.push(id);
        let node = self.document.node(id)?;
        let joined = parent.filter(|_| is_under_transform && !matches!(node.role, Role::Transform { .. }));
        let index = joined.unwrap_or(self.objects.len());
        if joined.is_none() {
            self.objects.push(Object::under(parent));
        }
        let object = &mut self.objects[index];
        object.is_hidden |= self.document.hides(node);
        if object.name.is_none() {
            object.name = name_in(node.attributes);
            self.name_bytes += object.name.as_ref().map_or(0, String::len);
        }
        if self.name_bytes > MAX_NAMES_MIB << 20 {
            return Err(format!("its objects' names add up to more than the limit of {MAX_NAMES_MIB} MiB"));
        }
        match &node.role {
            Role::Transform { child, layer, keys } => {
                object.layer = self.layers.get(layer).copied();
                let mut transforms = Vec::new();
                for (frame, key) in keys.iter() {
                    let (matrix, shift) =
                        Transform::from_frame(key).map_err(|cause| format!("node {id} {cause}"))?.with_y_up();
                    transforms.push((frame, matrix, shift));
                }
                let count = transforms.len();
                if count > 0 {
                    object.transforms = transforms;
                }
                self.count_keys(count)?;
                self.visit(*child, Some(index), true)?;
            }
            Role::Group { children } => children.iter().try_for_each(|&child| self.visit(child, Some(index), false))?,
            Role::Shape { models } => {
                for (frame, model) in models.iter() {
                    object.models.push((frame, self.document.model_index(id, model)?));
                }
                let count = object.models.len();
                self.instances += 1;
                self.count_keys(count)?;
            }
        }
        self.path.pop();
        Ok(())
    }

    fn count_keys(&mut self, keys: usize) -> Result<(), String> {
        self.steps += keys.saturating_sub(1);
        if self.steps > MAX_VISITS {
            return Err(format!("its objects add up to more than the limit of {MAX_VISITS} nodes and keys"));
        }
        Ok(())
    }
}
