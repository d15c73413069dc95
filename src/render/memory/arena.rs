//! GPU memory for meshes: a few large buffers, each holding the vertices and atlases of many chunks.

use std::ops::Range;

use range_alloc::RangeAllocator;
use wgpu::BufferUsages;

use crate::mesh::{Cell, ChunkMesh, Group, Layout, Quad};
use crate::render::Gpu;
use crate::world::{CHUNK, Face};

/// A page doubles from the first size to the largest, so that a small model takes little. Only then is another
/// added: chunks are drawn in order of distance, and each change of page among them is one more call.
const FIRST_PAGE_BYTES: u64 = 4 << 20;
const LARGEST_PAGE_BYTES: u64 = 256 << 20;
const LARGEST_NEW_PAGE_BYTES: u64 = 64 << 20;

/// Space is counted in quads, so that a mesh starts at a whole vertex number.
const UNIT: u64 = Quad::BYTES as u64;

const GROUPS: [Group; 3] = [Group::Opaque, Group::Translucent, Group::Skirt];
const DIRECTIONS: usize = GROUPS.len() * Face::ALL.len();

pub struct Page {
    pub buffer: wgpu::Buffer,
    /// The same buffer, as the fragment shader's atlas.
    pub atlas: wgpu::BindGroup,
    free: RangeAllocator<u32>,
}

/// Where one chunk's mesh is.
pub struct Slot {
    pub page: usize,
    units: Range<u32>,
    layout: Layout,
    /// Where each direction of each group starts, and where the last ends. Most draws take whole directions, and
    /// these spare them a look into the layout, which is seldom in the cache.
    starts: [u32; DIRECTIONS + 1],
    /// Those of cubes, and then the solid and the blended baked quads of shaped blocks.
    pub quads: u32,
    pub baked_quads: [u32; 2],
    pub has_holes: bool,
    pub visible_faces: u32,
    /// The index of its first tint among the page's words, or 0 if it has none.
    pub tints_start: u32,
    pub water_level: Option<f32>,
}

impl Slot {
    /// [`Layout::range`], counted from the start of the page.
    #[inline]
    pub fn range(&self, group: Group, face: Face, layers: Range<usize>) -> Range<u32> {
        let direction = group as usize * Face::ALL.len() + face as usize;
        let whole = self.starts[direction]..self.starts[direction + 1];
        let Range { start, end } = match layers.len() {
            0 => 0..0,
            length if length == CHUNK || whole.is_empty() => whole,
            _ => self.layout.range(group, face, layers),
        };
        self.units.start + start..self.units.start + end
    }

    pub fn quads_in(&self, group: Group) -> u32 {
        let first = group as usize * Face::ALL.len();
        self.starts[first + Face::ALL.len()] - self.starts[first]
    }

    /// The solid and the blended baked quads, counted from the start of the page.
    pub fn baked_quad_ranges(&self) -> [Range<u32>; 2] {
        let end = self.units.start + self.quads;
        let middle = end - self.baked_quads[1];
        [middle - self.baked_quads[0]..middle, middle..end]
    }

    /// The index of its first atlas cell among the page's words.
    pub fn atlas_start(&self) -> u32 {
        (self.units.start + self.quads) * (UNIT / 4) as u32
    }

    pub fn bytes(&self) -> u64 {
        self.units.len() as u64 * UNIT
    }
}

pub struct Arena {
    layout: wgpu::BindGroupLayout,
    /// A page is released when its last mesh goes. Its place stays, since slots refer to pages by index.
    pages: Vec<Option<Page>>,
    /// The most that all pages together may take.
    pub limit: u64,
}

impl Arena {
    pub fn new(layout: wgpu::BindGroupLayout, limit: u64) -> Self {
        Self { layout, pages: Vec::new(), limit }
    }

    pub fn page(&self, index: usize) -> &Page {
        self.pages[index].as_ref().expect("a page lives as long as any slot in it")
    }

    pub fn reserved_bytes(&self) -> u64 {
        self.pages.iter().flatten().map(|page| page.buffer.size()).sum()
    }

