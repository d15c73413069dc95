//! Packs the colours of merged quads into textures, as the face atlas does for drawing.

use std::collections::BTreeMap;

use glam::{I64Vec2, IVec3, UVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::limits;
use super::plane::{Plane, Rectangle, in_rows};
use super::shade::Shade;
use super::surface::{PartKind, Substance};
use crate::files::Picture;
use crate::mesh::reference::face_cell;
use crate::mesh::{Cell, Mesher, WorldQuad, face_axes};
use crate::world::{BlockPos, Chunk, ChunkPos, Material, Region, World, linear_to_srgb};

/// Every glTF viewer takes a texture this large.
const PAGE_SIDE: u32 = 4096;
/// Each patch repeats its edge this far, so that no neighbour bleeds in.
const GUTTER: u32 = 1;
/// Texels along each face when AO is baked in.
const AO_TEXELS: u32 = 4;

/// With the texture coordinates of its corners, from the top left.
pub type PaintedQuad = (WorldQuad, [Vec2; 4]);

/// Quads that share a material and its textures.
pub struct Part {
    pub substance: Substance,
    pub surface: PartKind,
    /// Of [`PartKind::texel`]s, where the faces differ in finish.
    pub surfaces: Option<Picture>,
    pub quads: Vec<PaintedQuad>,
    pub colour: Picture,
    /// What glows, and the strength that full brightness stands for.
    pub emission: Option<(Picture, f32)>,
}

/// The faces of a quad, in rows along `u`. A quad whose faces are all alike has one.
#[derive(PartialEq, Eq, Hash)]
struct Swatch {
    size: UVec2,
    cells: Vec<Cell>,
    /// One for each cell, or none in a world with no tints.
    shades: Box<[Shade]>,
}

pub fn paint(
    world: &World,
    quads: Vec<WorldQuad>,
    bake_ao: bool,
    progress: &mut dyn FnMut(f32),
) -> Result<Vec<Part>, String> {
    let texels = if bake_ao { AO_TEXELS } else { 1 };
    let count = quads.len() as f32;
    let mut sampler = Sampler { world, bake_ao, recent: None };
    // Equal tiles are stored once, with all the quads that show them.
    let mut classes: BTreeMap<Substance, FxHashMap<Swatch, Vec<WorldQuad>>> = BTreeMap::new();
    let mut area = 0;
    for (done, quad) in quads.into_iter().enumerate() {
        let longest = ((PAGE_SIDE - 2 * GUTTER) / texels) as i32;
        for (piece, tile) in pieces(quad, longest).flat_map(|piece| sampler.tiles(piece)) {
            let tile_area = u64::from((tile.size * texels + 2 * GUTTER).element_product());
            let class = classes.entry(substance_of(world, tile.cells[0])).or_default();
            let showing = class.entry(tile).or_insert_with(|| Vec::with_capacity(1));
            if showing.is_empty() {
                area += tile_area;
            }
            showing.push(piece);
            limits::check_texels(area, bake_ao)?;
        }
        if done % 4096 == 0 {
            progress(done as f32 / count);
        }
    }
    let mut parts = Vec::new();
    for class in classes.into_values() {
        let mut tiles: Vec<_> = class.into_iter().collect();
        tiles.sort_by_key(|(tile, quads)| {
            (std::cmp::Reverse(tile.size.y), quads[0].face, quads[0].blocks.min.to_array())
        });
        let mut rest = &tiles[..];
        while !rest.is_empty() {
            let (size, corners) = shelve(rest.iter().map(|(tile, _)| tile.size * texels + 2 * GUTTER));
            let (page, later) = rest.split_at(corners.len());
            parts.push(draw_page(world, page, &corners, size, texels));
            rest = later;
        }
    }
    Ok(parts)
}

/// Cuts a quad that is too long for one texture.
fn pieces(quad: WorldQuad, longest: i32) -> impl Iterator<Item = WorldQuad> {
    Region::new(IVec3::ZERO, (quad.blocks.size() + longest - 1) / longest).points().map(move |step| {
        let min = quad.blocks.min + step * longest;
        WorldQuad { blocks: Region::new(min, min + longest).intersection(quad.blocks), ..quad }
    })
}

struct Sampler<'a> {
    world: &'a World,
    bake_ao: bool,
    recent: Option<(ChunkPos, Chunk)>,
}

