//! The solid that is printed of a world with shaped blocks, on a grid of sixteenths. Each model is put on that
//! grid once, and the world itself stays in blocks.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{I64Vec2, IVec3, Vec3};
use rustc_hash::FxHashMap;

use super::limits::QuadCount;
use super::plane::{Plane, Rectangle, in_rows};
use super::report::Tally;
use crate::mesh::{Mesher, WorldQuad, face_axes};
use crate::world::{BakedQuad, BlockPos, CHUNK_CELLS, Face, Model, Region, World};

/// Steps of the grid in a block.
pub const FINE: i32 = 16;

/// One layer of a block's grid: a row of bits along `u` for each `v`.
type Layer = [u16; FINE as usize];
const EMPTY: Layer = [0; FINE as usize];
const FULL: Layer = [u16::MAX; FINE as usize];

/// A model on the grid, sliced across each axis.
struct Body {
    layers: [[Layer; FINE as usize]; 3],
    is_empty: bool,
    has_thin_parts: bool,
}

impl Body {
    fn of(model: &Model) -> Self {
        let mut body = Self { layers: Default::default(), is_empty: true, has_thin_parts: false };
        for corners in &model.boxes {
            let [min, max] =
                corners.map(|corner| (corner.clamp(Vec3::ZERO, Vec3::ONE) * FINE as f32).round().as_ivec3());
            if Region::new(min, max).is_empty() || !has_bulk(model, *corners) {
                body.has_thin_parts = true;
                continue;
            }
            body.is_empty = false;
            for point in Region::new(min, max).points() {
                for (axis, layers) in body.layers.iter_mut().enumerate() {
                    let (u, v) = face_axes(axis);
                    layers[point[axis] as usize][point[v] as usize] |= 1 << point[u];
                }
            }
        }
        body
    }
}

/// Whether a box has a lid or a floor, and a wall. The box that a plant or a sheet is aimed at does not.
fn has_bulk(model: &Model, [min, max]: [Vec3; 2]) -> bool {
    let touches = |baked: &&BakedQuad| {
        let [low, high] = baked.bounds();
        low.cmple(max + 1e-3).all() && high.cmpge(min - 1e-3).all()
    };
    let mut is_level = model.baked_quads.iter().filter(touches).map(|baked| baked.facing().axis() == 1);
    is_level.next().is_some_and(|first| is_level.any(|other| other != first))
}

pub struct Bodies<'a> {
    world: &'a World,
    /// The world's cubes. Water is one, with whatever stands in it.
    cubes: &'a World,
    of_models: FxHashMap<*const Model, Body>,
    /// The blocks that add to the cubes.
    shaped: Vec<BlockPos>,
    pub too_thin: Tally,
    pub partly_thin: Tally,
}

impl<'a> Bodies<'a> {
    pub fn of(world: &'a World, cubes: &'a World) -> Self {
        let mut bodies = Self {
            world,
            cubes,
            of_models: FxHashMap::default(),
            shaped: Vec::new(),
            too_thin: Tally::default(),
            partly_thin: Tally::default(),
        };
        for (pos, chunk) in world.stored_chunks() {
            if chunk.shaped(world.materials()).is_none() {
                continue;
            }
            for cell in CHUNK_CELLS.points() {
                let block = BlockPos(pos.origin() + cell);
                let material = &world.materials()[chunk.get(cell)];
                let block_model = &material.block_model;
                let is_dry = world.materials().cube_of(chunk.get(cell)).is_air();
                let Some(model) = block_model.model_at(block).filter(|_| block_model.is_shaped() && is_dry) else {
                    continue;
                };
                let body = bodies.of_models.entry(Arc::as_ptr(model)).or_insert_with(|| Body::of(model));
                if body.is_empty {
                    bodies.too_thin.add(material, 1);
                    continue;
                }
                bodies.partly_thin.add(material, body.has_thin_parts.into());
                bodies.shaped.push(block);
            }
        }
        bodies
    }

    pub fn is_empty(&self) -> bool {
        self.shaped.is_empty()
    }

    /// Around all that is printed, in blocks.
    pub fn bounds(&self) -> Option<Region> {
        self.shaped.iter().map(|&block| Region::spanning(block, block)).chain(self.cubes.bounds()).reduce(Region::union)
    }

