//! Builds Bedrock's chunks, worlds and structures, apart from Quadrel's reader.

use std::collections::BTreeSet;

use super::leveldb_file::{Db, Write};
use super::nbt_file::Nbt;

/// Places within one chunk or structure, each with Bedrock's state as `name[key=value,…]`.
pub type Blocks<'a> = &'a [([i32; 3], &'a str)];

/// `true` and `false` become bytes, and numbers ints. A state with only `val` is in the layout of 1.12.
pub fn entry(text: &str) -> Nbt {
    let (name, list) = text.trim_end_matches(']').split_once('[').unwrap_or((text, ""));
    let name = ("name", Nbt::text(&if name.contains(':') { name.into() } else { format!("minecraft:{name}") }));
    if let Some(data) = list.strip_prefix("val=") {
        return Nbt::compound([name, ("val", Nbt::short(data.parse().unwrap()))]);
    }
    let value = |text: &str| match (text.parse::<bool>(), text.parse()) {
        (Ok(is_so), _) => Nbt::byte(is_so.into()),
        (_, Ok(number)) => Nbt::int(number),
        _ => Nbt::text(text),
    };
    let states = list.split(',').filter_map(|pair| pair.split_once('=')).map(|(key, text)| (key, value(text)));
    Nbt::compound([name, ("states", Nbt::compound(states)), ("version", Nbt::int(0x0114_5001))])
}

/// Indices in Bedrock's order, placed one bit at a time, and then the palette's entries.
pub fn storage(bits: usize, indices: &[usize], palette: &[Vec<u8>]) -> Vec<u8> {
    if bits == 0 {
        return [&[0], &palette[0][..]].concat();
    }
    let mut words = vec![0_u32; 4096_usize.div_ceil(32 / bits)];
    for (place, index) in indices.iter().enumerate() {
        for bit in 0..bits {
            words[place / (32 / bits)] |= (*index as u32 >> bit & 1) << (place % (32 / bits) * bits + bit);
        }
    }
    let words = words.into_iter().chain([palette.len() as u32]).flat_map(u32::to_le_bytes).collect();
    [vec![bits as u8 * 2], words, palette.concat()].concat()
}

fn layer(blocks: Blocks, height: i32) -> Vec<u8> {
    let (mut palette, mut indices) = (vec!["air"], vec![0; 4096]);
    for &([x, y, z], state) in blocks.iter().filter(|([_, y, _], _)| y >> 4 == height) {
        if !palette.contains(&state) {
            palette.push(state);
        }
        indices[(x * 256 + z * 16 + (y & 15)) as usize] = palette.iter().position(|&other| other == state).unwrap();
    }
    let bits = [0, 1, 2, 3, 4, 5, 6, 8, 16].into_iter().find(|bits| palette.len() <= 1 << bits).unwrap();
    storage(bits, &indices, &palette.iter().map(|state| entry(state).little()).collect::<Vec<_>>())
}

/// A chunk's x and z, and its dimension's number.
#[derive(Clone, Copy)]
pub struct Place(pub i32, pub i32, pub i32);

impl Place {
    pub fn record(self, tag: &[u8], value: impl Into<Vec<u8>>) -> Write {
        let numbers = &[self.0, self.1, self.2].map(i32::to_le_bytes)[..if self.2 == 0 { 2 } else { 3 }];
        ([numbers.as_flattened(), tag].concat(), Some(value.into()))
    }

    /// A finished chunk. `second` is its second layer.
    pub fn chunk(self, blocks: Blocks, second: Blocks) -> Vec<Write> {
        let heights: BTreeSet<i32> = blocks.iter().map(|([_, y, _], _)| y >> 4).collect();
        let sub_chunk =
            |y| self.record(&[47, y as u8], [vec![9, 2, y as u8], layer(blocks, y), layer(second, y)].concat());
        heights.into_iter().map(sub_chunk).chain([self.record(&[44], [40]), self.record(&[54], [2, 0, 0, 0])]).collect()
    }
}

pub fn block_entity<'a>([x, y, z]: [i32; 3], tags: impl IntoIterator<Item = (&'a str, Nbt)>) -> Nbt {
    Nbt::compound([("x", Nbt::int(x)), ("y", Nbt::int(y)), ("z", Nbt::int(z))].into_iter().chain(tags))
}

pub fn level_dat(more: Option<(&str, Nbt)>) -> Vec<u8> {
    let spawn = [("SpawnX", 8), ("SpawnY", 32_767), ("SpawnZ", 8)].map(|(key, value)| (key, Nbt::int(value)));
    let root = Nbt::compound([("LevelName", Nbt::text("Île"))].into_iter().chain(spawn).chain(more)).little();
    [&10_u32.to_le_bytes()[..], &(root.len() as u32).to_le_bytes(), &root].concat()
}

/// Every file of a world's folder.
pub fn world(database: &Db) -> Vec<(String, Vec<u8>)> {
    [database.files(), vec![("level.dat".into(), level_dat(None))]].concat()
}

pub fn structure(size: [i32; 3], blocks: Blocks, second: Blocks, entities: &[([i32; 3], Nbt)]) -> Vec<u8> {
    let place = |[x, y, z]: [i32; 3]| ((x * size[1] + y) * size[2] + z) as usize;
    let layer = |blocks: Blocks, first: i32| {
        let mut indices = vec![-1; size.iter().product::<i32>() as usize];
        blocks.iter().zip(first..).for_each(|(&(at, _), index)| indices[place(at)] = index);
        Nbt::list(indices.into_iter().map(Nbt::int))
    };
    let names: Vec<String> = entities.iter().map(|&(at, _)| place(at).to_string()).collect();
    let data = entities.iter().map(|(_, entity)| Nbt::compound([("block_entity_data", entity.clone())]));
    let palette = Nbt::compound([
        ("block_palette", Nbt::list(blocks.iter().chain(second).map(|(_, state)| entry(state)))),
        ("block_position_data", Nbt::compound(names.iter().map(String::as_str).zip(data))),
    ]);
    let structure = Nbt::compound([
        ("block_indices", Nbt::list([layer(blocks, 0), layer(second, blocks.len() as i32)])),
        ("entities", Nbt::list([])),
        ("palette", Nbt::compound([("default", palette)])),
    ]);
    Nbt::compound([("format_version", Nbt::int(1)), ("size", Nbt::list(size.map(Nbt::int))), ("structure", structure)])
        .little()
}
