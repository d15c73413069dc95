//! Gathers baked quads, and merges those across which a repeating texture runs on unbroken.
//!
//! On an upright rectangle, the texture's coordinates are a linear function of the place in the world. Two
//! baked quads of one plane and one material can merge when their functions differ by whole repeats. So that function,
//! less its whole repeats, is the merge key, and it is worked out in integers.

use glam::{DVec3, I64Vec2, IVec3, Mat2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::limits::QuadCount;
use super::plane::{Plane, Rectangle};
use crate::mesh::{Mesher, face_axes};
use crate::world::{BakedQuad, Face};

/// Steps in a block, and in one repeat of a texture. Models are drawn in hundredths of a sixteenth.
const STEPS: i64 = 1600;
/// A texture's rate of repeats is counted in sixteenths.
const RATE_STEPS: i64 = 16;
/// Depths are finer, since models part their layers by a hair.
const DEPTH_STEPS: i64 = 1 << 20;

/// A flat, four-sided piece of the exported mesh.
pub struct Panel {
    /// In blocks, anticlockwise from the front.
    pub corners: [DVec3; 4],
    /// From the top left. They go past 1 where the texture repeats.
    pub uvs: [Vec2; 4],
}

impl Panel {
    pub fn normal(&self) -> DVec3 {
        // Adding zero turns −0 into 0.
        (self.corners[1] - self.corners[0]).cross(self.corners[3] - self.corners[0]).normalize() + 0.0
    }
}

/// An upright rectangle within its block, with the way that its texture lies on it.
#[derive(Clone, Copy)]
pub struct Upright {
    face: Face,
    depth: i64,
    area: Rectangle,
    mapping: Mapping,
}

/// From a place in a plane to the texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
struct Mapping {
    /// The change along each axis of the plane.
    rates: [I64Vec2; 2],
    /// At the plane's origin.
    start: I64Vec2,
}

impl Mapping {
    /// In repeats times [`STEPS`] times [`RATE_STEPS`], which keeps it exact.
    fn at(self, place: I64Vec2) -> I64Vec2 {
        self.start + self.rates[0] * place.x + self.rates[1] * place.y
    }
}

const REPEAT: I64Vec2 = I64Vec2::splat(STEPS * RATE_STEPS);

impl Upright {
    /// `None` if it slants, or if it or its texture lies off the grid.
    pub fn of(baked: &BakedQuad) -> Option<Self> {
        let face = baked.facing();
        let (u, v) = face_axes(face.axis());
        let [min, max] = baked.bounds();
        let place = |point: Vec3| Vec2::new(point[u], point[v]);
        let is_corner = |point: &Vec3| (point - min).min(max - point).max_element() < 1e-5;
        if max[face.axis()] - min[face.axis()] > 1e-5 || !baked.corners.iter().all(is_corner) {
            return None;
        }
        let area = Rectangle { min: on_grid(place(min), STEPS)?, max: on_grid(place(max), STEPS)? };
        let mut mapping = Mapping::default();
        if baked.paint.texture.is_some() {
            let sides = |[first, second, _, last]: [Vec2; 4]| Mat2::from_cols(second - first, last - first);
            let places = baked.corners.map(place);
            let rates = sides(baked.uvs) * sides(places).inverse();
            let start = baked.uvs[0] - rates * places[0];
            on_grid(start + rates * places[2] - baked.uvs[2], 1).filter(|&miss| miss == I64Vec2::ZERO)?;
            mapping.rates = [on_grid(rates.x_axis, RATE_STEPS)?, on_grid(rates.y_axis, RATE_STEPS)?];
            mapping.start = on_grid(start, STEPS)? * RATE_STEPS;
        }
        let depth = (f64::from(min[face.axis()]) * DEPTH_STEPS as f64).round() as i64;
        area.min.cmplt(area.max).all().then_some(Self { face, depth, area, mapping })
    }

    /// A whole side of a cube. `turn` is as in [`crate::world::Side`], or `None` with no texture.
    pub fn side(face: Face, turn: Option<u8>) -> Self {
        let mapping = turn.map_or_else(Mapping::default, |turn| {
            let mirrored = I64Vec2::new((turn >> 1 & 1).into(), (turn >> 2).into());
            let axes = if turn & 1 == 1 { [I64Vec2::Y, I64Vec2::X] } else { I64Vec2::AXES };
            Mapping { rates: axes.map(|axis| axis * (1 - 2 * mirrored) * RATE_STEPS), start: I64Vec2::ZERO }
        });
        let area = Rectangle { min: I64Vec2::ZERO, max: I64Vec2::splat(STEPS) };
        Self { face, depth: DEPTH_STEPS * i64::from(face.is_positive()), area, mapping }
    }
}

/// The point in steps, if it lies on one and near its block.
fn on_grid(point: Vec2, steps: i64) -> Option<I64Vec2> {
    let rounded = (point * steps as f32).round();
    let is_near = point.abs().max_element() <= 64.0;
    (is_near && (rounded / steps as f32).abs_diff_eq(point, 5e-5)).then(|| rounded.as_i64vec2())
}

/// What rectangles must share to merge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    material: usize,
    face: Face,
    depth: i64,
    mapping: Mapping,
}

