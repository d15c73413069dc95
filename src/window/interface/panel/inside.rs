//! The panel's tab for looking inside: layers, a box that cuts from any side, and the list of what it takes.

use egui::{Grid, Slider, SliderClamping, Ui};

use super::list::ItemList;
use super::tools::AXES;
use super::widgets::{Buttons, row};
use crate::editor::{Action, Cutaway, Editor};
use crate::scene::EVERYWHERE;
use crate::world::{BlockPos, Region};

/// In an endless world, a new box reaches this far around the aim.
const BOX_REACH: i32 = 32;

#[derive(Default)]
pub struct InsideTab {
    pub list: ItemList,
    /// What the box's sliders range over in an endless world.
    range: Option<Region>,
}

impl InsideTab {
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, buttons: &mut Buttons) {
        let mut cutaway = editor.cutaway();
        layers(ui, editor, &mut cutaway, buttons);
        self.cutting_box(ui, editor, &mut cutaway);
        if cutaway != editor.cutaway() {
            buttons.ask(Action::SetCutaway(cutaway));
        }
        ui.separator();
        self.list.show(ui, editor, buttons);
    }

    fn cutting_box(&mut self, ui: &mut Ui, editor: &Editor, cutaway: &mut Cutaway) {
        let mut is_cut = cutaway.region.is_some();
        if ui
            .checkbox(&mut is_cut, "Cut with a box")
            .on_hover_text("It begins as the selection, if there is one")
            .changed()
        {
            let aim = editor.target().map_or(BlockPos::containing(editor.camera.eye), |hit| hit.block);
            let around_aim = Region::spanning(aim, aim).grown(BOX_REACH);
            cutaway.region = is_cut.then(|| editor.hand.selection.or(editor.scene().bounds).unwrap_or(around_aim));
            self.range = None;
        }
        let Some(region) = &mut cutaway.region else { return };
        let range = editor.scene().bounds.unwrap_or_else(|| *self.range.get_or_insert(region.grown(BOX_REACH)));
        ui.spacing_mut().slider_width = 60.0;
        Grid::new("box").min_col_width(8.0).show(ui, |ui| {
            for (axis, name) in AXES.into_iter().enumerate() {
                let (mut first, mut last) = (region.min[axis], region.max[axis] - 1);
                let slider =
                    |end| Slider::new(end, range.min[axis]..=range.max[axis] - 1).clamping(SliderClamping::Never);
                row(ui, name, |ui| (ui.add(slider(&mut first)), ui.add(slider(&mut last))));
                // Neither end can pass the other.
                region.min[axis] = first.clamp(EVERYWHERE.min.x.min(region.min[axis]), region.max[axis] - 1);
                region.max[axis] = last.clamp(region.min[axis], EVERYWHERE.max.x.max(region.max[axis]) - 1) + 1;
            }
        });
    }

    pub fn status(&self, editor: &Editor) -> Option<String> {
        let cut = match editor.cutaway() {
            Cutaway { layer: Some(layer), is_one_layer: true, .. } => {
                Some(format!("Layer {layer} · [ ]: step · Home: all"))
            }
            Cutaway { layer: Some(layer), .. } => Some(format!("Up to layer {layer} · [ ]: step · Home: all")),
            Cutaway { region, .. } => region.map(|_| "Cut with a box · Home: all".into()),
        };
        cut.into_iter().chain(self.list.status()).reduce(|cut, list| format!("{cut} · {list}"))
    }
}

fn layers(ui: &mut Ui, editor: &Editor, cutaway: &mut Cutaway, buttons: &mut Buttons) {
    let (is_layered, is_one) = (cutaway.layer.is_some(), cutaway.is_one_layer);
    ui.horizontal(|ui| {
        let all = Cutaway { layer: None, ..*cutaway };
        buttons.switch(ui, !is_layered, "All layers", "", Action::SetCutaway(all));
        let up_to = if is_layered {
            Action::SetCutaway(Cutaway { is_one_layer: false, ..*cutaway })
        } else {
            Action::StepLayer(-1)
        };
        buttons.switch(ui, is_layered && !is_one, "Up to a layer", "", up_to);
        buttons.switch(ui, is_one, "One layer", "\\", Action::ToggleOneLayer);
    });
    ui.horizontal(|ui| {
        let range = editor.layers();
        let mut layer = cutaway.layer.unwrap_or(*range.end());
        ui.spacing_mut().slider_width = 108.0;
        buttons.push(ui, "Down", "[", Action::StepLayer(-1));
        if ui.add(Slider::new(&mut layer, range).smart_aim(false)).changed() {
            cutaway.layer = Some(layer);
        }
        buttons.push(ui, "Up", "]", Action::StepLayer(1));
    });
}
