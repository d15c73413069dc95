//! Pictures of linear light with no upper limit: Radiance's `.hdr`, and OpenEXR.

use std::io::{BufRead, BufReader};
use std::path::Path;

use glam::{UVec2, Vec3};
use image::codecs::hdr::HdrDecoder;
use image::codecs::openexr::OpenExrDecoder;
use image::{DynamicImage, ImageDecoder, ImageResult};

use super::file;
use crate::error::{Error, Result};

const LARGEST: UVec2 = UVec2::new(16_384, 8192);
/// The sun is about a million times as bright as its sky. Sums of this much still fit an `f32`.
const BRIGHTEST: f32 = 1e12;
const OPENEXR: [u8; 4] = [0x76, 0x2f, 0x31, 0x01];

#[derive(Debug, Clone, PartialEq)]
pub struct Radiance {
    pub size: UVec2,
    /// In rows from the top. None is negative or infinite.
    pub texels: Vec<Vec3>,
}

impl Radiance {
    /// The two formats are told apart by their first bytes.
    pub fn read(path: &Path) -> Result<Self> {
        let mut reader = BufReader::new(file::open(path)?);
        let start = reader.fill_buf().map_err(|cause| Error::bad_file(path, cause))?;
        let decoder: ImageResult<Box<dyn ImageDecoder>> = if start.starts_with(b"#?") {
            // The strict one refuses the signature `#?RGBE`, which many programs write.
            HdrDecoder::new_nonstrict(reader).map(|it| Box::new(it) as _)
        } else if start.starts_with(&OPENEXR) {
            OpenExrDecoder::new(reader).map(|it| Box::new(it) as _)
        } else {
            return Err(Error::bad_file(path, "it is neither a Radiance .hdr nor an OpenEXR .exr picture"));
        };
        let unreadable =
            |cause| Error::bad_file(path, format!("it is damaged, or of a kind that is not read: {cause}"));
        let decoder = decoder.map_err(unreadable)?;
        let size = UVec2::from(decoder.dimensions());
        if size.cmpgt(LARGEST).any() || size.min_element() == 0 {
            let cause =
                format!("it is {} × {}, and may be from 1 × 1 to {} × {}", size.x, size.y, LARGEST.x, LARGEST.y);
            return Err(Error::bad_file(path, cause));
        }
        let mut channels = DynamicImage::from_decoder(decoder).map_err(unreadable)?.into_rgb32f().into_raw();
        // In half floats, a sun is often infinite.
        let sound = |light: f32| if light == f32::INFINITY { half::f16::MAX.into() } else { light.max(0.0) };
        channels.iter_mut().for_each(|light| *light = sound(*light).min(BRIGHTEST));
        Ok(Self {
            size,
            texels: bytemuck::try_cast_vec(channels).unwrap_or_else(|(_, it)| bytemuck::pod_collect_to_vec(&it)),
        })
    }

    /// Each texel is the mean of those under it, so no light is lost.
    pub fn reduced_to(&self, largest: UVec2) -> Self {
        let size = self.size.min(largest);
        if size == self.size {
            return self.clone();
        }
        let mut sums = vec![glam::Vec4::ZERO; size.element_product() as usize];
        for (y, row) in (0..).zip(self.texels.chunks_exact(self.size.x as usize)) {
            let first = y * size.y / self.size.y * size.x;
            (0..).zip(row).for_each(|(x, it)| sums[(first + x * size.x / self.size.x) as usize] += it.extend(1.0));
        }
        Self { size, texels: sums.into_iter().map(|sum| sum.truncate() / sum.w).collect() }
    }
}
