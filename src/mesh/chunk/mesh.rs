//! A chunk's vertices and face atlas, kept by slice.
//!
//! An edit adds a small part with the slices that it redid, and shares the rest with the mesh before it.
//! The slices are put in order only as they are copied to the GPU.

use std::ops::Range;
use std::sync::Arc;

use super::slice::{DirtySlices, Group, Slice};
use crate::mesh::{BakedQuads, Cell, Quad, Vertex};
use crate::world::{CHUNK, Face, Tints};

/// Where one slice ends in a part's quads and atlas.
#[derive(Debug, Clone, Copy)]
pub(in crate::mesh) struct Entry {
    /// A [`Slice::index`].
    pub slice: u16,
    pub visible_faces: u16,
    pub quads_end: u32,
    pub atlas_end: u32,
}

/// The slices that were meshed together, in order.
#[derive(Debug, Default)]
pub(in crate::mesh) struct Part {
    /// Each quad's first vertex. The other three follow from it.
    pub quads: Vec<Vertex>,
    pub atlas: Vec<Cell>,
    pub entries: Vec<Entry>,
}

/// One slice of a part.
struct Piece<'a> {
    entry: Entry,
    quads: &'a [Vertex],
    cells: &'a [Cell],
    /// All of the part's cells, and where its own start among those.
    atlas: &'a [Cell],
    atlas_start: u32,
}

/// Quads of one group and direction.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub group: Group,
    pub face: Face,
    /// The first vertex of each, before its cells in the atlas have moved.
    pub firsts: &'a [Vertex],
    pub atlas_moved: u32,
    /// What they point into.
    atlas: &'a [Cell],
}

impl<'a> Run<'a> {
    pub const EMPTY: Self = Self { group: Group::Opaque, face: Face::NegX, firsts: &[], atlas_moved: 0, atlas: &[] };

    fn new(entry: Entry, firsts: &'a [Vertex], atlas: &'a [Cell], atlas_moved: u32) -> Self {
        let Slice { group, face, .. } = Slice::from_index(entry.slice.into());
        Self { group, face, firsts, atlas_moved, atlas }
    }

    /// What the first face shows of the quad that has one of its `firsts`.
    #[inline]
    pub fn first_cell(self, first: Vertex) -> Cell {
        first.cell_in(0, self.atlas)
    }

    #[inline]
    pub fn vertices(self) -> impl Iterator<Item = Vertex> {
        self.firsts.iter().map(move |first| first.with_atlas_moved(self.atlas_moved))
    }
}

impl Part {
    fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let (mut rest, mut start) = (&self.entries[..], 0);
        std::iter::from_fn(move || {
            let Slice { group, face, .. } = Slice::from_index(rest.first()?.slice.into());
            let end = Slice::indices(group, face).end;
            let last = *rest.split_off(..rest.partition_point(|entry| usize::from(entry.slice) < end))?.last()?;
            let firsts = &self.quads[std::mem::replace(&mut start, last.quads_end) as usize..last.quads_end as usize];
            Some(Run::new(last, firsts, &self.atlas, 0))
        })
    }

    fn pieces(&self, outdated: DirtySlices) -> impl Iterator<Item = Piece<'_>> {
        let mut ends = (0, 0);
        let piece = move |&entry: &Entry| {
            let (quads_start, atlas_start) = std::mem::replace(&mut ends, (entry.quads_end, entry.atlas_end));
            let quads = &self.quads[quads_start as usize..entry.quads_end as usize];
            let cells = &self.atlas[atlas_start as usize..entry.atlas_end as usize];
            Piece { entry, quads, cells, atlas: &self.atlas, atlas_start }
        };
        self.entries.iter().map(piece).filter(move |piece| !outdated.has(piece.entry.slice.into()))
    }
}

/// Cloning shares its parts.
#[derive(Debug, Clone, Default)]
pub struct ChunkMesh {
    /// Each with those of its slices that later parts replace.
    parts: Vec<(Arc<Part>, DirtySlices)>,
    /// No mesher makes these two. They go to the GPU with its quads.
    pub tints: Option<Arc<Tints>>,
    pub baked_quads: Option<Arc<BakedQuads>>,
    /// Whether any of its translucent quads may be cut out, and not blended.
    pub has_holes: bool,
    /// For a coarse chunk, the true height of its water's surface, in cells.
    pub water_level: Option<f32>,
}

impl ChunkMesh {
    /// It without what no mesher makes, and with room for one more part.
    pub(in crate::mesh) fn cubes(&self) -> Self {
        let mut parts = Vec::with_capacity(self.parts.len() + 1);
        parts.extend_from_slice(&self.parts);
        Self { parts, ..Self::default() }
    }

