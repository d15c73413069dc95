//! Outlines the block under the crosshair, and previews what the tool would cover.

use egui::{Color32, Painter, Rect, vec2};
use glam::DVec3;

use super::edges::visible_edges;
use super::{ACCENT, line};
use crate::engine::{Engine, Tool};
use crate::mesh::WorldQuad;
use crate::world::{Face, Region};

pub(super) fn paint(painter: &Painter, screen: Rect, engine: &Engine) {
    let lens = engine.lens();
    let draw_line = |ends: [DVec3; 2], colour| {
        if let Some(ends) = lens.project_line(screen.aspect_ratio(), ends) {
            line(painter, ends.map(|end| screen.lerp_inside(vec2(end.x, end.y))), colour);
        }
    };
    let draw_loop = |points: &[DVec3], colour| {
        for (index, &point) in points.iter().enumerate() {
            draw_line([point, points[(index + 1) % points.len()]], colour);
        }
    };
    let draw_side = |region, face, colour| {
        draw_loop(&WorldQuad::on(region, face).corners().map(|corner| corner.as_dvec3()), colour)
    };

    let target = engine.target();
    if let Some(corner) = engine.hand.corner {
        let region = Region::spanning(corner, target.map_or(corner, |hit| hit.block.beside(hit.face)));
        Face::ALL.into_iter().for_each(|face| draw_side(region, face, ACCENT));
    }
    let Some(hit) = target else { return };
    let block = Region::spanning(hit.block, hit.block);
    // Lines take no depth test, so only the sides that are uncovered and turned to the eye are drawn.
    let world = &engine.scene().world;
    let is_covered = |face| world.block(hit.block.beside(face)).is_opaque();
    let form = &world.materials()[hit.material].form;
    if form.is_shaped() {
        let corner = hit.block.0.as_dvec3();
        for ends in visible_edges(&form.boxes_at(hit.block), lens.eye - corner, is_covered) {
            draw_line(ends.map(|end| corner + end), Color32::WHITE);
        }
    } else {
        let shows = |face: &Face| (lens.eye - block.centre()).dot(face.normal().as_dvec3()) > 0.5 && !is_covered(*face);
        Face::ALL.into_iter().filter(shows).for_each(|face| draw_side(block, face, Color32::WHITE));
    }

    if engine.hand.tool == Tool::Sphere {
        let (right, up) = (lens.axes.x_axis.as_dvec3(), lens.axes.y_axis.as_dvec3());
        for (first, second) in [(right, up), (DVec3::X, DVec3::Z)] {
            let point = |step: usize| {
                let (sine, cosine) = (step as f64 / 48.0 * std::f64::consts::TAU).sin_cos();
                block.centre() + (first * cosine + second * sine) * (f64::from(engine.hand.radius) + 0.5)
            };
            draw_loop(&std::array::from_fn::<_, 48, _>(point), ACCENT);
        }
    }
}
