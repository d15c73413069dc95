//! Undoes the compression of Minecraft's files and chunks, up to a limit of size.

use std::cell::RefCell;
use std::io::{ErrorKind, Read};

use flate2::bufread::GzDecoder;
use flate2::{Decompress, FlushDecompress, Status};
use twox_hash::XxHash32;

pub const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const LZ4_MAGIC: &[u8] = b"LZ4Block";

thread_local! {
    static INFLATER: RefCell<Inflater> = RefCell::default();
}

/// Lends this thread's inflater, and afterwards gives back the memory that unusually large data took.
pub(super) fn with_inflater<T>(work: impl FnOnce(&mut Inflater) -> T) -> T {
    INFLATER.with_borrow_mut(|inflater| {
        let result = work(inflater);
        if inflater.buffer.len() > 4 << 20 {
            inflater.buffer = Vec::new();
        }
        result
    })
}

/// A whole file, which may be gzip, zlib or plain NBT.
pub(super) fn inflate(bytes: &[u8], limit: usize) -> Result<Vec<u8>, String> {
    let mut inflater = Inflater::default();
    let length = inflater.inflate(Scheme::of(bytes), bytes, limit)?.len();
    inflater.buffer.truncate(length);
    inflater.buffer.shrink_to_fit();
    Ok(inflater.buffer)
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Scheme {
    Gzip,
    Zlib,
    /// As zlib, with no header and no checksum.
    Deflate,
    Snappy,
    Plain,
    /// The stream of lz4-java, which is not the standard LZ4 frame.
    Lz4,
}

impl Scheme {
    /// Going by how the data begins.
    pub fn of(bytes: &[u8]) -> Self {
        match *bytes {
            [first, second, ..] if [first, second] == GZIP_MAGIC => Self::Gzip,
            [first, second, ..] if first & 0x8f == 8 && u16::from_be_bytes([first, second]) % 31 == 0 => Self::Zlib,
            _ if bytes.starts_with(LZ4_MAGIC) => Self::Lz4,
            _ => Self::Plain,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zlib => "zlib",
            Self::Deflate => "deflate",
            Self::Snappy => "Snappy",
            Self::Plain => "plain",
            Self::Lz4 => "LZ4",
        }
    }
}

enum Fault {
    /// With how many bytes came out before the data ended.
    CutShort(usize),
    Damaged(String),
    TooLarge,
    NoMemory,
}

impl Fault {
    fn in_words(self, scheme: Scheme, limit: usize) -> String {
        match self {
            Self::CutShort(_) => format!("its {} data is cut short", scheme.name()),
            Self::Damaged(detail) => format!("its {} data is damaged ({detail})", scheme.name()),
            Self::TooLarge => format!("it inflates to more than the limit of {} MiB", limit >> 20),
            Self::NoMemory => "there is not enough memory to inflate it".into(),
        }
    }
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
        let length = self.fill(scheme, bytes, limit).map_err(|fault| fault.in_words(scheme, limit))?;
        Ok(&self.buffer[..length])
    }

    /// All that comes out of data which may lack its end, but is otherwise sound.
    pub fn salvage(&mut self, bytes: &[u8], limit: usize) -> Option<&[u8]> {
        match self.fill(Scheme::of(bytes), bytes, limit) {
            Ok(length) | Err(Fault::CutShort(length)) => Some(&self.buffer[..length]),
            Err(_) => None,
        }
    }

    fn fill(&mut self, scheme: Scheme, bytes: &[u8], limit: usize) -> Result<usize, Fault> {
        let length = match scheme {
            Scheme::Gzip => self.gzip(bytes, limit)?,
            Scheme::Zlib => self.deflate(bytes, true, limit)?,
            Scheme::Deflate => self.deflate(bytes, false, limit)?,
            Scheme::Snappy => self.snappy(bytes, limit)?,
            Scheme::Lz4 => self.lz4(bytes, limit)?,
            Scheme::Plain => {
                self.room(0, bytes.len(), limit)?.copy_from_slice(bytes);
                bytes.len()
            }
        };
        if length > limit { Err(Fault::TooLarge) } else { Ok(length) }
    }

    /// The `length` bytes after the `filled` ones. They may pass the limit by one, which shows that there is more.
    fn room(&mut self, filled: usize, length: usize, limit: usize) -> Result<&mut [u8], Fault> {
        let end = filled.saturating_add(length);
        if end > limit.saturating_add(1) {
            return Err(Fault::TooLarge);
        }
        if end > self.buffer.len() {
            let capacity = end.next_power_of_two().min(limit.saturating_add(1));
            let reserved = self.buffer.try_reserve_exact(capacity - self.buffer.len());
            reserved.map_err(|_| Fault::NoMemory)?;
            self.buffer.resize(end, 0);
        }
        Ok(&mut self.buffer[filled..end])
    }

    /// Room for the next part of a stream whose length is not known.
    fn more_room(&mut self, filled: usize, limit: usize) -> Result<&mut [u8], Fault> {
        self.room(filled, (limit.saturating_add(1) - filled).clamp(1, 256 << 10), limit)
    }

    fn gzip(&mut self, bytes: &[u8], limit: usize) -> Result<usize, Fault> {
        let mut decoder = GzDecoder::new(bytes);
        let mut filled = 0;
        loop {
            match decoder.read(self.more_room(filled, limit)?) {
                // A file may hold several members. Anything else after one is padding, which the game ignores too.
                Ok(0) if decoder.get_ref().starts_with(&GZIP_MAGIC) => decoder = GzDecoder::new(decoder.into_inner()),
                Ok(0) => return Ok(filled),
                Ok(length) => filled += length,
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Err(Fault::CutShort(filled)),
                Err(error) => return Err(Fault::Damaged(error.to_string())),
            }
        }
    }

    fn deflate(&mut self, mut bytes: &[u8], is_zlib: bool, limit: usize) -> Result<usize, Fault> {
        let mut state = self.zlib.take().unwrap_or_else(|| Decompress::new(true));
        state.reset(is_zlib);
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
                Ok(_) if read == 0 && length == filled => return Err(Fault::CutShort(length)),
                Ok(_) => {}
                Err(error) => return Err(Fault::Damaged(error.to_string())),
            }
        }
    }

    fn snappy(&mut self, bytes: &[u8], limit: usize) -> Result<usize, Fault> {
        let damaged = |error: snap::Error| Fault::Damaged(error.to_string());
        let length = snap::raw::decompress_len(bytes).map_err(damaged)?;
        snap::raw::Decoder::new().decompress(bytes, self.room(0, length, limit)?).map_err(damaged)
    }

    fn lz4(&mut self, mut bytes: &[u8], limit: usize) -> Result<usize, Fault> {
        const STORED: u8 = 1;
        const PACKED: u8 = 2;
        const CHECKSUM_SEED: u32 = 0x9747_B28C;
        let damaged = |detail: &str| Fault::Damaged(detail.into());
        let mut filled = 0;
        loop {
            let header = bytes.split_off(..21).ok_or(Fault::CutShort(filled))?;
            let (token, numbers) = header
                .strip_prefix(LZ4_MAGIC)
                .and_then(<[u8]>::split_first)
                .ok_or_else(|| damaged("a header is wrong"))?;
            let [packed, length, checksum] = [0, 1, 2].map(|index| u32::from_le_bytes(numbers.as_chunks().0[index]));
            if length == 0 {
                return Ok(filled);
            }
            let block = bytes.split_off(..packed as usize).ok_or(Fault::CutShort(filled))?;
            let plain = self.room(filled, length as usize, limit)?;
            match token >> 4 {
                STORED if packed == length => plain.copy_from_slice(block),
                PACKED if lz4_flex::block::decompress_into(block, plain).ok() == Some(length as usize) => {}
                _ => return Err(damaged("a block does not unpack")),
            }
            if XxHash32::oneshot(CHECKSUM_SEED, plain) & 0x0fff_ffff != checksum {
                return Err(damaged("a checksum is wrong"));
            }
            filled += plain.len();
        }
    }
}
