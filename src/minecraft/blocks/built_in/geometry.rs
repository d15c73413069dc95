//! Makes baked quads from boxes and sheets, moves them, and cuts away what is inside the shape.
//! Everything is in sixteenths until it becomes a model.

use glam::{Affine3A, BVec3, Vec2, Vec3};

use super::paints::FacePaint;
use crate::world::{Alpha, BakedQuad, Face, Model};

type Corners = [Vec3; 2];

#[derive(Default)]
pub(super) struct Parts {
    baked_quads: Vec<BakedQuad>,
    bodies: Vec<Body>,
}

struct Body {
    corners: Corners,
    /// Whether it is opaque and fills its corners, and so hides whatever is inside.
    is_solid: bool,
}

impl Parts {
    /// A box with no thickness is a sheet, which has two faces and no body.
    pub fn cuboid(corners: Corners, paint_of: impl Fn(Face) -> Option<FacePaint>) -> Self {
        let size = corners[1] - corners[0];
        let has_area = |face: &Face| size[(face.axis() + 1) % 3] * size[(face.axis() + 2) % 3] > 0.0;
        let faces = Face::ALL.into_iter().filter(has_area);
        let baked_quads: Vec<_> = faces.filter_map(|face| Some(side_of(corners, face, &paint_of(face)?))).collect();
        let is_solid = baked_quads.iter().all(|baked| baked.paint.alpha() == Alpha::Solid);
        let bodies = (size.min_element() > 0.0).then_some(Body { corners, is_solid }).into_iter().collect();
        Self { baked_quads, bodies }
    }

    pub fn body(corners: Corners) -> Self {
        Self { baked_quads: Vec::new(), bodies: vec![Body { corners, is_solid: false }] }
    }

    /// Two upright sheets along the cell's diagonals.
    pub fn cross(face_paint: &FacePaint) -> Self {
        let mut whole = Self::default();
        for degrees in [45f32, -45.0] {
            let mut sheet = Self::cuboid([Vec3::new(0.0, 0.0, 8.0), Vec3::new(16.0, 16.0, 8.0)], |_| {
                Some(FacePaint { is_shaded: false, ..face_paint.clone() })
            });
            sheet.transform(
                Affine3A::from_translation(Vec3::splat(8.0))
                    * Affine3A::from_rotation_y(degrees.to_radians())
                    * Affine3A::from_scale(Vec3::new(1.2, 1.0, 1.0))
                    * Affine3A::from_translation(Vec3::splat(-8.0)),
            );
            whole.append(sheet);
        }
        whole
    }

    pub fn append(&mut self, other: Self) {
        self.baked_quads.extend(other.baked_quads);
        self.bodies.extend(other.bodies);
    }

    pub fn transform(&mut self, transform: Affine3A) {
        // Rounding makes quarter turns exact, and the result the same on every machine.
        let moved = |point: Vec3| (transform.transform_point3(point) * 4096.0).round() / 4096.0;
        for baked in &mut self.baked_quads {
            baked.corners = baked.corners.map(moved);
            if transform.matrix3.determinant() < 0.0 {
                baked.corners.reverse();
                baked.uvs.reverse();
            }
        }
        for body in &mut self.bodies {
            let [from, to] = body.corners;
            let points = [0, 1, 2, 3, 4, 5, 6, 7]
                .map(|bits| moved(Vec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), from, to)));
            body.corners =
                [points.into_iter().fold(Vec3::MAX, Vec3::min), points.into_iter().fold(Vec3::MIN, Vec3::max)];
            body.is_solid &= (points[1] - points[0]).cmpne(Vec3::ZERO).bitmask().count_ones() == 1
                && (points[2] - points[0]).cmpne(Vec3::ZERO).bitmask().count_ones() == 1;
        }
    }

    /// Lays textures as if the shape had never been turned, so that they run on from block to block.
    pub fn align_textures(&mut self) {
        for baked in &mut self.baked_quads {
            baked.uvs = default_uvs(baked.corners, baked.facing());
        }
    }

    pub fn into_model(mut self) -> Model {
        for baked in &mut self.baked_quads {
            for body in self.bodies.iter().filter(|body| body.is_solid) {
                trim(baked, body.corners);
            }
            baked.corners = baked.corners.map(|corner| corner / 16.0);
            let [min, max] = baked.bounds();
            let is_within = min.min_element() >= 0.0 && max.max_element() <= 1.0;
            baked.hidden_by = (is_within && baked.is_flush()).then(|| baked.facing());
        }
        let in_cell = |corner: Vec3| (corner / 16.0).clamp(Vec3::ZERO, Vec3::ONE);
        let mut boxes: Vec<_> = self.bodies.iter().map(|body| body.corners.map(in_cell)).collect();
        boxes.retain(|[from, to]| from.cmplt(*to).all());
        boxes.dedup();
        Model::new(self.baked_quads, boxes)
    }
}

