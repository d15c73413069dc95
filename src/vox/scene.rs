//! Walks the scene graph to find where each visible model stands.

use glam::{I64Vec3, IVec3, Mat3, Vec3};
use rustc_hash::FxHashMap;

use super::parse::{Dict, Document, Role};

const MAX_DEPTH: usize = 512;
const MAX_INSTANCES: usize = 1_000_000;
/// Groups that share children multiply, even with no model at the end.
pub const MAX_VISITS: usize = 8 * MAX_INSTANCES;

/// A rotation or mirror that keeps to the axes, then a shift. Z is up, as in the file.
#[derive(Clone, Copy)]
pub struct Transform {
    rows: [IVec3; 3],
    shift: I64Vec3,
}

impl Transform {
    pub const IDENTITY: Self = Self { rows: IVec3::AXES, shift: I64Vec3::ZERO };

    pub fn from_frame(frame: Dict) -> Result<Self, String> {
        let mut transform = Self::IDENTITY;
        if let Some(text) = frame.get("_r") {
            transform.rows =
                text.parse().ok().and_then(rotation).ok_or(format!("has the impossible rotation {text:?}"))?;
        }
        if let Some(text) = frame.get("_t") {
            let numbers: Option<Vec<i32>> = text.split_whitespace().map(|number| number.parse().ok()).collect();
            let Some([x, y, z]) = numbers.and_then(|numbers| <[i32; 3]>::try_from(numbers).ok()) else {
                return Err(format!("has the translation {text:?}, which is not three whole numbers"));
            };
            transform.shift = IVec3::new(x, y, z).as_i64vec3();
        }
        Ok(transform)
    }

    fn rotate(self, point: I64Vec3) -> I64Vec3 {
        I64Vec3::from(self.rows.map(|row| row.as_i64vec3().dot(point)))
    }

    /// `inner` first, then this.
    fn after(self, inner: Self) -> Self {
        let rows = self.rows.map(|row: IVec3| inner.rows[0] * row.x + inner.rows[1] * row.y + inner.rows[2] * row.z);
        Self { rows, shift: self.rotate(inner.shift) + self.shift }
    }

    /// The same motion of continuous space, with Y up.
    pub fn with_y_up(self) -> (Mat3, Vec3) {
        let axes = Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y);
        let [x, y, z] = self.rows.map(|row| row.as_vec3());
        (axes * Mat3::from_cols(x, y, z).transpose() * axes.transpose(), axes * self.shift.as_vec3())
    }

    /// The block, with Y up, where a voxel of a model of this size lands.
    pub fn place(self, voxel: IVec3, size: IVec3) -> I64Vec3 {
        // Models turn about their centres, and voxels are placed by theirs: doubling keeps the halves whole.
        let doubled: IVec3 = (voxel - size / 2) * 2 + 1;
        let turned: I64Vec3 = (self.rotate(doubled.as_i64vec3()) >> 1) + self.shift;
        I64Vec3::new(turned.x, turned.z, -turned.y)
    }
}

/// Bits 0–1 and 2–3 give the columns of the first two rows' entries, and bits 4–6 negate the rows.
fn rotation(bits: u8) -> Option<[IVec3; 3]> {
    let (first, second) = (usize::from(bits & 3), usize::from(bits >> 2 & 3));
    (first < 3 && second < 3 && first != second).then(|| {
        let columns = [first, second, 3 - first - second];
        std::array::from_fn(|row| IVec3::AXES[columns[row]] * if bits >> (4 + row) & 1 == 1 { -1 } else { 1 })
    })
}

pub struct Instance {
    pub model: usize,
    pub transform: Transform,
}

#[derive(Default)]
pub struct Objects {
    /// In the order of the graph.
    pub visible: Vec<Instance>,
    /// A hidden group counts as one.
    pub hidden: usize,
}

/// `frame` is one that the file has.
pub fn objects(document: &Document, frame: u32) -> Result<Objects, String> {
    if document.models.is_empty() {
        return Err("the file holds no model".into());
    }
    // Without a graph, further models are the frames of an old animation.
    if document.nodes.is_empty() {
        return Ok(Objects {
            visible: vec![Instance { model: frame as usize, transform: Transform::IDENTITY }],
            hidden: 0,
        });
    }
    let mut walk = Walk {
        document,
        frame,
        path: Vec::new(),
        visits: 0,
        transforms: FxHashMap::default(),
        objects: Objects::default(),
    };
    walk.visit(0, Transform::IDENTITY)?;
    Ok(walk.objects)
}

struct Walk<'a> {
    document: &'a Document<'a>,
    frame: u32,
    path: Vec<i32>,
    visits: usize,
    /// Each node's text is parsed once, however often it is reached.
    transforms: FxHashMap<i32, Transform>,
    objects: Objects,
}

impl Walk<'_> {
    fn visit(&mut self, id: i32, outer: Transform) -> Result<(), String> {
        self.visits += 1;
        check_limits(&self.path, id, self.visits, self.objects.visible.len())?;
        self.path.push(id);
        let node = self.document.node(id)?;
        match &node.role {
            _ if self.document.hides(node) => self.objects.hidden += 1,
            Role::Transform { child, keys, .. } => {
                let own = match self.transforms.get(&id) {
                    Some(&known) => known,
                    None => Transform::from_frame(keys.at(self.frame).unwrap_or_default())
                        .map_err(|cause| format!("node {id} {cause}"))?,
                };
                self.transforms.insert(id, own);
                self.visit(*child, outer.after(own))?;
            }
            Role::Group { children } => children.iter().try_for_each(|&child| self.visit(child, outer))?,
            Role::Shape { models } => {
                if let Some(model) = models.at(self.frame) {
                    self.objects
                        .visible
                        .push(Instance { model: self.document.model_index(id, model)?, transform: outer });
                }
            }
        }
        self.path.pop();
        Ok(())
    }
}

/// For a walk that is about to enter node `id` from the end of `path`.
pub fn check_limits(path: &[i32], id: i32, visits: usize, instances: usize) -> Result<(), String> {
    if path.len() == MAX_DEPTH {
        return Err(match path.contains(&id) {
            true => format!("the scene graph has a cycle through node {id}"),
            false => format!("the scene graph is nested deeper than the limit of {MAX_DEPTH} nodes"),
        });
    }
    if visits > MAX_VISITS || instances > MAX_INSTANCES {
        return Err(format!("the scene graph multiplies past the limit of {MAX_INSTANCES} instances"));
    }
    Ok(())
}
