//! Finds the boxes that lie outside a view.

use glam::{Mat4, Vec3, Vec4};

use crate::render::Lens;

/// Inward planes. There is no near one, so that sight can be followed from the eye itself.
#[derive(Clone, Copy)]
pub struct Frustum {
    /// A plane in each row, so that the four are tested together.
    sides: Mat4,
    far: Vec4,
}

impl Frustum {
    pub const EVERYWHERE: Self = Self { sides: Mat4::ZERO, far: Vec4::ZERO };

    /// `offset` is the lens's eye, relative to the point that boxes are measured from.
    pub fn new(lens: &Lens, offset: Vec3, aspect: f32) -> Self {
        let matrix = lens.clip_from_eye(aspect) * Mat4::from_translation(-offset);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row));
        // A little wide, since quads are grown and matrices round.
        let wide = w * 1.001;
        Self { sides: Mat4::from_cols(wide + x, wide - x, wide + y, wide - y).transpose(), far: z }
    }

    /// Whether the corner of a box that is furthest in lies inside each plane.
    #[inline]
    pub fn sees(&self, [min, max]: [Vec3; 2]) -> bool {
        let Mat4 { x_axis, y_axis, z_axis, w_axis } = self.sides;
        let furthest = |normals: Vec4, min: f32, max: f32| (normals * min).max(normals * max);
        let sides = furthest(x_axis, min.x, max.x) + furthest(y_axis, min.y, max.y) + furthest(z_axis, min.z, max.z);
        let far = self.far.truncate();
        (sides + w_axis).cmpge(Vec4::ZERO).all() && (far * min).max(far * max).element_sum() + self.far.w >= 0.0
    }
}
