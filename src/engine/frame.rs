//! One frame's work: take in what the workers made, and draw.

use std::time::Duration;

use glam::{DVec3, UVec2, Vec3};

use super::{Engine, MIN_DISTANCE, Options, Shortage};
use crate::editor::Pointer;
use crate::error::{Error, Result};
use crate::files::Picture;
use crate::pipeline::{Budget, Change, Coverage, Observer};
use crate::render::{
    Feature, Frame, Lens, Lighting, Look, MAX_LIT_CHUNKS, Offscreen, Overlay, Projection, Quality, Renderer,
    Surroundings, Target, View,
};
use crate::scene::Camera;
use crate::world::{BlockPos, ChunkPos, Face, Region, octant_offset};

/// An edit's quick mesh usually takes a millisecond or two.
const FRAME_BUDGET: Budget = Budget { upload_bytes: 8 << 20, edit_wait: Duration::from_millis(30) };

/// A bounded scene counts as large past this radius in blocks.
const LARGE_SCENE: f64 = 256.0;

impl Engine {
    /// Brings the GPU up to date, within one frame's budget. A worker's panic comes back as an error,
    /// after which the engine carries on.
    pub fn update(&mut self) -> Result<()> {
        self.editor.refresh_preview();
        let observer = self.prepare_streamer();
        let changes = self.streamer.update(&self.editor.shown_world(), observer, FRAME_BUDGET);
        self.upload(changes)
    }

    /// Works until nothing is left to mesh or light. `progress` hears the share that is done.
    pub fn settle(&mut self, progress: &mut dyn FnMut(f32)) -> Result<()> {
        loop {
            let observer = self.prepare_streamer();
            let changes = self.streamer.advance(&self.editor.shown_world(), observer);
            self.upload(changes)?;
            self.renderer.flush();
            self.gpu().check()?;
            if self.streamer.is_settled() {
                return Ok(());
            }
            progress(self.progress());
        }
    }

    /// Whether the workers have nothing more to bring, as of the last update and any edits since.
    pub fn is_settled(&self) -> bool {
        self.streamer.is_settled() && !self.editor.has_stale()
    }

    /// Whether the last edit, made at this block, is in what would be drawn now.
    pub fn shows_edit_at(&self, block: BlockPos) -> bool {
        self.streamer.shows_edits_in(block.chunk())
    }

    /// Whether the view has been cut short because meshes did not fit.
    pub fn is_short_of_memory(&self) -> bool {
        self.shortage.is_some()
    }

    pub fn meshes_made(&self) -> u64 {
        self.streamer.meshes_made()
    }

    pub fn lens(&self) -> Lens {
        lens_of(
            &self.editor.camera,
            self.editor.scene().bounds,
            self.distance(),
            self.renderer.clearance(self.editor.camera.eye).unwrap_or(0.0),
        )
    }

    /// The view distance in force.
    pub fn distance(&self) -> Option<u32> {
        let asked =
            self.options.distance.or(self.editor.scene().world.is_endless().then_some(Options::DEFAULT_DISTANCE));
        self.shortage.as_ref().map(|shortage| shortage.distance).or(asked)
    }

    /// The look in force. The Nether and the End have no day.
    pub(super) fn look(&self) -> Look {
        let lighting = match (self.options.look.lighting, self.scene().dimension()) {
            (Lighting::Day, Some("nether")) => Lighting::Nether,
            (Lighting::Day, Some("end")) => Lighting::End,
            (chosen, _) => chosen,
        };
        Look { lighting, ..self.options.look.clone() }
    }

    pub fn draw(&mut self, target: &Target) {
        self.follow_editor();
        let frame = Frame {
            lens: self.lens(),
            look: &self.look(),
            surroundings: self.surroundings(),
            materials: self.editor.scene().world.materials(),
        };
        self.stats = self.renderer.draw(&frame, target);
    }

    pub fn draw_overlay(&mut self, overlay: &mut Overlay, target: &Target) {
        self.renderer.draw_overlay(overlay, target);
    }

    /// Draws the present state into a picture. `overlay` sees the figures of that very frame.
    pub fn capture(&mut self, size: UVec2, overlay: impl FnOnce(&Self) -> Option<Overlay>) -> Result<Picture> {
        let offscreen = Offscreen::new(self.gpu(), size)?;
        self.draw(&offscreen.target);
        if let Some(mut overlay) = overlay(self) {
            self.draw_overlay(&mut overlay, &offscreen.target);
        }
        Ok(Picture { width: size.x, height: size.y, pixels: offscreen.read(self.gpu())? })
    }

