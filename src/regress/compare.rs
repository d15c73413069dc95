//! Compares pictures, forgiving what differs between drivers and nothing else.
//!
//! Drivers round differently, and can put an edge one pixel over. Either way a pixel stays within the
//! range of the colours around it in the other picture, even where the edge is anti-aliased. A new or lost
//! feature does not, however thin it is. So each pixel is held to that range, in both directions.

use crate::formats::Picture;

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

/// The pictures must have the same size.
pub fn compare(expected: &Picture, actual: &Picture, levels: u8) -> Comparison {
    let mut comparison = Comparison { wrong_pixels: 0, difference: expected.clone() };
    for (x, y) in (0..expected.height).flat_map(|y| (0..expected.width).map(move |x| (x, y))) {
        let (wanted, got) = (seen(expected, x, y), seen(actual, x, y));
        let colour = if (0..4).all(|channel| wanted[channel].abs_diff(got[channel]) <= levels) {
            let grey = 176 + ((u32::from(wanted[0]) + 2 * u32::from(wanted[1]) + u32::from(wanted[2])) / 13) as u8;
            [grey, grey, grey, 255]
        } else if fits_around(got, expected, x, y, levels) && fits_around(wanted, actual, x, y, levels) {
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

fn fits_around(pixel: [u8; 4], other: &Picture, x: u32, y: u32, levels: u8) -> bool {
    let near = |at: u32, side: u32| at.saturating_sub(1)..(at + 2).min(side);
    (0..4).all(|channel| {
        let around = near(y, other.height).flat_map(|y| near(x, other.width).map(move |x| seen(other, x, y)[channel]));
        let (least, most) = around.fold((u8::MAX, 0), |(least, most), value| (least.min(value), most.max(value)));
        (least.saturating_sub(levels)..=most.saturating_add(levels)).contains(&pixel[channel])
    })
}
