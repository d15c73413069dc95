//! Makes a sky ready to be aimed at, so that a small sun in it is found directly and not by chance.
//!
//! ```text
//! a texel for each patch:   the chance that its slot is its own │ the patch that has the rest │ its density │ -
//! ```

use std::f64::consts::PI;

use glam::{IVec2, UVec2, Vec3};

use super::alias::alias_table;
use crate::files::Radiance;
use crate::world::luminance;

/// A patch is then a little smaller than the sun.
const MOST_PATCHES: UVec2 = UVec2::new(1024, 512);

pub struct Skylight {
    pub patches: UVec2,
    /// A density is how likely the patch is to be drawn, times the count of patches.
    pub lottery: Vec<[u32; 4]>,
    /// The even radiance that would light a level floor as much.
    pub overhead: Vec3,
}

impl Skylight {
    pub fn of(sky: &Radiance) -> Self {
        let Radiance { size, texels } = sky.reduced_to(MOST_PATCHES);
        let limit = size.as_ivec2();
        let at =
            |place: IVec2| texels[(place.y.clamp(0, limit.y - 1) * limit.x + place.x.rem_euclid(limit.x)) as usize];
        let (mut weights, mut overhead) = (Vec::with_capacity(texels.len()), Vec3::ZERO);
        for y in 0..limit.y {
            let (sine, cosine) = ((f64::from(y) + 0.5) / f64::from(limit.y) * PI).sin_cos();
            let share_overhead = 2.0 * PI * sine * cosine.max(0.0) / texels.len() as f64;
            let mut row = Vec3::ZERO;
            for x in 0..limit.x {
                // The shader blends between texels, which spreads an eighth of each one's light to either side.
                let spread = |step: i32| if step == 0 { 0.75 } else { 0.125 };
                let steps = (0..9).map(|tap| IVec2::new(tap % 3 - 1, tap / 3 - 1));
                let light: Vec3 = steps.map(|step| at(IVec2::new(x, y) + step) * spread(step.x) * spread(step.y)).sum();
                weights.push(f64::from(luminance(light)).max(1e-20) * sine);
                row += light;
            }
            overhead += row * share_overhead as f32;
        }
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        let texel = |([own, other], weight): ([u32; 2], &f64)| [own, other, ((weight / mean) as f32).to_bits(), 0];
        Self { patches: size, lottery: alias_table(&weights).into_iter().zip(&weights).map(texel).collect(), overhead }
    }
}