    fn prepare_streamer(&mut self) -> Observer {
        self.follow_editor();
        let Options { method, look, .. } = &self.options;
        self.shortage.take_if(|shortage| shortage.under != (*method, self.options.distance));
        let (detail, lit_chunks) = match look.quality {
            Quality::Low => (2.0, MAX_LIT_CHUNKS / 2),
            Quality::Medium => (3.0, MAX_LIT_CHUNKS),
            Quality::High => (4.0, MAX_LIT_CHUNKS),
        };
        let distance = self.distance();
        let detail = match self.editor.scene().bounds {
            None => Some(detail),
            // A model is looked at more closely than a horizon.
            Some(bounds) => (distance.is_some()
                || (self.options.coarsens_large_scenes && bounds.radius() > LARGE_SCENE))
                .then_some(3.0 * detail),
        };
        let is_lit = look.view == View::Lit && look.has(Feature::FloodLight);
        self.streamer
            .configure(*method, Coverage { distance, detail, lit_chunks: if is_lit { lit_chunks } else { 0 } });
        self.streamer.holds_quick = self.options.holds_quick;
        self.renderer.limit_mesh_bytes(self.options.mesh_memory.unwrap_or(Renderer::MESH_BYTES));
        // In terrain the crosshair does not reach past full detail, but the cursor does, and on a large model both do.
        let reaches_far =
            detail.is_some() && (self.editor.scene().bounds.is_some() || self.editor.pointer() != Pointer::Crosshair);
        let focus = reaches_far.then(|| self.editor.target()).flatten().map(|hit| hit.block.chunk());
        Observer { eye: self.editor.camera.eye, forward: self.editor.camera.forward(), focus }
    }

    fn upload(&mut self, changes: Vec<Change>) -> Result<()> {
        let mut refused = Vec::new();
        for change in changes {
            match change {
                Change::Mesh(pos, mesh) => refused.extend((!self.renderer.set_mesh(pos, &mesh)).then_some(pos)),
                Change::Light(pos, light) => self.renderer.set_light(pos, &light),
                Change::Shown(chunk) => self.renderer.show(chunk),
                Change::Hidden(pos) => self.renderer.hide(pos),
                Change::Gone(pos) => self.renderer.remove_mesh(pos),
            }
        }
        if !refused.is_empty() {
            // A lost device refuses meshes too, and that is no reason to see less far.
            self.gpu().check()?;
            self.shrink_distance(&refused)?;
        }
        self.streamer.take_failures().into_iter().next().map_or(Ok(()), |failure| Err(Error::Machine(failure)))
    }

    fn shrink_distance(&mut self, refused: &[ChunkPos]) -> Result<()> {
        let farthest = self.streamer.farthest_mesh(self.editor.camera.eye);
        let before = self.distance().unwrap_or(u32::MAX);
        if before <= MIN_DISTANCE {
            return Err(Error::Machine(
                "GPU memory ran out even at the shortest view distance; try the greedy mesher".into(),
            ));
        }
        let distance = ((farthest.min(before.into()) * 0.8) as u32).max(MIN_DISTANCE);
        self.shortage = Some(Shortage { distance, under: (self.options.method, self.options.distance) });
        self.editor.warn(format!("GPU memory ran out, so the view distance is now {distance} blocks"));
        refused.iter().for_each(|&pos| self.streamer.redo(pos));
        Ok(())
    }

    pub(super) fn surroundings(&self) -> Surroundings {
        let (world, eye) = (self.editor.visible_world(), self.editor.camera.eye);
        // The near plane can cut into a block that the eye is only close to.
        let near_eye =
            |corner| BlockPos::containing(eye + (octant_offset(corner).as_dvec3() - 0.5) * DVec3::splat(0.9));
        Surroundings {
            bounds: self.editor.scene().bounds,
            grid: self.editor.grid(),
            distance: self.distance(),
            light_reach: self.streamer.light_reach(),
            liquid: self.liquid_around(eye),
            black_level: self.black_level,
            faint_below: self.editor.cutaway().faint_below(),
            in_solid: (0..8).any(|corner| world.block(near_eye(corner)).is_opaque()),
        }
    }

    fn liquid_around(&self, eye: DVec3) -> Option<(Vec3, f32)> {
        let world = self.editor.visible_world();
        let is_liquid = |block: &BlockPos| world.materials()[world.block(*block)].liquid;
        let upwards = std::iter::successors(Some(BlockPos::containing(eye)), |block| Some(block.beside(Face::PosY)));
        let top = upwards.take(128).take_while(is_liquid).last()?;
        Some((world.materials()[world.block(top)].linear_colour(), (f64::from(top.0.y + 1) - eye.y) as f32))
    }
}

/// `clearance` is how far the nearest thing to draw is.
fn lens_of(camera: &Camera, bounds: Option<Region>, distance: Option<u32>, clearance: f64) -> Lens {
    let projection = match camera.ortho {
        Some(half_height) => {
            let far = bounds.map_or(distance.map_or(0.0, f64::from) * 2.0 + camera.eye.y.abs() + 512.0, |bounds| {
                bounds.centre().distance(camera.eye) + bounds.radius() + 1.0
            });
            Projection::Orthographic { half_height: half_height as f32, near: 0.0, far: far as f32 }
        }
        // GL keeps little depth precision even when reversed, so the near plane goes out as far as it can.
        None => Projection::Perspective {
            fov: camera.fov.to_radians() as f32,
            near: (clearance * 0.05).max(Camera::NEAR) as f32,
        },
    };
    Lens { eye: camera.eye, axes: camera.axes().as_mat3(), projection }
}
