//! A caller's voxels, borrowed as they are.

use glam::IVec3;

use super::Error;
use crate::world::CHUNK_SIDE;

const LONGEST_SIDE: u32 = 1 << 24;
const MOST_VOXELS: u128 = 1 << 36;

/// What your rule makes of one of your voxels. The number is a material of your choosing, up to
/// [`MAX_MATERIAL`](Self::MAX_MATERIAL), which comes back in [`Face::material`](crate::Face::material).
///
/// A face shows when the voxel in front of it is empty, or is translucent and not of its own material.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Voxel {
    /// It has no faces.
    Empty,
    /// It hides the faces behind it, and darkens those near it.
    Opaque(u16),
    /// It hides only faces of the same translucent material, and darkens none.
    Translucent(u16),
}

impl Voxel {
    /// The highest material.
    pub const MAX_MATERIAL: u16 = 32_766;
}

/// A box of voxels of any type, in a slice with x fastest, then y, then z. Voxel (x, y, z) fills the unit cube from
/// that corner, in right-handed space.
///
/// Whatever lies around the box hides and darkens its faces, but gets none. Unless you give it, it is empty.
#[derive(Debug)]
pub struct Volume<'a, V> {
    size: IVec3,
    layout: Layout<'a, V>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a volume is made for each chunk, and must not allocate")]
