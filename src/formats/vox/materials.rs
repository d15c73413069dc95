//! Between a file's palette and material dictionaries and Quadrel's materials.

use super::parse::{Document, OldMaterial};
use crate::world::{Material, Materials};

/// `_emit` of 1 with no flux glows at this multiple of its colour. Each step of `_flux` doubles it.
const FULL_EMISSION: f32 = 2.0;

type Properties = Vec<(String, String)>;

pub fn read(document: &Document) -> Materials {
    let mut materials = Materials::default();
    for (index, fallback) in (1..=255).zip(default_palette()) {
        let colour = document
            .palette
            .map_or(fallback, |palette| std::array::from_fn(|channel| palette[index as usize - 1][channel]));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let vox_properties = match (document.materials.get(&index), document.old_materials.get(&index)) {
            (Some(dict), _) => dict.pairs().take(64).map(|(key, value)| (text(key), text(value))).collect(),
            (None, Some(old)) => upgrade(old),
            (None, None) => Properties::new(),
        };
        let (emission, opacity) = glow_and_opacity(&vox_properties);
        materials.add(Material {
            name: format!("colour {index}"),
            colour,
            emission,
            opacity,
            vox_properties,
            ..Material::default()
        });
    }
    materials.add_built_in();
    materials
}

fn upgrade(old: &OldMaterial) -> Properties {
    let kind = match old.kind {
        1 => "_metal",
        2 => "_glass",
        3 => "_emit",
        _ => "_diffuse",
    };
    vec![("_type".into(), kind.into()), ("_weight".into(), old.weight.to_string())]
}

/// The type decides which keys count, since keys of an earlier type linger.
fn glow_and_opacity(properties: &Properties) -> (f32, f32) {
    let get = |key: &str| properties.iter().find(|(name, _)| name == key).map(|(_, value)| value.trim());
    let number = |key: &str| get(key)?.parse::<f32>().ok().filter(|number| number.is_finite());
    let amount = |keys: &[&str]| keys.iter().find_map(|key| number(key)).map(|amount| amount.clamp(0.0, 1.0));
    match get("_type") {
        Some("_emit") => {
            let flux = number("_flux").unwrap_or(0.0).clamp(0.0, 4.0);
            (
                (amount(&["_emit", "_weight"]).unwrap_or(0.0) * FULL_EMISSION * flux.exp2())
                    .min(Material::MAX_EMISSION),
                1.0,
            )
        }
        Some("_glass" | "_blend" | "_media") => {
            let let_through = amount(&["_trans", "_alpha", "_weight"]).unwrap_or(0.0);
            (0.0, (1.0 - let_through).max(Material::MIN_OPACITY))
        }
        _ => (0.0, 1.0),
    }
}

/// The `MATL` entries that give this material back. The format cannot be both glass and glowing.
pub fn properties(material: &Material) -> Properties {
    let pairs = match material {
        Material { vox_properties, .. } if !vox_properties.is_empty() => return vox_properties.clone(),
        Material { opacity: ..1.0, .. } => {
            let let_through = (1.0 - material.opacity).to_string();
            vec![("_type", "_glass".into()), ("_trans", let_through.clone()), ("_alpha", let_through)]
        }
        Material { emission, .. } if *emission > 0.0 => {
            let flux = (emission / FULL_EMISSION).log2().ceil().clamp(0.0, 4.0).abs();
            vec![
                ("_type", "_emit".into()),
                ("_emit", (emission / FULL_EMISSION / flux.exp2()).to_string()),
                ("_flux", flux.to_string()),
            ]
        }
        _ => Vec::new(),
    };
    pairs.into_iter().map(|(key, value)| (key.into(), value)).collect()
}

/// Colours 1 to 255 of a file with no `RGBA` chunk: a 6³ cube without black, then four ramps.
fn default_palette() -> impl Iterator<Item = [u8; 3]> {
    let cube = (0..215_u8).map(|index| [index / 36, index / 6 % 6, index % 6].map(|step| 255 - 51 * step));
    let ramp = |lit: [u8; 3]| [238, 221, 187, 170, 136, 119, 85, 68, 34, 17].map(|level| lit.map(|on| on * level));
    cube.chain([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]].into_iter().flat_map(ramp))
}
