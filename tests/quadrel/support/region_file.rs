//! Builds Minecraft's chunks, regions and `level.dat`, apart from Quadrel's reader.

use std::collections::BTreeMap;
use std::io::Write;

use super::nbt_file::Nbt;

/// A finished 1.20 chunk in one biome. Blocks have x and z below 16, any y, and a state's text.
pub fn modern_chunk(blocks: &[([i32; 3], &str)], biome: &str) -> Nbt {
    let mut sections: BTreeMap<i32, (Vec<&str>, Vec<u16>)> = BTreeMap::new();
    for &([x, y, z], state) in blocks {
        let (palette, indices) = sections.entry(y >> 4).or_insert_with(|| (vec!["minecraft:air"], vec![0; 4096]));
        if !palette.contains(&state) {
            palette.push(state);
        }
        let index = palette.iter().position(|&other| other == state).unwrap();
        indices[(x + z * 16 + (y & 15) * 256) as usize] = index as u16;
    }
    let sections = sections.into_iter().map(|(y, (palette, indices))| {
        let states = Nbt::compound([
            ("palette", Nbt::list(palette.iter().map(|state| Nbt::state(state)))),
            ("data", Nbt::packed(&indices, index_bits(palette.len()), false)),
        ]);
        let biomes = Nbt::compound([("palette", Nbt::list([Nbt::text(biome)]))]);
        Nbt::compound([
            ("Y", i8::try_from(y).map_or(Nbt::int(y), Nbt::byte)),
            ("block_states", states),
            ("biomes", biomes),
        ])
    });
    chunk_of(sections, "minecraft:full")
}

/// A chunk in the layout of 1.18 and later.
pub fn chunk_of(sections: impl IntoIterator<Item = Nbt>, status: &str) -> Nbt {
    Nbt::compound([("DataVersion", Nbt::int(3700)), ("Status", Nbt::text(status)), ("sections", Nbt::list(sections))])
}

/// The width of a section's indices.
pub fn index_bits(entries: usize) -> usize {
    (4..).find(|bits| entries <= 1 << bits).unwrap()
}

/// A region of zlib chunks, by their x and z.
pub fn region(chunks: &[([i32; 2], Nbt)]) -> Vec<u8> {
    let stored: Vec<_> = chunks.iter().map(|(slot, chunk)| (*slot, 2, zlib(&chunk.plain()))).collect();
    region_of_stored(&stored)
}

/// A region of chunks as they are stored: each has its x and z, its compression byte and its bytes.
pub fn region_of_stored(chunks: &[([i32; 2], u8, Vec<u8>)]) -> Vec<u8> {
    let mut file = vec![0; 8192];
    for ([x, z], compression, bytes) in chunks {
        let location = ((file.len() / 4096) << 8) | (bytes.len() + 5).div_ceil(4096).min(255);
        let entry = ((x & 31) + (z & 31) * 32) as usize * 4;
        file[entry..entry + 4].copy_from_slice(&(location as u32).to_be_bytes());
        file.extend((bytes.len() as u32 + 1).to_be_bytes());
        file.push(*compression);
        file.extend(bytes);
        file.resize(file.len().next_multiple_of(4096), 0);
    }
    file
}

pub fn level_dat(spawn: [i32; 3]) -> Vec<u8> {
    let spawn = ["SpawnX", "SpawnY", "SpawnZ"].into_iter().zip(spawn.map(Nbt::int));
    let data = Nbt::compound(spawn.chain([("DataVersion", Nbt::int(3700)), ("LevelName", Nbt::text("Test world"))]));
    Nbt::compound([("Data", data)]).gzipped()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The stream of lz4-java, with packed and stored blocks in turn.
pub fn lz4(bytes: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    for (index, plain) in bytes.chunks(1024).chain([&[][..]]).enumerate() {
        let is_packed = index % 2 == 0 && !plain.is_empty();
        let block = if is_packed { lz4_flex::block::compress(plain) } else { plain.to_vec() };
        let checksum =
            if plain.is_empty() { 0 } else { twox_hash::XxHash32::oneshot(0x9747_B28C, plain) & 0x0fff_ffff };
        stream.extend(b"LZ4Block");
        stream.push(if is_packed { 0x20 } else { 0x10 });
        stream.extend([block.len() as u32, plain.len() as u32, checksum].into_iter().flat_map(u32::to_le_bytes));
        stream.extend(block);
    }
    stream
}

/// Each file's name follows `prefix`.
pub fn zipped(prefix: &str, files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(format!("{prefix}{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A Sponge schematic of blocks in a row along +Z.
pub fn row_of(states: &[&str], data_version: Option<i32>) -> Nbt {
    let indices: Vec<u8> = (0..states.len() as u8).collect();
    let tags = [
        ("Version", Nbt::int(2)),
        ("Width", Nbt::short(1)),
        ("Height", Nbt::short(1)),
        ("Length", Nbt::short(states.len() as i16)),
        ("Palette", Nbt::compound(states.iter().copied().zip((0..).map(Nbt::int)))),
        ("BlockData", Nbt::bytes(&indices)),
    ];
    Nbt::compound(tags.into_iter().chain(data_version.map(|version| ("DataVersion", Nbt::int(version)))))
}
