//! Compares pictures, forgiving what differs between drivers and nothing else.
//!
//! Drivers round differently, and can put an edge one pixel over. Either way a pixel stays within the
//! range of the colours around it in the other picture, even where the edge is anti-aliased. A new or lost
//! feature does not, however thin it is. So each pixel is held to that range, in both directions.
//!
//! A face thinner than a pixel can also come and go with its edge. That changes one pixel by itself, to a
//! colour that such faces have nearby, so a lone pixel is held to a wider neighbourhood.

use crate::files::Picture;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tolerance {
    /// How far a channel may lie outside that range.
    pub levels: u8,
    /// How many pixels may lie further out.
    pub pixels: u64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { levels: 6, pixels: 0 }
    }
}

pub struct Comparison {
    pub wrong_pixels: u64,
    /// The expected picture, faded, with wrong pixels in red and forgiven ones in blue.
    pub difference: Picture,
}

/// How far a lone pixel may look for its colour.
const SLIVER_REACH: u32 = 3;

/// The pictures must have the same size.
pub fn compare(expected: &Picture, actual: &Picture, levels: u8) -> Comparison {
    let fits = |x, y, reach| {
        fits_around(seen(actual, x, y), expected, (x, y), reach, levels)
            && fits_around(seen(expected, x, y), actual, (x, y), reach, levels)
    };
    let is_close = |x, y| {
        seen(expected, x, y).into_iter().zip(seen(actual, x, y)).all(|(wanted, got)| wanted.abs_diff(got) <= levels)
    };
    let is_alone = |x, y| around(expected, (x, y), 1).all(|other| other == (x, y) || fits(other.0, other.1, 1));

    let mut comparison = Comparison { wrong_pixels: 0, difference: expected.clone() };
    for (x, y) in (0..expected.height).flat_map(|y| (0..expected.width).map(move |x| (x, y))) {
        let colour = if is_close(x, y) {
            let [red, green, blue, _] = seen(expected, x, y).map(u32::from);
            let grey = 176 + ((red + 2 * green + blue) / 13) as u8;
            [grey, grey, grey, 255]
        } else if fits(x, y, 1) || (fits(x, y, SLIVER_REACH) && is_alone(x, y)) {
            [110, 160, 255, 255]
        } else {
            comparison.wrong_pixels += 1;
            [230, 0, 30, 255]
        };
        comparison.difference.set(x, y, colour);
    }
    comparison
}

/// Premultiplied, since the colour of a clear pixel is not seen.
fn seen(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    let [red, green, blue, alpha] = picture.get(x, y);
    let [red, green, blue] = [red, green, blue].map(|channel| (u16::from(channel) * u16::from(alpha) / 255) as u8);
    [red, green, blue, alpha]
}

fn around(picture: &Picture, (x, y): (u32, u32), reach: u32) -> impl Iterator<Item = (u32, u32)> {
    let near = move |at: u32, side: u32| at.saturating_sub(reach)..(at + reach + 1).min(side);
    near(y, picture.height).flat_map(move |y| near(x, picture.width).map(move |x| (x, y)))
}

fn fits_around(pixel: [u8; 4], other: &Picture, at: (u32, u32), reach: u32, levels: u8) -> bool {
    (0..4).all(|channel| {
        let values = around(other, at, reach).map(|(x, y)| seen(other, x, y)[channel]);
        let (least, most) = values.fold((u8::MAX, 0), |(least, most), value| (least.min(value), most.max(value)));
        // The busier the picture, the less a thin face's colour can be told from those around it.
        let slack = levels.saturating_add(if reach == SLIVER_REACH { (most - least) / 2 } else { 0 });
        (least.saturating_sub(slack)..=most.saturating_add(slack)).contains(&pixel[channel])
    })
}
