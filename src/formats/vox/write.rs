//! Writes a bounded world as a `.vox` file, split into models of at most 256³.

use std::collections::BTreeMap;

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::materials::properties;
use crate::world::{CHUNK_CELLS, MaterialId, World};

const MODEL_SIDE: i32 = 256;

pub fn encode(world: &World) -> Result<Vec<u8>, String> {
    let bounds = world.bounds().ok_or("there are no voxels to write")?;
    let palette = choose_palette(world)?;
    let indices: FxHashMap<MaterialId, u8> =
        palette.iter().zip(1..=255).filter_map(|(id, index)| Some(((*id)?, index))).collect();

    // The file's z is up, and its y runs against our z.
    let size = IVec3::new(bounds.size().x, bounds.size().z, bounds.size().y);
    let mut models: BTreeMap<[i32; 3], Vec<[u8; 4]>> = BTreeMap::new();
    for (pos, chunk) in world.stored_chunks() {
        for cell in CHUNK_CELLS.points().filter(|&cell| !chunk.get(cell).is_air()) {
            let block = pos.origin() + cell - bounds.min;
            let voxel = IVec3::new(block.x, size.y - 1 - block.z, block.y);
            let [x, y, z] = (voxel % MODEL_SIDE).to_array().map(|c| c as u8);
            models.entry((voxel / MODEL_SIDE).into()).or_default().push([x, y, z, indices[&chunk.get(cell)]]);
        }
    }
    let model_size = |tile: [i32; 3]| (size - IVec3::from(tile) * MODEL_SIDE).min(IVec3::splat(MODEL_SIDE));

    let mut body = Bytes::default();
    for (&tile, voxels) in &models {
        body.chunk(b"SIZE", Bytes::default().ints(&model_size(tile).to_array()));
        body.chunk(b"XYZI", Bytes::default().ints(&[voxels.len() as i32]).raw(voxels.as_flattened()));
    }
    // Node 0 holds group 1, which holds a transform and a shape for each model.
    let transform = |id: i32, layer: i32, frame: &[(String, String)]| {
        Bytes::default().ints(&[id, 0, id + 1, -1, layer, 1]).dict(frame)
    };
    let children: Vec<i32> = (0..models.len() as i32).map(|model| 2 + 2 * model).collect();
    body.chunk(b"nTRN", transform(0, -1, &[]));
    body.chunk(b"nGRP", Bytes::default().ints(&[1, 0, children.len() as i32]).ints(&children));
    for ((model, &tile), id) in (0..).zip(models.keys()).zip(children) {
        let centre = IVec3::from(tile) * MODEL_SIDE + model_size(tile) / 2 - (size / 2).with_z(0);
        body.chunk(b"nTRN", transform(id, 0, &[("_t".into(), format!("{} {} {}", centre.x, centre.y, centre.z))]));
        body.chunk(b"nSHP", Bytes::default().ints(&[id + 1, 0, 1, model, 0]));
    }
    body.chunk(b"LAYR", Bytes::default().ints(&[0, 0, -1]));

    let materials = palette.map(|id| id.map(|id| &world.materials()[id]));
    let colours = materials
        .map(|material| material.map_or([128; 3], |material| material.colour))
        .map(|[red, green, blue]| [red, green, blue, 255]);
    body.chunk(b"RGBA", Bytes::default().raw(colours.as_flattened()).ints(&[0]));
    for (index, entries) in (1..).zip(materials.map(|material| material.map(properties).unwrap_or_default())) {
        if !entries.is_empty() {
            body.chunk(b"MATL", Bytes::default().ints(&[index]).dict(&entries));
        }
    }
    let length =
        i32::try_from(body.0.len()).map_err(|_| "the scene is too large for a .vox file, which ends at 2 GiB")?;
    Ok(Bytes::default().raw(b"VOX ").ints(&[200]).raw(b"MAIN").ints(&[0, length]).raw(&body.0).0)
}

/// The material for each colour index. Materials keep their index where it fits, and the rest take
/// unused ones.
fn choose_palette(world: &World) -> Result<[Option<MaterialId>; 255], String> {
    let used = world.materials_in_use();
    if used.len() > 255 {
        return Err(format!(
            "a .vox file holds 255 materials, and this world uses {}; export to .glb or .quadrel instead",
            used.len()
        ));
    }
    let mut palette = std::array::from_fn(|slot| world.materials().id_at(slot + 1));
    let spare = palette.iter_mut().rev().filter(|slot| slot.is_none_or(|id| !used.contains(&id)));
    spare.zip(used.iter().filter(|id| id.index() > 255)).for_each(|(slot, &id)| *slot = Some(id));
    Ok(palette)
}

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    fn raw(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    fn ints(self, values: &[i32]) -> Self {
        values.iter().fold(self, |bytes, value| bytes.raw(&value.to_le_bytes()))
    }

    fn dict(self, pairs: &[(String, String)]) -> Self {
        let strings = pairs.iter().flat_map(|(key, value)| [key, value]);
        strings
            .fold(self.ints(&[pairs.len() as i32]), |bytes, text| bytes.ints(&[text.len() as i32]).raw(text.as_bytes()))
    }

    fn chunk(&mut self, id: &[u8; 4], content: Self) {
        *self = std::mem::take(self).raw(id).ints(&[content.0.len() as i32, 0]).raw(&content.0);
    }
}
