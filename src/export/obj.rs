//! Wavefront OBJ, with an MTL file and PNG textures beside it. The textures of blocks can be many, and have a
//! folder of their own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use glam::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::material::{ExportMaterial, glowing, multiplied};
use super::models::{Models, Placed, name_of};
use super::placement::Placement;
use super::scenery::Scenery;
use super::surface::{PartKind, Substance};
use crate::error::{Error, Result};
use crate::files::Picture;
use crate::files::file::Draft;
use crate::vox::Graph;
use crate::world::{Alpha, Face, linear_to_srgb};

/// Returns the files that it wrote beside `path`.
pub fn write(path: &Path, scenery: &Scenery, placement: &Placement) -> Result<Vec<PathBuf>> {
    write_files(path, scenery, placement, &|out| write_geometry(out, scenery, placement))
}

/// The same, with an `o` for each placed object.
pub fn write_objects(
    path: &Path,
    graph: &Graph,
    placed: &[Placed],
    models: &Models,
    placement: &Placement,
) -> Result<Vec<PathBuf>> {
    write_files(path, &models.scenery, placement, &|out| {
        let mut names = Names::default();
        let mut first = 1;
        for &Placed { object, model, transform } in placed {
            writeln!(out, "o {}", names.unique(&name_of(graph, object)))?;
            let model_corner = models.corner_of(model);
            for (part, quads) in models.quads_of(model) {
                writeln!(out, "usemtl part{part}")?;
                for &(quad, mut uvs) in quads {
                    let mut points = quad
                        .corners()
                        .map(|corner| placement.point(transform.transform_point3(corner.as_dvec3() - model_corner)));
                    if transform.matrix3.determinant() < 0.0 {
                        points.reverse();
                        uvs.reverse();
                    }
                    let normal = transform.transform_vector3(quad.face.normal().as_dvec3()).round().as_ivec3();
                    let face = Face::ALL.iter().position(|face| face.normal() == normal).unwrap_or_default();
                    write_quad(out, points, &uvs, first, face + 1)?;
                    first += 4;
                }
            }
        }
        Ok(())
    })
}

/// The names of objects so far. Readers merge objects of one name.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    uses: FxHashMap<String, usize>,
}

impl Names {
    /// Replaces what would end the line, start a comment or join the next line, and numbers a repeat.
    fn unique(&mut self, name: &str) -> String {
        let is_unsafe = |c: char| (c.is_whitespace() && c != ' ') || c.is_control() || "#\\".contains(c);
        let safe = name.trim().replace(is_unsafe, "_");
        let uses = self.uses.entry(safe.clone()).or_insert(1);
        let mut name = safe.clone();
        while !self.taken.insert(name.clone()) {
            *uses += 1;
            name = format!("{safe}.{uses}");
        }
        name
    }
}

fn write_files(
    path: &Path,
    scenery: &Scenery,
    placement: &Placement,
    geometry: &dyn Fn(&mut dyn Write) -> io::Result<()>,
) -> Result<Vec<PathBuf>> {
    // OBJ has no quoting: a space would split a name, and a line break would start a statement.
    let stem = companion_stem(path);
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
    for (index, part) in scenery.parts.iter().enumerate() {
        let suffix = if index == 0 { "-colour".into() } else { format!("-colour-{}", index + 1) };
        let colour = add_texture(suffix.clone(), &part.colour)?;
        library += &format!("newmtl part{index}\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd {colour}\n");
        if part.surface != PartKind::plain(part.substance) || part.surfaces.is_some() {
            library += &format!("Pm {}\nPr {}\n", part.surface.metal, part.surface.roughness);
        }
        if let Some(picture) = &part.surfaces {
            for (statement, name, channel) in
                [("map_Pm", "metal", PartKind::METAL_CHANNEL), ("map_Pr", "roughness", PartKind::ROUGHNESS_CHANNEL)]
            {
                let file = add_texture(suffix.replace("colour", name), &grey_of(picture, channel))?;
                library += &format!("{statement} {file}\n");
            }
        }
        if let Some(index) = part.substance.index() {
            library += &format!("Ni {index}\n");
        }
        if part.substance != Substance::Opaque {
            library +=
                &format!("map_d {}\n", add_texture(suffix.replace("colour", "opacity"), &opacity_of(&part.colour))?);
        }
        if let Some((picture, strength)) = &part.emission {
            library += &format!(
                "Ke {strength} {strength} {strength}\nmap_Ke {}\n",
                add_texture(suffix.replace("colour", "emission"), picture)?
            );
        }
    }
    let folder_name = format!("{stem}-textures");
    let folder = path.with_file_name(&folder_name);
    if scenery.batches.iter().any(|(entry, _)| entry.image.is_some()) {
        std::fs::create_dir_all(&folder).map_err(|cause| Error::bad_file(&folder, cause.to_string()))?;
        companions.push(folder.clone());
    }
    for (index, (entry, _)) in scenery.batches.iter().enumerate() {
        let name = material_name(scenery, index);
        library += &format!("newmtl {name}\n");
        library += &describe(entry, scenery, &mut |suffix, picture| {
            let file = format!("{name}{suffix}.png");
            drafts.push(Draft::with(&folder.join(&file), |out| out.write_all(&picture.to_png()))?);
            Ok(format!("{folder_name}/{file}"))
        })?;
    }
    drafts.push(Draft::with(&path.with_file_name(&library_name), |out| out.write_all(library.as_bytes()))?);
    drafts.push(Draft::with(path, |out| {
        writeln!(out, "mtllib {library_name}")?;
        for [x, y, z] in Face::ALL.map(|face| placement.normal(face.normal())) {
            writeln!(out, "vn {x} {y} {z}")?;
        }
        geometry(out)
    })?);
    // Nothing is replaced until every file has been written.
    drafts.into_iter().try_for_each(Draft::commit)?;
    Ok(companions)
}

