//! The `shape:` worlds, whose quad counts are known exactly. `docs/meshing.md` defines each.

use std::str::FromStr;

use glam::{DVec3, IVec3};

use super::noise::Noise;
use crate::world::{
    CHUNK_SIDE, Chunk, Cube, MaterialId, Materials, Octree, Region, Verdict, Voxels, World, octant_offset,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ShapeName {
    Cube,
    Slab,
    Pair,
    Stripes,
    Chequer,
    Lattice,
    Hollow,
    Tee,
    Boss,
    Sphere,
    Hill,
    Valley,
    Noise,
    Ball,
    Cave,
}

/// Each shape's name, its usual size, and its largest if it takes one.
const KINDS: [(&str, ShapeName, i32, Option<i32>); 15] = [
    ("cube", ShapeName::Cube, 8, Some(512)),
    ("slab", ShapeName::Slab, 16, Some(4096)),
    ("pair", ShapeName::Pair, 2, None),
    ("stripes", ShapeName::Stripes, 8, Some(512)),
    ("chequer", ShapeName::Chequer, 4, Some(512)),
    ("lattice", ShapeName::Lattice, 8, Some(256)),
    ("hollow", ShapeName::Hollow, 16, Some(512)),
    ("tee", ShapeName::Tee, 16, None),
    ("boss", ShapeName::Boss, 16, None),
    ("sphere", ShapeName::Sphere, 32, Some(512)),
    ("hill", ShapeName::Hill, 32, Some(512)),
    ("valley", ShapeName::Valley, 32, Some(512)),
    ("noise", ShapeName::Noise, 16, Some(256)),
    ("ball", ShapeName::Ball, 32, Some(2048)),
    ("cave", ShapeName::Cave, 32, Some(1024)),
];

/// Stone and brick among the built-in blocks.
const FIRST: MaterialId = MaterialId::opaque(3);
const SECOND: MaterialId = MaterialId::opaque(13);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    kind: ShapeName,
    size: i32,
}

/// Parses `NAME` or `NAME:SIZE`.
impl FromStr for Shape {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, size) = text.split_once(':').map_or((text, None), |(name, size)| (name, Some(size)));
        let Some(&(_, kind, usual, largest)) = KINDS.iter().find(|kind| kind.0 == name) else {
            return Err(format!(
                "there is no shape \"{name}\"; the shapes are {}",
                KINDS.map(|kind| kind.0).join(", ")
            ));
        };
        let size = match (size, largest) {
            (None, _) => usual,
            (Some(_), None) => return Err(format!("shape:{name} takes no size")),
            (Some(size), Some(largest)) => (size.parse().ok().filter(|size| (1..=largest).contains(size))).ok_or(
                format!("the size of shape:{name} must be a whole number from 1 to {largest}, not \"{size}\""),
            )?,
        };
        let shape = Self { kind, size };
        if shape.frame().is_some() && !size.cast_unsigned().is_power_of_two() {
            return Err(format!("the size of shape:{name} must be a power of two, not {size}"));
        }
        Ok(shape)
    }
}

impl Shape {
    /// The cube that an octree scene fills. Other shapes have only their bounds.
    pub fn frame(self) -> Option<Region> {
        matches!(self.kind, ShapeName::Ball | ShapeName::Cave)
            .then(|| Region::new(IVec3::ZERO, IVec3::splat(self.size)))
    }

    /// An octree scene, built top-down with no visit to single voxels inside it.
    pub fn octree(self) -> Option<Octree> {
        let test = if self.kind == ShapeName::Ball { ball } else { cave };
        self.frame().map(|_| Octree::from_test(IVec3::ZERO, self.size.ilog2(), test))
    }

    pub fn world(self) -> World {
        let mut world = World::new(Materials::built_in());
        if let Some(tree) = self.octree() {
            tree.write_into(&mut world);
            return world;
        }
        let domain = self.domain();
        self.fill(&mut world, domain);
        // Some formulas leave the low edges of their domain empty.
        if let Some(bounds) = world.bounds().filter(|bounds| bounds.min != IVec3::ZERO) {
            world = World::new(Materials::built_in());
            self.fill(&mut world, bounds.moved(domain.min));
        }
        world
    }

