//! Seeded hashes and gradient noise.
//!
//! Saved worlds depend on every bit of this, so it is pinned here and not taken from a crate that may
//! change. It uses only arithmetic that IEEE 754 makes the same on every platform.

use glam::{DVec2, DVec3, IVec3};

/// One independent stream of randomness.
#[derive(Debug, Clone, Copy)]
pub struct Noise(u32);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(scramble(scramble(seed as u32) ^ (seed >> 32) as u32))
    }

    /// Another stream, unrelated to this one.
    pub fn fork(self, salt: u32) -> Self {
        Self(scramble(self.0 ^ salt.wrapping_mul(0x9e37_79b9)))
    }

    fn hash(self, at: IVec3) -> u32 {
        let [x, y, z] = at.to_array().map(i32::cast_unsigned);
        scramble(self.0 ^ x.wrapping_mul(0x8da6_b343) ^ y.wrapping_mul(0xd816_3841) ^ z.wrapping_mul(0xcb1a_b31f))
    }

    /// White noise in 0..1.
    pub fn chance(self, at: IVec3) -> f64 {
        f64::from(self.hash(at)) / 4_294_967_296.0
    }

    /// Smooth noise, mostly within ±0.6, with features about `size` blocks apart.
    pub fn plane(self, at: DVec2, size: f64) -> f64 {
        // The offset keeps the zeros at lattice points from lining up between streams.
        let at = at / size + f64::from(self.0 & 255) / 256.0;
        let (x, z) = (floor(at.x), floor(at.y));
        let within = at - DVec2::new(x.into(), z.into());
        let corner = |dx: i32, dz: i32| {
            let slope = gradient(self.hash(IVec3::new(x + dx, 0, z + dz)));
            slope.x * (within.x - f64::from(dx)) + slope.y * (within.y - f64::from(dz))
        };
        let along_x = |dz| lerp(corner(0, dz), corner(1, dz), ease(within.x));
        lerp(along_x(0), along_x(1), ease(within.y)) * 1.4
    }

    /// [`Noise::plane`] in three dimensions.
    pub fn space(self, at: DVec3, size: f64) -> f64 {
        let at = at / size + f64::from(self.0 & 255) / 256.0;
        let cell = IVec3::from(at.to_array().map(floor));
        let within = at - cell.as_dvec3();
        let corner = |step: IVec3| gradient(self.hash(cell + step)).dot(within - step.as_dvec3());
        let along_x = |y, z| lerp(corner(IVec3::new(0, y, z)), corner(IVec3::new(1, y, z)), ease(within.x));
        let along_y = |z| lerp(along_x(0, z), along_x(1, z), ease(within.y));
        lerp(along_y(0), along_y(1), ease(within.z)) * 1.4
    }

    /// Layers of noise, each half the size and strength of the last.
    pub fn layered(self, at: DVec2, size: f64, layers: u32) -> f64 {
        (0..layers).map(|layer| self.fork(layer).plane(at, size / f64::from(1 << layer)) / f64::from(1 << layer)).sum()
    }

    /// Sharp crests in 0..1. Detail gathers on the crests and leaves the valleys smooth.
    pub fn ridged(self, at: DVec2, size: f64, layers: u32) -> f64 {
        let (mut sum, mut weight) = (0.0, 1.0);
        for layer in 0..layers {
            let scale = f64::from(1 << layer);
            let crest = 1.0 - (self.fork(layer).plane(at, size / scale) * 1.5).abs().min(1.0);
            sum += crest * crest * weight / scale;
            weight = (crest * weight * 1.1).min(1.0);
        }
        sum / 2.0
    }
}

fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    bits ^ bits >> 16
}

fn gradient(hash: u32) -> DVec3 {
    DVec3::from([0, 10, 20].map(|shift| f64::from(hash >> shift & 1023) / 511.5 - 1.0))
}

/// `f64::floor` is a library call on baseline x86-64.
fn floor(value: f64) -> i32 {
    let truncated = value as i32;
    truncated - i32::from(f64::from(truncated) > value)
}

fn ease(t: f64) -> f64 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

pub fn lerp(from: f64, to: f64, t: f64) -> f64 {
    from + (to - from) * t
}

/// Rises smoothly from 0 at `from` to 1 at `to`, which may be either way round.
pub fn ramp(from: f64, to: f64, value: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