enum Layout<'a, V> {
    /// The box and its neighbours, x fastest.
    Chunks([Option<&'a [V]>; 27]),
    Padded(&'a [V]),
}

/// Rows along x that follow one another along y. Each slice starts in the first row, and `None` is empty space.
pub(super) struct Rows<'a, V> {
    /// From the voxel before the first.
    pub before: Option<&'a [V]>,
    pub inside: Option<&'a [V]>,
    /// From the voxel after the last.
    pub after: Option<&'a [V]>,
    pub stride: usize,
    pub count: usize,
}

fn checked<V>(voxels: &[V], size: [u32; 3]) -> Result<IVec3, Error> {
    let count: u128 = size.into_iter().map(u128::from).product();
    if count != voxels.len() as u128 {
        return Err(Error::WrongLength { size, found: voxels.len() });
    }
    if count > MOST_VOXELS || size.iter().any(|&side| side > LONGEST_SIDE) {
        return Err(Error::TooLarge(size));
    }
    Ok(size.map(u32::cast_signed).into())
}

impl<'a, V> Volume<'a, V> {
    /// All of a dense array of any size. A side may be zero.
    ///
    /// # Errors
    /// [`Error::WrongLength`] or [`Error::TooLarge`].
    ///
    /// ```
    /// # use quadrel::Volume;
    /// assert!(Volume::new(&[0_u8; 24], [2, 3, 4]).is_ok());
    /// assert!(Volume::new(&[0_u8; 25], [2, 3, 4]).is_err());
    /// ```
    pub fn new(voxels: &'a [V], size: [u32; 3]) -> Result<Self, Error> {
        let mut chunks = [None; 27];
        chunks[13] = Some(voxels);
        Ok(Self { size: checked(voxels, size)?, layout: Layout::Chunks(chunks) })
    }

    /// A chunk with one layer of its neighbours' voxels on every side, as `block-mesh` takes it. `size` counts that
    /// layer. Positions in the mesh do not: the first voxel inside it is (0, 0, 0).
    ///
    /// # Errors
    /// [`Error::WrongLength`], [`Error::TooLarge`] or [`Error::TooSmallToPad`].
    ///
    /// ```
    /// # use quadrel::Volume;
    /// let voxels = vec![false; 18 * 18 * 18];
    /// assert_eq!(Volume::padded(&voxels, [18; 3])?.size(), [16; 3]);
    /// # Ok::<(), quadrel::Error>(())
    /// ```
    pub fn padded(voxels: &'a [V], size: [u32; 3]) -> Result<Self, Error> {
        let inner = checked(voxels, size)? - 2;
        if inner.min_element() < 0 {
            return Err(Error::TooSmallToPad(size));
        }
        Ok(Self { size: inner, layout: Layout::Padded(voxels) })
    }

    /// Adds the chunk of the same size at `offset`, whose coordinates are each −1, 0 or 1. The six that share a side
    /// hide faces. All 26 count for ambient occlusion, which has seams without them.
    ///
    /// # Errors
    /// [`Error::WrongLength`] or [`Error::NotANeighbour`].
    ///
    /// ```
    /// # use quadrel::*;
    /// let (chunk, above) = ([1_u8; 8], [1_u8; 8]);
    /// let volume = Volume::new(&chunk, [2; 3])?.with_neighbour([0, 1, 0], &above)?;
    /// let mut mesh = Mesh::new();
    /// Mesher::new(Algorithm::Greedy, MergeBy::Material).mesh(&volume, |_| Voxel::Opaque(0), &mut mesh)?;
    /// assert_eq!(mesh.quad_count(), 5);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_neighbour(mut self, offset: [i32; 3], voxels: &'a [V]) -> Result<Self, Error> {
        let size = self.size();
        match &mut self.layout {
            Layout::Chunks(chunks) if offset != [0; 3] && offset.iter().all(|step| (-1..=1).contains(step)) => {
                checked(voxels, size)?;
                chunks[(13 + offset[0] + 3 * offset[1] + 9 * offset[2]) as usize] = Some(voxels);
                Ok(self)
            }
            _ => Err(Error::NotANeighbour(offset)),
        }
    }

    /// Of the part that gets faces, along x, y and z.
    pub fn size(&self) -> [u32; 3] {
        self.size.as_uvec3().into()
    }

    pub(super) fn inner_size(&self) -> IVec3 {
        self.size
    }

    /// The voxels from one inside the box on, and how far apart their rows and their layers are.
    #[inline]
    pub(super) fn inside_from(&self, at: IVec3) -> (&'a [V], [usize; 2]) {
        let size = if matches!(self.layout, Layout::Padded(_)) { self.size + 2 } else { self.size }.as_usizevec3();
        (self.from(at).unwrap_or_default(), [size.x, size.x * size.y])
    }

    /// Each coordinate is at least −1.
    #[inline]
    pub(super) fn get(&self, at: IVec3) -> Option<&'a V> {
        self.from(at)?.first()
    }

    /// The rest of the slice that a voxel is in, or `None` if it is empty space.
    #[inline]
    fn from(&self, at: IVec3) -> Option<&'a [V]> {
        if at.cmpgt(self.size).any() {
            return None;
        }
        let (voxels, at, size) = match self.layout {
            Layout::Padded(voxels) => (voxels, at + 1, self.size + 2),
            Layout::Chunks(ref chunks) => {
                let near = IVec3::from(at.cmpeq(self.size)) - IVec3::from(at.cmplt(IVec3::ZERO));
                (chunks[(near + 1).dot(IVec3::new(1, 3, 9)) as usize]?, at - near * self.size, self.size)
            }
        };
        let (at, size) = (at.as_usizevec3(), size.as_usizevec3());
        Some(&voxels[(at.z * size.y + at.y) * size.x + at.x..])
    }

    /// The parts, `width` long from `x` on, of as many rows from (`y`, `z`) on as lie in the same slices.
    #[inline]
    pub(super) fn rows(&self, x: usize, width: usize, y: i32, z: i32) -> Rows<'a, V> {
        let [before, inside, after] = [-1, 0, width as i32].map(|step| self.from(IVec3::new(x as i32 + step, y, z)));
        let (stride, count) = match self.layout {
            Layout::Padded(_) => (self.size.x + 2, self.size.y + 1 - y),
            Layout::Chunks(_) => (self.size.x, if (0..self.size.y).contains(&y) { self.size.y - y } else { 1 }),
        };
        Rows { before, inside, after, stride: stride as usize, count: count as usize }
    }

    /// The voxels from the padding before row (`y`, `z`) on, if the array is padded and only one tile wide.
    #[inline]
    pub(super) fn narrow_rows(&self, y: i32, z: i32) -> Option<&'a [V]> {
        let is_narrow = matches!(self.layout, Layout::Padded(_)) && self.size.x <= CHUNK_SIDE;
        if is_narrow { self.from(IVec3::new(-1, y, z)) } else { None }
    }
}
