//! Everything that a `.glb` or an `.obj` shows. The faces of plain cubes have their colours packed into
//! textures. Textured cubes and shaped blocks become panels under repeating textures.

use std::collections::BTreeMap;

use glam::I64Vec2;

use super::MeshOptions;
use super::limits::collect_quads;
use super::material::{ExportMaterial, ExportMaterials, Image, Painted};
use super::panel::{Panel, Panels, Upright};
use super::plane::{Plane, Rectangle, in_rows};
use super::shade::Shade;
use super::texture::{self, Part};
use crate::mesh::reference::face_cell;
use crate::mesh::{Cell, MergeBy, Method, Shapes, Shown, WorldQuad, face_axes};
use crate::world::{Alpha, BakedQuad, BlockPos, Face, Material, Model, Paint, World, variant_at};

#[derive(Default)]
pub struct Scenery {
    pub parts: Vec<Part>,
    /// None is empty.
    pub batches: Vec<(ExportMaterial, Vec<Panel>)>,
    pub images: Vec<Image>,
}

impl Scenery {
    pub fn of(world: &World, options: &MeshOptions, progress: &mut dyn FnMut(f32)) -> Result<Self, String> {
        let cubes = world.of_cubes();
        let mut quads = collect_quads(&cubes, options.method, &mut |share| progress(0.5 * share))?;
        let mut scenery = Self::default();
        if world.materials().has_block_models() {
            let mut sorter = Sorter {
                world,
                cubes: &cubes,
                method: options.method,
                materials: ExportMaterials::default(),
                panels: Panels::new(options.method.mesher),
                plain: BTreeMap::new(),
            };
            sorter.add_shapes()?;
            progress(0.6);
            quads = sorter.take_textured(quads)?;
            let ExportMaterials { list: materials, images, .. } = sorter.materials;
            let panels = sorter.panels.merged(materials.len());
            scenery.batches = materials.into_iter().zip(panels).filter(|(_, panels)| !panels.is_empty()).collect();
            scenery.images = images;
        }
        scenery.parts = texture::paint(&cubes, quads, options.bake_ao, &mut |share| progress(0.7 + 0.3 * share))?;
        Ok(scenery)
    }

    pub fn triangles(&self) -> usize {
        let packed = self.parts.iter().map(|part| part.quads.len());
        2 * packed.chain(self.batches.iter().map(|(_, panels)| panels.len())).sum::<usize>()
    }

    pub fn name_of(&self, entry: &ExportMaterial) -> &str {
        entry.image.map_or("plain", |image| &self.images[image].name)
    }
}

/// Whether a cube's colour can be packed with others. One with holes must not be blended, as those would be.
fn is_plain(material: &Material) -> bool {
    material.block_model.skins.is_empty() && !material.block_model.has_holes
}

struct Sorter<'a> {
    world: &'a World,
    cubes: &'a World,
    method: Method,
    materials: ExportMaterials,
    panels: Panels,
    /// What is left of quads that lost their textured faces, by direction, layer and merge key.
    plain: BTreeMap<(Face, i32, u32), Plane>,
}

impl<'a> Sorter<'a> {
    fn add_shapes(&mut self) -> Result<(), String> {
        for (pos, _) in self.world.stored_chunks() {
            let Some(shapes) = Shapes::around(self.world, pos) else { continue };
            let mut outcome = Ok(());
            shapes.each_shown(|Shown { cell, material, baked, .. }| {
                if outcome.is_ok() {
                    outcome =
                        self.add_baked_quad(BlockPos(pos.origin() + cell), &self.world.materials()[material], baked);
                }
            });
            outcome?;
        }
        Ok(())
    }

    fn add_baked_quad(&mut self, block: BlockPos, material: &Material, baked: &BakedQuad) -> Result<(), String> {
        let paint = &baked.paint;
        let entry = self.materials.index_of(Painted {
            paint,
            shade: Shade::at(self.world, block, paint.tint),
            overlay: None,
            opacity: paint.opacity,
            emission: paint.emission,
            is_liquid: material.liquid,
            is_two_sided: false,
        })?;
        self.panels.add_baked_quad(block.0, baked, entry)
    }

