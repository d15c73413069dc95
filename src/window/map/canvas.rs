//! The map's picture: which part of the world it shows, its marks, and what the mouse does to it.

use egui::{Align2, Color32, CursorIcon, FontId, Key, Painter, Pos2, Rect, Sense, Shape, Ui, Vec2, vec2};
use glam::{DVec2, IVec3, Vec3Swizzles};

use super::arrival::destination_of;
use super::pages::Pages;
use crate::hud::{self, BACKING, DIM, MARGIN};
use crate::map::{Kind, Place, Typed};
use crate::scene::{Camera, EVERYWHERE};
use crate::world::{Region, WORLD_LIMIT};

/// In blocks for each point.
const NEAREST: f64 = 1.0 / 16.0;
const USUAL: f64 = 1.0;
/// A world that is wider than this many blocks opens around the camera, and not whole.
const WIDEST_WHOLE: i32 = 4096;
/// In points.
const MARK: f32 = 5.0;
const KEY_STEP: f32 = 80.0;

pub struct Canvas {
    /// The x and z in the middle.
    centre: DVec2,
    blocks_per_point: f64,
    /// Until it is moved, it keeps the whole world in view, whose true extent is known only once it has been read.
    pub shows_all: bool,
}

pub fn colour_of(kind: Kind) -> Color32 {
    match kind {
        Kind::Spawn => Color32::from_rgb(150, 235, 160),
        Kind::Player => Color32::from_rgb(130, 215, 255),
        Kind::Bed => Color32::from_rgb(255, 150, 150),
        Kind::Edits => Color32::from_rgb(235, 170, 255),
        Kind::TimeSpent => hud::ACCENT,
    }
}

fn wide(offset: Vec2) -> DVec2 {
    DVec2::new(offset.x.into(), offset.y.into())
}

impl Canvas {
    pub fn first(pages: &Pages, eye: DVec2) -> Self {
        let shows_all = pages.extent().is_some_and(|all| all.size().xz().max_element() <= WIDEST_WHOLE);
        Self { centre: eye, blocks_per_point: USUAL, shows_all }
    }

    /// At the same zoom.
    pub fn around(self, eye: DVec2) -> Self {
        Self { centre: eye, ..self }
    }

    /// What lies at `offset` points from the middle stays there.
    pub fn zoom(&mut self, offset: DVec2, factor: f64, pages: &Pages) {
        self.shows_all &= factor == 1.0;
        let before = self.blocks_per_point;
        self.blocks_per_point = (before * factor).clamp(NEAREST, before.max(pages.coarsest().into()));
        self.centre += offset * (before - self.blocks_per_point);
    }

    fn on_screen(&self, place: DVec2, picture: Rect) -> Pos2 {
        picture.center() + Vec2::from(((place - self.centre) / self.blocks_per_point).as_vec2().to_array())
    }

    fn in_world(&self, point: Pos2, picture: Rect) -> DVec2 {
        let limit = DVec2::splat(f64::from(WORLD_LIMIT - 1));
        (self.centre + wide(point - picture.center()) * self.blocks_per_point).clamp(-limit, limit)
    }

