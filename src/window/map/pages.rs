//! The map as textures, which fill in while workers make its squares. No frame waits for them.
//!
//! A page has as many pixels as a square has blocks, so at a scale of 4 it holds 4 × 4 squares.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use egui::{Color32, ColorImage, TextureHandle, TextureId, TextureOptions};
use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::map::{Place, SIDE, Square, Surveyor, Visit, busiest, landmarks};
use crate::pipeline::default_workers;
use crate::scene::{EVERYWHERE, Scene};
use crate::world::Region;

/// Each takes 1 MiB.
const MOST_PAGES: usize = 96;
const MOST_PIXELS_IN_A_FRAME: usize = 1 << 20;
/// In blocks for each pixel. Terrain has a square everywhere, so seeing further would cost ever more.
const COARSEST_TERRAIN: i32 = 16;
const FILTERS: TextureOptions =
    TextureOptions { magnification: egui::TextureFilter::Nearest, ..TextureOptions::LINEAR };

/// A square or a page by its place, with a scale.
type Key = (IVec2, i32);
/// A square, and the scale that was asked for.
type Made = (Square, i32);

#[derive(Default)]
struct Queue {
    /// The most urgent last.
    wanted: Vec<Key>,
    begun: FxHashSet<Key>,
}

struct Page {
    texture: TextureHandle,
    /// egui's count of passes when it was last drawn.
    last_used: u64,
}

pub struct Pages {
    surveyor: Arc<Surveyor>,
    queue: Arc<Mutex<Queue>>,
    workers: Vec<JoinHandle<()>>,
    made: (Sender<Made>, Receiver<Made>),
    pages: FxHashMap<Key, Page>,
    /// The squares that are on a page.
    shown: FxHashSet<Key>,
    /// Every square, unless there is no end to them.
    all: Vec<IVec2>,
    /// For each square that has been read.
    visits: FxHashMap<IVec2, Arc<[Visit]>>,
    /// Around the blocks of those.
    filled: Option<Region>,
    landmarks: Vec<Place>,
    busiest: Vec<Place>,
    /// How many squares `busiest` takes in, once the search under way has ended.
    ranked: usize,
    search: Option<JoinHandle<Found>>,
}

enum Found {
    Landmarks(Vec<Place>),
    Busiest(Vec<Place>),
}

fn lock(queue: &Mutex<Queue>) -> MutexGuard<'_, Queue> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

fn page_of((square, scale): Key) -> Key {
    (square.div_euclid(IVec2::splat(scale)), scale)
}

fn blocks_of((at, scale): Key) -> Region {
    let [min, max] = [at, at + 1].map(|corner| corner * scale * SIDE);
    Region::new(IVec3::new(min.x, 0, min.y), IVec3::new(max.x, 1, max.y))
}

impl Pages {
    pub fn of(scene: Scene) -> Self {
        let surveyor = Arc::new(Surveyor::new(scene, EVERYWHERE));
        let searcher = surveyor.clone();
        Self {
            all: if surveyor.scene().is_generated() { Vec::new() } else { surveyor.squares_under(EVERYWHERE) },
            surveyor,
            queue: Arc::default(),
            workers: Vec::new(),
            made: unbounded(),
            pages: FxHashMap::default(),
            shown: FxHashSet::default(),
            visits: FxHashMap::default(),
            filled: None,
            landmarks: Vec::new(),
            busiest: Vec::new(),
            ranked: 0,
            search: Some(thread::spawn(move || Found::Landmarks(landmarks(&searcher)))),
        }
    }

    pub fn surveyor(&self) -> &Surveyor {
        &self.surveyor
    }

    pub fn are_of(&self, scene: &Scene) -> bool {
        self.surveyor.scene().world.materials().is_same_table(scene.world.materials())
    }

    pub fn places(&self) -> impl Iterator<Item = &Place> {
        self.busiest.iter().chain(&self.landmarks)
    }

    /// Around all that there is. Terrain has no such box.
    pub fn extent(&self) -> Option<Region> {
        let listed = || self.all.iter().map(|&at| blocks_of((at, 1))).reduce(Region::union);
        self.surveyor.scene().bounds.or(self.filled.filter(|_| self.progress().is_none())).or_else(listed)
    }

    /// The largest scale that there are pages for.
    pub fn coarsest(&self) -> i32 {
        if self.surveyor.scene().is_generated() { COARSEST_TERRAIN } else { SIDE }
    }

    /// The share of the world that has been searched for places, until that is all of it.
    pub fn progress(&self) -> Option<f32> {
        (self.visits.len() < self.all.len()).then(|| self.visits.len() as f32 / self.all.len() as f32)
    }

    pub fn is_working(&self) -> bool {
        !self.workers.is_empty() || !self.made.1.is_empty() || self.search.is_some()
    }

    /// Stops the workers after the squares that they have begun.
    pub fn rest(&self) {
        lock(&self.queue).wanted.clear();
    }

