//! A mesh as the arrays that engines take.

use fearless_simd::{f32x8, i32x8, prelude::*, u32x8};
use glam::IVec3;

use super::{Direction, Face, Mesh, Quad};
use crate::mesh::{Cell, Group, Rect, Run, Vertex};

/// Vertex attributes and indices, ready for any engine. Each quad has four vertices, in the order of
/// [`Quad::corners`], and the quads are in the order of [`Mesh::quads`].
///
/// [`new`](Self::new) fills every field. [`plain`](Self::plain) fills fewer, and is quicker.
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
    /// In voxels, so that a repeating texture covers each face once. They are never mirrored. On a side they start at
    /// the top left as seen from outside. On the top `u` runs along +x and `v` along +z, and on the bottom `v` runs
    /// along −z.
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
    left_out: LeftOut,
}

/// The attributes that stay empty.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
struct LeftOut {
    ao: bool,
    materials: bool,
    atlas: bool,
}

impl Triangles {
    /// With nothing in it yet. [`fill`](Self::fill) will fill every field.
    pub fn new() -> Self {
        Self::default()
    }

    /// One that fills only `positions`, `normals`, `uvs`, `indices` and `translucent_indices`. The other fields stay
    /// empty, and cost nothing, until they are asked for.
    ///
    /// ```
    /// # use quadrel::*;
    /// # let mut mesh = Mesh::new();
    /// # Mesher::new(Algorithm::Greedy, MergeBy::Ao).mesh(&Volume::new(&[()], [1; 3])?, |_| Voxel::Opaque(7), &mut mesh)?;
    /// let mut triangles = Triangles::plain().with_materials();
    /// triangles.fill(&mesh);
    /// assert_eq!(triangles.materials, [7; 24]);
    /// assert!(triangles.ao.is_empty());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn plain() -> Self {
        Self { left_out: LeftOut { ao: true, materials: true, atlas: true }, ..Self::default() }
    }

    /// Also fills `ao`.
    #[must_use]
    pub fn with_ao(self) -> Self {
        Self { left_out: LeftOut { ao: false, ..self.left_out }, ..self }
    }

    /// Also fills `materials`.
    #[must_use]
    pub fn with_materials(self) -> Self {
        Self { left_out: LeftOut { materials: false, ..self.left_out }, ..self }
    }

    /// Also fills `atlas`, `atlas_places` and `atlas_runs`.
    #[must_use]
    pub fn with_atlas(self) -> Self {
        Self { left_out: LeftOut { atlas: false, ..self.left_out }, ..self }
    }

    /// Replaces what it holds, reusing its memory.
    pub fn fill(&mut self, mesh: &Mesh) {
        self.clear();
        if !self.left_out.atlas {
            mesh.atlas().for_each(|face| self.atlas.push(face.to_bits()));
        }
        for tile in mesh.tiles() {
            for run in tile.mesh.runs() {
                self.add_geometry(mesh, run, tile.origin);
                self.add_attributes(run, tile.atlas_start);
            }
        }
    }

    fn clear(&mut self) {
        self.positions.clear();
        self.normals.clear();
        self.uvs.clear();
        self.ao.clear();
        self.materials.clear();
        self.indices.clear();
        self.translucent_indices.clear();
        self.atlas.clear();
        self.atlas_places.clear();
        self.atlas_runs.clear();
    }

    fn add_geometry(&mut self, mesh: &Mesh, run: Run, origin: IVec3) {
        let (direction, first_vertex) = (Direction::of(run.face), self.positions.len() as u32);
        let formulas = &FORMULAS[direction as usize];
        let indices = if run.group == Group::Translucent { &mut self.translucent_indices } else { &mut self.indices };
        let origin = origin.as_vec3().to_array();
        fearless_simd::dispatch!(mesh.instruction_set(), simd => {
            let [low, high, uvs] = [formulas[0].load(simd), formulas[1].load(simd), formulas[2].load(simd)];
            let (low, high) = (low.plus(|lane| origin[lane % 3]), high.plus(|lane| origin[(lane + 8) % 3]));
            append(&mut self.positions, run.firsts, #[inline(always)] |_, first| {
                let floats = [low.apply(first.rect()), high.apply(first.rect())];
                bytemuck::cast::<[f32; 12], [_; 4]>(*floats.as_flattened().first_chunk().expect("there are sixteen"))
            });
            let normals = NORMALS[direction as usize];
            append(&mut self.normals, run.firsts, #[inline(always)] |_, _| normals);
            append(&mut self.uvs, run.firsts, #[inline(always)] |_, first| bytemuck::cast::<_, [_; 4]>(uvs.apply(first.rect())));
            let [straight, turned] = [false, true].map(|is_turned| Quad::index_pattern(direction, is_turned));
            if mesh.has_ao() {
                append(indices, run.firsts, #[inline(always)] |quad, first| {
                    let pattern = if first.cell().is_some_and(|cell| Face::new(cell).turns_diagonal()) { &turned } else { &straight };
                    from_vertex(simd, pattern, first_vertex + 4 * quad as u32)
                });
            } else {
                append(indices, run.firsts, #[inline(always)] |quad, _| from_vertex(simd, &straight, first_vertex + 4 * quad as u32));
            }
        });
    }

    fn add_attributes(&mut self, run: Run, atlas_start: u32) {
        if !self.left_out.ao {
            append(&mut self.ao, run.firsts, |_, first| {
                first.cell().map_or([3; 4], Cell::ao_levels).map(|level| f32::from(level) / 3.0)
            });
        }
        if !self.left_out.materials {
            append(&mut self.materials, run.firsts, |_, first| [Face::new(run.first_cell(first)).material().into(); 4]);
        }
        if !self.left_out.atlas {
            let size = |first: Vertex| [first.rect().width() as u32, first.rect().height() as u32];
            append(&mut self.atlas_places, run.firsts, |_, first| {
                let [width, height] = size(first).map(|faces| faces as f32);
                [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]]
            });
            append(&mut self.atlas_runs, run.firsts, |_, first| {
                let ([width, height], start) = (size(first), first.with_atlas_moved(run.atlas_moved).atlas_start());
                let uniform = || [Face::new(run.first_cell(first)).to_bits(), 0, 0];
                [start.map_or_else(uniform, |start| [atlas_start + start, width, height]); 4]
            });
        }
    }
}

