//! A caller's voxels, borrowed as they are.

use glam::IVec3;

use super::Error;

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
    /// From the voxel before x = 0.
    pub before: Option<&'a [V]>,
    /// From x = 0.
    pub inside: Option<&'a [V]>,
    /// From the voxel after the last.
    pub after: Option<&'a [V]>,
    pub stride: usize,
    pub count: i32,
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

    /// As many from (`y`, `z`) on as lie in the same slices. Both are at least −1, and no side is zero.
    pub(super) fn rows(&self, y: i32, z: i32) -> Rows<'a, V> {
        let (size, width) = (self.size, self.size.x as usize);
        if y > size.y || z > size.z {
            return Rows { before: None, inside: None, after: None, stride: 0, count: i32::MAX };
        }
        match &self.layout {
            Layout::Padded(voxels) => {
                let start = ((z + 1) as usize * (size.y + 2) as usize + (y + 1) as usize) * (width + 2);
                let [before, inside, after] = [0, 1, width + 1].map(|x| Some(&voxels[start + x..]));
                Rows { before, inside, after, stride: width + 2, count: size.y + 1 - y }
            }
            Layout::Chunks(chunks) => {
                let wrap = |at: i32, side: i32| match at {
                    -1 => (0, side as usize - 1),
                    _ if at == side => (2, 0),
                    _ => (1, at as usize),
                };
                let ((near_y, own_y), (near_z, own_z)) = (wrap(y, size.y), wrap(z, size.z));
                let start = (own_z * size.y as usize + own_y) * width;
                let from = |near_x: usize, x: usize| Some(&chunks[9 * near_z + 3 * near_y + near_x]?[start + x..]);
                let count = if near_y == 1 { size.y - y } else { 1 };
                Rows { before: from(0, width - 1), inside: from(1, 0), after: from(2, 0), stride: width, count }
            }
        }
    }
}
