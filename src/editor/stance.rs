//! What the player holds and how they move, in a form that outlasts the window.

use serde::{Deserialize, Serialize};

use super::{Action, Editor, Gait};
use crate::save::SavedCamera;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stance {
    /// By name, since ids differ from run to run. One that was left alone is empty, so it follows a model's colours.
    hotbar: Vec<String>,
    slot: usize,
    is_walking: bool,
    /// The distance to the point that is orbited.
    orbit: Option<f64>,
    camera: SavedCamera,
}

impl Stance {
    /// Whether opening a world with `other` would come to the same. A flying camera is for the save to keep.
    pub fn is_like(&self, other: &Self) -> bool {
        *self == Self { camera: if self.is_walking { other.camera } else { self.camera }, ..other.clone() }
    }
}

impl Editor {
    pub fn stance(&self) -> Stance {
        let ((slots, slot), materials) = (self.hand.hotbar(), self.scene().world.materials());
        Stance {
            hotbar: slots.iter().filter(|_| self.hand.has_own_hotbar()).map(|&id| materials[id].name.clone()).collect(),
            slot,
            is_walking: self.gait() == Gait::Walking,
            orbit: self.camera.orbit,
            camera: self.camera.saved(),
        }
    }

    /// A model has no saved camera until it is edited, so unless it `keeps_camera`, a walker goes back to their place.
    pub fn take_stance(&mut self, stance: &Stance, keeps_camera: bool) {
        for (slot, name) in stance.hotbar.iter().enumerate() {
            let scene = self.scene();
            let as_state = || Some(scene.catalogue.id_of(&name.parse().ok().filter(|_| name.contains(':'))?));
            if let Some(material) = scene.world.materials().named(name).or_else(as_state) {
                self.hand.put(slot, material);
            }
        }
        self.hand.select_slot(stance.slot);

        let has_own_view = keeps_camera || self.scene().header.camera.is_some() || self.scene().bounds.is_none();
        if stance.is_walking {
            if !has_own_view {
                self.go_to(stance.camera);
            }
            // Where there is no room to stand any more, the player flies.
            let _ = self.apply(Action::ToggleWalking);
        } else if let Some(distance) = stance.orbit.filter(|distance| *distance >= 1.0) {
            let to_middle = self.scene().subject().centre().distance(self.camera.eye).max(1.0);
            self.camera.orbit = Some(if has_own_view { distance } else { to_middle });
        }
    }
}
