//! Builds LevelDB's files, apart from Quadrel's reader.

use std::io::Write as _;

/// A key and its value, or `None` to delete it.
pub type Write = (Vec<u8>, Option<Vec<u8>>);

fn varint(number: usize) -> Vec<u8> {
    if number < 128 { vec![number as u8] } else { [vec![number as u8 | 128], varint(number >> 7)].concat() }
}

fn string(bytes: &[u8]) -> Vec<u8> {
    [&varint(bytes.len()), bytes].concat()
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8).to_le_bytes()
}

pub fn log(records: &[Vec<u8>]) -> Vec<u8> {
    let mut file = Vec::new();
    for record in records {
        let (mut rest, mut is_first) = (&record[..], true);
        while is_first || !rest.is_empty() {
            if 32_768 - file.len() % 32_768 < 7 {
                file.resize(file.len().next_multiple_of(32_768), 0);
            }
            let data = rest.split_off(..rest.len().min(32_768 - 7 - file.len() % 32_768)).unwrap();
            let checked = [&[[[3, 4], [2, 1]][usize::from(is_first)][usize::from(rest.is_empty())]], data].concat();
            file.extend([&checksum(&checked)[..], &(data.len() as u16).to_le_bytes(), &checked].concat());
            is_first = false;
        }
    }
    file
}

fn block(entries: &[(Vec<u8>, Vec<u8>)]) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::new(), &[][..]);
    for (key, value) in entries {
        let shared = key.iter().zip(last).take_while(|(a, b)| a == b).count();
        bytes.extend([shared, key.len() - shared, value.len()].into_iter().flat_map(varint));
        bytes.extend([&key[shared..], value].concat());
        last = key;
    }
    [bytes, vec![0, 0, 0, 0, 1, 0, 0, 0]].concat()
}

/// A database as it grows. Each write gets the next sequence number.
#[derive(Clone)]
pub struct Db {
    /// 0 for none, 1 for Snappy, 2 for zlib and 4 for the game's deflate.
    pub compression: u8,
    pub block_bytes: usize,
    pub tables: Vec<(usize, Vec<u8>)>,
    /// The manifest's records.
    edits: Vec<Vec<u8>>,
    batches: Vec<Vec<u8>>,
    sequence: u64,
}

impl Default for Db {
    fn default() -> Self {
        let first = [&[1][..], &string(b"leveldb.BytewiseComparator"), &[2, 3, 9, 0, 3, 100, 4, 0]].concat();
        Self { compression: 4, block_bytes: 1024, tables: vec![], edits: vec![first], batches: vec![], sequence: 1 }
    }
}

impl Db {
    pub fn log(&mut self, writes: &[Write]) -> &mut Self {
        let mut batch = [&self.sequence.to_le_bytes()[..], &(writes.len() as u32).to_le_bytes()].concat();
        for (key, value) in writes {
            batch.push(value.is_some().into());
            batch.extend([Some(key), value.as_ref()].into_iter().flatten().flat_map(|bytes| string(bytes)));
        }
        self.sequence += writes.len() as u64;
        self.batches.push(batch);
        self
    }

    /// It takes the place of the tables with the `replaced` numbers, as in compaction.
    pub fn table(&mut self, number: usize, writes: &[Write], replaced: &[usize]) -> &mut Self {
        let mut numbered: Vec<_> = writes.iter().zip(self.sequence..).collect();
        self.sequence += writes.len() as u64;
        numbered.sort_by_key(|&((key, _), sequence)| (key, std::cmp::Reverse(sequence)));
        let entry = |((key, value), sequence): (&Write, u64)| {
            let ending = (sequence << 8 | u64::from(value.is_some())).to_le_bytes();
            ([key, &ending[..]].concat(), value.clone().unwrap_or_default())
        };
        let entries: Vec<_> = numbered.into_iter().map(entry).collect();

        let (mut file, mut index, mut first, mut filled) = (Vec::new(), Vec::new(), 0, 0);
        for (last, (key, value)) in entries.iter().enumerate() {
            filled += key.len() + value.len();
            if filled >= self.block_bytes || last + 1 == entries.len() {
                index.push((key.clone(), self.append(&mut file, &block(&entries[first..=last]))));
                (first, filled) = (last + 1, 0);
            }
        }
        let mut footer = [self.append(&mut file, &block(&[])), self.append(&mut file, &block(&index))].concat();
        footer.resize(40, 0);
        file.extend([&footer[..], &0xdb47_7524_8b80_fb57_u64.to_le_bytes()].concat());

        let keys = [&entries[0].0, &entries[entries.len() - 1].0].map(|key| string(key)).concat();
        let removals = replaced.iter().flat_map(|&number| [vec![6, 0], varint(number)].concat()).collect();
        self.edits.push([vec![7, 0], varint(number), varint(file.len()), keys, removals].concat());
        self.tables.retain(|(number, _)| !replaced.contains(number));
        self.tables.push((number, file));
        self
    }

    /// Returns the block's handle.
    fn append(&self, file: &mut Vec<u8>, block: &[u8]) -> Vec<u8> {
        let mut stored = match self.compression {
            0 => block.to_vec(),
            1 => snap::raw::Encoder::new().compress_vec(block).unwrap(),
            kind => {
                let state = flate2::Compress::new(flate2::Compression::new(2), kind == 2);
                let mut encoder = flate2::write::ZlibEncoder::new_with_compress(Vec::new(), state);
                encoder.write_all(block).unwrap();
                encoder.finish().unwrap()
            }
        };
        let handle = [varint(file.len()), varint(stored.len())].concat();
        stored.push(self.compression);
        file.extend([&stored[..], &checksum(&stored)].concat());
        handle
    }

    /// By their paths in a world's folder, with the tables first.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables = self.tables.iter().map(|(number, bytes)| (format!("db/{number:06}.ldb"), bytes.clone()));
        let others = [
            ("db/000003.log", log(&self.batches)),
            ("db/MANIFEST-000002", log(&self.edits)),
            ("db/CURRENT", b"MANIFEST-000002\n".to_vec()),
        ];
        tables.chain(others.map(|(name, bytes)| (name.into(), bytes))).collect()
    }
}
