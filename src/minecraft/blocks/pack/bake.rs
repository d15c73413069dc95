//! Turns a model's elements into baked quads and boxes, placed as a blockstate asks.

use glam::{Affine3A, Mat3, Vec2, Vec3};
use serde::Deserialize;

use super::blockstate::Placement;
use super::model::{Direction, Element, ElementFace, Rotation};
use crate::world::{BakedQuad, Face, Paint};

const CENTRE: Vec3 = Vec3::splat(0.5);
/// The corners of a face as it is seen, anticlockwise from its top left, with y downwards.
const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X];
/// How far from its middle the box of a slanting sheet reaches, so that a plant does not fill its cell.
const SHEET_REACH: f32 = 0.3;
/// A box is at least this thick, so that it can be aimed at.
const LEAST_THICKNESS: f32 = 1.0 / 64.0;

/// An element of a model, where a blockstate puts it.
pub struct Placed<'a> {
    element: &'a Element,
    /// The blockstate's turn, which takes axes to axes.
    turn: Mat3,
    locks_uvs: bool,
    /// From the element's own place, in blocks, to the cell.
    transform: Affine3A,
}

impl<'a> Placed<'a> {
    pub fn new(element: &'a Element, placement: &Placement) -> Self {
        let degrees = [placement.x, placement.y, placement.z].map(|turn| -(turn % 360) as f32);
        let turn = Mat3::from_cols_array(&rotation_by(degrees).to_cols_array().map(f32::round));
        let own = element.rotation.as_ref().map_or(Affine3A::IDENTITY, transform_of);
        Self { element, turn, locks_uvs: placement.uvlock, transform: about(CENTRE, turn) * own }
    }

    fn ends(&self) -> [Vec3; 2] {
        [self.element.from, self.element.to].map(|end| Vec3::from(end) / 16.0)
    }

    /// The corners of a side, before any turn.
    fn corners(&self, side: Face) -> [Vec3; 4] {
        let [from, to] = self.ends();
        CORNERS.map(|corner| {
            let outwards = side.normal().as_vec3() + on_side(side, corner);
            Vec3::select(outwards.cmpgt(Vec3::ZERO), to, from)
        })
    }

    /// A flat element may list the faces of its edges, which nothing can see.
    pub fn has_area(&self, direction: Direction) -> bool {
        let [first, second, _, last] = self.corners(side_of(direction));
        first != second && first != last
    }

    pub fn baked(&self, direction: Direction, face: &ElementFace, paint: Paint) -> BakedQuad {
        let side = side_of(direction);
        let corners = self.corners(side);
        let mut uvs = match face.uv.map(|uv| uv.map(|at| at / 16.0)) {
            Some([left, top, right, bottom]) => {
                CORNERS.map(|corner| Vec2::new(left, top) * (1.0 - corner) + Vec2::new(right, bottom) * corner)
            }
            None => corners.map(|corner| uv_on(side, corner - CENTRE)),
        };
        uvs.rotate_left((face.rotation / 90).rem_euclid(4) as usize);
        if self.locks_uvs {
            uvs = uvs.map(|uv| uv_on(self.turned(side), self.turn * on_side(side, uv)));
        }
        BakedQuad {
            corners: corners.map(|corner| self.transform.transform_point3(corner)),
            uvs,
            paint,
            hidden_by: Direction::deserialize(&face.cullface).ok().map(|direction| self.turned(side_of(direction))),
            is_shaded: self.element.shade.unwrap_or(self.element.shade_direction_override.is_none()),
        }
    }

    pub fn bounds(&self) -> [Vec3; 2] {
        let [from, to] = self.ends();
        let middle = self.transform.transform_point3(from.midpoint(to));
        let half = (to - from).abs() / 2.0;
        let mut reach = Mat3::from(self.transform.matrix3).abs() * half;
        let is_slanting_sheet = half.min_element() < LEAST_THICKNESS && reach.min_element() > LEAST_THICKNESS;
        if is_slanting_sheet {
            reach = reach.min(Vec3::new(SHEET_REACH, f32::INFINITY, SHEET_REACH));
        }
        let reach = reach.max(Vec3::splat(LEAST_THICKNESS / 2.0));
        [middle - reach, middle + reach]
    }

    fn turned(&self, side: Face) -> Face {
        let normal = self.turn * side.normal().as_vec3();
        let axis = normal.abs().max_position();
        Face::new(axis, normal[axis] > 0.0)
    }
}

fn side_of(direction: Direction) -> Face {
    Face::ALL[direction as usize]
}

/// The ways in which u and v grow on a side.
fn uv_axes(side: Face) -> [Vec3; 2] {
    match side {
        Face::NegX => [Vec3::Z, Vec3::NEG_Y],
        Face::PosX => [Vec3::NEG_Z, Vec3::NEG_Y],
        Face::NegY => [Vec3::X, Vec3::NEG_Z],
        Face::PosY => [Vec3::X, Vec3::Z],
        Face::NegZ => [Vec3::NEG_X, Vec3::NEG_Y],
        Face::PosZ => [Vec3::X, Vec3::NEG_Y],
    }
}

/// Where a point, given from the cell's centre, falls on a texture that covers a side.
fn uv_on(side: Face, offset: Vec3) -> Vec2 {
    Vec2::from(uv_axes(side).map(|axis| axis.dot(offset))) + 0.5
}

/// The reverse of [`uv_on`], within the side's plane.
fn on_side(side: Face, uv: Vec2) -> Vec3 {
    let [right, down] = uv_axes(side);
    right * (uv.x - 0.5) + down * (uv.y - 0.5)
}

/// About x, then y, then z. `libm` gives the same bits on every platform.
fn rotation_by(degrees: [f32; 3]) -> Mat3 {
    let [(sin_x, cos_x), (sin_y, cos_y), (sin_z, cos_z)] = degrees.map(|angle| libm::sincosf(angle.to_radians()));
    let x = Mat3::from_cols(Vec3::X, Vec3::new(0.0, cos_x, sin_x), Vec3::new(0.0, -sin_x, cos_x));
    let y = Mat3::from_cols(Vec3::new(cos_y, 0.0, -sin_y), Vec3::Y, Vec3::new(sin_y, 0.0, cos_y));
    let z = Mat3::from_cols(Vec3::new(cos_z, sin_z, 0.0), Vec3::new(-sin_z, cos_z, 0.0), Vec3::Z);
    z * y * x
}

fn transform_of(rotation: &Rotation) -> Affine3A {
    let mut degrees = [rotation.x, rotation.y, rotation.z];
    if let Some(axis) = rotation.axis {
        degrees[axis as usize] = rotation.angle;
    }
    let mut matrix = rotation_by(degrees);
    if rotation.rescale {
        matrix *= Mat3::from_diagonal(Vec3::AXES.map(|axis| 1.0 / (matrix * axis).abs().max_element()).into());
    }
    about(rotation.origin.map_or(CENTRE, |origin| Vec3::from(origin) / 16.0), matrix)
}

fn about(origin: Vec3, matrix: Mat3) -> Affine3A {
    Affine3A::from_mat3_translation(matrix, origin - matrix * origin)
}
