//! The two octree meshers, after "Sparse voxel octree meshing" (haskellexists.blogspot.com, 2016).
//! Their cost follows leaves and not volume.

use super::reference::shows_through;
use super::{Mesher, WorldQuad};
use crate::world::{Cube, Face, MaterialId, Node, Octree};

/// Meshes a tree with an octree mesher. `beside` gives the tree of the same size across each side,
/// or `None` for air.
pub fn mesh<'a>(
    mesher: Mesher,
    tree: &Octree,
    beside: impl Fn(Face) -> Option<&'a Octree>,
    emit: &mut impl FnMut(WorldQuad, MaterialId),
) {
    if mesher.keeps_hidden_faces() {
        return stupid(tree, emit);
    }
    inner_faces(tree, tree.root(), Cube::ROOT, emit);
    for face in Face::ALL {
        let other = beside(face).map_or((tree, Node::Leaf(MaterialId::AIR)), |other| (other, other.root()));
        faces_between((tree, tree.root()), other, Cube::ROOT, face, emit);
    }
}

/// Six quads for each solid leaf.
fn stupid(tree: &Octree, emit: &mut impl FnMut(WorldQuad, MaterialId)) {
    tree.for_each_leaf(&mut |cube, material| {
        if !material.is_air() {
            Face::ALL.into_iter().for_each(|face| emit(WorldQuad::on(tree.region(cube), face), material));
        }
    });
}

/// The faces within a node: those within each child, and those where two children meet.
fn inner_faces(tree: &Octree, node: Node, cube: Cube, emit: &mut impl FnMut(WorldQuad, MaterialId)) {
    if matches!(node, Node::Leaf(_)) {
        return;
    }
    for octant in 0..8 {
        let child = tree.child(node, octant);
        inner_faces(tree, child, cube.child(octant), emit);
        for axis in 0..3 {
            let sibling = tree.child(node, octant ^ 1 << axis);
            let face = Face::new(axis, octant >> axis & 1 == 0);
            faces_between((tree, child), (tree, sibling), cube.child(octant), face, emit);
        }
    }
}

/// The faces of `own` that look into its neighbour `other`. Both are descended together until both
/// are leaves, so each quad is as large as the smaller leaf.
fn faces_between(
    own: (&Octree, Node),
    other: (&Octree, Node),
    cube: Cube,
    face: Face,
    emit: &mut impl FnMut(WorldQuad, MaterialId),
) {
    match (own.1, other.1) {
        (Node::Leaf(MaterialId::AIR), _) => {}
        (_, Node::Leaf(cover)) if cover.is_opaque() => {}
        (Node::Leaf(material), Node::Leaf(front)) => {
            if shows_through(material, front) {
                emit(WorldQuad::on(own.0.region(cube), face), material);
            }
        }
        _ => {
            let axis_bit = 1 << face.axis();
            for octant in (0..8).filter(|octant| (octant & axis_bit != 0) == face.is_positive()) {
                let (near, far) = (own.0.child(own.1, octant), other.0.child(other.1, octant ^ axis_bit));
                faces_between((own.0, near), (other.0, far), cube.child(octant), face, emit);
            }
        }
    }
}
