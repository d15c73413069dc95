//! A whole map as one PNG file.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::{IVec2, IVec3, Vec3Swizzles};
use serde::{Deserialize, Serialize};

use super::{Place, SIDE, Square, Surveyor, busiest, landmarks};
use crate::error::{Error, Result};
use crate::minecraft::Cache;
use crate::scene::{EVERYWHERE, Scene};
use crate::words::grouped;
use crate::world::Region;

pub const MAX_SCALE: i32 = 1 << 20;
/// In pixels: what a map fits in unless a scale is asked for, and even then.
const USUAL_SIDE: i32 = 8192;
const MAX_SIDE: i32 = 16_384;
/// In blocks, as is the next.
const USUAL_TERRAIN: i32 = 1024;
const MAX_TERRAIN: i32 = 65_536;
/// The cache takes a finished map in parts of this size.
const PART_BYTES: usize = 16 << 20;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Legend {
    /// The x and z of the block at the top left.
    pub origin: [i32; 2],
    pub scale: i32,
    pub size: [i32; 2],
    pub places: Vec<Place>,
}

#[derive(Serialize, Deserialize)]
pub struct Map {
    pub legend: Legend,
    #[serde(skip)]
    pub png: Vec<u8>,
    pub warnings: Vec<String>,
}

/// `scale` is in blocks for each pixel, and a power of two.
pub fn draw(
    mut scene: Scene,
    region: Option<Region>,
    scale: Option<i32>,
    progress: &mut dyn FnMut(f32),
) -> Result<Map> {
    let reach = IVec3::new(USUAL_TERRAIN / 2, EVERYWHERE.max.y, USUAL_TERRAIN / 2);
    let within = region.unwrap_or(if scene.is_generated() { Region::new(-reach, reach) } else { EVERYWHERE });
    if scene.is_generated() && within.size().xz().max_element() > MAX_TERRAIN {
        let limit = grouped(MAX_TERRAIN as u64);
        return Err(Error::Input(format!("--region is past the limit of {limit} blocks a side for a map of terrain")));
    }
    let surveyor = Surveyor::new(scene.clone(), within);
    let shelf = scene.land().cloned().zip(surveyor.fingerprint()).map(|(land, mut key)| {
        (within.min, within.max, scale).hash(&mut key);
        (land, key)
    });
    let cached = shelf.as_ref().and_then(|(land, key)| fetch(land.cache(), key));
    let is_new = cached.is_none();
    let mut map = cached.map_or_else(|| survey(&surveyor, within, scale, progress), Ok)?;
    map.warnings.extend(scene.take_warnings());
    let mut said = std::collections::HashSet::new();
    map.warnings.retain(|warning| said.insert(warning.clone()));
    if let Some((land, key)) = shelf.filter(|_| is_new) {
        keep(land.cache(), &key, &map);
    }
    // Players move while the land stays the same.
    let marks =
        landmarks(&surveyor).into_iter().filter(|place| within.contains(IVec3::from(place.at).with_y(within.min.y)));
    map.legend.places.splice(..0, marks);
    Ok(map)
}

fn survey(surveyor: &Surveyor, within: Region, asked: Option<i32>, progress: &mut dyn FnMut(f32)) -> Result<Map> {
    let scene = surveyor.scene();
    let nothing = || match within {
        EVERYWHERE => Error::Input(format!("{} has no block to put on a map", scene.source.name())),
        _ => Error::Input(scene.nothing_in(within)),
    };
    let too_large = |extent: Region| {
        let (limit, least) = (grouped(MAX_SIDE as u64), least_scale(extent, MAX_SIDE));
        Error::Input(format!(
            "the map would be past the limit of {limit} pixels a side; use --scale {least}, or a --region"
        ))
    };
    let places = surveyor.squares_under(within);
    let blocks_of =
        |at: &IVec2| Region::new(IVec3::new(at.x, 0, at.y) * SIDE, IVec3::new(at.x + 1, 1, at.y + 1) * SIDE);
    let listed = places.iter().map(blocks_of).reduce(Region::union).ok_or_else(nothing)?;
    let listed = listed.intersection(within).intersection(scene.bounds.unwrap_or(listed));
    if asked.is_some_and(|scale| (listed.size().xz().max_element() - 2 * SIDE) / scale > MAX_SIDE) {
        return Err(too_large(listed));
    }
    // How far the blocks reach is known only once they are read, and may then allow a finer scale.
    let mut scale = asked.unwrap_or(least_scale(listed, USUAL_SIDE));
    loop {
        let mut squares = read_all(surveyor, &places, scale, progress);
        let extent = squares.iter().filter_map(|square| square.extent).reduce(Region::union).ok_or_else(nothing)?;
        let (first, size) = pixels_over(extent, scale);
        match asked {
            None if least_scale(extent, USUAL_SIDE) < scale => scale = least_scale(extent, USUAL_SIDE),
            _ if size.max_element() > MAX_SIDE => return Err(too_large(extent)),
            _ => {
                let places =
                    busiest(squares.iter_mut().flat_map(|square| std::mem::take(&mut square.visits)).collect());
                let legend = Legend { origin: (first * scale).into(), scale, size: size.into(), places };
                let png = encode(squares, first, size, scale).expect("memory takes any PNG whose rows are whole");
                return Ok(Map { legend, png, warnings: Vec::new() });
            }
        }
    }
}

