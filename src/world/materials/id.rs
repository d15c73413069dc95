//! What a voxel holds.

/// An index into [`Materials`](crate::world::Materials), with the top bit set for one that does not hide all behind it.
///
/// Read as an `i16`, air is zero, opaque is positive and translucent is negative. So a vector
/// compare sorts a row of voxels, and no mesher needs the material table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct MaterialId(pub u16);

impl MaterialId {
    pub const AIR: Self = Self(0);
    const TRANSLUCENT: u16 = 1 << 15;

    pub const fn opaque(index: u16) -> Self {
        Self(index)
    }

    pub const fn translucent(index: u16) -> Self {
        Self(index | Self::TRANSLUCENT)
    }

    pub fn index(self) -> usize {
        usize::from(self.0 & !Self::TRANSLUCENT)
    }

    pub fn is_air(self) -> bool {
        self == Self::AIR
    }

    pub fn is_opaque(self) -> bool {
        self.0.cast_signed() > 0
    }

    pub fn is_translucent(self) -> bool {
        self.0.cast_signed() < 0
    }
}
