//! NBT, the tagged tree that all of Minecraft's files hold.
//!
//! It is parsed here because the crates that build on stable Rust have no limit on depth, and allocate by the
//! lengths that a file claims. Strings and arrays stay where they are in the input, so a parse copies nothing.

use std::borrow::Cow;

use crate::words::grouped;

/// The game's own limit.
pub const MAX_DEPTH: usize = 512;
/// A tag in memory takes 32 bytes or more, and can take one byte in a file.
pub const MAX_TAGS: usize = 16_000_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Tag<'a> {
    /// A byte, short, int or long. Editors do not agree on widths.
    Integer(i64),
    Float(f64),
    Bytes(&'a [u8]),
    /// Java's modified UTF-8.
    Text(&'a [u8]),
    List(Vec<Tag<'a>>),
    Compound(Vec<(&'a [u8], Tag<'a>)>),
    /// Big-endian, as are the longs.
    Ints(&'a [[u8; 4]]),
    Longs(&'a [[u8; 8]]),
    /// A list or an array of ints in Bedrock's NBT. A structure has one for all of its blocks.
    LittleInts(&'a [[u8; 4]]),
    /// A list that `parse_part` passed over: its length, and its bytes.
    Unread(usize, &'a [u8]),
}

/// Whether the bytes start with a compound tag, and so are not compressed.
pub fn is_plain(bytes: &[u8]) -> bool {
    bytes.first() == Some(&COMPOUND)
}

/// The root compound. An error says what is wrong, and at which byte.
pub fn parse(bytes: &[u8]) -> Result<Tag<'_>, String> {
    parse_part(bytes, MAX_TAGS, &[])
}

/// As `parse`, but lists with the `unread` names take no memory and do not count towards `max_tags`.
pub fn parse_part<'a>(bytes: &'a [u8], max_tags: usize, unread: &'static [&str]) -> Result<Tag<'a>, String> {
    Parser::<false> { rest: bytes, tags_left: max_tags, unread }.root(|parser| parser.payload(COMPOUND, 1))
}

/// As `parse_part`, for Bedrock, which lays compounds end to end. It takes the first of them off `bytes`.
pub fn parse_bedrock<'a>(bytes: &mut &'a [u8], max_tags: usize, unread: &'static [&str]) -> Result<Tag<'a>, String> {
    let mut parser = Parser::<true> { rest: bytes, tags_left: max_tags, unread };
    let root = parser.root(|parser| parser.payload(COMPOUND, 1));
    *bytes = parser.rest;
    root
}

/// Takes the first of Bedrock's compounds off `bytes`, and returns it unparsed.
pub fn split_bedrock<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8], String> {
    let mut parser = Parser::<true> { rest: bytes, tags_left: 0, unread: &[] };
    parser.root(|parser| parser.skip(COMPOUND, 1))?;
    let first = &bytes[..bytes.len() - parser.rest.len()];
    *bytes = parser.rest;
    Ok(first)
}

impl<'a> Tag<'a> {
    /// An entry of a compound.
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Compound(entries) = self else { return None };
        entries.iter().find(|(key, _)| *key == name.as_bytes()).map(|(_, tag)| tag)
    }

    /// A compound's entries. Any other tag has none.
    pub fn entries(&self) -> impl Iterator<Item = (Cow<'a, str>, &Self)> {
        let entries = if let Self::Compound(entries) = self { &entries[..] } else { &[] };
        entries.iter().map(|(key, tag)| (String::from_utf8_lossy(key), tag))
    }

    pub fn integer(&self) -> Option<i64> {
        if let Self::Integer(number) = self { Some(*number) } else { None }
    }

    /// Modified UTF-8 differs from UTF-8 only in NUL and emoji, which no block's name has.
    pub fn text(&self) -> Option<Cow<'a, str>> {
        if let Self::Text(bytes) = self { Some(String::from_utf8_lossy(bytes)) } else { None }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    pub fn bytes(&self) -> Option<&'a [u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    pub fn longs(&self) -> Option<&'a [[u8; 8]]> {
        if let Self::Longs(longs) = self { Some(longs) } else { None }
    }

    pub fn little_ints(&self) -> Option<&'a [[u8; 4]]> {
        if let Self::LittleInts(ints) = self { Some(ints) } else { None }
    }

    /// An entry of a compound that fits 32 bits.
    pub fn int(&self, name: &str) -> Option<i32> {
        self.get(name)?.integer()?.try_into().ok()
    }

    /// An entry of a compound that is a list of so many finite numbers.
    pub fn floats<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        let number =
            |tag: &Self| if let Self::Float(number) = *tag { number.is_finite().then_some(number) } else { None };
        self.get(name)?.list()?.iter().map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// The compounds of a list that was passed over, parsed one at a time. It ends at one with too many tags.
    pub fn unread_compounds(&self, max_tags: usize, unread: &'static [&str]) -> impl Iterator<Item = Self> + use<'a> {
        let (count, mut rest) = match *self {
            Self::Unread(count, [COMPOUND, _, _, _, _, items @ ..]) => (count, items),
            _ => (0, &[][..]),
        };
        (0..count).map_while(move |_| {
            let mut parser = Parser::<false> { rest, tags_left: max_tags, unread };
            let compound = parser.payload(COMPOUND, 1).ok();
            rest = parser.rest;
            compound
        })
    }

    /// Three integers, as a list, an int array, or a compound of `x`, `y` and `z`.
    pub fn point(&self) -> Option<glam::IVec3> {
        let narrow = |tag: Option<&Self>| i32::try_from(tag?.integer()?).ok();
        let [x, y, z] = match self {
            Self::Ints([x, y, z]) => [x, y, z].map(|bytes| Some(i32::from_be_bytes(*bytes))),
            Self::LittleInts([x, y, z]) => [x, y, z].map(|bytes| Some(i32::from_le_bytes(*bytes))),
            Self::List(items) if items.len() == 3 => [0, 1, 2].map(|axis| narrow(items.get(axis))),
            _ => ["x", "y", "z"].map(|axis| narrow(self.get(axis))),
        };
        Some(glam::IVec3::new(x?, y?, z?))
    }
}

const END: u8 = 0;
const INT: u8 = 3;
const LIST: u8 = 9;
const COMPOUND: u8 = 10;

enum Fault {
    NoCompound,
    Ended,
    Kind(u8),
    TooDeep,
    TooMany,
}

/// Bedrock's NBT is Java's with `LITTLE`-endian numbers.
struct Parser<'a, const LITTLE: bool> {
    rest: &'a [u8],
    tags_left: usize,
    unread: &'static [&'static str],
}

impl<'a, const LITTLE: bool> Parser<'a, LITTLE> {
    /// Has `read` take the payload of the named compound that comes next.
    fn root<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, String> {
        let (length, max_tags) = (self.rest.len(), self.tags_left);
        let root = match self.take(1) {
            Ok([COMPOUND]) => self.text().and_then(|_| read(self)),
            Ok(_) => Err(Fault::NoCompound),
            Err(fault) => Err(fault),
        };
        let offset = length - self.rest.len();
        root.map_err(|fault| match fault {
            Fault::NoCompound => "it is not NBT: it does not start with a compound tag".into(),
            Fault::Ended => format!("its NBT is cut short: a tag at byte {offset} runs past the end"),
            Fault::Kind(kind) => format!("its NBT has a tag of the unknown type {kind} near byte {offset}"),
            Fault::TooDeep => format!("its NBT is nested deeper than the limit of {MAX_DEPTH}"),
            Fault::TooMany => format!("its NBT has more than the limit of {} tags", grouped(max_tags as u64)),
        })
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..length).ok_or(Fault::Ended)
    }

    /// The bytes of a number, with the highest first.
    fn fixed<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes: [u8; N] = self.take(N)?.try_into().map_err(|_| Fault::Ended)?;
        if LITTLE {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn text(&mut self) -> Result<&'a [u8], Fault> {
        let length = u16::from_be_bytes(self.fixed()?);
        self.take(length.into())
    }

    /// The game reads a negative count as none.
    fn count(&mut self) -> Result<usize, Fault> {
        Ok(usize::try_from(i32::from_be_bytes(self.fixed()?)).unwrap_or(0))
    }

    fn array<const N: usize>(&mut self) -> Result<&'a [[u8; N]], Fault> {
        let count = self.count()?;
        Ok(self.take(count.saturating_mul(N))?.as_chunks().0)
    }

    fn payload(&mut self, kind: u8, depth: usize) -> Result<Tag<'a>, Fault> {
        self.tags_left = self.tags_left.checked_sub(1).ok_or(Fault::TooMany)?;
        self.value(kind, depth)
    }

    #[inline]
    fn value(&mut self, kind: u8, depth: usize) -> Result<Tag<'a>, Fault> {
        Ok(match kind {
            1 => Tag::Integer(i8::from_be_bytes(self.fixed()?).into()),
            2 => Tag::Integer(i16::from_be_bytes(self.fixed()?).into()),
            3 => Tag::Integer(i32::from_be_bytes(self.fixed()?).into()),
            4 => Tag::Integer(i64::from_be_bytes(self.fixed()?)),
            5 => Tag::Float(f32::from_be_bytes(self.fixed()?).into()),
            6 => Tag::Float(f64::from_be_bytes(self.fixed()?)),
            7 => Tag::Bytes(self.array::<1>()?.as_flattened()),
            8 => Tag::Text(self.text()?),
            LIST | COMPOUND if depth > MAX_DEPTH => return Err(Fault::TooDeep),
            LIST => self.list(depth)?,
            COMPOUND => self.compound(depth)?,
            11 if LITTLE => Tag::LittleInts(self.array()?),
            12 if LITTLE => Tag::Bytes(self.array::<8>()?.as_flattened()),
            11 => Tag::Ints(self.array()?),
            12 => Tag::Longs(self.array()?),
            _ => return Err(Fault::Kind(kind)),
        })
    }

    fn list(&mut self, depth: usize) -> Result<Tag<'a>, Fault> {
        let [kind] = self.fixed()?;
        if LITTLE && kind == INT {
            return Ok(Tag::LittleInts(self.array()?));
        }
        let count = self.count()?;
        if count > self.rest.len() {
            return Err(Fault::Ended);
        }
        // Lists within lists could each claim all that is left, so a count reserves only a little.
        let mut items = Vec::with_capacity(count.min(64));
        for _ in 0..count {
            items.push(self.payload(kind, depth + 1)?);
        }
        Ok(Tag::List(items))
    }

    fn compound(&mut self, depth: usize) -> Result<Tag<'a>, Fault> {
        let mut entries = Vec::new();
        loop {
            let [kind] = self.fixed()?;
            if kind == END {
                return Ok(Tag::Compound(entries));
            }
            let name = self.text()?;
            let tag = if kind == LIST && self.unread.iter().any(|unread| unread.as_bytes() == name) {
                let start = self.rest;
                Tag::Unread(self.skip(kind, depth + 1)?, &start[..start.len() - self.rest.len()])
            } else {
                self.payload(kind, depth + 1)?
            };
            entries.push((name, tag));
        }
    }

    /// Passes over a payload. For a list, it returns the length.
    fn skip(&mut self, kind: u8, depth: usize) -> Result<usize, Fault> {
        match kind {
            LIST | COMPOUND if depth > MAX_DEPTH => Err(Fault::TooDeep),
            LIST => {
                let [kind] = self.fixed()?;
                let count = self.count()?;
                for _ in 0..count {
                    self.skip(kind, depth + 1)?;
                }
                Ok(count)
            }
            COMPOUND => loop {
                let [kind] = self.fixed()?;
                if kind == END {
                    return Ok(0);
                }
                self.text()?;
                self.skip(kind, depth + 1)?;
            },
            _ => self.value(kind, depth).map(|_| 0),
        }
    }
}
