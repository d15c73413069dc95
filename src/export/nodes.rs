//! A `.vox` file's objects as the nodes of a `.glb`, and their keys as its animation.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use glam::{DVec3, Mat3, Quat, Vec3};
use serde_json::{Value, json};

use super::glb::Asset;
use super::models::{Models, model_at, name_of, transform_at};
use super::placement::Placement;
use crate::error::Result;
use crate::vox::{Graph, Object};

const FRAMES_PER_SECOND: f32 = 10.0;

/// The nodes rest as at `frame`.
pub fn write(
    path: &Path,
    graph: &Graph,
    hidden: &[bool],
    frame: u32,
    models: &Models,
    placement: &Placement,
) -> Result<()> {
    let about_pivot =
        |model: usize| Placement { origin: models.corner_of(model) + graph.pivots[model].as_dvec3(), ..*placement };
    let mut asset = Asset::with_materials_of(&models.scenery);
    let mut meshes = BTreeMap::new();
    for model in models.used() {
        let primitives = models.quads_of(model).map(|(part, quads)| asset.packed(quads, part, about_pivot(model)));
        let primitives = primitives.collect();
        meshes.insert(model, asset.add_mesh(primitives));
    }

    let mut tree = Tree { asset, nodes: Vec::new(), tracks: Vec::new(), rest: frame, frames: graph.frames };
    let mut roots = Vec::new();
    let mut node_of = BTreeMap::new();
    for (index, object) in graph.objects.iter().enumerate().filter(|&(index, _)| !hidden[index]) {
        let parent = object.parent.map(|parent| node_of[&parent]);
        let name = name_of(graph, index);
        let node = tree.add_node(&name, parent);
        node_of.insert(index, node);
        // The file's origin goes into the roots, which spares a node that the author never made.
        let mut origin = DVec3::ZERO;
        if parent.is_none() {
            roots.push(node);
            origin = placement.origin - graph.offset.as_dvec3();
        }
        tree.add_transforms(node, object, &Placement { origin, ..*placement });
        tree.add_models(node, &name, object, &meshes);
    }
    let animation = tree.animation();
    tree.asset.write(path, &roots, tree.nodes, animation)
}

/// One property of one node, through time.
struct Track {
    node: usize,
    property: &'static str,
    /// Accessors.
    times: usize,
    values: usize,
}

struct Tree<'a> {
    asset: Asset<'a>,
    nodes: Vec<Value>,
    tracks: Vec<Track>,
    /// The frame that shows when nothing plays.
    rest: u32,
    frames: u32,
}

impl Tree<'_> {
    fn add_node(&mut self, name: &str, parent: Option<usize>) -> usize {
        let node = self.nodes.len();
        self.nodes.push(json!({ "name": name }));
        if let Some(parent) = parent {
            match &mut self.nodes[parent]["children"] {
                Value::Array(children) => children.push(node.into()),
                none => *none = json!([node]),
            }
        }
        node
    }

    fn add_transforms(&mut self, node: usize, object: &Object, placement: &Placement) {
        let keys: Vec<u32> = object.transforms.iter().map(|key| key.0).collect();
        let at = |frame| transform_at(object, frame);
        self.set(node, "translation", &keys, |frame| placement.point(at(frame).1.as_dvec3()));
        self.set(node, "rotation", &keys, |frame| decomposed(at(frame).0).0.to_array());
        self.set(node, "scale", &keys, |frame| decomposed(at(frame).0).1.to_array());
    }

    /// glTF cannot swap a node's mesh, so keyed models are children that shrink to nothing out of their turn.
    fn add_models(&mut self, node: usize, name: &str, object: &Object, meshes: &BTreeMap<usize, usize>) {
        let keys: Vec<u32> = object.models.iter().map(|key| key.0).collect();
        let models: BTreeSet<usize> = object.models.iter().map(|key| key.1).collect();
        for (&model, &mesh) in models.iter().filter_map(|model| meshes.get_key_value(model)) {
            let mut holder = node;
            if models.len() > 1 {
                holder = self.add_node(&format!("{name}-model-{model}"), Some(node));
                self.set(holder, "scale", &keys, |frame| [f32::from(model_at(object, frame) == Some(model)); 3]);
            }
            self.nodes[holder]["mesh"] = mesh.into();
        }
    }

    /// Gives a property its value at rest, and a track if it changes at any of the frames in `keys`.
    fn set<const N: usize>(&mut self, node: usize, property: &'static str, keys: &[u32], at: impl Fn(u32) -> [f32; N]) {
        self.nodes[node][property] = json!(at(self.rest).as_slice());
        let step = |frame: u32| (frame as f32 / FRAMES_PER_SECOND, at(frame));
        let mut steps: Vec<_> = [0].iter().chain(keys).copied().map(step).collect();
        steps.dedup_by_key(|(_, value)| *value);
        if steps.len() == 1 {
            return;
        }
        // A closing key gives the last frame its time before a loop starts again.
        steps.push(step(self.frames));
        // Very late frames can share a time in 32 bits, which glTF forbids.
        steps.dedup_by_key(|(time, _)| *time);
        let times = self.asset.add_keys(steps.iter().map(|&(time, _)| [time]).collect());
        let values = self.asset.add_keys(steps.iter().map(|&(_, value)| value).collect());
        self.tracks.push(Track { node, property, times, values });
    }

    fn animation(&self) -> Option<Value> {
        let sampler = |track: &Track| json!({ "input": track.times, "output": track.values, "interpolation": "STEP" });
        let channel = |(index, track): (usize, &Track)| json!({ "sampler": index, "target": { "node": track.node, "path": track.property } });
        let samplers: Vec<Value> = self.tracks.iter().map(sampler).collect();
        let channels: Vec<Value> = self.tracks.iter().enumerate().map(channel).collect();
        (!channels.is_empty()).then(|| json!({ "name": "frames", "samplers": samplers, "channels": channels }))
    }
}

/// A rotation and a scale. A mirror is a scale of −1, on the axis that leaves the least to rotate.
fn decomposed(turn: Mat3) -> (Quat, Vec3) {
    let mut scale = Vec3::ONE;
    if turn.determinant() < 0.0 {
        scale[Vec3::new(turn.x_axis.x, turn.y_axis.y, turn.z_axis.z).min_position()] = -1.0;
    }
    (Quat::from_mat3(&(turn * Mat3::from_diagonal(scale))).normalize(), scale)
}
