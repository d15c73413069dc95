//! Runs the app's mesher over a caller's volume, one tile after another.

use std::fmt;

use fearless_simd::Level;
use glam::IVec3;

use super::mesh::Options;
use super::tile::Tile;
use super::{Error, Mesh, Volume, Voxel};
use crate::mesh::{self, ChunkMesher, Edited, Method, Wanted};
use crate::world::Region;

/// How rectangles are chosen. Every one gives the same picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Six quads for each voxel, hidden or not. It is a baseline to compare with.
    Stupid,
    /// One quad for each visible face.
    Culled,
    /// Visible faces merged into rectangles, first fit. Use this one for drawing.
    Greedy,
    /// The fewest rectangles possible. It saves about 1% more, and takes several times as long.
    Optimal,
    /// Six quads for each solid leaf of an octree, hidden or not.
    OctreeStupid,
    /// One quad where a solid leaf of an octree meets an empty one.
    OctreeCulled,
}

/// What faces must share for [`Algorithm::Greedy`] or [`Algorithm::Optimal`] to merge them. The others ignore it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MergeBy {
    /// Material and ambient occlusion. Every quad is [`Surface::Uniform`](crate::Surface::Uniform), so a shader that
    /// interpolates between vertices shows both. It makes the most quads.
    Ao,
    /// Material. Any shader shows that, but ambient occlusion needs [the atlas](crate#drawing-with-the-atlas).
    Material,
    /// Only being opaque or translucent. It makes the fewest quads, and needs
    /// [the atlas](crate#drawing-with-the-atlas) for materials too.
    Shape,
}

/// Turns volumes into meshes. It holds a few megabytes of working memory, so make one for each thread and keep it.
///
/// A volume is meshed in tiles of 32³ from its first voxel, and no quad crosses from one into another. The same voxels
/// give the same quads in the same order, on every processor.
pub struct Mesher {
    options: Options,
    chunks: ChunkMesher,
}

impl fmt::Debug for Mesher {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Mesher").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Mesher {
    /// It uses the best vector instructions that the processor has.
    pub fn new(algorithm: Algorithm, merge_by: MergeBy) -> Self {
        let mesher = match algorithm {
            Algorithm::Stupid => mesh::Mesher::Stupid,
            Algorithm::Culled => mesh::Mesher::Culled,
            Algorithm::Greedy => mesh::Mesher::Greedy,
            Algorithm::Optimal => mesh::Mesher::Optimal,
            Algorithm::OctreeStupid => mesh::Mesher::OctreeStupid,
            Algorithm::OctreeCulled => mesh::Mesher::OctreeCulled,
        };
        let merge_by = match merge_by {
            MergeBy::Ao => mesh::MergeBy::Ao,
            MergeBy::Material => mesh::MergeBy::Material,
            MergeBy::Shape => mesh::MergeBy::Shape,
        };
        Self { options: Options { method: Method { mesher, merge_by }, ao: true }, chunks: ChunkMesher::default() }
    }

    /// Leaves out ambient occlusion, and all the work for it: every corner has level 3. Quads merged by
    /// [`Material`](MergeBy::Material) are then all [`Surface::Uniform`](crate::Surface::Uniform), and
    /// [`Ao`](MergeBy::Ao) merges as `Material` does.
    ///
    /// ```
    /// # use quadrel::*;
    /// let step = Volume::new(&[true, true, true, false], [2, 2, 1])?;
    /// let (mut mesher, mut mesh) = (Mesher::new(Algorithm::Greedy, MergeBy::Material).without_ao(), Mesh::new());
    /// mesher.mesh(&step, |&is_solid| if is_solid { Voxel::Opaque(0) } else { Voxel::Empty }, &mut mesh)?;
    /// assert!(mesh.quads().all(|quad| matches!(quad.surface, Surface::Uniform(face) if face.ao() == [3; 4])));
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    pub fn without_ao(self) -> Self {
        Self { options: Options { ao: false, ..self.options }, ..self }
    }

    /// For the project's own tests, which try every instruction set. It is not stable.
    #[doc(hidden)]
    #[must_use]
    pub fn on_instruction_set(self, level: Level) -> Self {
        Self { chunks: ChunkMesher::new(level), ..self }
    }

