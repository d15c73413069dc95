//! A mesh as the arrays that engines take.

use super::{Direction, Face, Mesh, Quad, Surface};

/// Vertex attributes and indices, ready for any engine. Each quad has four vertices, in the order of
/// [`Quad::corners`], and the quads are in the order of [`Mesh::quads`].
///
/// ```
/// # use quadrel::*;
/// let mut mesh = Mesh::new();
/// Mesher::new(Algorithm::Greedy, MergeBy::Ao).mesh(&Volume::new(&[()], [1; 3])?, |_| Voxel::Opaque(0), &mut mesh)?;
///
/// let mut triangles = Triangles::new();
/// triangles.fill(&mesh);
/// assert_eq!((triangles.positions.len(), triangles.indices.len()), (24, 36));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Triangles {
    /// In voxels.
    pub positions: Vec<[f32; 3]>,
    /// Of unit length.
    pub normals: Vec<[f32; 3]>,
    /// In voxels, so that a repeating texture covers each face once. They start at the top left as seen from outside,
    /// with y up, and are never mirrored.
    pub uvs: Vec<[f32; 2]>,
    /// Ambient occlusion, from 0, the darkest, to 1. It is 1 on a quad whose faces are in the atlas.
    pub ao: Vec<f32>,
    /// That of the quad's first face, which is that of all unless they were merged by
    /// [`Shape`](crate::MergeBy::Shape).
    pub materials: Vec<u32>,
    /// The opaque quads' triangles, anticlockwise from outside, with the diagonal of [`Quad::indices`].
    pub indices: Vec<u32>,
    /// The same for the translucent quads, to be drawn afterwards. They are not sorted by depth.
    pub translucent_indices: Vec<u32>,
    /// Only for [drawing with the atlas](crate#drawing-with-the-atlas): [`Face::to_bits`] of each of
    /// [`Mesh::atlas`].
    pub atlas: Vec<u32>,
    /// Only for that too: the vertex's place in its quad, in faces along `u` and `v`.
    pub atlas_places: Vec<[f32; 2]>,
    /// Only for that too: where the quad starts in the atlas, its width and its height. A uniform quad has its
    /// face's bits, and then two zeros.
    pub atlas_runs: Vec<[u32; 3]>,
}

impl Triangles {
    /// With nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces what it holds, reusing its memory.
    pub fn fill(&mut self, mesh: &Mesh) {
        let Self {
            positions,
            normals,
            uvs,
            ao,
            materials,
            indices,
            translucent_indices,
            atlas,
            atlas_places,
            atlas_runs,
        } = self;
        positions.clear();
        normals.clear();
        uvs.clear();
        ao.clear();
        materials.clear();
        indices.clear();
        translucent_indices.clear();
        atlas_places.clear();
        atlas_runs.clear();
        atlas.clear();
        atlas.extend(mesh.atlas().map(Face::to_bits));
        for quad in mesh.quads() {
            self.add(quad);
        }
    }

    fn add(&mut self, quad: Quad) {
        let first = self.positions.len() as u32;
        let indices = if quad.is_translucent { &mut self.translucent_indices } else { &mut self.indices };
        indices.extend(quad.indices().map(|index| first + index));
        self.positions.extend(quad.corners().map(|corner| corner.map(|along| along as f32)));
        self.normals.extend([quad.direction.normal().map(|along| along as f32); 4]);

        let [width, height] = quad.size.map(|faces| faces as f32);
        let places = [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]];
        let runs_leftwards = matches!(quad.direction, Direction::PosX | Direction::NegZ);
        let runs_downwards = quad.direction == Direction::PosY;
        self.atlas_places.extend(places);
        self.uvs.extend(
            places.map(|[u, v]| {
                [if runs_leftwards { width - u } else { u }, if runs_downwards { v } else { height - v }]
            }),
        );

        let (bits, levels, run) = match quad.surface {
            Surface::Uniform(face) => (face.to_bits(), face.ao(), [face.to_bits(), 0, 0]),
            Surface::Atlas(start) => (self.atlas[start as usize], [3; 4], [start, quad.size[0], quad.size[1]]),
        };
        self.ao.extend(levels.map(|level| f32::from(level) / 3.0));
        self.materials.extend([bits & 0x7fff; 4]);
        self.atlas_runs.extend([run; 4]);
    }
}
