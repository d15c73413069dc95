//! Where a scene's voxels come from: a formula, a `.vox` file, or any world that `quadrel export` opens.

use std::path::Path;
use std::process::Command;

use dot_vox::{DotVoxData, SceneNode};
use glam::{Affine3A, IVec3, Mat3, Vec3};
use rustc_hash::FxHashMap;

pub const EMPTY: u16 = 0;
/// The peers disagree about faces between two translucent materials, so all of those become this one.
pub const TRANSLUCENT: u16 = 1000;

/// The material of each voxel that is not empty.
pub type Voxels = FxHashMap<IVec3, u16>;

/// The material at a place in a cube of 96³.
type Formula = fn(Vec3) -> u16;

/// What is measured when no world is named.
pub const BUILT_IN: [(&str, Formula); 4] = [
    ("islands", |at| match 24.0 + 12.0 * (at.x / 11.0).sin() * (at.z / 7.0).cos() - at.y {
        3.0.. => 1,
        1.0.. => 2,
        0.0.. => 3,
        _ if at.y < 22.0 => TRANSLUCENT,
        _ => EMPTY,
    }),
    ("ball", |at| u16::from(at.distance(Vec3::splat(47.5)) < 48.0)),
    ("towers", |at| if at.x % 24.0 < 14.0 && at.z % 24.0 < 14.0 { 1 + at.y as u16 / 12 } else { EMPTY }),
    ("bead", |at| if at.distance(Vec3::splat(8.0)) < 8.0 { 1 + (at.x * at.y + at.z) as u16 % 40 } else { EMPTY }),
];

pub fn load(name: &str) -> Result<Voxels, String> {
    if let Some((_, formula)) = BUILT_IN.iter().find(|(known, _)| *known == name) {
        let places = (0..96 * 96 * 96).map(|index| IVec3::new(index % 96, index / 96 % 96, index / (96 * 96)));
        return Ok(places.map(|at| (at, formula(at.as_vec3()))).filter(|&(_, id)| id != EMPTY).collect());
    }
    let is_vox = Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vox"));
    let bytes = if is_vox { std::fs::read(name).map_err(|error| error.to_string())? } else { exported(name)? };
    let (file, mut voxels) = (dot_vox::load_bytes(&bytes)?, Voxels::default());
    if file.scenes.is_empty() {
        add_model(&file, 0, Affine3A::IDENTITY, &mut voxels)?;
    } else {
        add_node(&file, 0, Affine3A::IDENTITY, &mut voxels)?;
    }
    Ok(voxels)
}

/// A world as a `.vox` file, by the `quadrel` that is installed.
fn exported(world: &str) -> Result<Vec<u8>, String> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers.vox");
    let output = Command::new("quadrel").args(["export", world, "-o"]).arg(&path).output();
    let output =
        output.map_err(|error| format!("it is no .vox file, and `quadrel export` could not be run: {error}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().to_owned());
    }
    std::fs::read(path).map_err(|error| error.to_string())
}

fn add_node(file: &DotVoxData, node: u32, to_scene: Affine3A, voxels: &mut Voxels) -> Result<(), String> {
    match file.scenes.get(node as usize).ok_or("a node is missing")? {
        SceneNode::Transform { attributes, .. } if attributes.get("_hidden").is_some_and(|flag| flag == "1") => Ok(()),
        SceneNode::Transform { frames, child, .. } => {
            let frame = frames.first().cloned().unwrap_or_default();
            let turn =
                frame.orientation().map_or(Mat3::IDENTITY, |turn| Mat3::from_cols_array_2d(&turn.to_cols_array_2d()));
            let shift = frame.position().map_or(IVec3::ZERO, |shift| IVec3::new(shift.x, shift.y, shift.z));
            add_node(file, *child, to_scene * Affine3A::from_mat3_translation(turn, shift.as_vec3()), voxels)
        }
        SceneNode::Group { children, .. } => {
            children.iter().try_for_each(|&child| add_node(file, child, to_scene, voxels))
        }
        SceneNode::Shape { models, .. } => {
            models.iter().take(1).try_for_each(|model| add_model(file, model.model_id, to_scene, voxels))
        }
    }
}

fn add_model(file: &DotVoxData, model: u32, to_scene: Affine3A, voxels: &mut Voxels) -> Result<(), String> {
    let model = file.models.get(model as usize).ok_or("a model is missing")?;
    let pivot = (glam::uvec3(model.size.x, model.size.y, model.size.z) / 2).as_vec3();
    let mut ids: [u16; 256] = std::array::from_fn(|index| index as u16 + 1);
    for glass in file.materials.iter().filter(|material| material.material_type() == Some("_glass")) {
        ids[usize::from((glass.id as u8).wrapping_sub(1))] = TRANSLUCENT;
    }
    for voxel in &model.voxels {
        let centre = Vec3::from([voxel.x, voxel.y, voxel.z].map(f32::from)) + 0.5 - pivot;
        let at = to_scene.transform_point3(centre).floor().as_ivec3();
        // The file has z up, and engines have y up.
        voxels.insert(IVec3::new(at.x, at.z, -at.y), ids[usize::from(voxel.i)]);
    }
    Ok(())
}
