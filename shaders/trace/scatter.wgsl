// How light leaves a point: from a matt surface, from metal or glass, or from within a cloud. Rough metal and
// glass are GGX microfacets, sampled as in Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical
// Caps" (2023).

override METAL: bool = true;
override HAZE: bool = false;

const PI = 3.14159265;

const MATT = 0u;
const ROUGH_METAL = 1u;
const CLOUD = 2u;
// Mirrors and glass. No light that is aimed at can come by them.
const SHARP = 3u;

// Below this width of its lobe, metal is a mirror to the lights.
const SHARPEST_ROUGH = 0.03;

struct Lobe {
    kind: u32,
    normal: vec3f,
    // Towards where the path came from.
    back: vec3f,
    colour: vec3f,
    width: f32,
}

// A point of the unit sphere that has `height` along `axis`, at a turn from 0 to 1 about it.
fn around(axis: vec3f, height: f32, turn: f32) -> vec3f {
    let flip = select(-1.0, 1.0, axis.z >= 0.0);
    let a = -1.0 / (flip + axis.z);
    let first = vec3f(1.0 + flip * axis.x * axis.x * a, flip * axis.x * axis.y * a, -flip * axis.x);
    let second = vec3f(axis.x * axis.y * a, flip + axis.y * axis.y * a, -axis.y);
    let angle = (turn - 0.5) * 2.0 * PI;
    return axis * height + (first * cos(angle) + second * sin(angle)) * sqrt(saturate(1.0 - height * height));
}

// Scales the part of a vector that lies along the surface.
fn stretched(vector: vec3f, normal: vec3f, by: f32) -> vec3f {
    let upright = normal * dot(vector, normal);
    return normalize(upright + (vector - upright) * by);
}

fn visible_microfacet(normal: vec3f, back: vec3f, width: f32, random: vec2f) -> vec3f {
    let seen_from = stretched(back, normal, width);
    let lowest = dot(seen_from, normal);
    return stretched(around(normal, (1.0 - random.x) * (1.0 + lowest) - lowest, random.y) + seen_from + normal * 1e-6, normal, width);
}

// The share of the microfacets that a direction sees.
fn unmasked(cosine: f32, width: f32) -> f32 {
    return 2.0 * cosine / (cosine + sqrt(mix(square(cosine), 1.0, square(width))));
}

fn metal_reflectance(colour: vec3f, cosine: f32) -> vec3f {
    return mix(colour, vec3f(1.0), square(square(1.0 - cosine)) * (1.0 - cosine));
}

// `ratio` is the index that the ray is in, over the one beyond.
fn glass_reflectance(cosine: f32, ratio: f32) -> f32 {
    let beyond = sqrt(max(1.0 - square(ratio) * (1.0 - square(cosine)), 0.0));
    let across = (ratio * cosine - beyond) / (ratio * cosine + beyond + 1e-9);
    let along = (cosine - ratio * beyond) / (cosine + ratio * beyond + 1e-9);
    return (square(across) + square(along)) / 2.0;
}

// What a lobe reflects of light from a direction, and in w how likely a path is to go that way.
fn response(lobe: Lobe, direction: vec3f) -> vec4f {
    let cosine = max(dot(direction, lobe.normal), 0.0);
    var result = vec4f(lobe.colour, 1.0) * select(cosine / PI, 0.25 / PI, (MEDIA || HAZE) && lobe.kind == CLOUD);
    if METAL && lobe.kind == ROUGH_METAL {
        let microfacet = normalize(direction + lobe.back);
        let facing = max(dot(lobe.back, lobe.normal), 1e-4);
        let spread = square(lobe.width) / (PI * square(mix(1.0, square(lobe.width), square(dot(microfacet, lobe.normal)))));
        let chance = spread * unmasked(facing, lobe.width) / (4.0 * facing);
        result = vec4f(metal_reflectance(lobe.colour, saturate(dot(microfacet, direction))) * unmasked(cosine, lobe.width), 1.0) * chance;
    }
    return select(result, vec4f(0.0), lobe.kind == SHARP);
}

// What a block of glass, or a film, lets through of white light.
fn glass_tint(colour: vec3f, opacity: f32) -> vec3f {
    return mix(vec3f(1.0), colour, saturate(opacity * 1.3));
}

struct Medium {
    index: f32,
    // What is lost in each block, and the share that is scattered in each.
    absorption: vec3f,
    density: f32,
    colour: vec3f,
}

fn medium_of(id: u32) -> Medium {
    let material = material_at(id);
    let finish = finish_at(id);
    let colour = vec3f(unpack2x16unorm(material.x), unpack2x16unorm(material.y).x);
    let hue = colour / max(max(colour.r, colour.g), max(colour.b, 0.001));
    let absorption = (0.03 + 0.22 * (1.0 - hue)) * f32((material.w >> 8u) & 1u);
    let density = bitcast<f32>(finish.z);
    return Medium(select(bitcast<f32>(finish.y), 1.0, id == 0u || density > 0.0), absorption, density, colour);
}
