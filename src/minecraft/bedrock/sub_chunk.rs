//! A sub-chunk: 16³ blocks, as one or two layers of indices into palettes. In all of them y runs fastest, then z.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::minecraft::blocks::{BlockState, in_water, state_of_bedrock_id};
use crate::minecraft::column::SECTION_BLOCKS;
use crate::minecraft::palette::read_bedrock_state;
use crate::minecraft::{Section, nbt};

const CUT_SHORT: &str = "it is cut short";
/// A real entry takes under 300 bytes, and has under 20 tags.
const MAX_ENTRY_BYTES: usize = 4096;
/// The game has some 16,000 states in each version.
const MOST_REMEMBERED: usize = 50_000;

/// The indices of one layer of blocks, or of biomes. Each 32-bit word holds as many whole ones as fit.
pub struct Storage<'a> {
    bits: usize,
    words: &'a [[u8; 4]],
    /// How many entries of the palette follow it.
    pub entries: usize,
}

impl<'a> Storage<'a> {
    /// Takes all but the palette's entries off `bytes`.
    pub fn take(bytes: &mut &'a [u8]) -> Result<Self, String> {
        let bits = usize::from(bytes.split_off_first().ok_or(CUT_SHORT)? >> 1);
        match bits {
            0 => return Ok(Self { bits, words: &[], entries: 1 }),
            1..=16 => {}
            _ => return Err(format!("its indices have {bits} bits; a newer Quadrel may read it")),
        }
        let words = bytes.split_off(..4 * SECTION_BLOCKS.div_ceil(32 / bits)).ok_or(CUT_SHORT)?.as_chunks().0;
        let count = bytes.split_off(..4).and_then(<[u8]>::first_chunk).ok_or(CUT_SHORT)?;
        match u32::from_le_bytes(*count) as usize {
            entries @ 1..=SECTION_BLOCKS => Ok(Self { bits, words, entries }),
            entries => Err(format!("its palette claims {entries} entries")),
        }
    }

    pub fn index_at(&self, x: usize, y: usize, z: usize) -> usize {
        let Some(per_word) = 32_usize.checked_div(self.bits) else { return 0 };
        let place = x * 256 + z * 16 + y;
        (u32::from_le_bytes(self.words[place / per_word]) >> (place % per_word * self.bits)) as usize
            & ((1 << self.bits) - 1)
    }

    /// In Java's order.
    fn indices(&self) -> Result<Box<[u16; SECTION_BLOCKS]>, String> {
        // The last word may have room for more than are left.
        let mut stored = [0; SECTION_BLOCKS + 32];
        // With the commonest widths known to the compiler, their loops unroll.
        match self.bits {
            0 => {}
            1 => unpack(self.words, 1, &mut stored),
            2 => unpack(self.words, 2, &mut stored),
            3 => unpack(self.words, 3, &mut stored),
            4 => unpack(self.words, 4, &mut stored),
            5 => unpack(self.words, 5, &mut stored),
            bits => unpack(self.words, bits, &mut stored),
        }
        let highest = stored[..SECTION_BLOCKS].iter().fold(0, |highest, &index| index.max(highest));
        if usize::from(highest) >= self.entries {
            return Err(format!("a block has the index {highest} in a palette of {}", self.entries));
        }
        let mut indices = Box::new([0; SECTION_BLOCKS]);
        for (row, along_x) in indices.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            *along_x = std::array::from_fn(|x| stored[stored_place(row * 16 + x)]);
        }
        Ok(indices)
    }
}

#[inline(always)]
fn unpack(words: &[[u8; 4]], bits: usize, indices: &mut [u16]) {
    for (group, word) in indices.chunks_exact_mut(32 / bits).zip(words) {
        for (place, index) in group.iter_mut().enumerate() {
            *index = (u32::from_le_bytes(*word) >> (place * bits) & ((1 << bits) - 1)) as u16;
        }
    }
}

/// Where Bedrock has the block that Java has at `place`.
fn stored_place(place: usize) -> usize {
    (place & 0xf) << 8 | (place & 0xf0) | (place >> 8 & 0xf)
}

