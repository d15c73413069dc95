//! The dense arrays of palette indices that schematics hold, read from any place without unpacking the rest.

use crate::words::grouped;

pub trait Indices {
    /// Fills `out` with the indices from `start` on. They must lie within the volume.
    fn read(&self, start: usize, out: &mut [u32]);
}

pub fn too_few(name: &str, found: usize, volume: usize) -> String {
    format!("its size needs {} blocks, but {name} holds {}", grouped(volume as u64), grouped(found as u64))
}

/// Unsigned LEB128: seven bits to a byte, lowest first, with the top bit set on all but the last.
pub struct Varints<'a> {
    bytes: &'a [u8],
    /// Where every [`Self::STRIDE`]th number starts.
    marks: Vec<u32>,
    pub count: usize,
}

impl<'a> Varints<'a> {
    const STRIDE: usize = 32;
    const LONGEST: usize = 5;

    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let mut marks = Vec::with_capacity(bytes.len() / Self::STRIDE + 1);
        let mut count = 0_usize;
        let mut start = 0;
        for (place, &byte) in bytes.iter().enumerate() {
            // The last byte of five has room for only four bits.
            if place - start == Self::LONGEST - 1 && byte > 0x0f {
                return Err(format!("the index at byte {start} of its blocks is longer than 32 bits"));
            }
            if byte < 0x80 {
                if count.is_multiple_of(Self::STRIDE) {
                    marks.push(start as u32);
                }
                count += 1;
                start = place + 1;
            }
        }
        Ok(Self { bytes, marks, count })
    }
}

impl Indices for Varints<'_> {
    fn read(&self, start: usize, out: &mut [u32]) {
        let mut place = self.marks[start / Self::STRIDE] as usize;
        let mut to_skip = start % Self::STRIDE;
        while to_skip > 0 {
            to_skip -= usize::from(self.bytes[place] < 0x80);
            place += 1;
        }
        for index in out {
            *index = 0;
            for shift in (0..).step_by(7) {
                let byte = self.bytes[place];
                place += 1;
                *index |= u32::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    break;
                }
            }
        }
    }
}

/// Indices of one width, from the low end of each long, and running on into the next.
pub struct Straddling<'a> {
    pub longs: &'a [[u8; 8]],
    pub bits: usize,
}

impl Indices for Straddling<'_> {
    fn read(&self, start: usize, out: &mut [u32]) {
        let long = |place: usize| self.longs.get(place).map_or(0, |bytes| u128::from(u64::from_be_bytes(*bytes)));
        for (place, index) in (start..).zip(out) {
            let bit = place * self.bits;
            let pair = long(bit / 64) | long(bit / 64 + 1) << 64;
            *index = (pair >> (bit % 64)) as u32 & ((1 << self.bits) - 1);
        }
    }
}