/// Some readers take `map_d` from the alpha channel and some from the grey, so it is in both.
/// What writing `path` may replace besides: its library, its first texture, and its folder of textures.
pub fn obj_companions(path: &Path) -> [PathBuf; 3] {
    let stem = companion_stem(path);
    [".mtl", "-colour.png", "-textures"].map(|ending| path.with_file_name(format!("{stem}{ending}")))
}

/// The file's stem, less what the statements that name a companion cannot hold.
fn companion_stem(path: &Path) -> String {
    let stem = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(|c: char| c.is_whitespace() || c.is_control() || "#\\".contains(c), "_");
    stem.strip_prefix('-').map_or(stem.clone(), |rest| format!("_{rest}"))
}

fn opacity_of(picture: &Picture) -> Picture {
    Picture { pixels: picture.pixels.iter().map(|pixel| [pixel[3]; 4]).collect(), ..*picture }
}

fn grey_of(picture: &Picture, channel: usize) -> Picture {
    let pixels = picture.pixels.iter().map(|pixel| [pixel[channel], pixel[channel], pixel[channel], 255]).collect();
    Picture { pixels, ..*picture }
}

/// A batch's name, which is safe in an MTL file and as a file's name, whatever a pack calls the texture.
fn material_name(scenery: &Scenery, batch: usize) -> String {
    const LONGEST: usize = 48;
    let texture = scenery.name_of(&scenery.batches[batch].0).rsplit(['/', ':']).next().unwrap_or_default();
    let safe = texture.chars().take(LONGEST).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    format!("{}-{}", safe.collect::<String>(), batch + 1)
}

/// The statements of an export material. `add_texture` takes a suffix for the file's name, and returns its path.
fn describe(
    entry: &ExportMaterial,
    scenery: &Scenery,
    add_texture: &mut dyn FnMut(&str, &Picture) -> Result<String>,
) -> Result<String> {
    let ExportMaterial { colour, emission, opacity, .. } = *entry;
    // Many readers ignore `Kd` beside a texture, so there the colour goes into the texture.
    let factor =
        if entry.image.is_some() { [1.0; 3] } else { colour.to_array().map(|c| f32::from(linear_to_srgb(c)) / 255.0) };
    let scaled = |by: f32| factor.map(|channel| (channel * by).to_string()).join(" ");
    let mut text = format!("Kd {}\nKs 0 0 0\nillum 1\n", scaled(1.0));
    if opacity < 1.0 {
        text += &format!("d {opacity}\n");
    }
    if emission > 0.0 {
        text += &format!("Ke {}\n", scaled(emission));
    }
    let Some(picture) = entry.image.map(|image| &scenery.images[image].picture) else { return Ok(text) };
    text += &format!("map_Kd {}\n", add_texture("", &multiplied(picture, colour))?);
    if entry.alpha != Alpha::Solid && picture.pixels.iter().any(|pixel| pixel[3] < 255) {
        text += &format!("map_d {}\n", add_texture("-opacity", &opacity_of(picture))?);
    }
    if emission > 0.0 {
        text += &format!("map_Ke {}\n", add_texture("-emission", &multiplied(&glowing(picture), colour))?);
    }
    Ok(text)
}

fn write_geometry(out: &mut dyn Write, scenery: &Scenery, placement: &Placement) -> io::Result<()> {
    let mut first = 1;
    for (index, part) in scenery.parts.iter().enumerate() {
        writeln!(out, "usemtl part{index}")?;
        for (quad, coordinates) in &part.quads {
            let points = quad.corners().map(|corner| placement.point(corner.as_dvec3()));
            write_quad(out, points, coordinates, first, quad.face as usize + 1)?;
            first += 4;
        }
    }
    let mut normals = Face::ALL.len();
    for (index, (_, panels)) in scenery.batches.iter().enumerate() {
        writeln!(out, "usemtl {}", material_name(scenery, index))?;
        for panel in panels {
            let normal = match Face::ALL.iter().position(|face| face.normal().as_dvec3() == panel.normal()) {
                Some(face) => face + 1,
                None => {
                    let [x, y, z] = placement.turn(panel.normal());
                    writeln!(out, "vn {x} {y} {z}")?;
                    normals += 1;
                    normals
                }
            };
            write_quad(out, panel.corners.map(|corner| placement.point(corner)), &panel.uvs, first, normal)?;
            first += 4;
        }
    }
    Ok(())
}

/// `first` is the number that its first vertex gets, and `normal` that of its normal.
fn write_quad(
    out: &mut dyn Write,
    points: [[f32; 3]; 4],
    uvs: &[Vec2; 4],
    first: usize,
    normal: usize,
) -> io::Result<()> {
    for ([x, y, z], uv) in points.iter().zip(uvs) {
        writeln!(out, "v {x} {y} {z}\nvt {} {}", uv.x, 1.0 - uv.y)?;
    }
    let [a, b, c, d] = [0, 1, 2, 3].map(|corner| format!("{0}/{0}/{normal}", first + corner));
    writeln!(out, "f {a} {b} {c} {d}")
}