#[inline(always)]
fn from_vertex<S: Simd>(simd: S, pattern: &[u32; 6], first: u32) -> [u32; 6] {
    let indices = (u32x8::from_fn(simd, |lane| pattern[lane % 6]) + first).to_array();
    *indices.first_chunk().expect("there are eight")
}

/// For each direction, those of a quad's four vertices.
static NORMALS: [[[f32; 3]; 4]; 6] = {
    let (mut all, mut index) = ([[[0.0; 3]; 4]; 6], 0);
    while index < 6 * 4 {
        all[index / 4][index % 4][index / 8] = if index / 4 % 2 == 1 { 1.0 } else { -1.0 };
        index += 1;
    }
    all
};

/// Adds `N` items for each quad, given its place among `firsts` and its first vertex.
#[inline(always)]
fn append<T: Copy, const N: usize>(list: &mut Vec<T>, firsts: &[Vertex], make: impl Fn(usize, Vertex) -> [T; N]) {
    let added = N * firsts.len();
    list.reserve(added);
    let room = list.spare_capacity_mut()[..added].as_chunks_mut::<N>().0;
    for (quad, (room, &first)) in room.iter_mut().zip(firsts).enumerate() {
        room.write_copy_of_slice(&make(quad, first));
    }
    // SAFETY: `room` has one array for each of `firsts`, so the loop wrote all `added` items past the old length.
    unsafe { list.set_len(list.len() + added) };
}

/// Makes eight floats from a rectangle's bits. Each is the sum of a constant and up to two of its fields. A field is
/// masked where it lies and scaled down by a power of two, which is exact.
#[derive(Clone, Copy)]
struct Formula<I = [i32; 8], F = [f32; 8]> {
    masks: [I; 2],
    scales: [F; 2],
    constant: F,
}

impl Formula {
    const ZERO: Self = Self { masks: [[0; 8]; 2], scales: [[0.0; 8]; 2], constant: [0.0; 8] };

    /// Adds to one lane the field that starts at bit `shift`, and a constant.
    const fn add(&mut self, lane: usize, term: usize, shift: u32, constant: f32) {
        self.masks[term][lane] = 31 << shift;
        self.scales[term][lane] = 1.0 / (1 << shift) as f32;
        self.constant[lane] += constant;
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> Formula<i32x8<S>, f32x8<S>> {
        Formula {
            masks: [i32x8::load_array(simd, self.masks[0]), i32x8::load_array(simd, self.masks[1])],
            scales: [f32x8::load_array(simd, self.scales[0]), f32x8::load_array(simd, self.scales[1])],
            constant: f32x8::load_array(simd, self.constant),
        }
    }
}

impl<S: Simd> Formula<i32x8<S>, f32x8<S>> {
    #[inline(always)]
    fn plus(self, offset: impl Fn(usize) -> f32) -> Self {
        Self { constant: self.constant + f32x8::from_fn(self.constant.simd, offset), ..self }
    }

    #[inline(always)]
    fn apply(self, rect: Rect) -> [f32; 8] {
        let bits = i32x8::splat(self.constant.simd, rect.bits().cast_signed());
        let (first, second): (f32x8<S>, f32x8<S>) =
            ((bits & self.masks[0]).to_float(), (bits & self.masks[1]).to_float());
        second.mul_add(self.scales[1], first.mul_add(self.scales[0], self.constant)).to_array()
    }
}

/// For each direction: the first eight floats of a quad's positions, the other four, and its UVs.
static FORMULAS: [[Formula; 3]; 6] = {
    let mut all = [[Formula::ZERO; 3]; 6];
    let mut index = 0;
    while index < 6 * 4 {
        let (direction, corner) = (Direction::ALL[index / 4], index % 4);
        let formulas = &mut all[index / 4];
        let (u_axis, v_axis) = crate::mesh::face_axes(direction as usize / 2);
        let (is_past_u, is_past_v) = (corner % 2 == 1, corner / 2 == 1);

        let [layer, u, v] = [3 * corner + direction as usize / 2, 3 * corner + u_axis, 3 * corner + v_axis];
        formulas[layer / 8].add(layer % 8, 0, Rect::LAYER, (direction as usize % 2) as f32);
        formulas[u / 8].add(u % 8, 0, 0, 0.0);
        formulas[v / 8].add(v % 8, 0, Rect::V, 0.0);
        // A rectangle keeps its width and its height less one.
        if is_past_u {
            formulas[u / 8].add(u % 8, 1, Rect::WIDTH, 1.0);
        }
        if is_past_v {
            formulas[v / 8].add(v % 8, 1, Rect::HEIGHT, 1.0);
        }

        let runs_leftwards = matches!(direction, Direction::PosX | Direction::NegZ);
        if is_past_u != runs_leftwards {
            formulas[2].add(2 * corner, 0, Rect::WIDTH, 1.0);
        }
        if is_past_v == matches!(direction, Direction::PosY) {
            formulas[2].add(2 * corner + 1, 0, Rect::HEIGHT, 1.0);
        }
        index += 1;
    }
    all
};
