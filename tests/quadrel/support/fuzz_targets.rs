//! What the fuzzer runs: one function for each parser that the project wrote. None may panic, hang or take memory
//! without bound, whatever its input. `fuzz/` builds them into programs, and the tests run them on their seeds.
//!
//! An input that stands for several files has them one after another, with [`SEPARATOR`] between.

use std::path::Path;

use glam::IVec3;
use quadrel::minecraft::blocks::{self, BlockState, Packs};
use quadrel::minecraft::{self, Cache};
use quadrel::regress::{Shell, Suite};
use quadrel::scene::Source;
use quadrel::world::MaterialId;
use tempfile::TempDir;

use super::bedrock_file::{self, Place};
use super::leveldb_file::Db;
use super::region_file;

pub const SEPARATOR: &[u8] = b"\n~~\n";

/// Each returns whether its input was taken for a sound one.
pub type Target = fn(&[u8]) -> bool;

pub const ALL: [(&str, Target); 11] = [
    ("vox", vox),
    ("schematic", schematic),
    ("region", region),
    ("java_chunk", java_chunk),
    ("leveldb", leveldb),
    ("bedrock_chunk", bedrock_chunk),
    ("block_state", block_state),
    ("pack", pack),
    ("suite", suite),
    ("record", record),
    ("save", save),
];

fn parts(mut input: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    std::iter::from_fn(move || {
        let end = input.windows(SEPARATOR.len()).position(|window| window == SEPARATOR).unwrap_or(input.len());
        let part = input[..end].to_vec();
        input = input.get(end + SEPARATOR.len()..).unwrap_or_default();
        Some(part)
    })
}

fn folder_of(files: impl IntoIterator<Item = (impl AsRef<Path>, Vec<u8>)>) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// Reads the first few columns of each dimension, and looks at every block of them.
fn has_blocks(world: &TempDir) -> bool {
    let Ok(level) = minecraft::open_with(world.path(), Cache::new(None, 0)) else { return false };
    let mut blocks = 0;
    for source in level.dimensions.iter().map(|dimension| &dimension.columns) {
        for region in source.regions().iter().take(4).filter_map(|region| source.open(region).ok()) {
            for column in region.slots().into_iter().take(4).filter_map(|slot| region.column(slot).ok()?) {
                assert!([-64, 0, 300].iter().all(|&y| column.biome_at(15, y, 15).is_none_or(|it| it.contains(':'))));
                for section in &column.sections {
                    let mut indices = section.indices.iter().flat_map(|indices| indices.iter());
                    assert!(indices.all(|&index| usize::from(index) < section.palette.len()));
                    blocks += usize::from(column.state_at(IVec3::Y * 16 * section.y).is_some());
                }
            }
        }
    }
    blocks > 0
}

pub fn vox(input: &[u8]) -> bool {
    quadrel::vox::decode(input).is_ok()
}

/// Every kind of schematic, and with them NBT in both byte orders.
pub fn schematic(input: &[u8]) -> bool {
    let id_of = |state: &BlockState| if state.is_air() { MaterialId::AIR } else { MaterialId::opaque(1) };
    minecraft::schematic::decode(input.into(), &id_of).is_ok()
}

/// A region's header, and the compressions. It has the first slot's location, and then the sectors.
pub fn region(input: &[u8]) -> bool {
    let (location, sectors) = input.split_at(input.len().min(4));
    has_blocks(&folder_of([("r.0.0.mca", [location, &[0; 8188], sectors].concat())]))
}

/// A chunk's NBT, and that of `level.dat`.
pub fn java_chunk(input: &[u8]) -> bool {
    let mut parts = parts(input);
    let region = region_file::region_of_stored(&[([0, 0], 3, parts.next().unwrap_or_default())]);
    has_blocks(&folder_of([("region/r.0.0.mca", region), ("level.dat", parts.next().unwrap_or_default())]))
}

/// A table, a log, the manifest, `CURRENT` and `level.dat`.
pub fn leveldb(input: &[u8]) -> bool {
    let names = ["db/000004.ldb", "db/000003.log", "db/MANIFEST-000002", "db/CURRENT", "level.dat"];
    has_blocks(&folder_of(names.into_iter().zip(parts(input))))
}

/// A sub-chunk, the block entities, and the two records of biomes.
pub fn bedrock_chunk(input: &[u8]) -> bool {
    let tags = [&[47, 0][..], &[49], &[43], &[45], &[44]];
    let records: Vec<_> =
        tags.into_iter().zip(parts(input)).map(|(tag, value)| Place(0, 0, 0).record(tag, value)).collect();
    has_blocks(&folder_of(bedrock_file::world(Db::default().log(&records))))
}

/// A state as text, and all that is worked out from one.
pub fn block_state(input: &[u8]) -> bool {
    let Ok(written) = minecraft::palette::parse_state(&String::from_utf8_lossy(input)) else { return false };
    let from_bedrock = blocks::state_of_bedrock(written.name(), &written.properties().collect::<Vec<_>>());
    for state in [blocks::as_meant_in(written.clone(), Some(1343)), blocks::in_water(&from_bedrock), written] {
        Packs::default().bake(&state, &blocks::plain_look(&state));
        blocks::joined(&blocks::flipped(&blocks::turned(&state, 1), 1), &|_| blocks::flipped(&state, 0));
        blocks::in_one_version(&[state], Some(1631));
    }
    true
}

/// A blockstate, a model, a texture's animation, an atlas and `pack.mcmeta`.
pub fn pack(input: &[u8]) -> bool {
    let assets = ["blockstates/furnace.json", "models/m.json", "textures/t.png.mcmeta", "atlases/blocks.json"];
    let names = assets.map(|name| format!("assets/minecraft/{name}")).into_iter().chain(["pack.mcmeta".into()]);
    let texture = ("assets/minecraft/textures/t.png".into(), quadrel::files::Picture::filled(2, 4, [9; 4]).to_png());
    let folder = folder_of(names.zip(parts(input)).chain([texture]));
    let state = BlockState::new("furnace", [("facing", "east")]);
    Packs::open(&[folder.path().into()]).is_ok_and(|packs| packs.bake(&state, &blocks::plain_look(&state)).is_modelled)
}

/// A suite file, with every option and step that it can have, and a `WORLD` argument.
pub fn suite(input: &[u8]) -> bool {
    _ = Source::parse(String::from_utf8_lossy(input).as_ref().as_ref());
    Suite::read(&folder_of([("s.toml", input.to_vec())]).path().join("s.toml")).is_ok()
}

/// The record of a model's voxels that lies beside its golden.
pub fn record(input: &[u8]) -> bool {
    Shell::read(&folder_of([("a", input.to_vec())]).path().join("a")).is_ok()
}

pub fn save(input: &[u8]) -> bool {
    quadrel::save::read(&folder_of([("a.quadrel", input.to_vec())]).path().join("a.quadrel"), None).is_ok()
}
