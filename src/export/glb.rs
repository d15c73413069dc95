//! Binary glTF 2.0: meshes with a primitive and a material for each part and each export material.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::material::{ExportMaterial, Image, glowing};
use super::placement::Placement;
use super::scenery::Scenery;
use super::surface::{PartKind, Substance};
use super::texture::{PaintedQuad, Part};
use crate::error::Result;
use crate::files::Picture;
use crate::files::file::Draft;
use crate::mesh::Quad;
use crate::world::Alpha;

// glTF takes these numbers from OpenGL.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;
const NEAREST: u32 = 9728;
const NEAREST_MIPMAP_LINEAR: u32 = 9986;
const CLAMP_TO_EDGE: u32 = 33071;
const REPEAT: u32 = 10497;

/// The places of the samplers in the file's list.
const FOR_PACKED: usize = 0;
const FOR_REPEATING: usize = 1;

const STRENGTH: &str = "KHR_materials_emissive_strength";
const TRANSMISSION: &str = "KHR_materials_transmission";
const INDEX: &str = "KHR_materials_ior";

/// As one node.
pub fn write(path: &Path, scenery: &Scenery, placement: Placement) -> Result<()> {
    let mut asset = Asset::with_materials_of(scenery);
    let mut primitives = Vec::new();
    for part in &scenery.parts {
        primitives.push(asset.packed(&part.quads, primitives.len(), placement));
    }
    for (entry, panels) in &scenery.batches {
        let quads = panels.iter().map(|panel| (panel.corners, panel.normal(), panel.uvs));
        primitives.push(asset.primitive(quads, entry.image.is_some(), primitives.len(), placement));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let node = json!({ "mesh": asset.add_mesh(primitives), "name": name });
    asset.write(path, &[0], vec![node], None)
}

/// The binary chunk, and the lists that point into it. Each `add` returns an index.
#[derive(Default)]
pub struct Asset<'a> {
    /// The words of each view. They are made as they are written, since a large mesh's would fill the memory.
    binary: Vec<Box<dyn Iterator<Item = [u8; 4]> + 'a>>,
    /// Of the binary chunk, in bytes.
    length: usize,
    views: Vec<Value>,
    accessors: Vec<Value>,
    materials: Vec<Value>,
    meshes: Vec<Value>,
    images: Vec<Value>,
    /// One for each image.
    textures: Vec<Value>,
    /// The textures that materials share, by the scenery's image and whether it is that image's glow.
    repeating: FxHashMap<(usize, bool), Value>,
}

impl<'a> Asset<'a> {
    /// With a material for each part, and then one for each export material.
    pub fn with_materials_of(scenery: &Scenery) -> Self {
        let mut asset = Self::default();
        let mut materials: Vec<Value> = scenery.parts.iter().map(|part| asset.material(part)).collect();
        materials.extend(scenery.batches.iter().map(|(entry, _)| asset.textured(entry, scenery)));
        Self { materials, ..asset }
    }

