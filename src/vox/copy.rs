//! Writes a file again with its scene whole: every chunk is kept, and the oddities that the reader forgives are mended.

use std::path::Path;

use super::materials::default_palette;
use super::write::Bytes;
use super::{MAX_FILE_MIB, parse, scene};
use crate::error::{Error, Result};
use crate::files::file;

/// Keeps objects, names, hierarchy, pivots, instances, layers, hidden objects, frames, palette and materials.
pub fn write_with_objects(source: &Path, out: &Path) -> Result<()> {
    let bytes = mended(&file::read(source, MAX_FILE_MIB)?).map_err(|cause| Error::bad_file(source, cause))?;
    file::write(out, &bytes)
}

fn mended(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let document = parse::parse(bytes)?;
    scene::objects(&document, 0)?;
    let mut models = document.models.iter();
    let mut palette = document.palette;
    let mut body = Bytes::default();
    for &(id, content) in &document.chunks {
        match id {
            // Each is written with its voxels.
            b"SIZE" => {}
            b"XYZI" => {
                let Some(model) = models.next() else { continue };
                let solid: Vec<[u8; 4]> = model.voxels.iter().copied().filter(|voxel| voxel[3] != 0).collect();
                body.chunk(b"SIZE", Bytes::default().ints(&model.size.to_array()));
                body.chunk(b"XYZI", Bytes::default().ints(&[solid.len() as i32]).raw(solid.as_flattened()));
            }
            b"RGBA" => {
                let Some(stated) = palette.take() else { continue };
                let usual = default_palette().map(|[red, green, blue]| [red, green, blue, 255]).chain([[0; 4]]);
                let colours: Vec<_> =
                    usual.enumerate().map(|(index, usual)| *stated.get(index).unwrap_or(&usual)).collect();
                body.chunk(b"RGBA", Bytes::default().raw(colours.as_flattened()));
            }
            _ => body.chunk(id, Bytes::default().raw(content)),
        }
    }
    // The version stays, as it decides which of two overlapping objects shows.
    let header = Bytes::default().raw(b"VOX ").ints(&[document.version]).raw(b"MAIN").ints(&[0, body.0.len() as i32]);
    Ok(header.raw(&body.0).0)
}
