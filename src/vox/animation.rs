//! The other frames of a file that has been opened.

use std::sync::Arc;

use glam::I64Vec3;

use super::place::Layout;
use super::{parse, scene};
use crate::world::{Materials, World};

#[derive(Clone)]
pub struct Animation {
    /// At least 2.
    pub frames: u32,
    /// The one that is shown, from 0.
    pub frame: u32,
    /// The lowest corner of the frame that was opened, in the file's space.
    pub(super) origin: I64Vec3,
    pub(super) file: Arc<[u8]>,
}

impl Animation {
    /// The same, showing another frame.
    pub fn at(&self, frame: u32) -> Self {
        Self { frame, ..self.clone() }
    }

    /// A frame in the space of the one that was opened, so that what stands still stays where it is.
    pub fn world_at(&self, frame: u32, materials: Materials) -> Result<World, String> {
        let document = parse::parse(&self.file)?;
        let objects = scene::objects(&document, frame.min(self.frames - 1))?;
        Layout::new(&document.models, &objects.visible)?.build(self.origin, document.version, materials)
    }
}
