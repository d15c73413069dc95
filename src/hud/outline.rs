//! Lines over the scene: the block that is aimed at, what a click would cover, the selection and the mirror.

use egui::{Color32, Mesh, Pos2, Rect, Shape, vec2};
use glam::DVec3;

use super::edges::visible_edges;
use super::style::line;
use super::{ACCENT, WARNING};
use crate::editor::{Pointer, Preview, Tool, Verb};
use crate::engine::Engine;
use crate::mesh::WorldQuad;
use crate::minecraft::blocks::{BlockState, completed, facing_of};
use crate::render::Lens;
use crate::world::{BlockPos, Brush, Cells, Face, Hit, Material, Mirror, Probe, Region, World};

const SELECTION: Color32 = Color32::from_rgb(120, 220, 255);
const HIGHLIGHT: Color32 = Color32::from_rgb(255, 70, 200);
const MIRROR: Color32 = Color32::from_rgb(235, 150, 255);
/// A connected shape of more blocks than this shows only the box around it.
const MOST_TINTED: u64 = 5000;
/// In an endless world, the mirror is drawn this far around the eye.
const MIRROR_REACH: i32 = 24;

/// Draws in the scene's coordinates. Nothing that it draws is hidden by blocks.
struct Pen {
    shapes: Vec<Shape>,
    screen: Rect,
    lens: Lens,
}

/// They follow the camera, so they are made for each frame, apart from the rest of the HUD.
pub fn outlines(screen: Rect, engine: &Engine) -> Vec<Shape> {
    let mut pen = Pen { shapes: Vec::new(), screen, lens: engine.lens() };
    let (hand, world) = (&engine.editor.hand, &engine.editor.visible_world());
    let Preview { outline, cells, block, refusal, .. } = engine.editor.preview();
    if let Some(mirror) = hand.mirror {
        let around_eye = Brush::block(BlockPos::containing(pen.lens.eye)).bounds().grown(MIRROR_REACH);
        pen.mirror(mirror, engine.scene().bounds.map_or(around_eye, |bounds| bounds.grown(4)));
    }
    if let Some(selection) = hand.selection.filter(|_| !hand.is_busy()) {
        pen.cage(selection, SELECTION);
    }
    if let Some(hit) = engine.editor.target().filter(|_| !hand.is_busy()) {
        pen.block(world, hit);
    }
    if let Some(cells) = cells.as_ref().filter(|cells| cells.count() <= MOST_TINTED) {
        pen.tint(world, cells);
    }
    let shape = block.filter(|_| engine.editor.holds_turnable());
    if let Some((at, id)) = shape {
        pen.shape(at, &world.materials()[id]);
    }

    let Some(outline) = *outline else { return pen.shapes };
    let colour = match () {
        _ if refusal.is_some() => WARNING,
        _ if hand.tool == Tool::Select && hand.floating.is_none() => SELECTION,
        _ => ACCENT,
    };
    // Around one block, the white outline says enough, unless the cursor would put another beside it.
    let is_beside =
        hand.verb == Verb::Place && hand.tool != Tool::Select && engine.editor.pointer() != Pointer::Crosshair;
    if hand.is_busy() || (is_beside && shape.is_none()) || outline.bounds().size().max_element() > 1 {
        pen.brush(outline, colour);
    }
    if let Some(mirror) = hand.mirror.filter(|_| hand.tool != Tool::Select && hand.floating.is_none()) {
        pen.brush(outline.mirrored(mirror), MIRROR);
    }
    pen.shapes
}

/// Shows where some blocks are, through whatever lies before them.
pub fn highlight(screen: Rect, engine: &Engine, quads: &[WorldQuad]) -> Vec<Shape> {
    let (mut pen, mut mesh) = (Pen { shapes: Vec::new(), screen, lens: engine.lens() }, Mesh::default());
    for quad in quads {
        if pen.faces_eye(quad.blocks, quad.face) {
            let corners = corners(quad.blocks, quad.face);
            pen.fill(&mut mesh, corners, HIGHLIGHT.gamma_multiply(0.45));
            let sides = (0..4).filter_map(|side| pen.project([corners[side], corners[(side + 1) % 4]]));
            pen.shapes.extend(Vec::from_iter(sides.map(|ends| Shape::line_segment(ends, (1.0, HIGHLIGHT)))));
        }
    }
    pen.shapes.insert(0, mesh.into());
    pen.shapes
}

impl Pen {
    fn project(&self, ends: [DVec3; 2]) -> Option<[Pos2; 2]> {
        let ends = self.lens.project_line(self.screen.aspect_ratio(), ends)?;
        Some(ends.map(|end| self.screen.lerp_inside(vec2(end.x, end.y))))
    }

    fn line(&mut self, ends: [DVec3; 2], colour: Color32) {
        if let Some(ends) = self.project(ends) {
            self.shapes.extend(line(ends, colour));
        }
    }

    fn ring(&mut self, points: &[DVec3], colour: Color32) {
        for (index, &point) in points.iter().enumerate() {
            self.line([point, points[(index + 1) % points.len()]], colour);
        }
    }

