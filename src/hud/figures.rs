//! The block of figures in the corner, and its graph of frame times.

use std::collections::VecDeque;
use std::time::Duration;

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Vec2, pos2};

use super::style::{PADDING, table};
use super::{ACCENT, DIM, MARGIN, TEXT};
use crate::engine::Engine;
use crate::mesh::Mesher;
use crate::words::{counted, grouped, name_of, size_in_bytes};

const GRAPH_HEIGHT: f32 = 30.0;
const GRAPH_FRAMES: usize = 120;
const SMOOTH_MILLIS: f32 = 1000.0 / 60.0;
const UNTIMED: &str = "– FPS, – ms";

/// How many of the figures are shown.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Figures {
    #[default]
    OneLine,
    All,
    None,
}

/// The lengths of the latest frames, in milliseconds.
#[derive(Default)]
pub struct FrameTimes {
    millis: VecDeque<f32>,
    /// No more frames are drawn until something changes.
    pub is_idle: bool,
}

impl FrameTimes {
    pub fn push(&mut self, frame: Duration) {
        if self.millis.len() == GRAPH_FRAMES {
            self.millis.pop_front();
        }
        self.millis.push_back(frame.as_secs_f32() * 1000.0);
    }

    fn summary(&self) -> String {
        match self.mean() {
            _ if self.is_idle => "idle".into(),
            _ if self.millis.is_empty() => UNTIMED.into(),
            mean => format!("{:.0} FPS, {mean:.1} ms", 1000.0 / mean),
        }
    }

    /// Over the last twenty frames, so that the figure holds still enough to read.
    fn mean(&self) -> f32 {
        let recent = self.millis.iter().rev().take(20);
        (recent.clone().sum::<f32>() / recent.len().max(1) as f32).max(0.01)
    }
}

/// Returns the space that they take.
pub(super) fn paint(
    painter: &Painter,
    screen: Rect,
    engine: &Engine,
    shown: Figures,
    times: Option<&FrameTimes>,
) -> Option<Rect> {
    let corner = screen.min + Vec2::splat(MARGIN);
    let rate = || times.map_or(UNTIMED.into(), FrameTimes::summary).split(',').next().unwrap_or_default().to_owned();
    let quads = counted(engine.stats().quads_drawn, "quad");
    match shown {
        Figures::OneLine => Some(table(painter, corner, Align2::LEFT_TOP, &[(&rate(), &quads)], TEXT, 0.0)),
        Figures::All => Some(paint_all(painter, corner, engine, times)),
        Figures::None => None,
    }
}

fn paint_all(painter: &Painter, corner: Pos2, engine: &Engine, times: Option<&FrameTimes>) -> Rect {
    let (stats, backlog, options, eye) = (engine.stats(), engine.backlog(), &engine.options, engine.editor.camera.eye);
    let factor =
        stats.visible_faces as f64 / (stats.quads_resident - stats.skirt_quads - stats.shaped_quads).max(1) as f64;
    let mesher = match options.method.mesher {
        merging @ (Mesher::Greedy | Mesher::Optimal) => {
            format!("{} by {}", name_of(&merging), name_of(&options.method.merge_by))
        }
        other => name_of(&other),
    };
    let saving = match factor {
        0.0 => "–".into(),
        1.0.. => format!("{factor:.1}× fewer than culled"),
        _ => format!("{:.1}× more than culled", factor.recip()),
    };
    let rows = [
        ("frame", times.map_or(UNTIMED.into(), FrameTimes::summary)),
        ("quads", format!("{} drawn of {}", grouped(stats.quads_drawn), grouped(stats.quads_resident))),
        ("mesher", mesher),
        ("saving", saving),
        ("waiting", format!("{} new, {} quick, {} final", backlog.loading, backlog.quick, backlog.refining)),
        ("GPU", format!("{} of meshes", size_in_bytes(stats.mesh_bytes))),
        ("view", format!("{}, {}, {}", name_of(&options.look.view), name_of(&options.look.quality), options.look.time)),
        ("at", format!("{:.1}, {:.1}, {:.1}", eye.x, eye.y, eye.z)),
    ];
    let rows = rows.each_ref().map(|(name, value)| (*name, value.as_str()));
    let spare = if times.is_some() { GRAPH_HEIGHT + PADDING.y } else { 0.0 };
    let taken = table(painter, corner, Align2::LEFT_TOP, &rows, DIM, spare);
    let inner = taken.shrink2(PADDING);
    if let Some(times) = times {
        graph(painter, inner.with_min_y(inner.max.y - GRAPH_HEIGHT), times);
    }
    taken
}

/// One bar for each frame, with a line at 60 FPS. The bars are grey while they stand still.
fn graph(painter: &Painter, area: Rect, times: &FrameTimes) {
    let top = (2.0 * times.mean()).max(2.0 * SMOOTH_MILLIS);
    let height_of = |millis: f32| area.max.y - area.height() * (millis / top).min(1.0);
    let width = area.width() / GRAPH_FRAMES as f32;
    for (age, &millis) in times.millis.iter().rev().enumerate() {
        let right = area.max.x - age as f32 * width;
        let colour = match millis {
            _ if times.is_idle => DIM.gamma_multiply(0.4),
            _ if millis < 1.1 * SMOOTH_MILLIS => Color32::from_rgb(120, 205, 140),
            _ => ACCENT.gamma_multiply(0.75),
        };
        painter.rect_filled(
            Rect::from_min_max(pos2(right - width, height_of(millis)), pos2(right, area.max.y)),
            0.0,
            colour,
        );
    }
    painter.hline(area.x_range(), height_of(SMOOTH_MILLIS), Stroke::new(1.0, DIM));
}
