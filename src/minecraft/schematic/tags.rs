//! The tags that several kinds of schematic share.

use glam::IVec3;

use crate::minecraft::blocks::{BlockState, as_meant_in};
use crate::minecraft::nbt::Tag;
use crate::minecraft::palette::read_state;
use crate::words::grouped;

/// Far more than the game has states, since some editors number a palette by the game's own ids.
pub const MAX_PALETTE: usize = 1 << 20;

/// An entry that must be there, in the form that `as_wanted` takes.
pub fn required<'t, 'a, T>(
    holder: &'t Tag<'a>,
    name: &str,
    as_wanted: impl FnOnce(&'t Tag<'a>) -> Option<T>,
) -> Result<T, String> {
    let tag = holder.get(name).ok_or_else(|| format!("the tag {name} is missing"))?;
    as_wanted(tag).ok_or_else(|| format!("the tag {name} has the wrong type or value"))
}

/// `Width`, `Height` and `Length`, which are unsigned numbers in signed shorts.
pub fn size(body: &Tag) -> Result<IVec3, String> {
    let unsigned = |tag: &Tag| match tag.integer()? {
        wrapped @ -0x8000..0 => Some(wrapped as i32 + 0x1_0000),
        side => i32::try_from(side).ok().filter(|&side| side >= 0),
    };
    let side = |name| required(body, name, unsigned);
    Ok(IVec3::new(side("Width")?, side("Height")?, side("Length")?))
}

/// Editors write 0 for a version that they do not know.
pub fn version(body: &Tag, name: &str) -> Option<i32> {
    i32::try_from(body.get(name)?.integer()?).ok().filter(|&version| version > 0)
}

pub fn states(palette: &[Tag], data_version: Option<i32>) -> Result<Vec<BlockState>, String> {
    if palette.len() > MAX_PALETTE {
        return Err(palette_too_long());
    }
    palette.iter().map(|entry| Ok(as_meant_in(read_state(entry)?, data_version))).collect()
}

pub fn palette_too_long() -> String {
    format!("its palette is longer than the limit of {} entries", grouped(MAX_PALETTE as u64))
}

pub fn not_in_palette(index: impl std::fmt::Display) -> String {
    format!("a block has the index {index}, which is not in the palette")
}
