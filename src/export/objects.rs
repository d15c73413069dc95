//! Exports a `.vox` file object by object. Each model is meshed once and alone, and all share their textures.

use std::path::Path;

use super::format::NOTHING;
use super::limits::QuadCount;
use super::models::{Models, bounds_of, hidden_objects, is_grouped, line_up, place};
use super::placement::Placement;
use super::scenery::Scenery;
use super::{Exported, Format, MeshOptions, nodes, obj, report};
use crate::error::{Error, Result};
use crate::vox::{self, Object};
use crate::words::counted;

/// Writes a `.glb`, an `.obj` or a `.vox` file. A mesh stands as at `frame`, and `progress` hears the share done.
pub fn write_objects(
    source: &Path,
    path: &Path,
    frame: u32,
    options: &MeshOptions,
    progress: &mut dyn FnMut(f32),
) -> Result<Exported> {
    let format = Format::with_objects(path)?;
    let graph = vox::read_graph(source)?;
    let mut exported = Exported::of(path);
    let hidden = hidden_objects(&graph);
    let solid = || graph.objects.iter().zip(&hidden).filter(|(object, _)| !object.models.is_empty());
    if format == Format::Vox {
        vox::write_with_objects(source, path)?;
        exported.summary = counted(solid().count() as u64, "object");
        return Ok(exported);
    }

    let refusal = |cause: String| Error::bad_file(path, cause);
    let shown: Vec<&Object> = solid().filter(|&(_, &is_hidden)| !is_hidden).map(|(object, _)| object).collect();
    let placed = place(&graph, &hidden, frame);
    let bounds = bounds_of(&graph, &placed).ok_or_else(|| refusal(NOTHING.into()))?;
    let placement = Placement::new(bounds, options, false);
    let used: Vec<usize> = match format {
        Format::Glb => shown.iter().flat_map(|object| &object.models).map(|&(_, model)| model).collect(),
        _ => placed.iter().map(|placed| placed.model).collect(),
    };
    let (row, slots) = line_up(&graph, &used);
    let mut scenery = Scenery::of(&row, options, progress).map_err(refusal)?;
    for part in &mut scenery.parts {
        part.quads.sort_by_key(|(quad, _)| quad.blocks.min.x);
    }
    let models = Models { scenery, slots };

    let hidden_count = solid().count() - shown.len();
    exported.left_out.extend((hidden_count > 0).then(|| counted(hidden_count as u64, "hidden object")));
    exported.left_out.extend(shown.iter().any(|object| object.layer != shown[0].layer).then(|| "layers".into()));
    let (objects, triangles) = if format == Format::Glb {
        nodes::write(path, &graph, &hidden, frame, &models, &placement)?;
        (shown.len(), models.scenery.triangles())
    } else {
        let mut count = QuadCount::new(options.method.mesher);
        for (_, quads) in placed.iter().flat_map(|placed| models.quads_of(placed.model)) {
            count
                .add(quads.len())
                .map_err(|_| refusal("the objects have too many faces for an .obj; a .glb shares them".into()))?;
        }
        exported.companions = obj::write_objects(path, &graph, &placed, &models, &placement)?;
        exported.left_out.extend(shown.iter().any(|object| is_grouped(&graph, object)).then(|| "named groups".into()));
        exported.left_out.extend((graph.frames > 1).then(|| counted(u64::from(graph.frames - 1), "other frame")));
        (placed.len(), 2 * count.total())
    };
    exported.summary = format!("{}, {}", counted(objects as u64, "object"), counted(triangles as u64, "triangle"));
    exported.left_out.extend(report::lost_looks(&row, format));
    exported.caveat = placement.warning(bounds);
    Ok(exported)
}
