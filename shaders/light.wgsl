// The light that reaches a face: the sun through its shadow maps, and sky and lamp light from the flood.

// Samples of the shadow map along each side of the filter, or 0 for no shadows.
override SHADOW_TAPS: i32 = 0;
override FLOOD_LIGHT: bool = true;
// Shadows widen with the distance from what casts them, as a large lamp's do.
override SOFT_SHADOWS: bool = false;

@group(2) @binding(0) var shadow_maps: texture_depth_2d_array;
@group(2) @binding(1) var shadow_sampler: sampler_comparison;
@group(2) @binding(2) var light_bricks: texture_3d<f32>;
@group(2) @binding(3) var smooth_sampler: sampler;

// These mirror src/render/drawing/shadows.rs and src/render/memory/bricks.rs.
const SHADOW_TEXELS = 2048.0;
const SHADOW_DEPTH = 4096.0;
const BRICKS_ACROSS = 8u;
const BRICK_SIDE = 33.0;
const LIGHT_OPEN = 0xffffu;
const LIGHT_DARK = 0xfffeu;

// Two numbers in 0..1 that differ as much as they can between neighbouring pixels.
fn pixel_noise(pixel: vec2f) -> vec2f {
    return fract(vec2f(52.982918 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))), dot(pixel, vec2f(0.7548777, 0.5698403))));
}

// Directions a golden angle apart, so that any run of them is spread evenly.
fn spoke(index: i32, turn: f32) -> vec2f {
    let angle = f32(index) * 2.3999632 + turn * 6.2831853;
    return vec2f(cos(angle), sin(angle));
}

// `scale` is 1 / half the map's width.
fn shadow_tap(local: vec3f, scale: f32, layer: i32) -> f32 {
    let uv = local.xy * scale * vec2f(0.5, -0.5) + 0.5;
    return textureSampleCompareLevel(shadow_maps, shadow_sampler, uv, layer, 0.5 + local.z / SHADOW_DEPTH);
}

// Finds how wide the lamp's cone is where something last stands in it, and filters over that width.
fn softly_lit(local: vec3f, tilt: vec3f, scale: f32, layer: i32, pixel: vec2f) -> f32 {
    const SEARCHES = 16;
    let noise = pixel_noise(pixel);
    // Taps keep to the face's plane, or it would shade itself.
    let slope = -tilt.xy / max(tilt.z, 0.1);
    var width = 2.0 / (scale * SHADOW_TEXELS);
    for (var tap = 0; tap < SEARCHES; tap++) {
        let radius = 0.1 / scale * square((f32(tap) + noise.y) / f32(SEARCHES));
        let offset = spoke(tap, noise.x) * radius;
        let rise = max(radius / scene.softness, dot(slope, offset));
        width = max(width, radius * (1.0 - shadow_tap(local + vec3f(offset, rise), scale, layer)));
    }
    let taps = 8 * SHADOW_TAPS;
    var sum = 0.0;
    for (var tap = 0; tap < taps; tap++) {
        let offset = spoke(tap, noise.x) * width * sqrt((f32(tap) + noise.y) / f32(taps));
        sum += shadow_tap(local + vec3f(offset, dot(slope, offset) + length(offset)), scale, layer);
    }
    return sum / max(f32(taps), 1.0);
}

// From 0 in shadow to 1.
fn sunlit(from_eye: vec3f, normal: vec3f, pixel: vec2f) -> f32 {
    let point = from_eye * scene.shadow_axes;
    var layer = 2;
    for (var index = 1; index >= 0; index--) {
        let offset = abs(point - scene.cascades[index].xyz);
        let within = max(offset.x, offset.y) * scene.cascades[index].w < 0.96 && offset.z < SHADOW_DEPTH * 0.2;
        layer = select(layer, index, within);
    }
    let cascade = select(select(scene.cascades[2], scene.cascades[1], layer == 1), scene.cascades[0], layer == 0);

    // Lifting the point off its face by the filter's reach keeps the face from shading itself.
    let texel = 2.0 / (cascade.w * SHADOW_TEXELS);
    let tilt = normal * scene.shadow_axes;
    let lift = texel * (0.1 + (f32(SHADOW_TAPS) * 0.5 + 0.55) * (abs(tilt.x) + abs(tilt.y))) + 0.004;
    let local = point + tilt * lift - cascade.xyz;
    let beyond = smoothstep(0.9, 1.0, max(abs(local.x), abs(local.y)) * cascade.w);
    if SOFT_SHADOWS {
        return mix(softly_lit(local, tilt, cascade.w, layer, pixel), 1.0, beyond);
    }
    let uv = local.xy * cascade.w * vec2f(0.5, -0.5) + 0.5;
    let depth = 0.5 + local.z / SHADOW_DEPTH;

    var sum = 0.0;
    for (var y = 0; y < SHADOW_TAPS; y++) {
        for (var x = 0; x < SHADOW_TAPS; x++) {
            let offset = (vec2f(vec2i(x, y)) - f32(SHADOW_TAPS - 1) * 0.5) / SHADOW_TEXELS;
            sum += textureSampleCompareLevel(shadow_maps, shadow_sampler, uv + offset, layer, depth);
        }
    }
    return mix(sum / max(f32(SHADOW_TAPS * SHADOW_TAPS), 1.0), 1.0, beyond);
}

