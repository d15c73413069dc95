//! A quad and its faces, as plain values.

use glam::IVec3;

use crate::mesh::{Cell, Group, Run, Vertex, face_axes};

/// The way that a quad faces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards lower x. Its `u` runs along z, and its `v` along y.
    NegX,
    /// Towards higher x. Its `u` runs along z, and its `v` along y.
    PosX,
    /// Towards lower y. Its `u` runs along x, and its `v` along z.
    NegY,
    /// Towards higher y. Its `u` runs along x, and its `v` along z.
    PosY,
    /// Towards lower z. Its `u` runs along x, and its `v` along y.
    NegZ,
    /// Towards higher z. Its `u` runs along x, and its `v` along y.
    PosZ,
}

impl Direction {
    pub(super) const ALL: [Self; 6] = [Self::NegX, Self::PosX, Self::NegY, Self::PosY, Self::NegZ, Self::PosZ];

    #[inline]
    pub(super) fn of(face: crate::world::Face) -> Self {
        Self::ALL[face as usize]
    }

    /// The unit vector.
    #[inline]
    pub fn normal(self) -> [i32; 3] {
        crate::world::Face::ALL[self as usize].normal().into()
    }

    /// The axes that its `u` and its `v` run along, both in the positive sense: 0 for x, 1 for y and 2 for z.
    #[inline]
    pub fn axes(self) -> [usize; 2] {
        face_axes(self as usize / 2).into()
    }
}

/// What one side of one voxel shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Face(u32);

impl Face {
    /// Only air has the id zero, so taking one away leaves the other bits alone.
    #[inline]
    pub(super) fn new(cell: Cell) -> Self {
        Self(cell.0 - 1)
    }

    /// As the rule gave it.
    #[inline]
    pub fn material(self) -> u16 {
        self.0 as u16 & 0x7fff
    }

    /// How open its corners are, from 0, the darkest, to 3. In `u` and `v` they are (0, 0), (1, 0), (0, 1) and (1, 1).
    ///
    /// A corner has three voxels around it in the layer in front. Its level is 3 less the opaque ones, or 0 if the two
    /// beside it are both opaque.
    #[inline]
    pub fn ao(self) -> [u8; 4] {
        Cell(self.0).ao_levels()
    }

    /// For a shader. The material is in bits 0 to 14, and bit 15 is set if it is translucent. From bit 16, each of
    /// the four levels of [`ao`](Self::ao) has two bits. The rest are zero.
    #[inline]
    pub fn to_bits(self) -> u32 {
        self.0
    }

    /// Whether its second and third corners are the lighter pair.
    #[inline(always)]
    pub(super) fn turns_diagonal(self) -> bool {
        let [first, second, third, last] = self.ao();
        first + last < second + third
    }
}

/// What a quad shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface {
    /// All its faces are this one, whose levels are also those of the quad's own corners.
    Uniform(Face),
    /// Its faces differ. The one at (`u`, `v`) is this far into [`Mesh::atlas`](crate::Mesh::atlas), plus
    /// `v * size[0] + u`.
    Atlas(u32),
}

/// A rectangle of faces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Quad {
    /// The way that it faces.
    pub direction: Direction,
    /// The lowest of the voxels whose faces it covers.
    pub voxel: [u32; 3],
    /// How many faces it has along its `u` and its `v`. See [`Direction::axes`].
    pub size: [u32; 2],
    /// Whether its faces are translucent. A quad never has both kinds.
    pub is_translucent: bool,
    /// What it shows.
    pub surface: Surface,
}

impl Quad {
    #[inline]
    pub(super) fn new(first: Vertex, run: Run, origin: IVec3, atlas_start: u32) -> Self {
        let (rect, direction) = (first.rect(), Direction::of(run.face));
        let surface = match first.with_atlas_moved(run.atlas_moved).atlas_start() {
            Some(start) => Surface::Atlas(atlas_start + start),
            None => Surface::Uniform(Face::new(run.first_cell(first))),
        };
        Self {
            direction,
            voxel: (origin + rect.first_cell()).as_uvec3().into(),
            size: [rect.width() as u32, rect.height() as u32],
            is_translucent: run.group == Group::Translucent,
            surface,
        }
    }

    /// Its corners, in the order of [`Face::ao`].
    #[inline]
    pub fn corners(&self) -> [[u32; 3]; 4] {
        let ([u, v], axis) = (self.direction.axes(), self.direction as usize / 2);
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[along_u, along_v]| {
            let mut corner = self.voxel;
            corner[axis] += self.direction as u32 % 2;
            corner[u] += along_u * self.size[0];
            corner[v] += along_v * self.size[1];
            corner
        })
    }

    /// Two triangles of its [`corners`](Self::corners), anticlockwise from outside. They share the diagonal between the
    /// two lighter corners, so that a dark corner looks the same whichever way the quad is turned.
    #[inline]
    pub fn indices(&self) -> [u32; 6] {
        Self::index_pattern(self.direction, matches!(self.surface, Surface::Uniform(face) if face.turns_diagonal()))
    }

    #[inline]
    pub(super) fn index_pattern(direction: Direction, is_turned: bool) -> [u32; 6] {
        let mut indices = if is_turned { [1, 3, 2, 1, 2, 0] } else { [0, 1, 3, 0, 3, 2] };
        // For these, u × v points inwards.
        if matches!(direction, Direction::PosX | Direction::PosY | Direction::NegZ) {
            indices.reverse();
        }
        indices
    }
}