/// Java's state for each palette entry met so far, by the entry's bytes: as it is, and in water.
#[derive(Default)]
pub struct States(RwLock<FxHashMap<Box<[u8]>, [BlockState; 2]>>);

impl States {
    fn get(&self, entry: &[u8], is_in_water: bool) -> Result<BlockState, String> {
        if let Some(states) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(entry) {
            return Ok(states[usize::from(is_in_water)].clone());
        }
        if entry.len() > MAX_ENTRY_BYTES {
            return Err(format!("a palette entry is longer than the limit of {MAX_ENTRY_BYTES} bytes"));
        }
        let dry = read_bedrock_state(&nbt::parse_bedrock(&mut &*entry, MAX_ENTRY_BYTES, &[])?)?;
        let states = [dry.clone(), in_water(&dry)];
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        Ok(known.entry(entry.into()).or_insert(states)[usize::from(is_in_water)].clone())
    }
}

struct Layer<'a> {
    storage: Storage<'a>,
    entries: Vec<&'a [u8]>,
    palette: Vec<BlockState>,
}

impl<'a> Layer<'a> {
    fn take(bytes: &mut &'a [u8], states: &States) -> Result<Self, String> {
        let storage = Storage::take(bytes)?;
        // Some converters write the count of one entry that the game leaves out.
        if let (0, [1, 0, 0, 0, rest @ ..]) = (storage.bits, *bytes) {
            *bytes = rest;
        }
        let entries = (0..storage.entries).map(|_| nbt::split_bedrock(bytes)).collect::<Result<Vec<_>, _>>()?;
        let palette = entries.iter().map(|entry| states.get(entry, false)).collect::<Result<_, _>>()?;
        Ok(Self { storage, entries, palette })
    }
}

/// `None` if it has no layer.
pub fn read(y: i32, bytes: &[u8], states: &States) -> Result<Option<Section>, String> {
    let (layers, mut bytes) = match bytes {
        [0 | 2..=7, arrays @ ..] => return numeric(y, arrays).map(Some),
        [8, 0, ..] | [9, 0, _, ..] => return Ok(None),
        [1, rest @ ..] => (1, rest),
        [8, layers, rest @ ..] | [9, layers, _, rest @ ..] => (*layers, rest),
        [version @ 10..=255, ..] => {
            return Err(format!("it has the unknown version {version}; a newer Quadrel may read it"));
        }
        _ => return Err(CUT_SHORT.into()),
    };
    let Layer { storage, entries, mut palette } = Layer::take(&mut bytes, states)?;
    let second = (layers > 1).then(|| Layer::take(&mut bytes, states)).transpose()?;
    // The second layer also holds plants under snow, which Java has no way to show.
    let is_water: Vec<bool> = second.iter().flat_map(|it| &it.palette).map(|state| state.path() == "water").collect();
    let second = second.filter(|_| is_water.contains(&true));
    if palette.len() == 1 && second.is_none() {
        return Ok(Some(Section { y, palette, indices: None }));
    }
    let mut indices = storage.indices()?;
    if let Some(second) = second {
        let mut flooded = vec![None; entries.len()];
        for (index, _) in
            indices.iter_mut().zip(*second.storage.indices()?).filter(|&(_, other)| is_water[usize::from(other)])
        {
            let dry = usize::from(*index);
            if flooded[dry].is_none() {
                flooded[dry] = Some(palette.len() as u16);
                palette.push(states.get(entries[dry], true)?);
            }
            *index = flooded[dry].unwrap_or(*index);
        }
    }
    Ok(Some(Section { y, palette, indices: Some(indices) }))
}

/// Before 1.2.13: an id for each block, and then four bits of data for each.
fn numeric(y: i32, arrays: &[u8]) -> Result<Section, String> {
    let (ids, data) = arrays.get(..SECTION_BLOCKS * 3 / 2).ok_or(CUT_SHORT)?.split_at(SECTION_BLOCKS);
    let key_at = |place| {
        let place = stored_place(place);
        u64::from(ids[place]) << 4 | u64::from(data[place / 2] >> (place % 2 * 4) & 15)
    };
    Section::of_numbers(y, key_at, |key| Ok(state_of_bedrock_id((key >> 4) as u8, key as u8 & 15)))
}
