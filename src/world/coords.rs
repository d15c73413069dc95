//! Places and directions. Space is right-handed with Y up:
//!
//! ```text
//!      Y
//!      |
//!      +-- X     Block (x, y, z) fills the unit cube from that corner.
//!     /
//!    Z
//! ```

use glam::{DVec3, IVec3};

/// Cells along each side of a chunk: one row of them is the bits of a `u32`.
pub const CHUNK: usize = 32;
pub const CHUNK_SIDE: i32 = CHUNK as i32;

/// No block lies further than this from the origin, so sums of coordinates never overflow.
pub const WORLD_LIMIT: i32 = 1 << 28;

/// The coarsest level of detail. Its cells are 128 blocks wide.
pub const TOP_LEVEL: u8 = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlockPos(pub IVec3);

impl BlockPos {
    pub const fn new(x: i32, y: i32, z: i32) -> Self {
        Self(IVec3::new(x, y, z))
    }

    pub fn containing(point: DVec3) -> Self {
        Self(point.floor().as_ivec3())
    }

    pub fn chunk(self) -> ChunkPos {
        ChunkPos::fine(self.0 >> 5)
    }

    /// The block's place within its chunk.
    pub fn cell(self) -> IVec3 {
        self.0 & (CHUNK_SIDE - 1)
    }

    pub fn beside(self, face: Face) -> Self {
        Self(self.0 + face.normal())
    }

    pub fn is_in_world(self) -> bool {
        let range = -WORLD_LIMIT..WORLD_LIMIT;
        self.0.to_array().iter().all(|c| range.contains(c))
    }
}

/// A node in the octree of chunks. Every chunk has 32³ cells, each `2^level` blocks wide.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ChunkPos {
    pub at: IVec3,
    pub level: u8,
}

impl ChunkPos {
    /// A chunk at full detail, whose cells are blocks.
    pub const fn fine(at: IVec3) -> Self {
        Self { at, level: 0 }
    }

    pub fn cell_size(self) -> i32 {
        1 << self.level
    }

    /// Blocks along each side.
    pub fn side(self) -> i32 {
        CHUNK_SIDE << self.level
    }

    pub fn origin(self) -> IVec3 {
        self.at * self.side()
    }

    pub fn region(self) -> Region {
        Region::new(self.origin(), self.origin() + self.side())
    }

    pub fn offset(self, by: IVec3) -> Self {
        Self { at: self.at + by, ..self }
    }

    pub fn ancestor(self, level: u8) -> Self {
        Self { at: self.at >> i32::from(level - self.level), level }
    }

    pub fn child(self, octant: usize) -> Self {
        Self { at: self.at * 2 + octant_offset(octant), level: self.level - 1 }
    }

    /// Which child of its parent this is.
    pub fn octant(self) -> usize {
        (self.at & 1).dot(IVec3::new(1, 2, 4)) as usize
    }

    /// A total order, so that work and output never follow the order of a hash map.
    pub fn sort_key(self) -> (u8, [i32; 3]) {
        (self.level, self.at.to_array())
    }
}

