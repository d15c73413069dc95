// Finds the next surface along a ray, and what it is made of. A cell that the walk stops at may have none:
// the ray can pass a shaped block, or go through a hole in a cut-out.

// Whether any material has a model or a tint.
override BLOCK_MODELS: bool = true;
override GRAIN: bool = true;
override GROUND: bool = true;

const TRANSLUCENT = 0x8000u;
// Rays leave a baked quad or the floor from this far off it.
const CLEARANCE = 0.002;

const NOTHING = 0u;
const SOLID = 1u;
// Where glass, water, cloud or air begins.
const BOUNDARY = 2u;
// A pane or a textured block of glass, which tints light and does not bend it.
const FILM = 3u;
const FLOOR = 4u;

struct Surface {
    kind: u32,
    distance: f32,
    // It faces the ray.
    normal: vec3f,
    // The cells that a ray goes on from if it turns back, and if it passes.
    before: vec3i,
    cell: vec3i,
    id: u32,
    colour: vec3f,
    opacity: f32,
    emission: f32,
    is_baked_quad: bool,
    is_coarse: bool,
}

fn ray_from(origin: vec3f, direction: vec3f) -> Ray {
    // A direction of exactly zero would make distances that are not numbers.
    let aslant = select(direction, vec3f(1e-9), abs(direction) < vec3f(1e-9));
    return Ray(origin, aslant, 1.0 / aslant, FAR);
}

fn paint_on(surface: Surface, paint: u32, texel: vec4f, tint: vec3f, amounts: vec2f) -> Surface {
    var painted = surface;
    painted.kind = select(select(NOTHING, SOLID, texel.a >= 0.5), FILM, is_blended(paint));
    painted.colour = colour_of(paint) * texel.rgb * tint;
    painted.opacity = amounts.x * texel.a;
    painted.emission = amounts.y * glow_of(texel.rgb);
    return painted;
}

fn tint_in(walk: Walk, kind: u32, point: vec3f) -> vec3f {
    let cell_size = f32(1u << select(0u, (walk.page >> 24u) & 7u, LEVELS));
    let corner = floor(vec3f(walk.cell) / (32.0 * cell_size)) * 32.0;
    // The first words say where each page's tints are.
    return tint_at(tint_word(walk.page & 0xffffffu), kind, point / cell_size - corner);
}

fn seed_in(walk: Walk) -> u32 {
    return dot(vec3u((walk.cell + job.origin) >> vec3u(select(0u, (walk.page >> 24u) & 7u, LEVELS))), SEED_STRIDES);
}

// The side of the cube `id` that a ray has come in by.
fn side_of(ray: Ray, walk: Walk, id: u32) -> Surface {
    let material = material_at(id);
    let plain = vec4f(unpack2x16unorm(material.x), unpack2x16unorm(material.y));
    let kind = select(SOLID, BOUNDARY, MEDIA && (id == 0u || id >= TRANSLUCENT));
    let before = walk.cell + vec3i(walk.normal);
    var surface = Surface(kind, walk.distance, walk.normal, before, walk.cell, id, plain.rgb, plain.a, bitcast<f32>(material.z), false, LEVELS && walk.page >= (1u << 24u));
    if BLOCK_MODELS {
        let point = ray.origin + ray.direction * walk.distance;
        let run = material.w >> 11u;
        let variants = run_at(run).x;
        let axis = u32(dot(abs(walk.normal), vec3f(0.0, 1.0, 2.0)));
        let side = 2u * axis + u32(dot(walk.normal, vec3f(1.0)) > 0.0);
        let skin = run_at(run + 1u + 6u * variant_of(seed_in(walk), max(variants, 1u)) + side);
        let has_skin = variants > 0u && (material.w & 256u) == 0u;
        let tint = tint_in(walk, select((material.w >> 9u) & 3u, tint_of(skin.z), has_skin), point);
        surface.colour *= tint;
        if has_skin {
            let in_cell = point - vec3f(walk.cell);
            let uv = turned(saturate(select(select(in_cell.xy, in_cell.xz, axis == 1u), in_cell.zy, axis == 0u)), skin.z >> 27u);
            surface = paint_on(surface, skin.z, nearest_texel(skin.x, uv), tint, vec2f(plain.a, surface.emission));
            surface.kind = select(SOLID, surface.kind, id >= TRANSLUCENT);
            let over = nearest_texel(skin.y, uv);
            let overlay = over.rgb * colour_of(skin.w) * tint_in(walk, tint_of(skin.w), point);
            surface.colour = mix(surface.colour, overlay, over.a * f32(skin.y != 0u));
        }
    }
    if GRAIN {
        let random = random3(seed_in(walk)) - 0.5;
        surface.colour *= 1.0 + (random.x * 0.3 + random.y * vec3f(0.08, 0.0, -0.05)) * f32(material.w & 255u) / 255.0;
    }
    return surface;
}

