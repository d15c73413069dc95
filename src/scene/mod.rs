//! From a `WORLD` argument to a [`Scene`]: an open world, with what is known of it besides its blocks.

mod camera;
mod formats;
mod items;
mod land;
mod open;
mod part;
mod readers;
mod repacking;
pub(crate) mod restore;
pub(crate) mod resume;
mod source;

use std::sync::Arc;

use glam::{DVec3, IVec3};

pub use camera::{Camera, Fit};
pub use formats::{Format, Reading};
pub use items::Item;
pub use open::open;
pub use part::{EVERYWHERE, Extract, MAX_ENDLESS_SIDE};
pub use repacking::Repacking;
pub use resume::{Earlier, Standing};
pub use source::{LoadOptions, Source};

use self::land::Setting;
use crate::generate::{OPENING_VIEW, Terrain};
use crate::minecraft::blocks::{Catalogue, Packs};
use crate::minecraft::land::Land;
use crate::save::Header;
use crate::vox::Animation;
use crate::world::{Materials, Region, World};

#[derive(Clone)]
pub struct Scene {
    pub source: Source,
    pub options: LoadOptions,
    pub header: Header,
    pub world: World,
    /// Holds every block, and grows with edits. `None` for an endless world.
    pub bounds: Option<Region>,
    pub warnings: Vec<String>,
    /// What its file holds and the world does not, such as "2 names". An export cannot hold it either.
    pub left_out: Vec<String>,
    /// Adds block states to the world's materials.
    pub catalogue: Arc<Catalogue>,
    base: Base,
}

/// What stands behind a scene's stored chunks. Callers ask the scene what it can do, and never see this.
#[derive(Clone)]
enum Base {
    Nothing,
    /// A file of a kind that can have several frames.
    Frames(Option<Animation>),
    /// One dimension of a world.
    Land(Arc<Land>, Arc<Setting>),
}

impl Scene {
    pub fn new(source: Source, header: Header, world: World) -> Self {
        let bounds = (!world.is_endless()).then(|| world.bounds().unwrap_or(Region::new(IVec3::ZERO, IVec3::ONE)));
        let catalogue = Arc::new(Catalogue::new(world.materials().clone()));
        Self {
            source,
            options: LoadOptions::default(),
            header,
            world,
            bounds,
            warnings: Vec::new(),
            left_out: Vec::new(),
            catalogue,
            base: Base::Nothing,
        }
    }

    /// For a scene with no block states yet, whose edits may bring some.
    pub(crate) fn with_packs(self, packs: Arc<Packs>) -> Self {
        Self { catalogue: Arc::new(Catalogue::with_packs(self.world.materials().clone(), packs)), ..self }
    }

    /// How many frames it has, if it is of a kind that can have several.
    pub fn frames(&self) -> Option<u32> {
        matches!(self.base, Base::Frames(_)).then(|| self.animation().map_or(1, |animation| animation.frames))
    }

    /// `None` unless it has several frames.
    pub fn animation(&self) -> Option<&Animation> {
        if let Base::Frames(animation) = &self.base { animation.as_ref() } else { None }
    }

    /// Notes that it shows another frame of its animation, and returns that frame's blocks, placed as the first was.
    pub(crate) fn turn_to_frame(&mut self, frame: u32) -> Result<World, String> {
        let Base::Frames(Some(animation)) = &mut self.base else { return Err("this scene is not an animation".into()) };
        let blocks = animation.world_at(frame, self.world.materials().clone())?;
        animation.frame = frame.min(animation.frames - 1);
        self.options.frame = Some(animation.frame);
        if let Some(model) = &mut self.header.model {
            model.frame = Some(animation.frame);
        }
        Ok(blocks)
    }

    /// The one that is open, if it is of a world that has any.
    pub fn dimension(&self) -> Option<&str> {
        self.header.minecraft.as_ref().map(|land| land.dimension.as_str())
    }

    pub fn dimensions(&self) -> &[String] {
        self.setting().map_or(&[], |setting| &setting.dimensions)
    }

    pub(crate) fn land(&self) -> Option<&Arc<Land>> {
        if let Base::Land(land, _) = &self.base { Some(land) } else { None }
    }

    fn setting(&self) -> Option<&Setting> {
        if let Base::Land(_, setting) = &self.base { Some(setting) } else { None }
    }

    /// Whether its blocks are read from files as they are looked at.
    pub fn is_streamed(&self) -> bool {
        self.land().is_some()
    }

    /// Whether a formula makes its blocks, so that it has no end and a save can still hold all of it.
    pub fn is_generated(&self) -> bool {
        self.header.terrain.is_some()
    }

    /// For such a scene, its land with no edits, which shares no memory with the land on screen.
    pub(crate) fn generated_afresh(&self, materials: Materials) -> Option<World> {
        Some(Terrain::world(self.header.terrain?.seed, materials))
    }

    /// Whether what is built in it may go back into Minecraft.
    pub fn is_of_the_game(&self) -> bool {
        self.header.data_version.is_some() || self.is_streamed()
    }

    /// For a streamed scene, a function that looks at its files again, on any thread. That gives the boxes that have
    /// changed, or `None` once the scene is closed.
    pub fn refresher(&self) -> Option<impl Fn() -> Option<Vec<Region>> + Send + use<>> {
        let land = Arc::downgrade(self.land()?);
        Some(move || Some(land.upgrade()?.refresh()))
    }

    /// Whether it has no blocks at all.
    pub(crate) fn is_bare(&self) -> bool {
        self.world.generator().is_none() && self.world.stored_chunks().iter().all(|(_, chunk)| chunk.is_air())
    }

    pub fn has_block_states(&self) -> bool {
        self.world.materials().has_block_models()
    }

    /// What has been found wrong since the last call. A Minecraft world gives more as more of it is read.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.land().into_iter().flat_map(|land| land.take_warnings()));
        warnings.extend(self.catalogue.take_warnings());
        warnings
    }

    pub(crate) fn void() -> Self {
        Self::new(Source::Empty, Header::default(), World::new(Materials::built_in()))
    }

    /// What "the whole scene" means for framing. For terrain it is the bay at the origin, and for any other
    /// endless world as much around its viewpoint.
    pub fn subject(&self) -> Region {
        let bay = Region::new(IVec3::new(-72, 0, -40), IVec3::new(72, 48, 72));
        self.bounds.unwrap_or(self.viewpoint().map_or(bay, |(_, target)| bay.moved((target - bay.centre()).as_ivec3())))
    }

    /// Whether it opens framed whole, having no viewpoint of its own.
    pub fn opens_framed(&self) -> bool {
        self.header.camera.is_none() && self.bounds.is_some() && self.source != Source::Empty
    }

    /// Puts the camera where the scene is first seen from, and returns the point that it looks at.
    pub fn place_camera(&self, camera: &mut Camera, aspect: f64) -> DVec3 {
        let centre = self.subject().centre();
        if self.opens_framed() {
            camera.set_angle(Camera::MODEL_ANGLE);
            camera.frame(self.subject(), centre, aspect, Fit::Tight);
            return centre;
        }
        if let Some(saved) = self.header.camera {
            camera.restore(saved);
            return camera.eye + camera.forward() * self.bounds.map_or(32.0, |_| centre.distance(camera.eye).max(1.0));
        }
        let (eye, target) = if self.bounds.is_none() {
            self.viewpoint().unwrap_or(OPENING_VIEW)
        } else {
            (centre + DVec3::new(0.5, 8.0, 18.0), centre + 0.5)
        };
        camera.eye = eye;
        camera.look_at(target);
        target
    }
}
