//! Pictures in memory and as PNG files.

use std::io::Cursor;
use std::path::Path;

use super::file;
use crate::error::{Error, Result};

/// sRGB with straight alpha, in rows from the top.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// The longest side that is drawn or read.
    pub const MAX_SIDE: u32 = 8192;

    pub fn filled(width: u32, height: u32, colour: [u8; 4]) -> Self {
        Self { width, height, pixels: vec![colour; width as usize * height as usize] }
    }

    pub fn get(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.width + x) as usize]
    }

    pub fn set(&mut self, x: u32, y: u32, colour: [u8; 4]) {
        self.pixels[(y * self.width + x) as usize] = colour;
    }

    /// Reads any kind of PNG, since optimisers turn goldens into indexed or grey ones.
    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(&file::read(path, 512)?)
            .map_err(|cause| Error::bad_file(path, format!("not a readable PNG: {cause}")))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Box<dyn std::error::Error>> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        if width.max(height) > Self::MAX_SIDE {
            return Err(format!("{width} × {height} is past the limit of {} pixels a side", Self::MAX_SIDE).into());
        }
        let mut samples = vec![0; reader.output_buffer_size().ok_or("too large")?];
        let frame = reader.next_frame(&mut samples)?;
        if (frame.width, frame.height) != (width, height) {
            return Err("its first frame does not fill it".into());
        }
        let widen = |pixel: &[u8]| match *pixel {
            [grey] => [grey, grey, grey, 255],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            _ => [pixel[0], pixel[1], pixel[2], pixel[3]],
        };
        Ok(Self { width, height, pixels: samples.chunks_exact(frame.color_type.samples()).map(widen).collect() })
    }

    pub fn decode_jpeg(bytes: &[u8]) -> Option<Self> {
        use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};
        let side = Self::MAX_SIDE as usize;
        let options = DecoderOptions::default().set_max_width(side).set_max_height(side);
        let mut decoder = zune_jpeg::JpegDecoder::new_with_options(
            ZCursor::new(bytes),
            options.jpeg_set_out_colorspace(ColorSpace::RGBA),
        );
        let pixels = decoder.decode().ok()?.as_chunks().0.to_vec();
        let (width, height) = decoder.info().map(|info| (u32::from(info.width), u32::from(info.height)))?;
        (pixels.len() == (width * height) as usize).then_some(Self { width, height, pixels })
    }

    pub fn to_png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()));
        written.expect("a picture has the pixels that its size says");
        bytes
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        file::write(path, &self.to_png())
    }
}