// The nearest baked quad of the shaped block that a ray is in. For any other block it finds nothing.
fn baked_quad_of(ray: Ray, walk: Walk, is_shaped: bool) -> Surface {
    let run = material_at(walk.id).w >> 11u;
    let header = run_at(run);
    let variant = run_at(run + header.z + variant_of(seed_in(walk), max(header.y, 1u)));
    let origin = ray.origin - vec3f(walk.cell);
    var nearest = ray.reach;
    var found: vec4u;
    var normal: vec3f;
    var texel: vec4f;
    let count = select(0u, min(variant.y, 256u), is_shaped && header.y > 0u);
    for (var index = 0u; index < count; index++) {
        let first = run + 1u + 5u * (variant.x + index);
        let corners = array(run_at(first + 1u), run_at(first + 2u), run_at(first + 4u));
        let corner = bitcast<vec3f>(corners[0].xyz);
        let along = bitcast<vec3f>(corners[1].xyz) - corner;
        let across = bitcast<vec3f>(corners[2].xyz) - corner;
        let area = cross(along, across);
        let approach = dot(ray.direction, area);
        let distance = dot(corner - origin, area) / min(approach, -1e-12);
        let offset = origin + ray.direction * distance - corner;
        let place = vec2f(dot(cross(offset, across), area), dot(cross(along, offset), area)) / dot(area, area);
        // A later baked quad wins a tie, as it does when drawn.
        if approach < 0.0 && distance > 0.0 && distance <= nearest && all(abs(place - 0.5) <= vec2f(0.5001)) {
            let packed = vec3u(corners[0].w, corners[1].w, corners[2].w);
            let weights = vec3f(1.0 - place.x - place.y, place) / 16384.0;
            let uv = vec2f(dot(vec3f(packed & vec3u(32767u)), weights), dot(vec3f((packed >> vec3u(15u)) & vec3u(32767u)), weights));
            let baked = run_at(first);
            let there = nearest_texel(baked.x, uv);
            if there.a >= 0.5 || is_blended(baked.y) {
                nearest = distance;
                found = baked;
                normal = area;
                texel = there;
            }
        }
    }
    let bare = Surface(NOTHING, nearest, normalize(normal + 1e-12), walk.cell, walk.cell, walk.id, vec3f(0.0), 1.0, 0.0, true, false);
    let tint = tint_in(walk, tint_of(found.y), ray.origin + ray.direction * nearest);
    return paint_on(bare, found.y, texel, tint, unpack2x16unorm(found.w) * vec2f(1.0, MAX_EMISSION));
}

// `cell` is where the ray begins, if that is within the scene's bounds.
fn next_surface(aimed: Ray, cell: vec3i, medium: u32) -> Surface {
    var ray = aimed;
    let ahead = ray.direction > vec3f(0.0);
    let to_floor = select(FAR, (job.floor_height - ray.origin.y) * ray.inverse.y, GROUND && !ahead.y && ray.origin.y >= job.floor_height);
    let entries = (vec3f(select(job.high, job.low, ahead)) - ray.origin) * ray.inverse;
    let exits = (vec3f(select(job.low, job.high, ahead)) - ray.origin) * ray.inverse;
    // The bounds have a rim of air, so a ray from outside meets no block at its very first cell.
    let entry = max(max(entries.x, entries.y), max(entries.z, 0.0));
    ray.reach = min(min(min(exits.x, exits.y), exits.z) - 0.01, min(to_floor - 0.0001, aimed.reach));
    let entered = clamp(vec3i(floor(ray.origin + ray.direction * entry)), job.low, job.high - 1);
    var walk = Walk(select(cell, entered, entry > 0.0), entry, vec3f(0.0), 0u, 0u);

    var surface: Surface;
    for (var passed = 0; passed < 256; passed++) {
        walk = walk_on(ray, walk, medium);
        let is_past = walk.distance >= ray.reach;
        let cube = select(walk.id, finish_at(walk.id).w, BLOCK_MODELS && walk.id >= TRANSLUCENT);
        surface = side_of(ray, walk, cube);
        if is_past || cube == medium || all(walk.normal == vec3f(0.0)) {
            surface.kind = NOTHING;
        }
        if BLOCK_MODELS {
            let baked = baked_quad_of(ray, walk, !is_past && walk.id >= TRANSLUCENT);
            if baked.kind != NOTHING && (surface.kind == NOTHING || baked.distance < surface.distance + CLEARANCE) {
                surface = baked;
            }
        }
        if is_past || surface.kind != NOTHING {
            break;
        }
        walk = leave(ray, walk, walk.cell + vec3i(ahead));
    }
    if GROUND && surface.kind == NOTHING && to_floor < aimed.reach {
        let above = vec3i(floor(clamp(ray.origin + ray.direction * to_floor, vec3f(-1.0), vec3f(job.high)) + vec3f(0.0, 0.5, 0.0)));
        surface = Surface(FLOOR, to_floor, vec3f(0.0, 1.0, 0.0), above, above, 0u, scene.ground.rgb, 1.0, 0.0, true, false);
    }
    return surface;
}
