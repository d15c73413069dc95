// Light that a path aims for: the sun, and lamps. src/render/trace/lamps.rs lists the lamps.
//
// Of a few lamps drawn from the list, one is kept in proportion to the light that it would give, as in Talbot,
// Cline and Egbert, "Importance Resampling for Global Illumination" (2005). A path may also hit a lamp by
// chance, and each of the two ways counts for the share that it is better at.

override SUN: bool = true;
override LAMPS: bool = true;

@group(1) @binding(4) var lamps: texture_2d<u32>;

const LAMP_CANDIDATES = 4u;
// In place of a side, for a shaped lamp such as a torch. It shines from its middle, and is only ever aimed at.
const POINT = 6u;

struct Aim {
    direction: vec3f,
    distance: f32,
    // What arrives if nothing is in the way.
    light: vec3f,
}

// How likely a point of a lamp is to be drawn, for each unit of area. `weight` in lamps.rs agrees.
fn lamp_density(radiance: vec3f, cell: vec3i) -> f32 {
    let offset = vec3f(cell) - job.lamp_centre;
    return luminance(radiance) / (1.0 + dot(offset, offset) * job.lamp_falloff) * job.lamp_scale;
}

// The share that counts of light found with the likelihood `own`, when `other` is that of the other way.
fn share_of(own: f32, other: f32) -> f32 {
    return 1.0 / (1.0 + square(min(other / max(own, 1e-12), 1e6)));
}

fn aim_at_sun(lobe: Lobe, random: vec2f) -> Aim {
    let direction = around(scene.light_direction.xyz, mix(1.0, cos(scene.softness), random.x), random.y);
    return Aim(direction, FAR, response(lobe, direction).rgb * PI * scene.light_colour.rgb);
}

fn aim_at_lamp(lobe: Lobe, point: vec3f, choice: vec2f, on_lamp: vec2f, state: ptr<function, u32>) -> Aim {
    var kept: Aim;
    var total = 0.0;
    for (var candidate = 0u; candidate < LAMP_CANDIDATES; candidate++) {
        let slot = min(u32((f32(candidate) + choice.x) / f32(LAMP_CANDIDATES) * f32(job.lamp_count)), job.lamp_count - 1u);
        let lottery = textureLoad(lamps, in_rows(2u * slot), 0);
        let lamp = textureLoad(lamps, in_rows(2u * select(lottery.y, slot, choice.y < bitcast<f32>(lottery.x)) + 1u), 0);
        let cell = vec3i(vec3u(lamp.x & 0xffffu, lamp.x >> 16u, lamp.y & 0xffffu));
        let side = lamp.y >> 16u;
        let radiance = vec3f(unpack2x16float(lamp.z), unpack2x16float(lamp.w).x);

        let axis = vec3f(vec3u(side >> 1u) == vec3u(0u, 1u, 2u));
        let spread = select(select(vec3f(on_lamp, 0.0), vec3f(on_lamp.x, 0.0, on_lamp.y), axis.y > 0.0), vec3f(0.0, on_lamp), axis.x > 0.0);
        let offset = vec3f(cell) - point + select(spread + axis * f32(side & 1u), vec3f(0.5, 0.6, 0.5), side == POINT);
        let distance = max(length(offset), 1e-4);
        let direction = offset / distance;
        let facing = select(dot(direction, axis) * (1.0 - 2.0 * f32(side & 1u)), 1.0, side == POINT);
        let chance = lamp_density(radiance, cell) * (square(distance) + 0.2 * f32(side == POINT)) / max(facing, 1e-6);

        let reflected = response(lobe, direction);
        let share = select(share_of(chance * 2.0, reflected.w), 1.0, side == POINT);
        let light = reflected.rgb * radiance * share * f32(facing > 0.0) / max(chance, 1e-12);
        total += luminance(light);
        if random_one(state) * total < luminance(light) {
            // A ray stops short of a shaped lamp's own frame.
            kept = Aim(direction, distance - select(0.004, 0.45, side == POINT), light / luminance(light));
        }
    }
    kept.light *= total / f32(LAMP_CANDIDATES);
    return kept;
}

// What gets through along an aim. Sunlight passes glass and water unbent, since a path could almost never find
// the sun through them. A lamp can be found so, and is left to that.
fn transmitted(origin: vec3f, start: vec3i, aim: Aim, start_medium: u32) -> vec3f {
    var light = aim.light;
    var ray = ray_from(origin, aim.direction);
    ray.reach = select(0.0, aim.distance, any(light > vec3f(0.0)));
    var cell = start;
    var medium = start_medium;
    for (var crossed = 0; crossed < 16; crossed++) {
        let surface = next_surface(ray, cell, medium);
        if !MEDIA {
            return light * f32(surface.kind == NOTHING);
        }
        let inside = medium_of(medium);
        light *= exp(-(inside.absorption + inside.density) * select(surface.distance, min(ray.reach, 64.0), surface.kind == NOTHING));
        if surface.kind == NOTHING {
            return light;
        }
        let finish = finish_at(surface.id);
        let is_glass = surface.kind == BOUNDARY && surface.id != 0u && bitcast<f32>(finish.z) == 0.0;
        let is_bent = surface.kind == BOUNDARY && (is_glass || (medium != 0u && inside.density == 0.0));
        if surface.kind == SOLID || surface.kind == FLOOR || (is_bent && aim.distance < FAR) {
            break;
        }
        light *= select(vec3f(1.0), entering(surface), is_glass);
        light *= select(vec3f(1.0), glass_tint(surface.colour, surface.opacity), surface.kind == FILM);
        medium = select(medium, surface.id, surface.kind == BOUNDARY);
        cell = surface.cell;
        let moved = surface.distance + select(0.0, CLEARANCE, surface.is_baked_quad);
        ray.origin += ray.direction * moved;
        ray.reach -= moved;
    }
    return vec3f(0.0);
}

// The share of a boundary that is glass. The rest is matt, and gives water its colour from above.
fn glassiness(surface: Surface) -> f32 {
    let is_liquid = (material_at(surface.id).w & 256u) != 0u;
    return select(unpack4x8unorm(finish_at(surface.id).x).z, 0.8, is_liquid);
}

// What is left of light that goes into glass. Water tints it by depth instead.
fn tint_of_glass(surface: Surface) -> vec3f {
    let is_blocks = (finish_at(surface.id).x >> 24u) == 1u;
    let is_liquid = (material_at(surface.id).w & 256u) != 0u;
    return select(select(surface.colour, glass_tint(surface.colour, surface.opacity), is_blocks), vec3f(1.0), is_liquid);
}

fn entering(surface: Surface) -> vec3f {
    return tint_of_glass(surface) * glassiness(surface);
}
