//! Wavefront OBJ, with an MTL file and PNG textures beside it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Placement;
use super::texture::Part;
use crate::error::Result;
use crate::formats::Picture;
use crate::formats::file::Draft;
use crate::world::Face;

/// Returns the files that it wrote beside `path`.
pub fn write(path: &Path, parts: &[Part], placement: &Placement) -> Result<Vec<PathBuf>> {
    // OBJ has no quoting: a space would split a name, and a line break would start a statement.
    let stem = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(|c: char| c.is_whitespace() || c.is_control() || "#\\".contains(c), "_");
    let stem = stem.strip_prefix('-').map_or(stem.clone(), |rest| format!("_{rest}"));
    let library_name = format!("{stem}.mtl");
    let mut companions = vec![path.with_file_name(&library_name)];
    let mut drafts = Vec::new();
    let mut add_texture = |suffix: String, picture: &Picture| -> Result<String> {
        let name = format!("{stem}{suffix}.png");
        drafts.push(Draft::with(&path.with_file_name(&name), |out| out.write_all(&picture.to_png()))?);
        companions.push(path.with_file_name(&name));
        Ok(name)
    };

    let mut library = String::new();
    for (index, part) in parts.iter().enumerate() {
        let suffix = if index == 0 { "-colour".into() } else { format!("-colour-{}", index + 1) };
        let colour = add_texture(suffix.clone(), &part.colour)?;
        library += &format!("newmtl part{index}\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd {colour}\n");
        if part.translucent {
            // Some readers take `map_d` from the alpha channel and some from the grey, so it is in both.
            let pixels = part.colour.pixels.iter().map(|pixel| [pixel[3]; 4]).collect();
            library += &format!(
                "map_d {}\n",
                add_texture(suffix.replace("colour", "opacity"), &Picture { pixels, ..part.colour })?
            );
        }
        if let Some((picture, strength)) = &part.emission {
            library += &format!(
                "Ke {strength} {strength} {strength}\nmap_Ke {}\n",
                add_texture(suffix.replace("colour", "emission"), picture)?
            );
        }
    }
    drafts.push(Draft::with(&path.with_file_name(&library_name), |out| out.write_all(library.as_bytes()))?);
    drafts.push(Draft::with(path, |out| write_geometry(out, &library_name, parts, placement))?);
    // Nothing is replaced until every file has been written.
    drafts.into_iter().try_for_each(Draft::commit)?;
    Ok(companions)
}

fn write_geometry(out: &mut dyn Write, library: &str, parts: &[Part], placement: &Placement) -> io::Result<()> {
    writeln!(out, "mtllib {library}")?;
    for [x, y, z] in Face::ALL.map(|face| placement.normal(face.normal())) {
        writeln!(out, "vn {x} {y} {z}")?;
    }
    let mut first = 1;
    for (index, part) in parts.iter().enumerate() {
        writeln!(out, "usemtl part{index}")?;
        for (quad, coordinates) in &part.quads {
            for (corner, coordinate) in quad.corners().iter().zip(coordinates) {
                let [x, y, z] = placement.point(corner.as_dvec3());
                writeln!(out, "v {x} {y} {z}\nvt {} {}", coordinate.x, 1.0 - coordinate.y)?;
            }
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|corner| format!("{0}/{0}/{1}", first + corner, quad.face as usize + 1));
            writeln!(out, "f {a} {b} {c} {d}")?;
            first += 4;
        }
    }
    Ok(())
}
