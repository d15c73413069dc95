//! What a player must gather in order to build a scene, or the colours of a model.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{EVERYWHERE, Scene};
use crate::error::Result;
use crate::minecraft::blocks::{BlockState, items_of, stack_size};
use crate::words::{counted, grouped};
use crate::world::{Material, MaterialId, Region, voxels_by_material};

const SLOTS_IN_A_BOX: u64 = 27;

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Item {
    /// `minecraft:oak_door`, a colour such as `#a0522d`, or the name of one of Quadrel's own blocks.
    pub name: String,
    pub count: u64,
    /// How many fit one slot.
    pub stack: u64,
    /// The materials that it was counted from.
    #[serde(skip)]
    pub materials: Vec<MaterialId>,
}

impl Item {
    /// Its count as full shulker boxes, full stacks, and the rest. What does not stack has no stacks.
    pub fn packed(&self) -> [u64; 3] {
        let in_a_box = SLOTS_IN_A_BOX * self.stack;
        // Shulker boxes do not go into each other.
        let boxes = if self.name.ends_with("shulker_box") { 0 } else { self.count / in_a_box };
        let loose = self.count - boxes * in_a_box;
        if self.stack == 1 { [boxes, 0, loose] } else { [boxes, loose / self.stack, loose % self.stack] }
    }

    /// Such as "1 shulker box + 3 stacks + 12". It is empty where that says no more than the count, and for a colour.
    pub fn packing(&self) -> String {
        let [boxes, stacks, rest] = self.packed();
        let parts = [
            (boxes, format!("{} shulker box{}", grouped(boxes), if boxes == 1 { "" } else { "es" })),
            (stacks, counted(stacks, "stack")),
            (rest, grouped(rest)),
        ];
        let is_wanted = rest < self.count && !self.name.starts_with('#');
        Vec::from_iter(parts.into_iter().filter(|&(count, _)| is_wanted && count > 0).map(|(_, words)| words))
            .join(" + ")
    }

    /// Its name for people.
    pub fn caption(&self) -> String {
        self.name.strip_prefix("minecraft:").map_or_else(|| self.name.clone(), |path| path.replace('_', " "))
    }
}

impl Scene {
    /// The commonest first. For terrain, the caller keeps `region` to a sensible size.
    pub fn items_in(&self, region: Region, progress: &mut dyn FnMut(f32)) -> Result<Vec<Item>> {
        let pieces = self.pieces(region).unwrap_or(vec![EVERYWHERE]);
        let mut items: BTreeMap<String, Item> = BTreeMap::new();
        for (done, piece) in pieces.iter().enumerate() {
            let mut report = |share: f32| progress((done as f32 + share) / pieces.len() as f32);
            let world = self.part(piece.intersection(region), &mut report)?;
            for (id, blocks) in voxels_by_material(&world) {
                for (name, each) in items_for(&world.materials()[id]) {
                    let new = Item { name: name.clone(), count: 0, stack: stack_size(&name), materials: Vec::new() };
                    let item = items.entry(name).or_insert(new);
                    item.count += each * blocks;
                    item.materials.extend((!item.materials.contains(&id)).then_some(id));
                }
            }
        }
        let mut items: Vec<_> = items.into_values().filter(|item| item.count > 0).collect();
        items.sort_by_key(|item| Reverse(item.count));
        Ok(items)
    }
}

fn items_for(material: &Material) -> Vec<(String, u64)> {
    let [red, green, blue] = material.colour;
    match BlockState::of(material) {
        Some(state) => items_of(&state),
        // A model's palette has only numbers for names.
        None if material.name.strip_prefix("colour ").is_some_and(|index| index.parse::<u8>().is_ok()) => {
            vec![(format!("#{red:02x}{green:02x}{blue:02x}"), 1)]
        }
        None => vec![(material.name.clone(), 1)],
    }
}
