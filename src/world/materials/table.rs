//! A world's table of materials.
//!
//! Entries are only ever added, so an id never changes meaning. That lets every snapshot of a world share one
//! table, and lets a worker add to it while others read with no lock. A material that the user changes is
//! added again too, as a new version that its entry then points to.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::world::{BlockModel, Material, MaterialId};

const PAGE: usize = 256;
/// Enough for hours of dragging a slider.
const MOST_VERSIONS: usize = 1 << 20;

/// Entry 0 is air. Cloning shares the table.
#[derive(Clone)]
pub struct Materials(Arc<Table>);

struct Table {
    /// No two tables have the same, and none has zero.
    serial: u64,
    entries: Shelf<Entry>,
    versions: Shelf<Material>,
    /// It rises only once a new version can be read, so that nothing old is kept under a new number.
    revision: AtomicUsize,
    has_block_models: AtomicBool,
    has_retouches: AtomicBool,
    adding: Mutex<()>,
}

struct Entry {
    first: Material,
    /// Its place in `versions`, counted from one, or zero if it has never been replaced.
    latest: AtomicUsize,
}

/// A list whose items never move. One thread at a time adds to it.
struct Shelf<T> {
    pages: Box<[OnceLock<Page<T>>]>,
    count: AtomicUsize,
}

type Page<T> = Box<[OnceLock<T>]>;

impl<T> Shelf<T> {
    fn new(capacity: usize) -> Self {
        Self { pages: (0..capacity / PAGE).map(|_| OnceLock::new()).collect(), count: AtomicUsize::new(0) }
    }

    fn count(&self) -> usize {
        self.count.load(Ordering::Acquire)
    }

    fn push(&self, item: T) -> Option<usize> {
        let index = self.count();
        let page = self.pages.get(index / PAGE)?.get_or_init(|| (0..PAGE).map(|_| OnceLock::new()).collect());
        page[index % PAGE].get_or_init(|| item);
        self.count.store(index + 1, Ordering::Release);
        Some(index)
    }

    fn get(&self, index: usize) -> Option<&T> {
        self.pages.get(index / PAGE)?.get()?[index % PAGE].get()
    }
}

impl Default for Materials {
    fn default() -> Self {
        static TABLES_MADE: AtomicU64 = AtomicU64::new(0);
        let materials = Self(Arc::new(Table {
            serial: TABLES_MADE.fetch_add(1, Ordering::Relaxed) + 1,
            entries: Shelf::new(Self::MAX),
            versions: Shelf::new(MOST_VERSIONS),
            revision: AtomicUsize::new(0),
            has_block_models: AtomicBool::new(false),
            has_retouches: AtomicBool::new(false),
            adding: Mutex::new(()),
        }));
        materials.add(Material { name: "air".into(), ..Material::default() });
        materials
    }
}

impl Materials {
    pub const MAX: usize = 1 << 15;

    /// The blocks of `assets/blocks.toml`.
    #[cfg(feature = "app")]
    pub fn built_in() -> Self {
        let materials = Self::default();
        materials.add_built_in();
        materials
    }

    #[cfg(feature = "app")]
    pub fn add_built_in(&self) {
        #[derive(serde::Deserialize)]
        struct Blocks {
            blocks: Vec<Material>,
        }
        let file: Blocks = toml::from_str(include_str!("../../../assets/blocks.toml")).expect("blocks.toml is valid");
        for material in file.blocks {
            self.add(material);
        }
    }

    /// Air counts too.
    pub fn count(&self) -> usize {
        self.0.entries.count()
    }

    pub fn has_room(&self) -> bool {
        self.count() < Self::MAX
    }