/// The first pixel over a box, counted from the world's origin, and how many there are.
fn pixels_over(blocks: Region, scale: i32) -> (IVec2, IVec2) {
    let [first, last] = [blocks.min, blocks.max - 1].map(|corner| corner.xz().div_euclid(IVec2::splat(scale)));
    (first, last - first + 1)
}

fn least_scale(blocks: Region, side: i32) -> i32 {
    let mut scales = (0..MAX_SCALE.ilog2()).map(|power| 1 << power);
    scales.find(|&scale| pixels_over(blocks, scale).1.max_element() <= side).unwrap_or(MAX_SCALE)
}

/// On every core.
fn read_all(surveyor: &Surveyor, places: &[IVec2], scale: i32, progress: &mut dyn FnMut(f32)) -> Vec<Square> {
    let (next, (sender, done)) = (&AtomicUsize::new(0), crossbeam_channel::unbounded());
    std::thread::scope(|scope| {
        for sender in vec![sender; std::thread::available_parallelism().map_or(1, usize::from)] {
            let mut mine = std::iter::from_fn(|| places.get(next.fetch_add(1, Relaxed)));
            scope.spawn(move || mine.try_for_each(|&at| sender.send(surveyor.square(at, scale))).is_ok());
        }
        let counted = (1..).zip(done).inspect(|(count, _)| progress(*count as f32 / places.len() as f32));
        counted.map(|(_, square)| square).collect()
    })
}

/// Row by row, letting each square go once it has been passed.
fn encode(mut squares: Vec<Square>, first: IVec2, size: IVec2, scale: i32) -> Result<Vec<u8>, png::EncodingError> {
    let corner_of = |square: &Square| (square.at * SIDE).div_euclid(IVec2::splat(scale)) - first;
    squares.retain(|square| square.extent.is_some());
    squares.sort_by_key(|square| std::cmp::Reverse([square.at.y, square.at.x]));

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.x as u32, size.y as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    let mut row = vec![[0; 4]; size.x as usize];
    for y in 0..size.y {
        row.fill([0; 4]);
        while squares.pop_if(|square| corner_of(square).y + square.side() as i32 <= y).is_some() {}
        for square in squares.iter().rev().take_while(|square| corner_of(square).y <= y) {
            let (corner, side) = (corner_of(square), square.side());
            let line = square.pixels.chunks_exact(side).nth((y - corner.y) as usize).unwrap_or_default();
            let line = line.iter().skip((-corner.x).max(0) as usize);
            row.iter_mut().skip(corner.x.max(0) as usize).zip(line).for_each(|(pixel, from)| *pixel = *from);
        }
        stream.write_all(row.as_flattened())?;
    }
    stream.finish()?;
    writer.finish()?;
    Ok(bytes)
}

fn key_of(map: &DefaultHasher, part: Option<usize>) -> u64 {
    let mut hasher = map.clone();
    ("sheet", part).hash(&mut hasher);
    hasher.finish()
}

fn keep(cache: &Cache, key: &DefaultHasher, map: &Map) {
    let parts = map.png.chunks(PART_BYTES);
    let contents = serde_json::to_vec(&(map, parts.len())).expect("it has no maps with keys");
    parts.enumerate().for_each(|(part, bytes)| cache.put(key_of(key, Some(part)), bytes));
    cache.put(key_of(key, None), &contents);
}

fn fetch(cache: &Cache, key: &DefaultHasher) -> Option<Map> {
    let (mut map, parts): (Map, usize) = serde_json::from_slice(&cache.get(key_of(key, None))?).ok()?;
    for part in 0..parts {
        map.png.append(&mut cache.get(key_of(key, Some(part)))?);
    }
    Some(map)
}
