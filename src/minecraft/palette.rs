//! Palettes of block states, and the packed indices into them.

use super::blocks::{BlockState, state_of_bedrock};
use super::nbt::Tag;

/// One entry of a palette, in the layout of any version. An unknown layout is an error, and never air.
pub fn read_state(entry: &Tag) -> Result<BlockState, String> {
    // From 26.3 a state may be bare text, which a list of mixed tags wraps under an empty name.
    if let Some(text) = entry.get("").unwrap_or(entry).text() {
        return parse_state(&text);
    }
    let Some(name) = entry.get("Name").or(entry.get("id")).and_then(Tag::text).filter(|name| !name.is_empty()) else {
        let keys: Vec<_> = entry.entries().map(|(key, _)| key).take(4).collect();
        return Err(format!(
            "a palette entry has an unknown layout, with the keys {keys:?}; a newer Quadrel may read it"
        ));
    };
    let mut properties = Vec::new();
    for (key, value) in entry.get("Properties").or(entry.get("properties")).into_iter().flat_map(Tag::entries) {
        let text = value.text().or(value.integer().map(|number| number.to_string().into()));
        properties.push((text.ok_or_else(|| format!("the property {key} of {name} is not text"))?, key));
    }
    // Some editors write the properties into the name.
    if properties.is_empty() && name.contains(['[', '{']) {
        return parse_state(&name);
    }
    Ok(BlockState::new(&name, properties.iter().map(|(value, key)| (&**key, &**value))))
}

/// A state as text. FastAsyncWorldEdit has followed it with its block entity, in braces.
pub fn parse_state(text: &str) -> Result<BlockState, String> {
    text.split_once('{').map_or(text, |(state, _)| state).parse()
}

/// Java's state for an entry of one of Bedrock's palettes: `{name, states}`, or up to 1.12 `{name, val}`.
pub fn read_bedrock_state(entry: &Tag) -> Result<BlockState, String> {
    let name = entry.get("name").and_then(Tag::text).filter(|name| !name.is_empty());
    let name = name.ok_or("a palette entry has an unknown layout, with no name; a newer Quadrel may read it")?;
    let data = entry.get("val").filter(|_| entry.get("states").is_none()).map(|value| ("val".into(), value));
    let properties: Vec<_> = (entry.get("states").into_iter().flat_map(Tag::entries).chain(data))
        .filter_map(|(key, value)| Some((key, value.text().or(value.integer().map(|it| it.to_string().into()))?)))
        .collect();
    Ok(state_of_bedrock(&name, &properties.iter().map(|(key, value)| (&**key, &**value)).collect::<Vec<_>>()))
}

/// How indices lie in an array of longs. Either way they start from the low end of each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// An index may begin in one long and end in the next.
    Straddling,
    /// Each long holds as many whole indices as fit.
    Padded,
}

impl Packing {
    /// How many longs hold `count` indices of `bits` each.
    pub fn longs_for(self, count: usize, bits: usize) -> usize {
        match self {
            Self::Straddling => (count * bits).div_ceil(64),
            Self::Padded => count.div_ceil(64 / bits),
        }
    }

    /// Fills `indices` from the start of `longs`, which must be long enough. `bits` is from 1 to 16.
    pub fn unpack(self, longs: &[[u8; 8]], bits: usize, indices: &mut [u16]) {
        let mask = (1_u64 << bits) - 1;
        if self == Self::Padded || 64_usize.is_multiple_of(bits) {
            // With the commonest widths known to the compiler, their loops unroll.
            return match bits {
                4 => unpack_padded(longs, 4, indices),
                5 => unpack_padded(longs, 5, indices),
                _ => unpack_padded(longs, bits, indices),
            };
        }
        let long = |index: usize| longs.get(index).map_or(0, |bytes| u128::from(u64::from_be_bytes(*bytes)));
        for (place, index) in indices.iter_mut().enumerate() {
            let bit = place * bits;
            *index = (((long(bit / 64) | long(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & mask) as u16;
        }
    }
}

#[inline(always)]
fn unpack_padded(longs: &[[u8; 8]], bits: usize, indices: &mut [u16]) {
    let unpack = |group: &mut [u16], bytes: &[u8; 8]| {
        let long = u64::from_be_bytes(*bytes);
        for (place, index) in group.iter_mut().enumerate() {
            *index = (long >> (place * bits) & ((1 << bits) - 1)) as u16;
        }
    };
    let whole = indices.len() / (64 / bits);
    let mut groups = indices.chunks_exact_mut(64 / bits);
    for (group, bytes) in groups.by_ref().zip(longs) {
        unpack(group, bytes);
    }
    if let Some(bytes) = longs.get(whole) {
        unpack(groups.into_remainder(), bytes);
    }
}

/// The bits that an index into a palette of this length needs.
pub fn bits_for(entries: usize) -> usize {
    entries.next_power_of_two().ilog2() as usize
}