    pub fn is_same_table(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether any material is more than a plain cube. Most worlds have none, and skip all work for them.
    pub fn has_block_models(&self) -> bool {
        self.0.has_block_models.load(Ordering::Acquire)
    }

    /// Whether the user has changed any.
    pub fn has_retouches(&self) -> bool {
        self.0.has_retouches.load(Ordering::Acquire)
    }

    /// Rises whenever one is replaced.
    pub fn revision(&self) -> usize {
        self.0.revision.load(Ordering::Acquire)
    }

    /// What is worked out from a material holds for as long as this stays the same.
    pub fn stamp(&self) -> (u64, usize) {
        (self.0.serial, self.revision())
    }

    /// Returns `None` when the table is full.
    pub fn add(&self, material: Material) -> Option<MaterialId> {
        let _one_at_a_time = self.admit(&material);
        self.id_at(self.0.entries.push(Entry { first: material, latest: AtomicUsize::new(0) })?)
    }

    /// Returns the material's id from now on, or `None` when no more versions fit.
    pub fn replace(&self, id: MaterialId, material: Material) -> Option<MaterialId> {
        let _one_at_a_time = self.admit(&material);
        self.0.entries.get(id.index())?.latest.store(self.0.versions.push(material)? + 1, Ordering::Release);
        self.0.revision.fetch_add(1, Ordering::Release);
        self.id_at(id.index())
    }

    fn admit(&self, material: &Material) -> MutexGuard<'_, ()> {
        self.0.has_block_models.fetch_or(material.block_model != BlockModel::default(), Ordering::Release);
        self.0.has_retouches.fetch_or(material.retouch.is_some(), Ordering::Release);
        self.0.adding.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The material as it was added.
    pub fn original(&self, id: MaterialId) -> &Material {
        &self.0.entries.get(id.index()).expect("ids come from this table").first
    }

    pub fn was_replaced(&self, id: MaterialId) -> bool {
        self.0.entries.get(id.index()).is_some_and(|entry| entry.latest.load(Ordering::Acquire) > 0)
    }

    /// An id says whether its material is opaque, which the user may have changed since a generator learnt it.
    pub fn current(&self, id: MaterialId) -> MaterialId {
        let Material { block_model, retouch, .. } = &self[id];
        let may_be_stale = retouch.is_some() || self.was_replaced(id);
        // `lod_proxy` flags these two kinds as opaque on purpose.
        if may_be_stale && !block_model.is_shaped() && !block_model.has_holes { self.renewed(id) } else { id }
    }

    #[inline]
    fn get(&self, index: usize) -> Option<&Material> {
        let entry = self.0.entries.get(index)?;
        match entry.latest.load(Ordering::Acquire) {
            0 => Some(&entry.first),
            number => self.0.versions.get(number - 1),
        }
    }

    pub fn id_at(&self, index: usize) -> Option<MaterialId> {
        let class = if self.get(index)?.is_opaque() { MaterialId::opaque } else { MaterialId::translucent };
        Some(class(index as u16))
    }

    /// The id of the same entry as it is now, which may have become opaque or translucent.
    pub fn renewed(&self, id: MaterialId) -> MaterialId {
        self.id_at(id.index()).unwrap_or(id)
    }

    pub fn named(&self, name: &str) -> Option<MaterialId> {
        let is_named = |&index: &usize| self.get(index).is_some_and(|it| it.name.eq_ignore_ascii_case(name.trim()));
        self.id_at((0..self.count()).find(is_named)?)
    }

    /// Every material but air.
    pub fn iter(&self) -> impl Iterator<Item = (MaterialId, &Material)> {
        (1..self.count()).filter_map(|index| Some((self.id_at(index)?, self.get(index)?)))
    }

    /// What the meshers take a cell for.
    pub fn cube_of(&self, id: MaterialId) -> MaterialId {
        if id.is_translucent() { self[id].block_model.cube.unwrap_or(id) } else { id }
    }

    /// What a block counts as at coarser levels of detail.
    pub fn lod_proxy(&self, id: MaterialId) -> MaterialId {
        if !self.has_block_models() {
            return id;
        }
        let Material { block_model, opacity, .. } = &self[id];
        match (block_model.is_shaped(), *opacity < 1.0) {
            _ if block_model.is_slight => block_model.waterlogging,
            (true, true) => block_model.waterlogging,
            // The same material, flagged opaque, is drawn as a solid cube.
            (true, false) => MaterialId::opaque(id.index() as u16),
            (false, false) if block_model.has_holes => MaterialId::opaque(self.cube_of(id).index() as u16),
            (false, _) => self.cube_of(id),
        }
    }
}

impl std::ops::Index<MaterialId> for Materials {
    type Output = Material;

    fn index(&self, id: MaterialId) -> &Material {
        self.get(id.index()).expect("ids come from this table")
    }
}

impl PartialEq for Materials {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl std::fmt::Debug for Materials {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_map().entries(self.iter()).finish()
    }
}