    pub fn write(self, path: &Path, roots: &[usize], nodes: Vec<Value>, animation: Option<Value>) -> Result<()> {
        let mut samplers =
            vec![json!({ "magFilter": NEAREST, "minFilter": NEAREST, "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE })];
        if !self.repeating.is_empty() {
            samplers.push(
                json!({ "magFilter": NEAREST, "minFilter": NEAREST_MIPMAP_LINEAR, "wrapS": REPEAT, "wrapT": REPEAT }),
            );
        }
        let mut document = json!({
            "asset": { "version": "2.0", "generator": "Quadrel" },
            "scene": 0,
            "scenes": [{ "nodes": roots }],
            "nodes": nodes,
            "meshes": self.meshes,
            "materials": self.materials,
            "samplers": samplers,
            "textures": self.textures,
            "images": self.images,
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{ "byteLength": self.length }],
        });
        // glTF allows no empty list.
        if let Some(lists) = document.as_object_mut().filter(|_| self.images.is_empty()) {
            lists.retain(|name, _| !["samplers", "textures", "images"].contains(&name.as_str()));
        }
        let is_used = |name: &&str| self.materials.iter().any(|material| material["extensions"].get(name).is_some());
        let extensions: Vec<&str> = [STRENGTH, TRANSMISSION, INDEX].into_iter().filter(is_used).collect();
        if !extensions.is_empty() {
            document["extensionsUsed"] = json!(extensions);
        }
        if let Some(animation) = animation {
            document["animations"] = json!([animation]);
        }
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        let write = |out: &mut dyn std::io::Write| {
            let length = |bytes: usize| {
                u32::try_from(bytes)
                    .map(u32::to_le_bytes)
                    .map_err(|_| std::io::Error::other("a .glb file ends at 4 GiB"))
            };
            out.write_all([*b"glTF", 2_u32.to_le_bytes(), length(28 + text.len() + self.length)?].as_flattened())?;
            out.write_all([length(text.len())?, *b"JSON"].as_flattened())?;
            out.write_all(&text)?;
            out.write_all([length(self.length)?, *b"BIN\0"].as_flattened())?;
            self.binary.into_iter().flatten().try_for_each(|word| out.write_all(&word))
        };
        Draft::with(path, write)?.commit()
    }

    pub fn add_mesh(&mut self, primitives: Vec<Value>) -> usize {
        self.meshes.push(json!({ "primitives": primitives }));
        self.meshes.len() - 1
    }

    /// A primitive of some of a part's quads.
    pub fn packed(&mut self, quads: &'a [PaintedQuad], part: usize, placement: Placement) -> Value {
        let quads = quads
            .iter()
            .map(|&(quad, uvs)| (quad.corners().map(|corner| corner.as_dvec3()), quad.face.normal().as_dvec3(), uvs));
        self.primitive(quads, true, part, placement)
    }

    /// An accessor for an animation: of rising times if `N` is 1, and else of vectors.
    pub fn add_keys<const N: usize>(&mut self, keys: Vec<[f32; N]>) -> usize {
        let mut accessor = json!({ "componentType": FLOAT, "count": keys.len(), "type": format!("VEC{N}") });
        if N == 1 {
            accessor["type"] = "SCALAR".into();
            accessor["min"] = json!([keys[0][0]]);
            accessor["max"] = json!([keys[keys.len() - 1][0]]);
        }
        let bytes = 4 * N * keys.len();
        accessor["bufferView"] = self.add_view(keys.into_iter().flatten().map(f32::to_le_bytes), bytes).into();
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    /// `words` hold `bytes` bytes, padded to a whole word.
    fn add_view(&mut self, words: impl Iterator<Item = [u8; 4]> + 'a, bytes: usize) -> usize {
        self.views.push(json!({ "buffer": 0, "byteOffset": self.length, "byteLength": bytes }));
        self.binary.push(Box::new(words));
        self.length += bytes.next_multiple_of(4);
        self.views.len() - 1
    }

    fn add_accessor(&mut self, words: impl Iterator<Item = u32> + 'a, count: usize, kind: &str) -> usize {
        let components = match kind {
            "VEC3" => 3,
            "VEC2" => 2,
            _ => 1,
        };
        let view = self.add_view(words.map(u32::to_le_bytes), 4 * components * count);
        let (component, target) = if kind == "SCALAR" { (UNSIGNED_INT, INDEX_DATA) } else { (FLOAT, VERTEX_DATA) };
        self.views[view]["target"] = target.into();
        self.accessors.push(json!({ "bufferView": view, "componentType": component, "count": count, "type": kind }));
        self.accessors.len() - 1
    }

    fn add_texture(&mut self, picture: &Picture, sampler: usize) -> Value {
        let mut png = picture.to_png();
        let bytes = png.len();
        png.resize(bytes.next_multiple_of(4), 0);
        let view = self.add_view(Vec::from(png.as_chunks().0).into_iter(), bytes);
        self.images.push(json!({ "bufferView": view, "mimeType": "image/png" }));
        self.textures.push(json!({ "sampler": sampler, "source": self.images.len() - 1 }));
        json!({ "index": self.images.len() - 1 })
    }

    fn material(&mut self, part: &Part) -> Value {
        let (name, alpha_mode) = match part.substance {
            Substance::Opaque => ("opaque", "OPAQUE"),
            Substance::Blended => ("translucent", "BLEND"),
            // Light passes by transmission, and blending would let it through twice.
            Substance::Glass(_) => ("glass", "OPAQUE"),
        };
        let PartKind { transmission, roughness, metal } = part.surface;
        let mut material = json!({
            "name": name,
            "alphaMode": alpha_mode,
            "pbrMetallicRoughness": { "baseColorTexture": self.add_texture(&part.colour, FOR_PACKED), "metallicFactor": decimal(metal), "roughnessFactor": decimal(roughness) },
        });
        let surfaces = part.surfaces.as_ref().map(|picture| self.add_texture(picture, FOR_PACKED));
        if let Some(texture) = &surfaces {
            material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = texture.clone();
        }
        if let Some(index) = part.substance.index() {
            material["extensions"][INDEX] = json!({ "ior": decimal(index) });
            material["extensions"][TRANSMISSION] = json!({ "transmissionFactor": decimal(transmission) });
            if let Some(texture) = surfaces {
                material["extensions"][TRANSMISSION]["transmissionTexture"] = texture;
            }
        }
        if let Some((picture, strength)) = &part.emission {
            material["emissiveTexture"] = self.add_texture(picture, FOR_PACKED);
            add_emission(&mut material, Vec3::ONE, *strength);
        }
        material
    }

    fn repeating_texture(&mut self, scenery: &Scenery, image: usize, is_glow: bool) -> Value {
        if let Some(texture) = self.repeating.get(&(image, is_glow)) {
            return texture.clone();
        }
        let Image { name, picture } = &scenery.images[image];
        let texture = self.add_texture(&if is_glow { glowing(picture) } else { picture.clone() }, FOR_REPEATING);
        self.images[self.textures.len() - 1]["name"] =
            json!(if is_glow { format!("{name} glow") } else { name.clone() });
        self.repeating.insert((image, is_glow), texture.clone());
        texture
    }

    fn textured(&mut self, entry: &ExportMaterial, scenery: &Scenery) -> Value {
        let (alpha_mode, roughness) = match entry.alpha {
            Alpha::Solid => ("OPAQUE", 1.0),
            Alpha::CutOut => ("MASK", 1.0),
            Alpha::Blended => ("BLEND", 0.1),
        };
        let mut material = json!({
            "name": scenery.name_of(entry),
            "alphaMode": alpha_mode,
            "doubleSided": entry.is_two_sided,
            "pbrMetallicRoughness": { "baseColorFactor": entry.colour.extend(entry.opacity).to_array(), "metallicFactor": 0.0, "roughnessFactor": roughness },
        });
        if let Some(image) = entry.image {
            material["pbrMetallicRoughness"]["baseColorTexture"] = self.repeating_texture(scenery, image, false);
        }
        if entry.emission > 0.0 {
            if let Some(image) = entry.image {
                material["emissiveTexture"] = self.repeating_texture(scenery, image, true);
            }
            add_emission(&mut material, entry.colour, entry.emission);
        }
        material
    }

    /// Each quad is its corners, its normal and its texture coordinates.
    fn primitive(
        &mut self,
        quads: impl ExactSizeIterator<Item = ([DVec3; 4], DVec3, [Vec2; 4])> + Clone + 'a,
        is_textured: bool,
        material: usize,
        placement: Placement,
    ) -> Value {
        let count = quads.len();
        let points = quads.clone().flat_map(|(corners, ..)| corners).map(move |corner| placement.point(corner));
        let normals = quads.clone().flat_map(move |(_, normal, _)| [placement.turn(normal); 4]);
        let coordinates = quads.flat_map(|(.., uvs)| uvs.map(|uv| uv.to_array()));
        let indices = (0..count as u32).flat_map(|quad| Quad::INDICES.map(|index| 4 * quad + index));

        let position = self.add_accessor(points.clone().flatten().map(f32::to_bits), 4 * count, "VEC3");
        self.accessors[position]["min"] = json!(points.clone().map(Vec3::from).fold(Vec3::MAX, Vec3::min).to_array());
        self.accessors[position]["max"] = json!(points.map(Vec3::from).fold(Vec3::MIN, Vec3::max).to_array());
        let mut attributes = json!({
            "POSITION": position,
            "NORMAL": self.add_accessor(normals.flatten().map(f32::to_bits), 4 * count, "VEC3"),
        });
        if is_textured {
            attributes["TEXCOORD_0"] =
                self.add_accessor(coordinates.flatten().map(f32::to_bits), 4 * count, "VEC2").into();
        }
        json!({ "attributes": attributes, "indices": self.add_accessor(indices, 6 * count, "SCALAR"), "material": material })
    }
}

fn add_emission(material: &mut Value, colour: Vec3, strength: f32) {
    material["emissiveFactor"] = json!((colour * strength.min(1.0)).to_array());
    if strength > 1.0 {
        material["extensions"][STRENGTH] = json!({ "emissiveStrength": strength });
    }
}

/// The number as its author typed it: 0.1, where widening would give 0.10000000149.
fn decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}
