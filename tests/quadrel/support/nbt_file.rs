//! Builds NBT tag by tag, apart from Quadrel's own reader and writer.

use std::io::Write;

/// A tag's type and payload.
#[derive(Clone)]
pub struct Nbt(pub u8, pub Vec<u8>);

fn string(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat()
}

fn counted(count: usize, items: impl IntoIterator<Item = u8>) -> Vec<u8> {
    (count as i32).to_be_bytes().into_iter().chain(items).collect()
}

impl Nbt {
    pub fn byte(number: i8) -> Self {
        Self(1, number.to_be_bytes().into())
    }

    pub fn short(number: i16) -> Self {
        Self(2, number.to_be_bytes().into())
    }

    pub fn int(number: i32) -> Self {
        Self(3, number.to_be_bytes().into())
    }

    pub fn float(number: f32) -> Self {
        Self(5, number.to_be_bytes().into())
    }

    pub fn doubles(numbers: &[f64]) -> Self {
        Self::list(numbers.iter().map(|number| Self(6, number.to_be_bytes().into())))
    }

    /// A compound with one more entry.
    pub fn and(self, name: &str, tag: Self) -> Self {
        Self(10, [&self.1[..self.1.len() - 1], &Self::compound([(name, tag)]).1].concat())
    }

    pub fn bytes(bytes: &[u8]) -> Self {
        Self(7, counted(bytes.len(), bytes.iter().copied()))
    }

    pub fn text(text: &str) -> Self {
        Self(8, string(text))
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let items: Vec<Self> = items.into_iter().collect();
        let kind = items.first().map_or(0, |item| item.0);
        Self(9, [vec![kind], counted(items.len(), items.into_iter().flat_map(|item| item.1))].concat())
    }

    pub fn compound<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let entry = |(name, Self(kind, payload))| [vec![kind], string(name), payload].concat();
        Self(10, entries.into_iter().flat_map(entry).chain([0]).collect())
    }

    pub fn ints(numbers: &[i32]) -> Self {
        Self(11, counted(numbers.len(), numbers.iter().flat_map(|number| number.to_be_bytes())))
    }

    pub fn longs(numbers: &[u64]) -> Self {
        Self(12, counted(numbers.len(), numbers.iter().flat_map(|number| number.to_be_bytes())))
    }

    /// A palette's `{Name, Properties}` for `name[key=value,…]`.
    pub fn state(text: &str) -> Self {
        let (name, list) = text.trim_end_matches(']').split_once('[').unwrap_or((text, ""));
        let pairs = list.split(',').filter_map(|pair| pair.split_once('='));
        let properties = Self::compound(pairs.map(|(key, value)| (key, Self::text(value))));
        Self::compound(
            [("Name", Self::text(name))].into_iter().chain((!list.is_empty()).then_some(("Properties", properties))),
        )
    }

    /// Indices `bits` wide, placed one bit at a time. Unless they `straddle`, each long has spare high bits.
    pub fn packed(indices: &[u16], bits: usize, straddle: bool) -> Self {
        let start =
            |place: usize| if straddle { place * bits } else { place / (64 / bits) * 64 + place % (64 / bits) * bits };
        let mut longs = vec![0_u64; (start(indices.len() - 1) + bits).div_ceil(64)];
        for (place, &index) in indices.iter().enumerate() {
            for bit in 0..bits {
                longs[(start(place) + bit) / 64] |= (u64::from(index) >> bit & 1) << ((start(place) + bit) % 64);
            }
        }
        Self::longs(&longs)
    }

    /// As the root of a file, with no compression.
    pub fn plain(&self) -> Vec<u8> {
        [&[self.0, 0, 0], &self.1[..]].concat()
    }

    /// As the root of one of Bedrock's files or values.
    pub fn little(&self) -> Vec<u8> {
        let mut bytes = self.plain();
        swap(self.0, &mut bytes, &mut 3);
        bytes
    }

    pub fn gzipped(&self) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&self.plain()).unwrap();
        encoder.finish().unwrap()
    }
}

/// Reverses the bytes of every number in the payload at `at`, and moves past it.
fn swap(kind: u8, bytes: &mut [u8], at: &mut usize) {
    let number = |width: usize, bytes: &mut [u8], at: &mut usize| {
        let value = bytes[*at..][..width].iter().fold(0_usize, |value, &byte| value << 8 | usize::from(byte));
        bytes[*at..][..width].reverse();
        *at += width;
        value
    };
    match kind {
        1..=6 => _ = number([1, 2, 4, 8, 4, 8][usize::from(kind) - 1], bytes, at),
        7 | 8 => *at += number(if kind == 7 { 4 } else { 2 }, bytes, at),
        10 => {
            while let kind @ 1.. = number(1, bytes, at) as u8 {
                swap(8, bytes, at);
                swap(kind, bytes, at);
            }
        }
        _ => {
            let item = if kind == 9 { number(1, bytes, at) as u8 } else { kind - 8 };
            (0..number(4, bytes, at)).for_each(|_| swap(item, bytes, at));
        }
    }
}
