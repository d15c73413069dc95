//! A texture's PNG, cut into frames as its `.mcmeta` says.

use std::io::Cursor;

use serde::Deserialize;

use super::stack::json;
use crate::words::grouped;
use crate::world::Texture;

pub const MAX_PNG_MIB: u64 = 64;
/// Of one frame.
const MAX_SIDE: u32 = 4096;
/// Of all of an image's frames.
const MAX_TEXELS: u64 = 1 << 25;
const MAX_FRAMES: usize = 1024;

#[derive(Deserialize, Default)]
#[serde(default)]
pub struct Animation {
    width: Option<u32>,
    height: Option<u32>,
    frametime: Option<f32>,
    frames: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Step {
    Frame(usize),
    Timed { index: usize, time: Option<f32> },
}

impl Animation {
    /// `None` for a `.mcmeta` file that is about something else.
    pub fn parse(bytes: &[u8]) -> Result<Option<Self>, String> {
        #[derive(Deserialize)]
        struct File {
            animation: Option<Animation>,
        }
        match json::<File>(bytes)?.animation {
            Some(animation) if animation.frames.len() > 4 * MAX_FRAMES => {
                Err(format!("it lists more than the limit of {} steps", 4 * MAX_FRAMES))
            }
            animation => Ok(animation),
        }
    }

    fn frame_size(&self, width: u32, height: u32) -> (u32, u32) {
        match (self.width, self.height) {
            (None, None) => (width.min(height), width.min(height)),
            _ => (self.width.unwrap_or(width), self.height.unwrap_or(height)),
        }
    }

    /// As in the game, a step that names no frame of the image is passed over.
    fn schedule(&self, frames: usize) -> Vec<(usize, u32)> {
        let ticks = |time: Option<f32>| (time.or(self.frametime).unwrap_or(1.0) as u32).max(1);
        let steps = self.frames.iter().map(|step| match *step {
            Step::Frame(index) => (index, ticks(None)),
            Step::Timed { index, time } => (index, ticks(time)),
        });
        let listed: Vec<_> = steps.filter(|&(index, _)| index < frames).collect();
        if listed.is_empty() { (0..frames).map(|index| (index, ticks(None))).collect() } else { listed }
    }
}

/// `reserve` is asked for the count of texels before any is decoded.
pub fn decode(
    name: String,
    png: &[u8],
    animation: Option<Animation>,
    reserve: impl FnOnce(u64) -> Result<(), String>,
) -> Result<Texture, String> {
    let unreadable = |error: png::DecodingError| format!("not a readable PNG: {error}");
    let mut decoder = png::Decoder::new(Cursor::new(png));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    // The game reads past wrong checksums, so packs have them.
    decoder.ignore_checksums(true);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().map_err(unreadable)?;
    let (full_width, full_height) = reader.info().size();
    let (width, height) =
        animation.as_ref().map_or((full_width, full_height), |animation| animation.frame_size(full_width, full_height));

    let texels = u64::from(full_width) * u64::from(full_height);
    if width.max(height) > MAX_SIDE || texels > MAX_TEXELS {
        return Err(format!(
            "{full_width} × {full_height} is past the limit of {MAX_SIDE} texels a side, or of {} in all frames",
            grouped(MAX_TEXELS)
        ));
    }
    if !(1..=full_width).contains(&width) || !(1..=full_height).contains(&height) {
        return Err(format!("frames of {width} × {height} do not fit in its {full_width} × {full_height}"));
    }
    let columns = (full_width / width) as usize;
    let count = columns * (full_height / height) as usize;
    if count > MAX_FRAMES {
        return Err(format!("it has more than the limit of {MAX_FRAMES} frames"));
    }
    reserve(texels)?;

    let mut samples = vec![0; reader.output_buffer_size().ok_or("it is too large")?];
    let layout = reader.next_frame(&mut samples).map_err(unreadable)?;
    if (layout.width, layout.height) != (full_width, full_height) {
        return Err("its first frame does not fill it".into());
    }
    let channels = layout.color_type.samples();
    let row_bytes = width as usize * channels;
    let frame = |index: usize| {
        let rows = samples.chunks_exact(layout.line_size).skip(index / columns * height as usize).take(height as usize);
        rows.flat_map(|row| row[index % columns * row_bytes..][..row_bytes].chunks_exact(channels)).map(widen).collect()
    };
    let schedule = animation.unwrap_or_default().schedule(count);
    Ok(Texture::animated(name, width, height, (0..count).map(frame).collect(), schedule))
}

fn widen(samples: &[u8]) -> [u8; 4] {
    match *samples {
        [grey] => [grey, grey, grey, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, 255],
        _ => [samples[0], samples[1], samples[2], samples[3]],
    }
}
