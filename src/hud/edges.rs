//! The edges of a block's boxes that the eye can see, taking the boxes as one body.

use glam::DVec3;

use crate::world::Face;

/// Far less than any part of a shape, in blocks.
const HAIR: f64 = 1e-4;
/// A shape of more boxes than this is outlined by one box around them all.
const MOST_BOXES: usize = 16;

/// Everything is measured from the block's lowest corner. `is_covered` tells which sides of its cell are hidden.
pub(super) fn visible_edges(boxes: &[[DVec3; 2]], eye: DVec3, is_covered: impl Fn(Face) -> bool) -> Vec<[DVec3; 2]> {
    if boxes.len() > MOST_BOXES {
        let whole = boxes.iter().fold(boxes[0], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        return visible_edges(&[whole], eye, is_covered);
    }
    let is_inside = |point: DVec3| boxes.iter().any(|&[min, max]| point.cmpgt(min).all() && point.cmplt(max).all());
    let mut edges = Vec::new();
    for &[min, max] in boxes {
        for face in Face::ALL {
            let normal = face.normal().as_dvec3();
            let level = if face.is_positive() { max } else { min }[face.axis()];
            let is_flush = level == f64::from(face.is_positive());
            if (eye[face.axis()] - level) * normal[face.axis()] <= 0.0 || (is_flush && is_covered(face)) {
                continue;
            }
            for side in Face::ALL.into_iter().filter(|side| side.axis() != face.axis()) {
                let along = 3 - face.axis() - side.axis();
                let outwards = side.normal().as_dvec3();
                let mut start = min;
                start[face.axis()] = level;
                start[side.axis()] = if side.is_positive() { max } else { min }[side.axis()];
                for span in cuts(boxes, along, min[along], max[along]).windows(2) {
                    let ends = [span[0], span[1]].map(|at| start + DVec3::AXES[along] * (at - min[along]));
                    let middle = ends[0].midpoint(ends[1]);
                    let is_filled = |up: f64, out: f64| is_inside(middle + (normal * up + outwards * out) * HAIR);
                    let is_seam = is_filled(-1.0, 1.0) && !is_filled(1.0, 1.0);
                    let is_hidden = is_blocked(boxes, middle + (normal - outwards) * HAIR, eye);
                    if !is_seam && !is_hidden && !edges.contains(&ends) {
                        edges.push(ends);
                    }
                }
            }
        }
    }
    edges
}

/// The places along an axis, in order, where any box begins or ends.
fn cuts(boxes: &[[DVec3; 2]], axis: usize, from: f64, to: f64) -> Vec<f64> {
    let mut cuts: Vec<f64> = boxes.as_flattened().iter().map(|corner| corner[axis].max(from).min(to)).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts
}

fn is_blocked(boxes: &[[DVec3; 2]], point: DVec3, eye: DVec3) -> bool {
    boxes.iter().any(|corners| {
        let [a, b] = corners.map(|corner| (corner - point) / (eye - point));
        a.min(b).max_element().max(0.0) < a.max(b).min_element().min(1.0)
    })
}