fn substance_of(world: &World, cell: Cell) -> Substance {
    if cell.material().is_translucent() {
        Substance::of(&world.materials()[cell.material()]).max(Substance::Blended)
    } else {
        Substance::Opaque
    }
}

impl Sampler<'_> {
    /// The quad with its tile, cut up first if its faces are of several substances.
    fn tiles(&mut self, quad @ WorldQuad { face, blocks }: WorldQuad) -> Vec<(WorldQuad, Swatch)> {
        let tile = self.tile(quad);
        let first = substance_of(self.world, tile.cells[0]);
        if tile.cells.iter().all(|&cell| substance_of(self.world, cell) == first) {
            return vec![(quad, tile)];
        }
        let (u, v) = face_axes(face.axis());
        let mut planes: BTreeMap<Substance, Plane> = BTreeMap::new();
        for (block, &cell) in in_rows(blocks, face).zip(&tile.cells) {
            let min = I64Vec2::new(block.0[u].into(), block.0[v].into());
            let plane = planes.entry(substance_of(self.world, cell)).or_default();
            plane.add(Rectangle { min, max: min + 1 }, false, Mesher::Greedy);
        }
        let areas = planes.into_values().flat_map(|plane| plane.merged(Mesher::Greedy));
        areas.map(|area| area.quad(face, blocks.min[face.axis()])).map(|piece| (piece, self.tile(piece))).collect()
    }

    fn tile(&mut self, WorldQuad { face, blocks }: WorldQuad) -> Swatch {
        let (u, v) = face_axes(face.axis());
        let size = IVec3::new(blocks.size()[u], blocks.size()[v], 1);
        let mut material = |at: IVec3| {
            let block = BlockPos(at);
            self.recent.take_if(|(pos, _)| *pos != block.chunk());
            self.recent.get_or_insert_with(|| (block.chunk(), self.world.chunk(block.chunk()))).1.get(block.cell())
        };
        let cell = |BlockPos(at)| {
            if self.bake_ao { face_cell(&mut material, at, face) } else { Cell::new(material(at), Cell::UNOCCLUDED) }
        };
        let cells: Vec<Cell> = in_rows(blocks, face).map(cell).collect();
        let shade = |(block, cell): (BlockPos, &Cell)| {
            Shade::at(self.world, block, self.world.materials()[cell.material()].block_model.tint)
        };
        let shades: Box<[Shade]> = if self.world.keeps_tints() {
            in_rows(blocks, face).zip(&cells).map(shade).collect()
        } else {
            Box::default()
        };
        let [first, others @ ..] = cells[0].ao_levels();
        if others == [first; 3]
            && cells.iter().all(|&cell| cell == cells[0])
            && shades.iter().all(|&shade| shade == shades[0])
        {
            return Swatch {
                size: UVec2::ONE,
                cells: vec![cells[0]],
                shades: shades.first().copied().into_iter().collect(),
            };
        }
        Swatch { size: size.truncate().as_uvec2(), cells, shades }
    }
}

/// Lays boxes, tallest first, in rows on one page. Returns its size and the corners of those that fit.
fn shelve(sizes: impl Iterator<Item = UVec2> + Clone) -> (UVec2, Vec<UVec2>) {
    let area: u64 = sizes.clone().map(|size| u64::from(size.element_product())).sum();
    let widest = sizes.clone().map(|size| size.x).max().unwrap_or(1);
    let width = (area.isqrt() as u32).clamp(widest, PAGE_SIDE).next_power_of_two();
    let (mut next, mut bottom) = (UVec2::ZERO, 0);
    let mut corners = Vec::new();
    for size in sizes {
        if next.x + size.x > width {
            next = UVec2::new(0, bottom);
        }
        if next.y + size.y > PAGE_SIDE {
            break;
        }
        corners.push(next);
        next.x += size.x;
        bottom = bottom.max(next.y + size.y);
    }
    (UVec2::new(width, bottom.next_power_of_two()), corners)
}