    /// The textures to draw over a box, lowest first, each with the blocks under it. It asks for what they still lack.
    pub fn over(&mut self, context: &egui::Context, seen: Region, scale: i32) -> Vec<(TextureId, Region)> {
        self.take_in(context);
        let mut missing: Vec<Key> = self.surveyor.squares_under(seen).into_iter().map(|at| (at, scale)).collect();
        missing.retain(|key| !self.shown.contains(key));
        let is_whole = missing.is_empty();
        self.ask_for(missing, seen.centre().xz().as_ivec2());

        // Pages of other scales stand in meanwhile.
        let scales = [scale * 4, scale * 2, scale / 2, scale];
        let mut drawn = Vec::new();
        for &scale in &scales[if is_whole { 3 } else { 0 }..] {
            for (&key, page) in
                self.pages.iter_mut().filter(|(key, _)| key.1 == scale && blocks_of(**key).overlaps(seen))
            {
                page.last_used = context.cumulative_pass_nr();
                drawn.push((page.texture.id(), blocks_of(key)));
            }
        }
        self.trim(context.cumulative_pass_nr());
        drawn
    }

    /// What is in view comes first. The rest of the world is read for its places alone.
    fn ask_for(&mut self, mut missing: Vec<Key>, centre: IVec2) {
        let unread = self.all.iter().filter(|at| !self.visits.contains_key(at)).map(|&at| (at, SIDE));
        let in_view: FxHashSet<IVec2> = missing.iter().map(|&(at, _)| at).collect();
        missing.sort_by_key(|&(at, _)| -(at * SIDE + SIDE / 2 - centre).as_i64vec2().length_squared());
        let queue = &mut *lock(&self.queue);
        let wanted = unread.filter(|(at, _)| !in_view.contains(at)).chain(missing);
        queue.wanted = wanted.filter(|key| !queue.begun.contains(key)).collect();

        self.workers.retain(|worker| !worker.is_finished());
        for _ in self.workers.len()..default_workers().min(queue.wanted.len()) {
            let (surveyor, queue, made) = (self.surveyor.clone(), self.queue.clone(), self.made.0.clone());
            let next = move || {
                let queue = &mut *lock(&queue);
                queue.wanted.pop().inspect(|&key| _ = queue.begun.insert(key))
            };
            // Sending fails once the map is gone.
            let make = move |(at, scale)| made.send((surveyor.square(at, scale), scale)).ok();
            self.workers.push(thread::spawn(move || _ = std::iter::from_fn(next).try_for_each(make)));
        }
    }

    fn take_in(&mut self, context: &egui::Context) {
        let mut pixels = 0;
        while pixels < MOST_PIXELS_IN_A_FRAME
            && let Ok((square, scale)) = self.made.1.try_recv()
        {
            pixels += square.pixels.len();
            let page = self.pages.entry(page_of((square.at, scale))).or_insert_with(|| {
                let blank = ColorImage::filled([SIDE as usize; 2], Color32::TRANSPARENT);
                Page { texture: context.load_texture("map", blank, FILTERS), last_used: context.cumulative_pass_nr() }
            });
            let corner = square.at.rem_euclid(IVec2::splat(scale)).to_array().map(|at| at as usize * square.side());
            let image = ColorImage::from_rgba_premultiplied([square.side(); 2], square.pixels.as_flattened());
            page.texture.set_partial(corner, image, FILTERS);
            self.shown.insert((square.at, scale));
            if !self.all.is_empty() {
                self.filled = self.filled.into_iter().chain(square.extent).reduce(Region::union);
                self.visits.insert(square.at, square.visits.into());
            }
        }
        match self.search.take_if(|search| search.is_finished()).map(JoinHandle::join) {
            Some(Ok(Found::Landmarks(places))) => self.landmarks = places,
            Some(Ok(Found::Busiest(places))) => self.busiest = places,
            Some(Err(_)) | None => {}
        }
        // Each search goes through all that has been read, so they grow rarer as that grows.
        let is_due = self.visits.len() > self.ranked + if self.progress().is_some() { self.ranked / 4 } else { 0 };
        if self.search.is_none() && is_due {
            let visits: Vec<_> = self.visits.values().cloned().collect();
            self.ranked = visits.len();
            self.search = Some(thread::spawn(move || Found::Busiest(busiest(visits.concat()))));
        }
    }

    fn trim(&mut self, pass: u64) {
        while self.pages.len() > MOST_PAGES
            && let Some((&oldest, _)) =
                self.pages.iter().filter(|(_, it)| it.last_used < pass).min_by_key(|(_, it)| it.last_used)
        {
            self.pages.remove(&oldest);
            let gone: FxHashSet<Key> = self.shown.extract_if(|&key| page_of(key) == oldest).collect();
            lock(&self.queue).begun.retain(|key| !gone.contains(key));
        }
    }
}
