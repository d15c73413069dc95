//! A sparse voxel octree: a leaf with one material, or eight children. Equal leaves are collapsed,
//! so its size follows the surface of a shape and not the volume.

use glam::IVec3;

use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, MaterialId, Region, Voxels, World, octant_offset};

/// The path to a node: the tree is cut into `2^depth` cubes along each side, and this is one of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cube {
    pub depth: u32,
    pub location: IVec3,
}

impl Cube {
    pub const ROOT: Self = Self { depth: 0, location: IVec3::ZERO };

    pub fn resolution(self) -> i32 {
        1 << self.depth
    }

    pub fn child(self, octant: usize) -> Self {
        Self { depth: self.depth + 1, location: self.location * 2 + octant_offset(octant) }
    }
}

/// What a test says of a cube, when a tree is built top-down.
pub enum Verdict {
    Filled(MaterialId),
    /// Splits the cube. At the finest resolution it becomes air.
    Border,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Node {
    Leaf(MaterialId),
    /// An index into the tree's groups of eight.
    Branch(u32),
}

pub struct Octree {
    origin: IVec3,
    depth: u32,
    root: Node,
    groups: Vec<[Node; 8]>,
}

impl Octree {
    /// Builds a tree `2^depth` blocks wide, asking `test` only about cubes whose parent was a border.
    pub fn from_test(origin: IVec3, depth: u32, mut test: impl FnMut(Cube) -> Verdict) -> Self {
        let mut tree = Self { origin, depth, root: Node::Leaf(MaterialId::AIR), groups: Vec::new() };
        tree.root = tree.grow(Cube::ROOT, &mut test);
        tree
    }

    pub fn from_chunk(chunk: &Chunk, origin: IVec3) -> Self {
        let depth = CHUNK_SIDE.ilog2();
        Self::from_test(origin, depth, |cube| match chunk {
            Chunk::Mixed(_) if cube.depth < depth => Verdict::Border,
            _ => Verdict::Filled(chunk.get(cube.location)),
        })
    }

    /// The tree of a bounded world, rooted at the chunk that holds its lowest corner.
    pub fn from_world(world: &World) -> Self {
        let bounds = world.bounds().unwrap_or(Region::new(IVec3::ZERO, IVec3::ONE));
        let origin = bounds.min & !(CHUNK_SIDE - 1);
        let depth = (bounds.max - origin).max_element().cast_unsigned().next_power_of_two().ilog2();
        // Cubes of a chunk or more that hold something, so that empty space is never walked.
        let chunk_depth = depth.saturating_sub(CHUNK_SIDE.ilog2());
        let mut occupied = rustc_hash::FxHashSet::default();
        for (pos, _) in world.stored_chunks() {
            let location = (pos.origin() - origin) >> 5;
            occupied.extend((0..=chunk_depth).map(|at| (at, location >> (chunk_depth - at))));
        }
        let mut chunk = Chunk::AIR;
        Self::from_test(origin, depth, |cube| {
            if cube.depth <= chunk_depth && !occupied.contains(&(cube.depth, cube.location)) {
                return Verdict::Filled(MaterialId::AIR);
            }
            if cube.depth == chunk_depth {
                // The walk is depth first, so every smaller cube until the next of this size is in this chunk.
                chunk = world.chunk(ChunkPos::fine((origin >> 5) + cube.location));
            }
            let uniform = cube.depth >= chunk_depth && matches!(chunk, Chunk::Uniform(_));
            if uniform || cube.depth == depth {
                Verdict::Filled(chunk.get(cube.location & (CHUNK_SIDE - 1)))
            } else {
                Verdict::Border
            }
        })
    }

    fn grow(&mut self, cube: Cube, test: &mut impl FnMut(Cube) -> Verdict) -> Node {
        match test(cube) {
            Verdict::Filled(material) => Node::Leaf(material),
            Verdict::Border if cube.depth == self.depth => Node::Leaf(MaterialId::AIR),
            Verdict::Border => {
                let children: [Node; 8] = std::array::from_fn(|octant| self.grow(cube.child(octant), test));
                // No two branches are equal, so this holds only for eight equal leaves.
                if children.iter().all(|&child| child == children[0]) {
                    return children[0];
                }
                self.groups.push(children);
                Node::Branch(self.groups.len() as u32 - 1)
            }
        }
    }

    pub fn root(&self) -> Node {
        self.root
    }

    /// A child of a node. A leaf stands for each of its own eighths.
    pub fn child(&self, node: Node, octant: usize) -> Node {
        match node {
            Node::Leaf(_) => node,
            Node::Branch(group) => self.groups[group as usize][octant],
        }
    }

    /// The blocks that a path leads to.
    pub fn region(&self, cube: Cube) -> Region {
        let side = 1 << (self.depth - cube.depth);
        let min = self.origin + cube.location * side;
        Region::new(min, min + side)
    }

    /// Air leaves count too.
    pub fn leaf_count(&self) -> u64 {
        7 * self.groups.len() as u64 + 1
    }

    pub fn for_each_leaf(&self, visit: &mut impl FnMut(Cube, MaterialId)) {
        self.walk(self.root, Cube::ROOT, visit);
    }

    fn walk(&self, node: Node, cube: Cube, visit: &mut impl FnMut(Cube, MaterialId)) {
        match node {
            Node::Leaf(material) => visit(cube, material),
            Node::Branch(_) => (0..8).for_each(|octant| self.walk(self.child(node, octant), cube.child(octant), visit)),
        }
    }

    pub fn voxel_count(&self) -> u64 {
        let mut count = 0;
        self.for_each_leaf(&mut |cube, material| {
            count += if material.is_air() { 0 } else { 1 << (3 * (self.depth - cube.depth)) }
        });
        count
    }

    /// Stores the tree's blocks in a world. Its origin must be a chunk's.
    pub fn write_into(&self, world: &mut World) {
        self.write_node(self.root, Cube::ROOT, world, &mut Voxels::default());
    }

    fn write_node(&self, node: Node, cube: Cube, world: &mut World, voxels: &mut Voxels) {
        let region = self.region(cube);
        if node == Node::Leaf(MaterialId::AIR) {
            return;
        }
        if region.size().x > CHUNK_SIDE {
            return (0..8)
                .for_each(|octant| self.write_node(self.child(node, octant), cube.child(octant), world, voxels));
        }
        let chunk = match node {
            Node::Leaf(material) if region.size().x == CHUNK_SIDE => Chunk::Uniform(material),
            _ => {
                voxels.cells_mut().fill(MaterialId::AIR);
                self.walk(node, cube, &mut |leaf, material| {
                    if !material.is_air() {
                        voxels.fill(self.region(leaf).moved(-region.min), material);
                    }
                });
                Chunk::pack(voxels)
            }
        };
        world.set_chunk(ChunkPos::fine(region.min >> 5), chunk);
    }
}
