//! What a caller can get wrong.

use std::fmt;

use super::Voxel;

/// Why voxels could not be meshed. No function of this library panics on its arguments.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A slice does not have one voxel for each place of its size.
    WrongLength {
        /// The size that was given, along x, y and z.
        size: [u32; 3],
        /// How many voxels the slice has.
        found: usize,
    },
    /// A side of this size is over 16,777,216, past which an `f32` cannot hold a position, or it has more than 2³⁶
    /// voxels in all.
    TooLarge([u32; 3]),
    /// A padded array of this size has a side under 2, so there is no room for its padding.
    TooSmallToPad([u32; 3]),
    /// This offset is not one of the 26 around a chunk, or the volume is padded and has its neighbours already.
    NotANeighbour([i32; 3]),
    /// The rule gave a material over [`Voxel::MAX_MATERIAL`].
    MaterialTooLarge,
    /// A mesh was to be brought up to date from a volume of another size, or by a mesher with other options.
    NotThisMesh,
    /// The mesh has more vertices or atlas entries than a `u32` can count.
    TooManyFaces,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::WrongLength { size: [x, y, z], found } => {
                let needed = u128::from(*x) * u128::from(*y) * u128::from(*z);
                write!(out, "a size of {x} × {y} × {z} needs {needed} voxels, but there are {found}")
            }
            Self::TooLarge([x, y, z]) => {
                write!(out, "a size of {x} × {y} × {z} is past the limit of 2^24 voxels a side and 2^36 in all")
            }
            Self::TooSmallToPad([x, y, z]) => {
                write!(out, "a padded array needs at least 2 voxels a side, but is {x} × {y} × {z}")
            }
            Self::NotANeighbour(offset) => {
                write!(
                    out,
                    "there is no neighbour at {offset:?}: an offset is from -1 to 1, and a padded volume takes none"
                )
            }
            Self::MaterialTooLarge => {
                write!(out, "a material is past the limit of {}", Voxel::MAX_MATERIAL)
            }
            Self::NotThisMesh => write!(out, "the mesh was made from a volume of another size, or with other options"),
            Self::TooManyFaces => write!(out, "the mesh is too large for 32-bit indices"),
        }
    }
}

impl std::error::Error for Error {}
