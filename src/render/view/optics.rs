//! What only the path tracer can show: a lens, haze, and a photographed sky.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::UVec2;

use crate::error::Result;
use crate::files::Radiance;

/// A larger sky is reduced to this, which takes 128 MiB on the GPU.
const LARGEST_SKY: UVec2 = UVec2::new(4096, 2048);

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Optics {
    /// The radius of a thin lens, in blocks. At zero, everything is sharp.
    pub aperture: f64,
    /// How far along the view things are sharp. With none, what is in the middle of the picture is.
    pub focus: Option<f64>,
    /// The distance in which haze scatters half the light.
    pub fog: Option<f64>,
    pub sky: Option<Sky>,
}

/// An equirectangular picture of the light from every direction. Its middle looks along −Z.
#[derive(Clone)]
pub struct Sky {
    path: PathBuf,
    pub(crate) radiance: Arc<Radiance>,
}

impl Sky {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self { path: path.into(), radiance: Arc::new(Radiance::read(path)?.reduced_to(LARGEST_SKY)) })
    }
}

impl PartialEq for Sky {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.radiance, &other.radiance)
    }
}

impl std::fmt::Debug for Sky {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.path.fmt(out)
    }
}