// Lamp levels in rgb and the sky's in a, each in 0..1.
fn flooded(fragment: Fragment, face: Face, distance: f32) -> vec4f {
    if !FLOOD_LIGHT {
        return vec4f(0.0, 0.0, 0.0, 1.0);
    }
    let slot = fragment.quad.w & 0xffffu;
    let brick = (vec3u(slot) / vec3u(1u, BRICKS_ACROSS, BRICKS_ACROSS * BRICKS_ACROSS)) % BRICKS_ACROSS;
    // Samplers blend in 256 steps. Keeping clear of their edges gives the same light in whichever brick.
    let in_brick = (min(floor(face.in_chunk * 256.0), vec3f(8191.0)) + 0.25) / 256.0;
    let at = (vec3f(brick) * BRICK_SIDE + in_brick + 0.5) / (f32(BRICKS_ACROSS) * BRICK_SIDE);
    let sampled = textureSampleLevel(light_bricks, smooth_sampler, at, 0.0);
    let levels = select(sampled, vec4f(0.0, 0.0, 0.0, f32(slot == LIGHT_OPEN)), slot >= LIGHT_DARK);
    return mix(levels, vec4f(0.0, 0.0, 0.0, 1.0), smoothstep(0.85, 1.0, distance * scene.light_scale));
}

struct Light {
    // What a white, matt face would reflect.
    diffuse: vec3f,
    // How much of the sun and of the sky the face sees.
    sun: f32,
    sky: f32,
}

fn light_face(fragment: Fragment, face: Face, normal: vec3f, distance: f32) -> Light {
    let levels = flooded(fragment, face, distance);
    let sky = levels.a * (0.5 + 0.5 * levels.a);
    // With no shadow map, a roof overhead is the best guess at shade.
    var sun = smoothstep(0.72, 1.0, levels.a);
    if SHADOW_TAPS > 0 {
        // A blade of grass has no side to be lifted off, so it looks from a little nearer the sun.
        let point = fragment.from_eye + scene.light_direction.xyz * select(0.0, 0.4, BAKED_QUADS && face.is_unshaded);
        sun = sunlit(point, normal, fragment.position.xy) * smoothstep(0.0, 0.1, levels.a);
    }
    // Where faces are a few pixels wide, full AO would only draw stripes on every slope.
    let ao_depth = mix(0.72, 0.4, saturate(min(face.footprint.x, face.footprint.y) * 5.0));
    let occlusion = 1.0 - scene.ao_strength * ao_depth * (1.0 - face.openness);

    // The sky lights tops most. The ground throws some sun back up, and sides differ so that edges read.
    var from_sky = scene.ambient.rgb * (0.82 + 0.3 * normal.y + 0.06 * abs(normal.z));
    var bounce = scene.light_colour.rgb * scene.light_direction.y * vec3f(0.13, 0.12, 0.08) * (1.0 - max(normal.y, 0.0));
    if PLAIN_SKY {
        // A top has just the light that the floor has, and the room has no colour of its own.
        from_sky = scene.ambient.rgb * (0.74 + 0.26 * normal.y + 0.1 * abs(normal.z));
        bounce = scene.light_colour.rgb * max(scene.light_direction.y, 0.0) * 0.12 * (1.0 - max(normal.y, 0.0));
    }
    let direct = scene.light_colour.rgb * saturate(dot(normal, scene.light_direction.xyz)) * sun;
    // Lamps count for less under a bright sky, as they do for an eye that has adapted to it.
    let lamp_gain = scene.emission_strength * (1.9 - 1.6 * sky * saturate(luminance(scene.ambient.rgb) * 3.0));
    let lamps = levels.rgb * levels.rgb * (0.4 + 0.6 * levels.rgb) * lamp_gain;
    let gloom = scene.gloom * (1.0 + 0.3 * normal.y + 0.15 * abs(normal.z));
    let diffuse = (mix(gloom, from_sky + bounce, sky) + lamps) * occlusion + direct * mix(occlusion, 1.0, 0.5);
    return Light(diffuse, sun, sky);
}
