//! A world's table of materials.
//!
//! Entries are only ever added, so an id never changes meaning. That lets every snapshot of a world share one
//! table, and lets a worker add to it while others read with no lock.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde::Deserialize;

use super::{Form, Material, MaterialId};

const PAGE: usize = 256;

/// Entry 0 is air. Cloning shares the table.
#[derive(Clone)]
pub struct Materials(Arc<Table>);

struct Table {
    pages: [OnceLock<Box<[OnceLock<Material>]>>; Materials::MAX / PAGE],
    count: AtomicUsize,
    has_forms: AtomicBool,
    adding: Mutex<()>,
}

impl Default for Materials {
    fn default() -> Self {
        let materials = Self(Arc::new(Table {
            pages: std::array::from_fn(|_| OnceLock::new()),
            count: AtomicUsize::new(0),
            has_forms: AtomicBool::new(false),
            adding: Mutex::new(()),
        }));
        materials.add(Material { name: "air".into(), ..Material::default() });
        materials
    }
}

impl Materials {
    pub const MAX: usize = 1 << 15;

    /// The blocks of `assets/blocks.toml`.
    pub fn built_in() -> Self {
        let materials = Self::default();
        materials.add_built_in();
        materials
    }

    pub fn add_built_in(&self) {
        #[derive(Deserialize)]
        struct Blocks {
            blocks: Vec<Material>,
        }
        let file: Blocks = toml::from_str(include_str!("../../assets/blocks.toml")).expect("blocks.toml is valid");
        for material in file.blocks {
            self.add(material);
        }
    }

    /// Air counts too.
    pub fn count(&self) -> usize {
        self.0.count.load(Ordering::Acquire)
    }

    pub fn has_room(&self) -> bool {
        self.count() < Self::MAX
    }

    pub fn is_same_table(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether any material is more than a plain cube. Most worlds have none, and skip all work for them.
    pub fn has_forms(&self) -> bool {
        self.0.has_forms.load(Ordering::Acquire)
    }

    /// Returns `None` when the table is full.
    pub fn add(&self, material: Material) -> Option<MaterialId> {
        let _one_at_a_time = self.0.adding.lock().unwrap_or_else(PoisonError::into_inner);
        let index = self.count();
        let page = self.0.pages.get(index / PAGE)?.get_or_init(|| (0..PAGE).map(|_| OnceLock::new()).collect());
        self.0.has_forms.fetch_or(material.form != Form::default(), Ordering::Release);
        page[index % PAGE].get_or_init(|| material);
        self.0.count.store(index + 1, Ordering::Release);
        self.id_at(index)
    }

    fn get(&self, index: usize) -> Option<&Material> {
        self.0.pages.get(index / PAGE)?.get()?[index % PAGE].get()
    }

    pub fn id_at(&self, index: usize) -> Option<MaterialId> {
        let class = if self.get(index)?.is_opaque() { MaterialId::opaque } else { MaterialId::translucent };
        Some(class(index as u16))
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
        if id.is_translucent() { self[id].form.cube.unwrap_or(id) } else { id }
    }

    /// What a block counts as at coarser levels of detail.
    pub fn from_afar(&self, id: MaterialId) -> MaterialId {
        if !self.has_forms() {
            return id;
        }
        let Material { form, opacity, .. } = &self[id];
        match (form.is_shaped(), *opacity < 1.0) {
            _ if form.is_slight => form.bath,
            (true, true) => form.bath,
            // The same material, flagged opaque, is drawn as a solid cube.
            (true, false) => MaterialId::opaque(id.index() as u16),
            (false, false) if form.has_holes => MaterialId::opaque(self.cube_of(id).index() as u16),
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
