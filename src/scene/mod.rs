//! From a `WORLD` argument to a [`Scene`]: an open world, with what is known of it besides its blocks.

mod camera;
pub(crate) mod minecraft;
mod part;
pub(crate) mod restore;
pub(crate) mod resume;
mod source;

use std::sync::Arc;

use glam::{DVec3, IVec3};

pub use camera::{Camera, Fit};
pub use part::EVERYWHERE;
pub use resume::{Earlier, Standing};
pub use source::{LoadOptions, Source};

use crate::generate::OPENING_VIEW;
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
    /// Whether it was read from a `.vox` file.
    pub is_vox: bool,
    pub animation: Option<Animation>,
    /// Adds block states to the world's materials.
    pub catalogue: Arc<Catalogue>,
    /// The Minecraft dimension that the stored chunks lie over, and the names of all that its world has.
    pub land: Option<Arc<Land>>,
    pub dimensions: Vec<String>,
    /// Where an endless world is first seen from, and the point looked at.
    pub viewpoint: Option<(DVec3, DVec3)>,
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
            is_vox: false,
            animation: None,
            catalogue,
            land: None,
            dimensions: Vec::new(),
            viewpoint: None,
        }
    }

    /// For a scene with no block states yet, whose edits may bring some.
    pub(crate) fn with_packs(self, packs: Arc<Packs>) -> Self {
        Self { catalogue: Arc::new(Catalogue::with_packs(self.world.materials().clone(), packs)), ..self }
    }

    /// How many frames it has, if it is of a kind that can have several.
    pub fn frames(&self) -> Option<u32> {
        self.is_vox.then(|| self.animation.as_ref().map_or(1, |animation| animation.frames))
    }

    /// Whether it has no blocks at all.
    pub(crate) fn is_bare(&self) -> bool {
        self.world.generator().is_none() && self.world.stored_chunks().iter().all(|(_, chunk)| chunk.is_air())
    }

    pub fn has_block_states(&self) -> bool {
        self.world.materials().has_forms()
    }

    /// What has been found wrong since the last call. A Minecraft world gives more as more of it is read.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.land.iter().flat_map(|land| land.take_warnings()));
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
        self.bounds.unwrap_or(self.viewpoint.map_or(bay, |(_, target)| bay.moved((target - bay.centre()).as_ivec3())))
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
            self.viewpoint.unwrap_or(OPENING_VIEW)
        } else {
            (centre + DVec3::new(0.5, 8.0, 18.0), centre + 0.5)
        };
        camera.eye = eye;
        camera.look_at(target);
        target
    }
}