    /// Stores `part` of the shape with its lowest corner at the origin.
    fn fill(self, world: &mut World, part: Region) {
        let placed = part.moved(-part.min);
        for pos in placed.chunks(0) {
            let mut voxels = Voxels::default();
            for block in placed.intersection(pos.region()).points() {
                voxels[block & (CHUNK_SIDE - 1)] = self.material(block + part.min);
            }
            let chunk = Chunk::pack(&voxels);
            if !chunk.is_air() {
                world.set_chunk(pos, chunk);
            }
        }
    }

    fn domain(self) -> Region {
        let (n, half) = (self.size, self.size / 2);
        let (min, size) = match self.kind {
            ShapeName::Slab => ([0; 3], [n, 1, n]),
            ShapeName::Pair => ([0; 3], [2, 1, 1]),
            ShapeName::Stripes => ([0; 3], [n, half.max(1), n]),
            ShapeName::Tee => ([0; 3], [n, n, 3]),
            ShapeName::Boss => ([0; 3], [n, n, 4]),
            ShapeName::Sphere => ([-half; 3], [n; 3]),
            ShapeName::Hill => ([-half, 0, -half], [n, half.max(1), n]),
            _ => ([0; 3], [n; 3]),
        };
        Region::new(min.into(), IVec3::from(min) + IVec3::from(size))
    }

    fn material(self, at: IVec3) -> MaterialId {
        let IVec3 { x, y, z } = at;
        let alternate = |count: i32| if count % 2 == 0 { FIRST } else { SECOND };
        let within = |xs: std::ops::Range<i32>, ys: std::ops::Range<i32>| xs.contains(&x) && ys.contains(&y);
        let (n, radial) = (f64::from(self.size), f64::from(x * x + z * z));
        let solid = match self.kind {
            ShapeName::Pair | ShapeName::Chequer => return alternate(x + y + z),
            ShapeName::Stripes => return alternate(y),
            ShapeName::Cube | ShapeName::Slab | ShapeName::Ball | ShapeName::Cave => true,
            ShapeName::Lattice => (x + y + z) % 2 == 1,
            ShapeName::Hollow => at.min_element() == 0 || at.max_element() == self.size - 1,
            ShapeName::Tee => within(6..10, 2..13) || within(2..14, 8..13),
            ShapeName::Boss => z == 0 || (within(3..6, 4..7) && z < 2) || within(10..14, 2..15),
            ShapeName::Sphere => 4 * at.length_squared() <= self.size * self.size,
            ShapeName::Hill => f64::from(y) <= n / 2.0 * libm::exp(-radial * 16.0 / (n * n)),
            ShapeName::Valley => f64::from(y) <= (n - 1.0) * radial / (2.0 * n * n) + 1.0,
            ShapeName::Noise => Noise::new(0).chance(at) < 0.1,
        };
        if solid { FIRST } else { MaterialId::AIR }
    }
}

fn verdict(inside: bool, outside: bool) -> Verdict {
    match (inside, outside) {
        (true, _) => Verdict::Filled(FIRST),
        (_, true) => Verdict::Filled(MaterialId::AIR),
        _ => Verdict::Border,
    }
}

fn ball(cube: Cube) -> Verdict {
    let side = 1.0 / f64::from(cube.resolution());
    let distance = ((cube.location.as_dvec3() + 0.5) * side).distance(DVec3::splat(0.5));
    let half_diagonal = side * 3.0_f64.sqrt() / 2.0;
    verdict(distance < 0.5 - half_diagonal, distance > 0.5 + half_diagonal)
}

fn cave(cube: Cube) -> Verdict {
    let side = 1.0 / f64::from(cube.resolution());
    if side >= 0.5 {
        return Verdict::Border;
    }
    let wave = |at: IVec3| at.to_array().map(|c| libm::sin(70.0 * f64::from(c) * side / std::f64::consts::TAU));
    let ends = [wave(cube.location), wave(cube.location + 1)];
    let field = |corner: usize| (0..3).map(|axis| ends[octant_offset(corner)[axis] as usize][axis]).sum::<f64>();
    verdict((0..8).all(|corner| field(corner) < 0.0), (0..8).all(|corner| field(corner) > 0.0))
}