fn draw_page(world: &World, tiles: &[(Swatch, Vec<WorldQuad>)], corners: &[UVec2], size: UVec2, texels: u32) -> Part {
    let material = |cell: Cell| &world.materials()[cell.material()];
    let strength =
        tiles.iter().flat_map(|(tile, _)| &tile.cells).map(|&cell| material(cell).emission).fold(0.0, f32::max);
    let blank = || Picture::filled(size.x, size.y, [0, 0, 0, 255]);
    let first = tiles[0].0.cells[0];
    let surface = PartKind::of(material(first));
    let is_uniform =
        tiles.iter().flat_map(|(tile, _)| &tile.cells).all(|&cell| PartKind::of(material(cell)) == surface);
    let mut part = Part {
        substance: substance_of(world, first),
        surface: if is_uniform { surface } else { PartKind::MAPPED },
        surfaces: (!is_uniform).then(blank),
        quads: Vec::with_capacity(tiles.iter().map(|(_, quads)| quads.len()).sum()),
        colour: blank(),
        emission: (strength > 0.0).then(|| (blank(), strength)),
    };

    for ((tile, quads), &corner) in tiles.iter().zip(corners) {
        let inner = tile.size * texels;
        for step in Region::new(IVec3::ZERO, (inner + 2 * GUTTER).as_ivec2().extend(1)).points() {
            let step = step.truncate().as_uvec2();
            let texel = step.saturating_sub(UVec2::splat(GUTTER)).min(inner - 1);
            let index = (texel.y / texels * tile.size.x + texel.x / texels) as usize;
            let cell = tile.cells[index];
            let tint = tile.shades.get(index).map_or(Vec3::ONE, |shade| shade.factor());
            let within = ((texel % texels).as_vec2() + 0.5) / texels as f32;
            let UVec2 { x, y } = corner + step;
            part.colour.set(x, y, shaded(material(cell), tint * openness(cell, within), material(cell).opacity));
            if let Some(picture) = &mut part.surfaces {
                picture.set(x, y, PartKind::of(material(cell)).texel());
            }
            if let Some((picture, _)) = &mut part.emission {
                picture.set(x, y, shaded(material(cell), tint * (material(cell).emission / strength), 1.0));
            }
        }
        for &quad in quads {
            let (u, v) = face_axes(quad.face.axis());
            let coordinate = |point: IVec3| {
                let share = (point - quad.blocks.min).as_vec3() / quad.blocks.size().as_vec3();
                ((corner + GUTTER).as_vec2() + Vec2::new(share[u], share[v]) * inner.as_vec2()) / size.as_vec2()
            };
            part.quads.push((quad, quad.corners().map(coordinate)));
        }
    }
    part
}

/// The light that AO leaves at a point of a face, from 0.4 to 1.
fn openness(cell: Cell, within: Vec2) -> f32 {
    let [a, b, c, d] = cell.ao_levels().map(f32::from);
    let (near, far) = (a + (b - a) * within.x, c + (d - c) * within.x);
    1.0 - 0.2 * (3.0 - near - (far - near) * within.y)
}

fn shaded(material: &Material, light: Vec3, opacity: f32) -> [u8; 4] {
    let lit: Vec3 = material.linear_colour() * light;
    let [red, green, blue] = if light == Vec3::ONE { material.colour } else { lit.to_array().map(linear_to_srgb) };
    [red, green, blue, (opacity * 255.0).round() as u8]
}
