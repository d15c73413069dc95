//! Between a file's palette and material dictionaries and Quadrel's materials.

use super::parse::{Document, OldMaterial};
use crate::world::{Finish, Material, Materials};

/// `_emit` of 1 with no flux glows at this multiple of its colour. Each step of `_flux` doubles it.
const FULL_EMISSION: f32 = 2.0;

/// A cloud is as opaque as this many voxels of its density would be.
const CLOUD_DEPTH: f32 = 16.0;
/// MagicaVoxel's density for a new cloud.
const USUAL_DENSITY: f32 = 0.05;
const MAX_CLOUD_OPACITY: f32 = 0.9;
/// MagicaVoxel's index of refraction for new glass, and the most that it offers.
const USUAL_INDEX: f32 = 1.3;
const MAX_INDEX: f32 = 3.0;
/// The keys that say how much light is let through, in the order in which they count.
const LET_THROUGH: [&str; 3] = ["_trans", "_alpha", "_weight"];

/// The `MATL` key for each bit of a `MATT` mask: plastic, roughness, specular, IOR, attenuation, power and glow.
const OLD_KEYS: [&str; 7] = ["_plastic", "_rough", "_spec", "_ior", "_att", "_flux", "_ldr"];

type Properties = Vec<(String, String)>;

pub fn read(document: &Document) -> Materials {
    let materials = Materials::default();
    for (index, fallback) in (1..=255).zip(default_palette()) {
        let entry = document.palette.and_then(|palette| palette.get(index as usize - 1));
        let colour = entry.map_or(fallback, |&[red, green, blue, _]| [red, green, blue]);
        let owned = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let file_properties = match (document.materials.get(&index), document.old_materials.get(&index)) {
            (Some(dict), _) => dict.pairs().take(64).map(|(key, value)| (owned(key), owned(value))).collect(),
            (None, Some(old)) => upgrade(old),
            (None, None) => Properties::new(),
        };
        let (emission, opacity) = glow_and_opacity(&file_properties);
        materials.add(Material {
            name: format!("colour {index}"),
            colour,
            emission,
            opacity,
            finish: finish(&file_properties),
            file_properties,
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
    let mut properties = vec![("_type".into(), kind.into()), ("_weight".into(), old.weight.to_string())];
    properties
        .extend(OLD_KEYS.iter().zip(old.values).filter_map(|(&key, value)| Some((key.into(), value?.to_string()))));
    properties
}

fn text<'a>(properties: &'a Properties, key: &str) -> Option<&'a str> {
    properties.iter().find(|(name, _)| name == key).map(|(_, value)| value.trim())
}

fn number(properties: &Properties, key: &str) -> Option<f32> {
    text(properties, key)?.parse().ok().filter(|number: &f32| number.is_finite())
}

/// The first of these keys that has a number, kept within 0 to 1.
fn amount(properties: &Properties, keys: &[&str]) -> Option<f32> {
    keys.iter().find_map(|key| number(properties, key)).map(|amount| amount.clamp(0.0, 1.0))
}

/// What `MATL` entries ask for besides glow and opacity.
pub fn finish(properties: &Properties) -> Finish {
    let share = |keys: &[&str]| amount(properties, keys).unwrap_or(0.0);
    let roughness = share(&["_rough"]);
    let index = number(properties, "_ri").or(number(properties, "_ior").map(|less_one| less_one + 1.0));
    let glass = Finish {
        roughness,
        transmission: Some(share(&LET_THROUGH)),
        index: Some(index.unwrap_or(USUAL_INDEX).clamp(1.0, MAX_INDEX)),
        ..Finish::default()
    };
    match text(properties, "_type") {
        Some("_metal") => Finish { metal: share(&["_metal", "_weight"]), roughness, ..Finish::default() },
        Some("_glass") => glass,
        Some("_blend") => Finish { metal: share(&["_metal"]), ..glass },
        Some("_media") => Finish { density: amount(properties, &["_d"]).unwrap_or(USUAL_DENSITY), ..Finish::default() },
        _ => Finish::default(),
    }
}

/// The type decides which keys count, since keys of an earlier type linger.
fn glow_and_opacity(properties: &Properties) -> (f32, f32) {
    match text(properties, "_type") {
        Some("_emit") => {
            let flux = number(properties, "_flux").unwrap_or(0.0).clamp(0.0, 4.0);
            (
                (amount(properties, &["_emit", "_weight"]).unwrap_or(0.0) * FULL_EMISSION * flux.exp2())
                    .min(Material::MAX_EMISSION),
                1.0,
            )
        }
        Some(kind @ ("_glass" | "_blend" | "_media")) => {
            let opacity = match amount(properties, &LET_THROUGH) {
                Some(let_through) => 1.0 - let_through,
                None if kind == "_media" => {
                    let density = amount(properties, &["_d"]).unwrap_or(USUAL_DENSITY);
                    (1.0 - libm::expf(-density * CLOUD_DEPTH)).min(MAX_CLOUD_OPACITY)
                }
                None => 1.0,
            };
            (0.0, opacity.max(Material::MIN_OPACITY))
        }
        _ => (0.0, 1.0),
    }
}

/// The `MATL` entries that give this material back. The format cannot be both glass and glowing.
pub fn properties(material: &Material) -> Properties {
    let pairs = match material {
        Material { file_properties, .. } if !file_properties.is_empty() => return file_properties.clone(),
        Material { finish, emission, opacity, .. } if !finish.is_default() && (*emission == 0.0 || *opacity < 1.0) => {
            finish_entries(material)
        }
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

fn finish_entries(material: &Material) -> Vec<(&'static str, String)> {
    let Finish { metal, roughness, transmission, density, .. } = material.finish;
    let let_through = transmission.unwrap_or(1.0 - material.opacity);
    let index = material.index_of_refraction();
    let surface = [("_metal", metal), ("_rough", roughness)];
    let glass = [("_trans", let_through), ("_alpha", let_through), ("_ri", index), ("_ior", index - 1.0)];
    let (kind, numbers) = if density > 0.0 {
        ("_media", vec![("_d", density)])
    } else if let_through > 0.0 {
        (if metal > 0.0 { "_blend" } else { "_glass" }, [&surface[..], &glass].concat())
    } else {
        ("_metal", surface.to_vec())
    };
    let numbers = numbers.into_iter().map(|(key, number)| (key, number.to_string()));
    std::iter::once(("_type", kind.into())).chain(numbers).collect()
}

/// Colours 1 to 255 of a file with no `RGBA` chunk: a 6³ cube without black, then four ramps.
pub fn default_palette() -> impl Iterator<Item = [u8; 3]> {
    let cube = (0..215_u8).map(|index| [index / 36, index / 6 % 6, index % 6].map(|step| 255 - 51 * step));
    let ramp = |lit: [u8; 3]| [238, 221, 187, 170, 136, 119, 85, 68, 34, 17].map(|level| lit.map(|on| on * level));
    cube.chain([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]].into_iter().flat_map(ramp))
}