impl Key {
    fn order(&self) -> impl Ord + use<> {
        (self.face, self.depth, self.mapping.rates.map(|rate| rate.to_array()), self.mapping.start.to_array())
    }

    fn panel(&self, Rectangle { min, max }: Rectangle) -> Panel {
        let (axis, (u, v)) = (self.face.axis(), face_axes(self.face.axis()));
        let mut places = [min, min.with_x(max.x), max, max.with_x(min.x)];
        if IVec3::AXES[u].cross(IVec3::AXES[v]) != self.face.normal() {
            places.swap(1, 3);
        }
        let corner = |place: I64Vec2| {
            let along = place.as_dvec2() / STEPS as f64;
            let depth = self.depth as f64 / DEPTH_STEPS as f64;
            DVec3::AXES[axis] * depth + DVec3::AXES[u] * along.x + DVec3::AXES[v] * along.y
        };
        // Whole repeats are taken off, so that 32 bits are enough however far out the panel is.
        let uvs = places.map(|place| self.mapping.at(place));
        let first = uvs.into_iter().fold(I64Vec2::MAX, I64Vec2::min).div_euclid(REPEAT) * REPEAT;
        Panel {
            corners: places.map(corner),
            uvs: uvs.map(|uv| ((uv - first).as_dvec2() / REPEAT.as_dvec2()).as_vec2()),
        }
    }
}

pub struct Panels {
    mesher: Mesher,
    planes: FxHashMap<Key, Plane>,
    /// With their materials.
    slanted: Vec<(usize, Panel)>,
    count: QuadCount,
}

impl Panels {
    pub fn new(mesher: Mesher) -> Self {
        Self { mesher, planes: FxHashMap::default(), slanted: Vec::new(), count: QuadCount::new(mesher) }
    }

    pub fn add_baked_quad(&mut self, block: IVec3, baked: &BakedQuad, material: usize) -> Result<(), String> {
        if let Some(upright) = Upright::of(baked) {
            return self.add(block, upright, material, false);
        }
        let corners = baked.corners.map(|corner| block.as_dvec3() + corner.as_dvec3());
        self.slanted.push((material, Panel { corners, uvs: baked.uvs }));
        self.count.add(1)
    }

    /// One that `is_covered` is kept only where that makes fewer panels.
    pub fn add(&mut self, block: IVec3, upright: Upright, material: usize, is_covered: bool) -> Result<(), String> {
        let Upright { face, depth, area, mapping } = upright;
        let (u, v) = face_axes(face.axis());
        let corner = I64Vec2::new(block[u].into(), block[v].into()) * STEPS;
        let key = Key {
            material,
            face,
            depth: depth + i64::from(block[face.axis()]) * DEPTH_STEPS,
            mapping: Mapping { start: mapping.at(-corner).rem_euclid(REPEAT), ..mapping },
        };
        let area = Rectangle { min: area.min + corner, max: area.max + corner };
        let is_new = self.planes.entry(key).or_default().add(area, is_covered, self.mesher);
        self.count.add(is_new.into())
    }

    /// The panels of each material, in a fixed order. `materials` is how many there are.
    pub fn merged(self, materials: usize) -> Vec<Vec<Panel>> {
        let mut by_material: Vec<Vec<Panel>> = (0..materials).map(|_| Vec::new()).collect();
        let mut planes: Vec<_> = self.planes.into_iter().collect();
        planes.sort_unstable_by_key(|(key, _)| key.order());
        for (key, plane) in planes {
            by_material[key.material].extend(plane.merged(self.mesher).into_iter().map(|area| key.panel(area)));
        }
        for (material, panel) in self.slanted {
            by_material[material].push(panel);
        }
        by_material
    }
}
