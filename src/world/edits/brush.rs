//! The geometric shapes that an edit can cover.

use glam::IVec3;

use crate::world::{BlockPos, Cells, Mirror, Region};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Brush {
    Box(Region),
    /// The outermost blocks of a box. One that is a single block thick is a ring.
    Hollow(Region),
    /// Both ends are included.
    Line(BlockPos, BlockPos),
    Sphere {
        centre: BlockPos,
        radius: i32,
    },
}

impl Brush {
    /// The widest edit, in blocks. It bounds the time that one edit takes from a frame.
    pub const MAX_SIDE: i32 = 256;

    /// Refuses an edit between two blocks that are too far apart.
    pub fn check_span(a: BlockPos, b: BlockPos) -> Result<(), String> {
        let size = (a.0.as_i64vec3() - b.0.as_i64vec3()).abs() + 1;
        if size.max_element() > Self::MAX_SIDE.into() {
            let [x, y, z] = size.to_array();
            return Err(format!("that is {x} × {y} × {z}, and a box is at most {} blocks a side", Self::MAX_SIDE));
        }
        Ok(())
    }

    pub fn block(at: BlockPos) -> Self {
        Self::Box(Region::spanning(at, at))
    }

    pub fn bounds(self) -> Region {
        match self {
            Self::Box(region) | Self::Hollow(region) => region,
            Self::Line(from, to) => Region::spanning(from, to),
            Self::Sphere { centre, radius } => Region::spanning(centre, centre).grown(radius),
        }
    }

    pub fn mirrored(self, mirror: Mirror) -> Self {
        match self {
            Self::Box(region) => Self::Box(mirror.region(region)),
            Self::Hollow(region) => Self::Hollow(mirror.region(region)),
            Self::Line(from, to) => Self::Line(mirror.block(from), mirror.block(to)),
            Self::Sphere { centre, radius } => Self::Sphere { centre: mirror.block(centre), radius },
        }
    }

    pub fn cells(self) -> Cells {
        let mut cells = Cells::default();
        match self {
            Self::Box(region) => cells.add_box(region),
            Self::Hollow(region) => {
                let thick_axes: Vec<usize> = (0..3).filter(|&axis| region.size()[axis] > 1).collect();
                if thick_axes.len() < 2 {
                    cells.add_box(region);
                }
                for axis in thick_axes {
                    let inwards = IVec3::AXES[axis] * (region.size()[axis] - 1);
                    cells.add_box(Region::new(region.min, region.max - inwards));
                    cells.add_box(Region::new(region.min + inwards, region.max));
                }
            }
            Self::Line(from, to) => {
                let steps = (to.0 - from.0).abs().max_element();
                for step in 0..=steps {
                    let along = (to.0 - from.0).as_dvec3() * f64::from(step) / f64::from(steps.max(1));
                    cells.insert(BlockPos(from.0 + along.round().as_ivec3()));
                }
            }
            Self::Sphere { centre, radius } => {
                for row in Region::new(IVec3::new(0, -radius, -radius), IVec3::new(1, radius + 1, radius + 1)).points()
                {
                    // r² + r is (r + ½)² rounded down, which leaves no lone block at each pole.
                    if let Some(half) = (radius * radius + radius - row.length_squared()).checked_isqrt() {
                        let ends = [-half, half].map(|x| BlockPos(centre.0 + row.with_x(x)));
                        cells.add_box(Region::spanning(ends[0], ends[1]));
                    }
                }
            }
        }
        cells
    }
}