    /// Makes panels of the faces that are not plain, and returns quads for the rest.
    fn take_textured(&mut self, quads: Vec<WorldQuad>) -> Result<Vec<WorldQuad>, String> {
        let mut kept = Vec::new();
        for quad @ WorldQuad { face, blocks } in quads {
            let blocks = || in_rows(blocks, face);
            if blocks().all(|block| is_plain(self.cube_at(block))) {
                kept.extend(blocks().any(|block| !self.is_covered(block, face)).then_some(quad));
                continue;
            }
            for block in blocks() {
                if is_plain(self.cube_at(block)) {
                    self.add_plain(block, face);
                } else {
                    self.add_side(block, face)?;
                }
            }
        }
        for ((face, layer, _), plane) in std::mem::take(&mut self.plain) {
            kept.extend(plane.merged(self.method.mesher).into_iter().map(|area| area.quad(face, layer)));
        }
        Ok(kept)
    }

    fn add_plain(&mut self, block: BlockPos, face: Face) {
        let cell = match self.method.merge_by {
            MergeBy::Ao => face_cell(|at| self.cubes.block(BlockPos(at)), block.0, face),
            _ => Cell::new(self.cubes.block(block), Cell::UNOCCLUDED),
        };
        let (u, v) = face_axes(face.axis());
        let min = I64Vec2::new(block.0[u].into(), block.0[v].into());
        let is_covered = self.is_covered(block, face);
        let plane = self.plain.entry((face, block.0[face.axis()], self.method.merge_by.key(cell))).or_default();
        plane.add(Rectangle { min, max: min + 1 }, is_covered, self.method.mesher);
    }

    fn add_side(&mut self, block: BlockPos, face: Face) -> Result<(), String> {
        let material = self.cube_at(block);
        let is_covered = self.is_covered(block, face);
        // The shape's own baked quad shows through such a cube, and would fight with a face in the same place.
        if is_covered && !material.is_opaque() {
            return Ok(());
        }
        let skins = &material.block_model.skins;
        let side = skins.get(variant_at(block, skins.len())).map(|skin| &skin.0[face as usize]);
        let Material { colour, opacity, emission, .. } = *material;
        let bare = Paint { texture: None, colour, tint: material.block_model.tint, opacity, emission };
        let paint = side.map_or(&bare, |side| &side.paint);
        let overlay = side.and_then(|side| side.overlay.as_ref());
        let entry = self.materials.index_of(Painted {
            paint,
            shade: Shade::at(self.world, block, paint.tint),
            overlay: overlay.map(|over| (over, Shade::at(self.world, block, over.tint))),
            opacity,
            emission,
            is_liquid: material.liquid,
            // Where two such cubes meet, each one's face stands for the back of the other's.
            is_two_sided: paint.alpha() == Alpha::CutOut && !self.cube_at(block.beside(face)).block_model.has_holes,
        })?;
        let turn = side.filter(|_| self.materials.list[entry].image.is_some()).map(|side| side.turn);
        self.panels.add(block.0, Upright::side(face, turn), entry, is_covered)
    }

    fn cube_at(&self, block: BlockPos) -> &'a Material {
        &self.cubes.materials()[self.cubes.block(block)]
    }

    fn shape_at(&self, block: BlockPos) -> Option<&'a Model> {
        let block_model = &self.world.materials()[self.world.block(block)].block_model;
        block_model.model_at(block).filter(|_| block_model.is_shaped()).map(|model| &**model)
    }

    /// Whether a shape takes the whole of a cube's face: the one before it, or one that stands in this water.
    fn is_covered(&self, block: BlockPos, face: Face) -> bool {
        let seals = |block: BlockPos, side: Face| self.shape_at(block).is_some_and(|model| model.seals(side));
        !self.method.mesher.keeps_hidden_faces() && (seals(block.beside(face), face.opposite()) || seals(block, face))
    }
}
