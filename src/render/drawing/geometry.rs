//! Turns a list of draws into calls in a pass.

use super::draws::{Batches, DrawList, Layers, Needs, Run, Solids};
use crate::render::memory::arena::Arena;
use crate::render::shading::pipelines::Pipelines;
use crate::render::shading::program::{Program, QuadKind};

/// The buffers that every draw of faces reads.
pub struct Geometry<'a> {
    pub arena: &'a Arena,
    pub indices: &'a wgpu::Buffer,
    pub list: &'a DrawList,
    /// Whether the GPU takes many draws in one call.
    pub is_indirect: bool,
}

impl Geometry<'_> {
    /// Returns the number of draw calls, as the next two do.
    pub fn solids(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        solids: &Solids,
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        let kinds = [
            (&solids.cubes, QuadKind::Cubes),
            (&solids.cut_outs, QuadKind::CutOuts),
            (&solids.baked_quads, QuadKind::BakedQuads),
        ];
        kinds.into_iter().map(|batches| self.draw(pass, pipelines, batches, &program)).sum()
    }

    pub fn layers(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        layers: &Layers,
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        let kinds = [(&layers.baked_quads, QuadKind::BakedQuads), (&layers.cubes, QuadKind::Cubes)];
        kinds.into_iter().map(|batches| self.draw(pass, pipelines, batches, &program)).sum()
    }

    fn draw(
        &self,
        pass: &mut wgpu::RenderPass,
        pipelines: &mut Pipelines,
        (batches, kind): (&Batches, QuadKind),
        program: impl Fn(Needs) -> Program,
    ) -> u64 {
        if batches.runs.is_empty() {
            return 0;
        }
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.set_vertex_buffer(1, self.list.buffer.slice(..));
        let mut last: Option<&Run> = None;
        for run @ Run { page, needs, draws } in &batches.runs {
            if last.is_none_or(|last| last.needs != *needs) {
                pass.set_pipeline(&pipelines.for_kind(program(*needs), kind));
            }
            if last.is_none_or(|last| last.page != *page) {
                let page = self.arena.page(*page);
                pass.set_vertex_buffer(0, page.buffer.slice(..));
                pass.set_bind_group(1, &page.atlas, &[]);
            }
            last = Some(run);
            if self.is_indirect {
                pass.multi_draw_indexed_indirect(
                    &self.list.buffer,
                    self.list.offset_of(draws.start),
                    draws.len() as u32,
                );
                continue;
            }
            for draw in &self.list.draws[draws.clone()] {
                pass.draw_indexed(0..draw.index_count, draw.base_vertex, draw.first_instance..draw.first_instance + 1);
            }
        }
        batches.runs.iter().map(|run| if self.is_indirect { 1 } else { run.draws.len() as u64 }).sum()
    }
}