    /// Drops the `dirty` slices, and returns an empty part for their successors to go in.
    pub(in crate::mesh) fn replace(&mut self, dirty: DirtySlices) -> &mut Part {
        let mut spare = None;
        self.parts.retain_mut(|(part, outdated)| {
            *outdated = outdated.union(dirty);
            let is_in_use = *outdated != DirtySlices::ALL && part.pieces(*outdated).next().is_some();
            if !is_in_use && Arc::get_mut(part).is_some() {
                spare = Some(part.clone());
            }
            is_in_use
        });
        let (part, _) = self.parts.push_mut((spare.unwrap_or_default(), DirtySlices::default()));
        let part = Arc::get_mut(part).expect("nothing else has it");
        part.quads.clear();
        part.atlas.clear();
        part.entries.clear();
        part
    }

    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.parts.iter().flat_map(|(part, outdated)| part.pieces(*outdated))
    }

    fn pieces_in_order(&self) -> impl Iterator<Item = Piece<'_>> {
        // One part is in order as it is, and needs no list.
        let is_whole = self.parts.len() == 1;
        let mut sorted: Vec<_> = if is_whole { Vec::new() } else { self.pieces().collect() };
        sorted.sort_by_key(|piece| piece.entry.slice);
        self.pieces().take_while(move |_| is_whole).chain(sorted)
    }

    /// By group, then direction, and then from front to back. They point into [`Self::atlas`].
    pub fn quads(&self) -> impl Iterator<Item = Quad> {
        self.runs().flat_map(|run| run.vertices().map(Quad::from_first))
    }

    /// The same quads, in stretches that lie together in memory.
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let whole = self.whole_part();
        let mut atlas_end = 0_u32;
        let pieces = whole.is_none().then(|| self.pieces_in_order()).into_iter().flatten().map(move |piece| {
            let atlas_moved = atlas_end.wrapping_sub(piece.atlas_start);
            atlas_end += piece.cells.len() as u32;
            Run::new(piece.entry, piece.quads, piece.atlas, atlas_moved)
        });
        whole.into_iter().flat_map(Part::runs).chain(pieces)
    }

    /// Its only part, unless edits have added to it or taken from it.
    fn whole_part(&self) -> Option<&Part> {
        match &self.parts[..] {
            [(part, outdated)] if *outdated == DirtySlices::default() => Some(part),
            _ => None,
        }
    }

    pub fn atlas(&self) -> impl Iterator<Item = Cell> {
        self.pieces_in_order().flat_map(|piece| piece.cells).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.baked_quad_counts() == [0; 2] && self.pieces().all(|piece| piece.quads.is_empty())
    }

    /// The solid baked quads of shaped blocks, and the blended ones.
    pub fn baked_quad_counts(&self) -> [usize; 2] {
        self.baked_quads.as_ref().map_or([0; 2], |baked_quads| [baked_quads.solid.len(), baked_quads.blended.len()])
    }

    pub fn baked_quad_list(&self) -> impl Iterator<Item = Quad> {
        self.baked_quads
            .iter()
            .flat_map(|baked_quads| baked_quads.solid.iter().chain(&baked_quads.blended))
            .map(|&first| Quad::from_first(first))
    }

    /// Of cubes alone.
    pub fn quad_count(&self) -> usize {
        self.whole_part().map_or_else(|| self.pieces().map(|piece| piece.quads.len()).sum(), |part| part.quads.len())
    }

    pub fn atlas_len(&self) -> usize {
        self.whole_part().map_or_else(|| self.pieces().map(|piece| piece.cells.len()).sum(), |part| part.atlas.len())
    }

    /// How many quads `culled` would make.
    pub fn visible_faces(&self) -> u32 {
        self.pieces().map(|piece| u32::from(piece.entry.visible_faces)).sum()
    }

    /// Of its vertices, atlas and tints.
    pub fn bytes(&self) -> usize {
        let tints = self.tints.as_ref().map_or(0, |tints| size_of_val(tints.words()));
        let quads = self.quad_count() + self.baked_quad_counts().iter().sum::<usize>();
        quads * Quad::BYTES + self.atlas_len() * size_of::<Cell>() + tints
    }

    pub fn layout(&self) -> Layout {
        let mut starts = Box::new([0; Slice::COUNT + 1]);
        self.pieces().for_each(|piece| starts[usize::from(piece.entry.slice) + 1] = piece.quads.len() as u32);
        (0..Slice::COUNT).for_each(|slice| starts[slice + 1] += starts[slice]);
        Layout(starts)
    }
}

/// Meshes are equal when the GPU would get the same bytes, however they were made.
impl PartialEq for ChunkMesh {
    fn eq(&self, other: &Self) -> bool {
        self.quads().eq(other.quads())
            && self.atlas().eq(other.atlas())
            && self.visible_faces() == other.visible_faces()
            && self.baked_quad_list().eq(other.baked_quad_list())
    }
}

/// Where each slice starts among [`ChunkMesh::quads`].
pub struct Layout(Box<[u32; Slice::COUNT + 1]>);

impl Layout {
    /// The quads of one group and direction in some of the chunk's layers.
    pub fn range(&self, group: Group, face: Face, layers: Range<usize>) -> Range<u32> {
        let slices = Slice::indices(group, face);
        let depths = if face.is_positive() { CHUNK - layers.end..CHUNK - layers.start } else { layers };
        let start_of = |depth: usize| self.0[(slices.start + depth).min(slices.end)];
        start_of(depths.start)..start_of(depths.end.max(depths.start))
    }
}
