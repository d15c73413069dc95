//! Undoes the compression of Minecraft's files and chunks, up to a limit of size.

use std::io::Read;

use flate2::bufread::GzDecoder;
use flate2::{Decompress, FlushDecompress, Status};
use twox_hash::XxHash32;

pub const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A whole file, which may be gzip, zlib or plain NBT.
pub(super) fn inflate(bytes: &[u8], limit: usize) -> Result<Vec<u8>, String> {
    let scheme = match *bytes {
        [first, second, ..] if [first, second] == GZIP_MAGIC => Scheme::Gzip,
        [first, second, ..] if first & 0x8f == 8 && u16::from_be_bytes([first, second]) % 31 == 0 => Scheme::Zlib,
        _ => Scheme::Plain,
    };
    let mut inflater = Inflater::default();
    let length = inflater.inflate(scheme, bytes, limit)?.len();
    inflater.buffer.truncate(length);
    inflater.buffer.shrink_to_fit();
    Ok(inflater.buffer)
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Scheme {
    Gzip,
    Zlib,
    Plain,
    /// The stream of lz4-java, which is not the standard LZ4 frame.
    Lz4,
}

/// Keeps its tables and its buffer from one chunk to the next.
#[derive(Default)]
pub(super) struct Inflater {
    zlib: Option<Decompress>,
    /// Its length only grows, so that no byte is zeroed twice.
    buffer: Vec<u8>,
}

impl Inflater {
    pub fn inflate(&mut self, scheme: Scheme, bytes: &[u8], limit: usize) -> Result<&[u8], String> {
        let length = match scheme {
            Scheme::Gzip => self.gzip(bytes, limit)?,
            Scheme::Zlib => self.zlib(bytes, limit)?,
            Scheme::Lz4 => self.lz4(bytes, limit)?,
            Scheme::Plain => {
                self.room(0, bytes.len(), limit)?.copy_from_slice(bytes);
                bytes.len()
            }
        };
        if length > limit { Err(too_large(limit)) } else { Ok(&self.buffer[..length]) }
    }

    /// Gives back the memory that an unusually large chunk took.
    pub fn trim(&mut self) {
        if self.buffer.len() > 4 << 20 {
            self.buffer = Vec::new();
        }
    }

    /// The `length` bytes after the `filled` ones. They may pass the limit by one, which shows that there is more.
    fn room(&mut self, filled: usize, length: usize, limit: usize) -> Result<&mut [u8], String> {
        let end = filled.saturating_add(length);
        if end > limit.saturating_add(1) {
            return Err(too_large(limit));
        }
        if end > self.buffer.len() {
            let capacity = end.next_power_of_two().min(limit.saturating_add(1));
            let reserved = self.buffer.try_reserve_exact(capacity - self.buffer.len());
            reserved.map_err(|_| "there is not enough memory to inflate it")?;
            self.buffer.resize(end, 0);
        }
        Ok(&mut self.buffer[filled..end])
    }

    /// Room for the next part of a stream whose length is not known.
    fn more_room(&mut self, filled: usize, limit: usize) -> Result<&mut [u8], String> {
        self.room(filled, (limit.saturating_add(1) - filled).clamp(1, 256 << 10), limit)
    }

    fn gzip(&mut self, bytes: &[u8], limit: usize) -> Result<usize, String> {
        let mut decoder = GzDecoder::new(bytes);
        let mut filled = 0;
        loop {
            match decoder.read(self.more_room(filled, limit)?) {
                // A file may hold several members. Anything else after one is padding, which the game ignores too.
                Ok(0) if decoder.get_ref().starts_with(&GZIP_MAGIC) => decoder = GzDecoder::new(decoder.into_inner()),
                Ok(0) => return Ok(filled),
                Ok(length) => filled += length,
                Err(error) => return Err(format!("its gzip data is damaged or cut short ({error})")),
            }
        }
    }

    fn zlib(&mut self, mut bytes: &[u8], limit: usize) -> Result<usize, String> {
        let mut state = self.zlib.take().unwrap_or_else(|| Decompress::new(true));
        state.reset(true);
        loop {
            let read_before = state.total_in();
            let filled = state.total_out() as usize;
            let status = state.decompress(bytes, self.more_room(filled, limit)?, FlushDecompress::None);
            let read = (state.total_in() - read_before) as usize;
            bytes = &bytes[read..];
            let length = state.total_out() as usize;
            match status {
                Ok(Status::StreamEnd) => {
                    self.zlib = Some(state);
                    return Ok(length);
                }
                Ok(_) if read == 0 && length == filled => return Err("its zlib data is cut short".into()),
                Ok(_) => {}
                Err(error) => return Err(format!("its zlib data is damaged ({error})")),
            }
        }
    }

    fn lz4(&mut self, mut bytes: &[u8], limit: usize) -> Result<usize, String> {
        const STORED: u8 = 1;
        const PACKED: u8 = 2;
        const CHECKSUM_SEED: u32 = 0x9747_B28C;
        const CUT_SHORT: &str = "its LZ4 data is cut short";
        const DAMAGED: &str = "its LZ4 data is damaged";
        let mut filled = 0;
        loop {
            let header = bytes.split_off(..21).ok_or(CUT_SHORT)?;
            let (token, numbers) = header.strip_prefix(b"LZ4Block").and_then(<[u8]>::split_first).ok_or(DAMAGED)?;
            let [packed, length, checksum] = [0, 1, 2].map(|index| u32::from_le_bytes(numbers.as_chunks().0[index]));
            if length == 0 {
                return Ok(filled);
            }
            let block = bytes.split_off(..packed as usize).ok_or(CUT_SHORT)?;
            let plain = self.room(filled, length as usize, limit)?;
            match token >> 4 {
                STORED if packed == length => plain.copy_from_slice(block),
                PACKED if lz4_flex::block::decompress_into(block, plain).ok() == Some(length as usize) => {}
                _ => return Err(DAMAGED.into()),
            }
            if XxHash32::oneshot(CHECKSUM_SEED, plain) & 0x0fff_ffff != checksum {
                return Err(format!("{DAMAGED}: a checksum is wrong"));
            }
            filled += plain.len();
        }
    }
}

pub(super) fn too_large(limit: usize) -> String {
    format!("it inflates to more than the limit of {} MiB", limit >> 20)
}