    /// Returns where a click asks to go.
    pub fn show(&mut self, ui: &mut Ui, picture: Rect, pages: &mut Pages, camera: &Camera) -> Option<Typed> {
        let response = ui.allocate_rect(picture, Sense::CLICK | Sense::DRAG).on_hover_cursor(CursorIcon::Crosshair);
        let (keys, zoom) = ui.input(|input| {
            let presses = |key| input.num_presses(key) as f32;
            let keys = vec2(
                presses(Key::ArrowRight) - presses(Key::ArrowLeft),
                presses(Key::ArrowDown) - presses(Key::ArrowUp),
            );
            (keys, f64::from((input.smooth_scroll_delta.y / 150.0).exp2() * input.zoom_delta()))
        });
        self.shows_all &= keys == Vec2::ZERO && !response.dragged();
        if let Some(all) = pages.extent().filter(|_| self.shows_all) {
            let fit = (all.size().xz().as_dvec2() / wide(picture.size())).max_element();
            (self.centre, self.blocks_per_point) = (all.centre().xz(), (fit * 1.2).max(NEAREST));
        }
        self.centre = self.in_world(picture.center() + keys * KEY_STEP - response.drag_delta(), picture);
        if let Some(cursor) = response.hover_pos() {
            self.zoom(wide(cursor - picture.center()), zoom.recip(), pages);
        }

        let [min, max] = [picture.min, picture.max].map(|corner| self.in_world(corner, picture).floor().as_ivec2());
        let seen =
            Region::new(IVec3::new(min.x, EVERYWHERE.min.y, min.y), IVec3::new(max.x + 1, EVERYWHERE.max.y, max.y + 1));
        // The map is as fine on a sharp screen as on any other, and so costs the same.
        let scale = (self.blocks_per_point.log2().round().exp2() as i32).clamp(1, pages.coarsest());
        let painter = ui.painter_at(picture);
        for (texture, blocks) in pages.over(ui.ctx(), seen, scale) {
            let [min, max] = [blocks.min, blocks.max].map(|corner| self.on_screen(corner.xz().as_dvec2(), picture));
            painter.image(
                texture,
                Rect { min, max },
                Rect::from_min_size(Pos2::ZERO, Vec2::splat(1.0)),
                Color32::WHITE,
            );
        }

        let marks: Vec<_> = pages
            .places()
            .map(|place| (self.on_screen(IVec3::from(place.at).xz().as_dvec2() + 0.5, picture), place))
            .collect();
        paint_marks(&painter, &marks);
        // A camera that is out of view is shown at the nearest edge.
        paint_camera(&painter, picture.shrink(2.0 * MARK).clamp(self.on_screen(camera.eye.xz(), picture)), camera);
        let cursor = response.hover_pos().or(response.interact_pointer_pos());
        let under_cursor = cursor.map(|cursor| self.in_world(cursor, picture).floor());
        let place =
            under_cursor.map(|place| format!("x {}, z {} · ", place.x + 0.0, place.y + 0.0)).unwrap_or_default();
        let advice = format!("{place}Click: go · Drag: pan · Wheel: zoom · Esc: close");
        hud::label(&painter, picture.center_bottom() - Vec2::Y * MARGIN, Align2::CENTER_BOTTOM, &advice, DIM);

        let cursor = cursor.filter(|_| response.clicked())?;
        let mark = marks.iter().find(|(at, _)| at.distance(cursor) < 2.0 * MARK);
        mark.map(|(_, place)| destination_of(place)).or(under_cursor.map(Typed::Column))
    }
}

/// A name that would cover a mark or an earlier name is left to the list.
fn paint_marks(painter: &Painter, marks: &[(Pos2, &Place)]) {
    let mut taken: Vec<_> = marks.iter().map(|(at, _)| Rect::from_center_size(*at, Vec2::splat(2.0 * MARK))).collect();
    for &(at, place) in marks.iter().filter(|(at, _)| painter.clip_rect().contains(*at)) {
        let colour = colour_of(place.kind);
        painter.circle(at, MARK, colour, (1.5, Color32::BLACK));
        let name = painter.layout_no_wrap(place.name.clone(), FontId::proportional(12.0), colour);
        let size = name.size() + vec2(8.0, 4.0);
        let sides = [(Align2::LEFT_CENTER, 1.0), (Align2::RIGHT_CENTER, -1.0)];
        let mut labels =
            sides.into_iter().map(|(anchor, way)| anchor.anchor_size(at + Vec2::X * way * (MARK + 4.0), size));
        let is_free =
            |label: &Rect| painter.clip_rect().contains_rect(*label) && !taken.iter().any(|it| it.intersects(*label));
        if let Some(label) = labels.find(is_free) {
            painter.rect_filled(label, 4.0, BACKING);
            painter.galley(label.min + vec2(4.0, 2.0), name, colour);
            taken.push(label);
        }
    }
}

fn paint_camera(painter: &Painter, at: Pos2, camera: &Camera) {
    let ahead = -vec2(camera.yaw.sin() as f32, camera.yaw.cos() as f32);
    let corners = [ahead * 10.0, ahead * -5.0 - ahead.rot90() * 5.5, ahead * -5.0 + ahead.rot90() * 5.5];
    painter.add(Shape::convex_polygon(corners.map(|corner| at + corner).into(), Color32::WHITE, (1.5, Color32::BLACK)));
}
