//! Binary glTF 2.0: one mesh, with a primitive and a material for each textured part.

use std::path::Path;

use glam::Vec3;
use serde_json::{Value, json};

use super::Placement;
use super::texture::Part;
use crate::error::Result;
use crate::formats::Picture;
use crate::formats::file::Draft;
use crate::mesh::Quad;

// glTF takes these numbers from OpenGL.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;
const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;

const STRENGTH: &str = "KHR_materials_emissive_strength";

pub fn write(path: &Path, parts: &[Part], placement: &Placement) -> Result<()> {
    let mut asset = Asset::default();
    let materials: Vec<Value> = parts.iter().map(|part| asset.material(part)).collect();
    let primitives: Vec<Value> =
        parts.iter().enumerate().map(|(index, part)| asset.primitive(part, index, placement)).collect();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut document = json!({
        "asset": { "version": "2.0", "generator": "Quadrel" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "name": name }],
        "meshes": [{ "primitives": primitives }],
        "materials": materials,
        "samplers": [{ "magFilter": NEAREST, "minFilter": NEAREST, "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE }],
        "textures": (0..asset.images.len()).map(|image| json!({ "sampler": 0, "source": image })).collect::<Value>(),
        "images": asset.images,
        "accessors": asset.accessors,
        "bufferViews": asset.views,
        "buffers": [{ "byteLength": asset.length }],
    });
    if materials.iter().any(|material| material.get("extensions").is_some()) {
        document["extensionsUsed"] = json!([STRENGTH]);
    }
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let write = |out: &mut dyn std::io::Write| {
        let length = |bytes: usize| {
            u32::try_from(bytes).map(u32::to_le_bytes).map_err(|_| std::io::Error::other("a .glb file ends at 4 GiB"))
        };
        out.write_all([*b"glTF", 2_u32.to_le_bytes(), length(28 + text.len() + asset.length)?].as_flattened())?;
        out.write_all([length(text.len())?, *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        out.write_all([length(asset.length)?, *b"BIN\0"].as_flattened())?;
        asset.binary.into_iter().flatten().try_for_each(|word| out.write_all(&word))
    };
    Draft::with(path, write)?.commit()
}

/// The binary chunk, and the lists that point into it. Each `add` returns an index.
#[derive(Default)]
struct Asset<'a> {
    /// The words of each view. They are made as they are written, since a large mesh's would fill the memory.
    binary: Vec<Box<dyn Iterator<Item = [u8; 4]> + 'a>>,
    /// Of the binary chunk, in bytes.
    length: usize,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
}

impl<'a> Asset<'a> {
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

    fn add_texture(&mut self, picture: &Picture) -> Value {
        let mut png = picture.to_png();
        let bytes = png.len();
        png.resize(bytes.next_multiple_of(4), 0);
        let view = self.add_view(Vec::from(png.as_chunks().0).into_iter(), bytes);
        self.images.push(json!({ "bufferView": view, "mimeType": "image/png" }));
        json!({ "index": self.images.len() - 1 })
    }

    fn material(&mut self, part: &Part) -> Value {
        let (name, alpha_mode, roughness) =
            if part.translucent { ("translucent", "BLEND", 0.1) } else { ("opaque", "OPAQUE", 1.0) };
        let mut material = json!({
            "name": name,
            "alphaMode": alpha_mode,
            "pbrMetallicRoughness": { "baseColorTexture": self.add_texture(&part.colour), "metallicFactor": 0.0, "roughnessFactor": roughness },
        });
        if let Some((picture, strength)) = &part.emission {
            material["emissiveTexture"] = self.add_texture(picture);
            material["emissiveFactor"] = json!(vec![strength.min(1.0); 3]);
            if *strength > 1.0 {
                material["extensions"] = json!({ STRENGTH: { "emissiveStrength": strength } });
            }
        }
        material
    }

    fn primitive(&mut self, part: &'a Part, material: usize, placement: &'a Placement) -> Value {
        let quads = || part.quads.iter();
        let points =
            || quads().flat_map(|(quad, _)| quad.corners()).map(move |corner| placement.point(corner.as_dvec3()));
        let normals = quads().flat_map(move |(quad, _)| [placement.normal(quad.face.normal()); 4]);
        let coordinates = quads().flat_map(|(_, coordinates)| coordinates.map(|coordinate| coordinate.to_array()));
        let indices = (0..part.quads.len() as u32).flat_map(|quad| Quad::INDICES.map(|index| 4 * quad + index));

        let vertices = 4 * part.quads.len();
        let position = self.add_accessor(points().flatten().map(f32::to_bits), vertices, "VEC3");
        self.accessors[position]["min"] = json!(points().map(Vec3::from).fold(Vec3::MAX, Vec3::min).to_array());
        self.accessors[position]["max"] = json!(points().map(Vec3::from).fold(Vec3::MIN, Vec3::max).to_array());
        json!({
            "attributes": {
                "POSITION": position,
                "NORMAL": self.add_accessor(normals.flatten().map(f32::to_bits), vertices, "VEC3"),
                "TEXCOORD_0": self.add_accessor(coordinates.flatten().map(f32::to_bits), vertices, "VEC2"),
            },
            "indices": self.add_accessor(indices, 6 * part.quads.len(), "SCALAR"),
            "material": material,
        })
    }
}