    /// Replaces `mesh` with that of a volume, reusing its memory. `rule` says what each voxel is. It may be asked about
    /// any voxel of the slices that you give, even one that cannot matter, and more than once. It must give the same
    /// answer.
    ///
    /// # Errors
    /// [`Error::MaterialTooLarge`] or [`Error::TooManyFaces`], after which the mesh is empty.
    ///
    /// ```
    /// # use quadrel::*;
    /// let blocks = ["stone", "stone", "air", "water"];
    /// let rule = |block: &&str| match *block {
    ///     "stone" => Voxel::Opaque(0),
    ///     "water" => Voxel::Translucent(1),
    ///     _ => Voxel::Empty,
    /// };
    /// let (mut mesher, mut mesh) = (Mesher::new(Algorithm::Greedy, MergeBy::Ao), Mesh::new());
    /// mesher.mesh(&Volume::new(&blocks, [4, 1, 1])?, rule, &mut mesh)?;
    /// assert_eq!(mesh.quad_count(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn mesh<V>(&mut self, volume: &Volume<V>, rule: impl FnMut(&V) -> Voxel, mesh: &mut Mesh) -> Result<(), Error> {
        let size = volume.inner_size();
        mesh.reset(size, self.options, self.chunks.instruction_set());
        self.update(volume, rule, Region::new(IVec3::ZERO, size), mesh)
    }

    /// Gives what [`mesh`](Self::mesh) would, after the voxels from `first` to `last`, both included, have changed.
    /// Only the slices near them are meshed again, but each tile of 32³ that they touch is read again, so one voxel
    /// takes from half to nearly all of the time of its tile. For a change in a neighbour or the padding, a coordinate
    /// is −1 or the volume's size. Whatever lies further out is ignored.
    ///
    /// # Errors
    /// [`Error::NotThisMesh`], which leaves the mesh as it was, or those of [`mesh`](Self::mesh).
    ///
    /// ```
    /// # use quadrel::*;
    /// let rule = |&is_solid: &bool| if is_solid { Voxel::Opaque(0) } else { Voxel::Empty };
    /// let (mut mesher, mut mesh) = (Mesher::new(Algorithm::Greedy, MergeBy::Material), Mesh::new());
    /// let mut voxels = [true; 5];
    /// mesher.mesh(&Volume::new(&voxels, [5, 1, 1])?, rule, &mut mesh)?;
    ///
    /// voxels[2] = false;
    /// mesher.remesh(&Volume::new(&voxels, [5, 1, 1])?, rule, [2, 0, 0], [2, 0, 0], &mut mesh)?;
    /// assert_eq!(mesh.quad_count(), 12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn remesh<V>(
        &mut self,
        volume: &Volume<V>,
        rule: impl FnMut(&V) -> Voxel,
        first: [i32; 3],
        last: [i32; 3],
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        let size = volume.inner_size();
        if !mesh.is_of(size, self.options) {
            return Err(Error::NotThisMesh);
        }
        let [first, last] = [first, last].map(|corner| IVec3::from(corner).clamp(IVec3::splat(-2), size + 1));
        self.update(volume, rule, Region::new(first.min(last), first.max(last) + 1), mesh)
    }

    fn update<V>(
        &mut self,
        volume: &Volume<V>,
        mut rule: impl FnMut(&V) -> Voxel,
        changed: Region,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        let whole = Region::new(IVec3::ZERO, volume.inner_size());
        let affected = changed.grown(1).intersection(whole);
        if affected.is_empty() {
            return Ok(());
        }
        let Options { method, ao } = self.options;
        let wanted = Wanted { method, ao, skirts: false, face_count: false, shapes: None };
        let outcome = affected.chunks(0).try_for_each(|pos| {
            let mut edited = Edited::default();
            edited.add(changed.moved(-pos.origin()));
            let edited = (changed.intersection(whole) != whole).then_some(edited);
            let mut tile = Tile::new(volume, &mut rule, pos.origin());
            self.chunks.update(&mut tile, wanted, edited, mesh.tile_mut(pos.at));
            if tile.has_too_large_a_material { Err(Error::MaterialTooLarge) } else { Ok(()) }
        });
        outcome.and_then(|()| mesh.check_size()).inspect_err(|_| *mesh = Mesh::new())
    }
}