    fn body_at(&self, block: BlockPos) -> Option<&Body> {
        let model = self.world.materials()[self.world.block(block)].block_model.model_at(block)?;
        self.of_models.get(&Arc::as_ptr(model))
    }

    fn layer(&self, block: BlockPos, axis: usize, depth: i32) -> Layer {
        if self.cubes.block(block).is_air() {
            self.body_at(block).map_or(EMPTY, |body| body.layers[axis][depth as usize])
        } else {
            FULL
        }
    }

    /// The layer of the next block that a face of this one lies against.
    fn layer_before(&self, block: BlockPos, face: Face) -> Layer {
        self.layer(block.beside(face), face.axis(), if face.is_positive() { 0 } else { FINE - 1 })
    }

    /// `point` is in steps from the block `origin`.
    pub fn is_air(&self, origin: IVec3, point: IVec3) -> bool {
        let within = point.rem_euclid(IVec3::splat(FINE));
        let block = BlockPos(origin + point.div_euclid(IVec3::splat(FINE)));
        self.layer(block, 2, within.z)[within.y as usize] >> within.x & 1 == 0
    }

    /// The surface, in steps from the block `origin`. `of_cubes` is that of the cubes alone, in blocks.
    pub fn quads(&self, origin: IVec3, of_cubes: &[WorldQuad], mesher: Mesher) -> Result<Vec<WorldQuad>, String> {
        let mut faces = Faces { origin, mesher, planes: BTreeMap::new(), count: QuadCount::new(mesher) };
        for &WorldQuad { face, blocks } in of_cubes {
            let outermost = if face.is_positive() { FINE - 1 } else { 0 };
            for block in in_rows(blocks, face) {
                faces.add(block, face, outermost, FULL, self.layer_before(block, face))?;
            }
        }
        for (block, body) in self.shaped.iter().filter_map(|&block| Some((block, self.body_at(block)?))) {
            for face in Face::ALL {
                let layers = &body.layers[face.axis()];
                for (depth, &layer) in (0..).zip(layers) {
                    let next =
                        usize::try_from(depth + face.normal()[face.axis()]).ok().and_then(|next| layers.get(next));
                    faces.add(
                        block,
                        face,
                        depth,
                        layer,
                        next.copied().unwrap_or_else(|| self.layer_before(block, face)),
                    )?;
                }
            }
        }
        Ok(faces.merged())
    }
}

struct Faces {
    origin: IVec3,
    mesher: Mesher,
    /// By direction, and by the layer of the grid that is behind them.
    planes: BTreeMap<(Face, i32), Plane>,
    count: QuadCount,
}

impl Faces {
    /// Adds what shows of one layer of a block, given the layer `before` it.
    fn add(&mut self, block: BlockPos, face: Face, depth: i32, layer: Layer, before: Layer) -> Result<(), String> {
        let shown: Layer = std::array::from_fn(|row| layer[row] & !before[row]);
        let (u, v) = face_axes(face.axis());
        let corner = (block.0 - self.origin) * FINE;
        let mut row = i64::from(corner[v]);
        for like_rows in shown.chunk_by(|a, b| a == b) {
            let mut bits = u32::from(like_rows[0]);
            while bits != 0 {
                let first = bits.trailing_zeros();
                let length = (bits >> first).trailing_ones();
                bits &= u32::MAX << (first + length);
                let min = I64Vec2::new(i64::from(corner[u]) + i64::from(first), row);
                let area = Rectangle { min, max: min + I64Vec2::new(length.into(), like_rows.len() as i64) };
                let plane = self.planes.entry((face, corner[face.axis()] + depth)).or_default();
                self.count.add(plane.add(area, false, self.mesher).into())?;
            }
            row += like_rows.len() as i64;
        }
        Ok(())
    }

    fn merged(self) -> Vec<WorldQuad> {
        let quads_of = |((face, layer), plane): ((Face, i32), Plane)| {
            plane.merged(self.mesher).into_iter().map(move |area| area.quad(face, layer))
        };
        self.planes.into_iter().flat_map(quads_of).collect()
    }
}
