//! The camera's draws. They stay on the GPU until something that they depend on changes.

use glam::Vec3;

use super::draws::{DrawList, Layers, Needs, Part, Solids};
use crate::render::cull::{Candidate, Frustum, Viewer, Viewpoint, Visibility};
use crate::render::memory::bricks::Bricks;
use crate::render::memory::meshes::Meshes;
use crate::render::memory::uniforms::Instance;
use crate::render::{Feature, Frame, Gpu, Lens};
use crate::world::BlockPos;

/// All that the draws are made from. [`Listing::list`] sees nothing else of a frame, so nothing can be left out.
#[derive(Clone, Copy, PartialEq)]
struct Inputs {
    lens: Lens,
    aspect: f32,
    uses_frustum: bool,
    uses_facing: bool,
    uses_horizon: bool,
    uses_sealing: bool,
    light_reach: f64,
    fog_start: f32,
    mesh_revision: u64,
    light_revision: u64,
}

pub struct Listing {
    pub list: DrawList,
    pub solids: Solids,
    pub layers: Layers,
    visibility: Visibility,
    made_from: Option<Inputs>,
}

impl Listing {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            list: DrawList::new(gpu),
            solids: Solids::default(),
            layers: Layers::default(),
            visibility: Visibility::default(),
            made_from: None,
        }
    }

    pub fn update(&mut self, gpu: &Gpu, frame: &Frame, aspect: f32, meshes: &Meshes, bricks: &Bricks) {
        let Frame { lens, look, surroundings, .. } = *frame;
        let ground_hides = lens.is_perspective() && !surroundings.in_solid;
        let inputs = Inputs {
            lens,
            aspect,
            uses_frustum: look.has(Feature::FrustumCulling),
            uses_facing: look.has(Feature::DirectionCulling),
            uses_horizon: look.has(Feature::HorizonCulling) && ground_hides,
            uses_sealing: look.has(Feature::SealedCulling) && ground_hides,
            light_reach: if look.has(Feature::FloodLight) { surroundings.light_reach } else { 0.0 },
            fog_start: surroundings.fog_start(),
            mesh_revision: meshes.revision(),
            light_revision: bricks.revision(),
        };
        if self.made_from.replace(inputs) != Some(inputs) {
            self.list(inputs, meshes, bricks);
            self.list.send(gpu);
        }
    }

    fn list(&mut self, inputs: Inputs, meshes: &Meshes, bricks: &Bricks) {
        let Inputs { lens, aspect, uses_horizon, uses_sealing, .. } = inputs;
        let frustum = if inputs.uses_frustum { Frustum::new(&lens, Vec3::ZERO, aspect) } else { Frustum::EVERYWHERE };
        let viewer = if inputs.uses_facing { Viewer::through(&lens) } else { Viewer::Anywhere };
        let visible = self.visibility.find(meshes, &Viewpoint { eye: lens.eye, frustum, uses_horizon, uses_sealing });

        self.list.clear();
        let anchor = BlockPos::containing(lens.eye).0;
        let mut parts = Vec::with_capacity(visible.len());
        for candidate @ &Candidate { index, pos, .. } in &visible {
            let mesh = meshes.shown(index);
            let needs = Needs {
                flood_light: pos.level == 0 && f64::from(candidate.nearest()) < inputs.light_reach,
                fog: candidate.farthest() > inputs.fog_start,
            };
            let instance = self.list.add_instance(Instance::new(mesh, anchor, bricks.slot(pos)));
            parts.push(Part { candidate, mesh, needs, instance });
        }
        self.solids = self.list.add_solids(viewer, &parts);
        self.layers = self.list.add_layers(&parts);
    }
}
