//! The shape of the source: which room may use which, and what is written both in Rust and in WGSL.

use std::fs;
use std::path::{Path, PathBuf};

use quadrel::render::Lighting;
use quadrel::world::{MaterialId, Tints, seed_of};
use wgpu::naga::{self, Expression, Literal, Module, TypeInner};

use crate::support::project_file;

fn text(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The table of `docs/architecture.md`, lowest first: each room, and those that it must not use though they are lower.
fn rooms() -> Vec<(String, Vec<String>)> {
    let names = |cell: &str| -> Vec<String> {
        cell.split('`').skip(1).step_by(2).map(|name| name.trim_end_matches(".rs").replace('/', "")).collect()
    };
    let page = text("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| In `src/`")).skip(2);
    let rows = rows.take_while(|line| line.starts_with('|')).map(|row| row.split('|').collect::<Vec<_>>());
    rows.flat_map(|cells| names(cells[1]).into_iter().map(move |room| (room, names(cells[3])))).collect()
}

#[test]
fn a_room_uses_only_the_rooms_before_it() {
    let (rooms, source) = (rooms(), project_file("src"));
    let place = |name: &str| rooms.iter().position(|(room, _)| room == name);
    let mut uses = 0;
    for file in files_under(&source) {
        let top = file.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if matches!(top, "lib" | "main") {
            continue;
        }
        let own = place(top).unwrap_or_else(|| panic!("docs/architecture.md does not list {top}"));
        let code = fs::read_to_string(&file).unwrap();
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        for path in lines.flat_map(|line| line.split("crate::").skip(1)) {
            let words = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            for used in words.take(if path.starts_with('{') { usize::MAX } else { 1 }).filter_map(place) {
                let name = &rooms[used].0;
                assert!(used <= own && !rooms[own].1.contains(name), "{} uses {name}", file.display());
                uses += 1;
            }
        }
    }
    assert!(uses > 500, "only {uses} imports were understood");
}

/// The item of a file that begins with these words, up to `end`.
fn item(path: &str, start: &str, end: char) -> String {
    let text = text(path);
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("{path} has no {start}"));
    rest.split(end).next().unwrap().into()
}

fn parse(wgsl: &str) -> Module {
    naga::front::wgsl::parse_str(wgsl).unwrap_or_else(|error| panic!("{wgsl}: {error}"))
}

/// The two languages write the expressions of these constants alike, so WGSL's compiler works out both.
fn value_of(path: &str, name: &str) -> f64 {
    let item = item(path, &format!("const {name}{}", if path.ends_with(".rs") { ":" } else { " " }), ';');
    let expression = item.split_once('=').unwrap().1.replace('_', "");
    let module = parse(&format!("const VALUE = f32({expression});"));
    match module.global_expressions[module.constants.iter().next().unwrap().1.init] {
        Expression::Literal(Literal::F32(value)) => value.into(),
        ref other => panic!("{name} is {other:?}"),
    }
}

#[test]
fn shaders_and_rust_agree_on_constants() {
    let shader = |file: &str, name| value_of(&format!("shaders/{file}.wgsl"), name);
    for (file, name, rust_file, rust_name) in [
        ("quad", "IN_ATLAS", "mesh/chunk/quad", "IN_ATLAS"),
        ("quad", "BURIED", "mesh/chunk/quad", "BURIED"),
        ("light", "SHADOW_TEXELS", "render/drawing/shadows", "TEXELS"),
        ("light", "SHADOW_DEPTH", "render/drawing/shadows", "DEPTH"),
        ("light", "BRICKS_ACROSS", "render/memory/bricks", "BRICKS_ACROSS"),
        ("light", "LIGHT_OPEN", "render/memory/bricks", "OPEN"),
        ("light", "LIGHT_DARK", "render/memory/bricks", "DARK"),
        ("floor", "OVERHEAD_MAP", "render/drawing/shadows", "CASCADES"),
        ("direct", "SKY_CELLS", "render/drawing/passes", "SKY_CELLS"),
        ("paint", "MAX_EMISSION", "world/materials/material", "MAX_EMISSION"),
        ("trace/walk", "NO_PAGE", "render/trace/volume", "NO_PAGE"),
        ("trace/walk", "ONE_MATERIAL", "render/trace/volume", "ONE_MATERIAL"),
        ("trace/lights", "POINT", "render/trace/lamps", "POINT"),
    ] {
        assert_eq!(shader(file, name), value_of(&format!("src/{rust_file}.rs"), rust_name), "{name}");
    }
    for (file, name, value) in [
        ("light", "BRICK_SIDE", quadrel::light::CORNERS),
        ("paint", "TINT_CORNERS", Tints::CORNERS),
        ("paint", "TINT_SPACING", Tints::SPACING),
        ("scene", "DAY", Lighting::Day as usize),
        ("scene", "STUDIO", Lighting::Studio as usize),
        ("scene", "OVERCAST", Lighting::Overcast as usize),
        ("trace/surface", "TRANSLUCENT", MaterialId::translucent(0).0.into()),
    ] {
        assert_eq!(shader(file, name), value as f64, "{name}");
    }
    let strides = glam::IVec3::AXES.map(|axis| format!("{:#x}u", seed_of(axis))).join(", ");
    assert_eq!(item("shaders/scene.wgsl", "const SEED_STRIDES = vec3u(", ')'), strides);
}

/// Each field's name and size. These structs are `Pod`, so nothing lies between their fields.
fn rust_fields(path: &str, name: &str) -> Vec<(String, u32)> {
    let size_of = |kind: &str| match kind {
        "f32" | "u32" => 4,
        "UVec2" => 8,
        "Vec3" | "IVec3" => 12,
        "Vec4" => 16,
        "[Vec4; 3]" => 48,
        "Mat4" => 64,
        "[Vec4; 5]" => 80,
        "[Vec4; CASCADES]" => 16 * value_of("src/render/drawing/shadows.rs", "CASCADES") as u32,
        _ => rust_fields(path, kind).iter().map(|(_, size)| size).sum(),
    };
    let body = item(path, &format!("struct {name} {{"), '}');
    let fields = body.lines().filter(|line| !line.contains("//")).filter_map(|line| line.trim().split_once(": "));
    fields.map(|(field, kind)| (field.into(), size_of(kind.trim_end_matches(',')))).collect()
}

#[test]
fn shaders_and_rust_agree_on_layouts() {
    for (file, name, rust_file, rust_name) in [
        ("scene", "Scene", "memory/uniforms", "SceneUniform"),
        ("quad", "View", "memory/uniforms", "ViewUniform"),
        ("trace/path", "Job", "trace/mod", "Job"),
    ] {
        let start = format!("struct {name} {{");
        let module = parse(&format!("{start}{}}}", item(&format!("shaders/{file}.wgsl"), &start, '}')));
        let Some(TypeInner::Struct { members, span }) = module.types.iter().last().map(|(_, it)| &it.inner) else {
            panic!("{name} is no struct");
        };
        let mut offset = 0;
        for (field, size) in rust_fields(&format!("src/render/{rust_file}.rs"), rust_name) {
            // An array in Rust stands for several members, of which the first is named here.
            let first = match field.as_str() {
                "camera_axes" => "right",
                "colours" => "light_colour",
                other => other,
            };
            let member = members.iter().find(|member| member.name.as_deref() == Some(first));
            assert_eq!(member.map(|member| member.offset), (field != "padding").then_some(offset), "{name}.{field}");
            offset += size;
        }
        assert_eq!(offset, *span, "{name}");
    }
}