/// Bit 0 of an octant is x, bit 1 is y and bit 2 is z.
pub fn octant_offset(octant: usize) -> IVec3 {
    let bits = octant as i32;
    IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Face {
    NegX,
    PosX,
    NegY,
    PosY,
    NegZ,
    PosZ,
}

impl Face {
    pub const ALL: [Self; 6] = [Self::NegX, Self::PosX, Self::NegY, Self::PosY, Self::NegZ, Self::PosZ];

    pub fn new(axis: usize, positive: bool) -> Self {
        Self::ALL[axis * 2 + usize::from(positive)]
    }

    #[inline(always)]
    pub fn axis(self) -> usize {
        self as usize / 2
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self as usize % 2 == 1
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    pub fn normal(self) -> IVec3 {
        IVec3::AXES[self.axis()] * if self.is_positive() { 1 } else { -1 }
    }
}

/// A set of face directions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Faces(u8);

impl Faces {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(0b11_1111);

    pub fn only(face: Face) -> Self {
        Self(1 << face as u8)
    }

    pub fn matching(mut keep: impl FnMut(Face) -> bool) -> Self {
        Self(Face::ALL.iter().map(|&face| u8::from(keep(face)) << face as u8).sum())
    }

    pub fn has(self, face: Face) -> bool {
        self.0 >> face as u8 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Face> {
        Face::ALL.into_iter().filter(move |&face| self.has(face))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A half-open box of blocks or cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Region {
    pub min: IVec3,
    pub max: IVec3,
}

impl Region {
    pub const fn new(min: IVec3, max: IVec3) -> Self {
        Self { min, max }
    }

    /// The smallest region that holds both blocks.
    pub fn spanning(a: BlockPos, b: BlockPos) -> Self {
        Self::new(a.0.min(b.0), a.0.max(b.0) + 1)
    }

    pub fn size(self) -> IVec3 {
        self.max - self.min
    }

    pub fn centre(self) -> DVec3 {
        (self.min + self.max).as_dvec3() / 2.0
    }

    /// The radius of the sphere through its corners.
    pub fn radius(self) -> f64 {
        self.size().as_dvec3().length() / 2.0
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|octant| (self.min + self.size() * octant_offset(octant)).as_dvec3())
    }

    pub fn is_empty(self) -> bool {
        self.max.cmple(self.min).any()
    }

    pub fn contains(self, point: IVec3) -> bool {
        point.cmpge(self.min).all() && point.cmplt(self.max).all()
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn encloses(self, other: Self) -> bool {
        self.intersection(other) == other
    }

    /// Up to six boxes that together hold what is in this one and not in the other.
    pub fn without(mut self, other: Self) -> Vec<Self> {
        if !self.overlaps(other) {
            return Vec::from_iter(Some(self).filter(|all| !all.is_empty()));
        }
        let mut parts = Vec::new();
        for axis in 0..3 {
            let (mut below, mut above) = (self, self);
            below.max[axis] = other.min[axis].max(self.min[axis]);
            above.min[axis] = other.max[axis].min(self.max[axis]);
            (self.min[axis], self.max[axis]) = (below.max[axis], above.min[axis]);
            parts.extend([below, above].into_iter().filter(|part| !part.is_empty()));
        }
        parts
    }

    pub fn grown(self, by: i32) -> Self {
        Self::new(self.min - by, self.max + by)
    }

    pub fn moved(self, by: IVec3) -> Self {
        Self::new(self.min + by, self.max + by)
    }

    pub fn nearest_to(self, point: DVec3) -> DVec3 {
        point.clamp(self.min.as_dvec3(), self.max.as_dvec3())
    }

    pub fn distance_to(self, point: DVec3) -> f64 {
        self.nearest_to(point).distance(point)
    }

    /// Every point in it, x fastest.
    pub fn points(self) -> impl Iterator<Item = IVec3> {
        let Self { min, max } = self;
        (min.z..max.z)
            .flat_map(move |z| (min.y..max.y).flat_map(move |y| (min.x..max.x).map(move |x| IVec3::new(x, y, z))))
    }

    /// Every chunk of a level that it overlaps.
    pub fn chunks(self, level: u8) -> impl Iterator<Item = ChunkPos> {
        let shift = 5 + i32::from(level);
        let grid = Self::new(self.min >> shift, ((self.max - 1) >> shift) + 1);
        grid.points().map(move |at| ChunkPos { at, level })
    }
}

/// The cells of one chunk.
pub const CHUNK_CELLS: Region = Region::new(IVec3::ZERO, IVec3::splat(CHUNK_SIDE));

/// As `--region` takes it.
impl std::fmt::Display for Region {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { min, max } = self;
        write!(out, "{},{},{},{},{},{}", min.x, min.y, min.z, max.x, max.y, max.z)
    }
}