fn side_of([from, to]: Corners, face: Face, face_paint: &FacePaint) -> BakedQuad {
    let [u, v] = if face.is_positive() { [1, 2] } else { [2, 1] }.map(|step| (face.axis() + step) % 3);
    let corners = [(from, from), (to, from), (to, to), (from, to)].map(|(along_u, along_v)| {
        let mut corner = if face.is_positive() { to } else { from };
        corner[u] = along_u[u];
        corner[v] = along_v[v];
        corner
    });
    let is_back = matches!(face, Face::NegZ | Face::PosX | Face::NegY);
    let uvs = default_uvs(corners, if face_paint.shows_through && is_back { face.opposite() } else { face });
    BakedQuad { corners, uvs, paint: face_paint.paint.clone(), hidden_by: None, is_shaded: face_paint.is_shaded }
}

/// Those that the game gives to a face which names none.
fn default_uvs(corners: [Vec3; 4], face: Face) -> [Vec2; 4] {
    corners.map(|corner| {
        let Vec3 { x, y, z } = (corner / 16.0).clamp(Vec3::ZERO, Vec3::ONE);
        match face {
            Face::PosY => Vec2::new(x, z),
            Face::NegY => Vec2::new(x, 1.0 - z),
            Face::NegZ => Vec2::new(1.0 - x, 1.0 - y),
            Face::PosZ => Vec2::new(x, 1.0 - y),
            Face::NegX => Vec2::new(z, 1.0 - y),
            Face::PosX => Vec2::new(1.0 - z, 1.0 - y),
        }
    })
}

/// Cuts off what a solid box covers, if one rectangle or nothing is left. Cutting more would add baked quads.
fn trim(baked: &mut BakedQuad, [from, to]: Corners) {
    let [origin, first, _, last] = baked.corners;
    let edges = [first - origin, last - origin];
    if edges.iter().any(|edge| edge.cmpne(Vec3::ZERO).bitmask().count_ones() != 1) {
        return;
    }
    let face = baked.facing();
    let before = origin[face.axis()] + if face.is_positive() { 0.01 } else { -0.01 };
    let [mut min, mut max] = baked.bounds();
    let spans = |axis: usize| from[axis] <= min[axis] && max[axis] <= to[axis];
    let along = match edges.map(|edge| edge.abs().max_position()) {
        _ if !(from[face.axis()]..to[face.axis()]).contains(&before) => return,
        [u, v] if spans(u) => v,
        [u, v] if spans(v) => u,
        _ => return,
    };
    if from[along] <= min[along] {
        min[along] = to[along].clamp(min[along], max[along]);
    } else if to[along] >= max[along] {
        max[along] = from[along].clamp(min[along], max[along]);
    }
    let uvs = baked.uvs;
    baked.corners = baked.corners.map(|corner| corner.clamp(min, max));
    baked.uvs = baked.corners.map(|corner| {
        let [s, t] = edges.map(|edge| (corner - origin).dot(edge) / edge.length_squared());
        uvs[0] + (uvs[1] - uvs[0]) * s + (uvs[3] - uvs[0]) * t
    });
}