    fn faces_eye(&self, region: Region, face: Face) -> bool {
        (self.lens.eye - corners(region, face)[0]).dot(face.normal().as_dvec3()) > 0.0
    }

    /// The far edges are faint, so that it reads as a box.
    fn cage(&mut self, region: Region, colour: Color32) {
        let (near, far): (Vec<_>, Vec<_>) = Face::ALL.into_iter().partition(|&face| self.faces_eye(region, face));
        let far_colour = if near.is_empty() { colour } else { colour.gamma_multiply(0.3) };
        for face in far {
            self.ring(&corners(region, face), far_colour);
        }
        for face in near {
            self.ring(&corners(region, face), colour);
        }
    }

    fn brush(&mut self, brush: Brush, colour: Color32) {
        match brush {
            Brush::Box(region) | Brush::Hollow(region) => self.cage(region, colour),
            Brush::Line(from, to) => {
                let ends = [from, to].map(|end| Brush::block(end).bounds());
                self.line(ends.map(Region::centre), colour);
                for end in ends {
                    self.cage(end, colour);
                }
            }
            Brush::Sphere { radius, .. } => {
                let (right, up) = (self.lens.axes.x_axis.as_dvec3(), self.lens.axes.y_axis.as_dvec3());
                for (first, second) in [(right, up), (DVec3::X, DVec3::Z)] {
                    let point = |step: usize| {
                        let (sine, cosine) = (step as f64 / 48.0 * std::f64::consts::TAU).sin_cos();
                        brush.bounds().centre() + (first * cosine + second * sine) * (f64::from(radius) + 0.5)
                    };
                    self.ring(&std::array::from_fn::<_, 48, _>(point), colour);
                }
            }
        }
    }

    /// Only the sides that are uncovered and turned to the eye.
    fn block(&mut self, world: &World, hit: Hit) {
        let is_covered = |face| world.block(hit.block.beside(face)).is_opaque();
        let (block_model, block) = (&world.materials()[hit.material].block_model, Brush::block(hit.block).bounds());
        if block_model.is_shaped() {
            let corner = hit.block.0.as_dvec3();
            for ends in visible_edges(&block_model.boxes_at(hit.block), self.lens.eye - corner, is_covered) {
                self.line(ends.map(|end| corner + end), Color32::WHITE);
            }
            return;
        }
        for face in Face::ALL {
            if self.faces_eye(block, face) && !is_covered(face) {
                self.ring(&corners(block, face), Color32::WHITE);
            }
        }
    }

    fn tint(&mut self, world: &World, cells: &Cells) {
        let (mut mesh, mut probe) = (Mesh::default(), Probe::new(world));
        for (block, face) in cells.blocks().flat_map(|block| Face::ALL.map(|face| (block, face))) {
            let (region, beside) = (Brush::block(block).bounds(), block.beside(face));
            if !self.faces_eye(region, face) || cells.contains(beside) || probe.block(beside).is_opaque() {
                continue;
            }
            self.fill(&mut mesh, corners(region, face), ACCENT.gamma_multiply(0.3));
        }
        self.shapes.push(mesh.into());
    }

    fn fill(&self, mesh: &mut Mesh, [a, b, c, d]: [DVec3; 4], colour: Color32) {
        let Some((first, second)) = self.project([a, b]).zip(self.project([c, d])) else { return };
        let start = mesh.vertices.len() as u32;
        first.into_iter().chain(second).for_each(|corner| mesh.colored_vertex(corner, colour));
        mesh.add_triangle(start, start + 1, start + 2);
        mesh.add_triangle(start, start + 2, start + 3);
    }

    /// A block that is about to be placed. A cube looks the same every way round, so it gets an arrow.
    fn shape(&mut self, at: BlockPos, material: &Material) {
        let corner = at.0.as_dvec3();
        for ends in visible_edges(&material.block_model.boxes_at(at), self.lens.eye - corner, |_| false) {
            self.line(ends.map(|end| corner + end), ACCENT);
        }
        let facing = BlockState::of(material).and_then(|state| facing_of(&completed(&state)));
        if let Some(way) = facing.filter(|_| !material.block_model.is_shaped()).map(|way| way.normal().as_dvec3()) {
            let (middle, side) = (corner + 0.5, way.cross(self.lens.eye - corner).normalize_or_zero() * 0.2);
            for from in [middle - way * 0.3, middle + way * 0.2 + side, middle + way * 0.2 - side] {
                self.line([from, middle + way * 0.5], ACCENT);
            }
        }
    }

    fn mirror(&mut self, mirror: Mirror, within: Region) {
        let mut rim = corners(within, Face::new(mirror.axis, true));
        for corner in &mut rim {
            corner[mirror.axis] = mirror.place();
        }
        self.ring(&rim, MIRROR.gamma_multiply(0.7));
    }
}

fn corners(region: Region, face: Face) -> [DVec3; 4] {
    WorldQuad::on(region, face).corners().map(|corner| corner.as_dvec3())
}
