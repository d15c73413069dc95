//! A picture that is laid on faces, and perhaps moves.

use glam::Vec3;

use crate::world::srgb_to_linear;

/// What a texture's alpha does, from the cheapest to draw to the dearest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Alpha {
    Solid,
    /// Each texel is there or not.
    CutOut,
    Blended,
}

#[derive(Debug, PartialEq)]
pub struct Texture {
    /// For exports and messages.
    pub name: String,
    pub width: u32,
    pub height: u32,
    /// sRGB with straight alpha, in rows from the top.
    pub frames: Vec<Box<[[u8; 4]]>>,
    /// Frames to show in turn, each for some ticks. A still texture has one entry.
    pub schedule: Vec<(usize, u32)>,
    pub alpha: Alpha,
}

impl Texture {
    pub const TICKS_PER_SECOND: f32 = 20.0;

    pub fn still(name: String, width: u32, height: u32, texels: Box<[[u8; 4]]>) -> Self {
        Self::animated(name, width, height, vec![texels], vec![(0, 1)])
    }

    /// Every frame must have `width × height` texels, and the schedule must name at least one of them.
    pub fn animated(
        name: String,
        width: u32,
        height: u32,
        frames: Vec<Box<[[u8; 4]]>>,
        schedule: Vec<(usize, u32)>,
    ) -> Self {
        // Editors leave an alpha a little off the ends.
        let kind = |texel: &[u8; 4]| match texel[3] {
            250.. => Alpha::Solid,
            ..=5 => Alpha::CutOut,
            _ => Alpha::Blended,
        };
        let alpha = frames.iter().flatten().map(kind).max().unwrap_or(Alpha::Solid);
        Self { name, width, height, frames, schedule, alpha }
    }

    /// The frame of pictures and exports.
    pub fn texels(&self) -> &[[u8; 4]] {
        &self.frames[self.frame_at(0.0)]
    }

    pub fn frame_at(&self, seconds: f32) -> usize {
        let length: u64 = self.schedule.iter().map(|&(_, ticks)| u64::from(ticks)).sum();
        let mut tick = (seconds * Self::TICKS_PER_SECOND) as u64 % length.max(1);
        for &(frame, ticks) in &self.schedule {
            match tick.checked_sub(ticks.into()) {
                Some(rest) => tick = rest,
                None => return frame,
            }
        }
        0
    }

    /// The linear colour of what is there, and the share of it that is.
    pub fn mean(&self) -> (Vec3, f32) {
        // A few thousand texels tell as much as millions. An odd stride visits every column.
        let samples = self.texels().iter().step_by((self.texels().len() / 4096) | 1);
        let (mut colour, mut cover) = (Vec3::ZERO, 0.0);
        for &[red, green, blue, alpha] in samples.clone() {
            colour += Vec3::from([red, green, blue].map(srgb_to_linear)) * f32::from(alpha);
            cover += f32::from(alpha);
        }
        (colour / cover.max(1.0), cover / 255.0 / samples.count() as f32)
    }
}