    /// Returns `None` when the limit or the device has no more room. The mesh must have quads.
    pub fn store(&mut self, gpu: &Gpu, mesh: &ChunkMesh) -> Option<Slot> {
        let baked_quads = mesh.baked_quad_counts();
        let (bytes, quads) = (mesh.bytes() as u64, mesh.quad_count() + baked_quads[0] + baked_quads[1]);
        let length = bytes.div_ceil(UNIT) as u32;
        let (page, units) = self.find_room(length).or_else(|| {
            let needed = u64::from(length) * UNIT;
            self.grow_page(gpu, needed).or_else(|| self.add_page(gpu, needed))?;
            self.find_room(length)
        })?;
        let (buffer, offset) = (&self.page(page).buffer, u64::from(units.start) * UNIT);
        let Some(mut staged) = gpu.queue.write_buffer_with(buffer, offset, bytes.try_into().ok()?) else {
            self.free(page, units);
            return None;
        };
        let tints = mesh.tints.as_ref().map_or(&[][..], |tints| tints.words());
        let (vertices, words) = staged.slice(..).split_at(quads * Quad::BYTES);
        vertices
            .into_chunks::<{ Quad::BYTES }>()
            .0
            .write_iter(mesh.quads().chain(mesh.baked_quad_list()).map(bytemuck::cast));
        let (atlas, mut after) = words.split_at(bytes as usize - quads * Quad::BYTES - size_of_val(tints));
        atlas.into_chunks::<{ size_of::<Cell>() }>().0.write_iter(mesh.atlas().map(bytemuck::cast));
        after.copy_from_slice(bytemuck::cast_slice(tints));
        let tints_start = if tints.is_empty() { 0 } else { ((offset + bytes) / 4) as u32 - tints.len() as u32 };
        let layout = mesh.layout();
        let mut starts = [0; DIRECTIONS + 1];
        for (end, (group, face)) in
            starts[1..].iter_mut().zip(GROUPS.into_iter().flat_map(|group| Face::ALL.map(|face| (group, face))))
        {
            *end = layout.range(group, face, 0..CHUNK).end;
        }
        Some(Slot {
            page,
            units,
            layout,
            starts,
            quads: quads as u32,
            baked_quads: baked_quads.map(|count| count as u32),
            has_holes: mesh.has_holes,
            visible_faces: mesh.visible_faces(),
            tints_start,
            water_level: mesh.water_level,
        })
    }

    pub fn release(&mut self, slot: Slot) {
        self.free(slot.page, slot.units);
    }

    fn free(&mut self, page: usize, units: Range<u32>) {
        self.pages[page].take_if(|page| {
            page.free.free_range(units);
            page.free.is_empty()
        });
    }

    fn find_room(&mut self, length: u32) -> Option<(usize, Range<u32>)> {
        self.pages
            .iter_mut()
            .enumerate()
            .find_map(|(index, page)| Some((index, page.as_mut()?.free.allocate_range(length).ok()?)))
    }

    /// Copies a page into a larger buffer. Its meshes keep their places.
    fn grow_page(&mut self, gpu: &Gpu, needed: u64) -> Option<()> {
        let largest = self.largest_buffer(gpu).min(LARGEST_PAGE_BYTES);
        let (index, size) = self.pages.iter().enumerate().find_map(|(index, page)| {
            let size = page.as_ref()?.buffer.size();
            Some((index, size + size.max(needed))).filter(|&(_, grown)| grown <= largest)
        })?;
        let (buffer, atlas) = self.make_buffer(gpu, size)?;
        let page = self.pages[index].as_mut()?;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&page.buffer, 0, &buffer, 0, None);
        // At once, since writes to the new buffer go ahead of whatever is submitted after them.
        gpu.queue.submit([encoder.finish()]);
        page.buffer = buffer;
        page.atlas = atlas;
        page.free.grow_to((size / UNIT) as u32);
        Some(())
    }

    /// The largest that the device allows, and that fits under the limit beside all the present ones.
    fn largest_buffer(&self, gpu: &Gpu) -> u64 {
        let limits = gpu.device.limits();
        let room = self.limit.saturating_sub(self.reserved_bytes());
        limits.max_buffer_size.min(limits.max_storage_buffer_binding_size).min(room)
    }

    fn make_buffer(&self, gpu: &Gpu, size: u64) -> Option<(wgpu::Buffer, wgpu::BindGroup)> {
        gpu.if_room(|| {
            let usage = BufferUsages::VERTEX | BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            let buffer = gpu.buffer("meshes", size as usize, usage);
            let atlas = gpu.bind(&self.layout, &[buffer.as_entire_binding()]);
            (buffer, atlas)
        })
    }

    fn add_page(&mut self, gpu: &Gpu, needed: u64) -> Option<()> {
        let wanted = self.reserved_bytes().clamp(FIRST_PAGE_BYTES, LARGEST_NEW_PAGE_BYTES).max(needed);
        let size = wanted.min(self.largest_buffer(gpu)) / UNIT * UNIT;
        if size < needed {
            return None;
        }
        let (buffer, atlas) = self.make_buffer(gpu, size)?;
        let page = Some(Page { buffer, atlas, free: RangeAllocator::new(0..(size / UNIT) as u32) });
        match self.pages.iter_mut().find(|place| place.is_none()) {
            Some(place) => *place = page,
            None => self.pages.push(page),
        }
        Some(())
    }
}
