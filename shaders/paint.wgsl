// Materials, their runs of skins and baked quads, and textures. src/render/memory/tables.rs has the layouts, and
// src/render/memory/tiles.rs lays out the tiles.

@group(0) @binding(2) var materials: texture_2d<u32>;
@group(0) @binding(3) var runs: texture_2d<u32>;
@group(0) @binding(4) var tiles: texture_2d<f32>;
@group(0) @binding(5) var tile_sampler: sampler;

// The views with no light show each texel as it is, with no blending at its edges.
override EXACT_TEXELS: bool = false;

// `Material::MAX_EMISSION`.
const MAX_EMISSION = 16.0;

// Only the low 15 bits of `id` count.
fn material_at(id: u32) -> vec4u {
    return textureLoad(materials, vec2u((id & 255u) * 2u, (id >> 8u) & 127u), 0);
}

fn finish_at(id: u32) -> vec4u {
    return textureLoad(materials, vec2u((id & 255u) * 2u + 1u, (id >> 8u) & 127u), 0);
}

fn run_at(index: u32) -> vec4u {
    return textureLoad(runs, vec2u(index & 2047u, index >> 11u), 0);
}

// `variant_at` in src/world/materials/model.rs agrees.
fn variant_of(seed: u32, count: u32) -> u32 {
    return (scramble(seed) >> 16u) % count;
}

fn colour_of(paint: u32) -> vec3f {
    let encoded = unpack4x8unorm(paint).rgb;
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
}

fn tint_of(paint: u32) -> u32 {
    return (paint >> 24u) & 3u;
}

fn is_blended(paint: u32) -> bool {
    return (paint & (1u << 26u)) != 0u;
}

// The share of a paint's emission that a texel gives.
fn glow_of(texel: vec3f) -> f32 {
    return smoothstep(0.15, 0.9, max(texel.r, max(texel.g, texel.b)));
}

// From a place on a cube's side to its texture, as `Side::turn` in src/world/materials/skin.rs says.
fn turned(place: vec2f, turn: u32) -> vec2f {
    return abs(vec2f((vec2u(turn) >> vec2u(1u, 2u)) & vec2u(1u)) - select(place, place.yx, (turn & 1u) == 1u));
}

fn tile_corner(tile: u32) -> vec2f {
    return vec2f((vec2u(tile) >> vec2u(0u, 13u)) & vec2u(8191u));
}

// The texel at full size. No tile is white.
fn nearest_texel(tile: u32, uv: vec2f) -> vec4f {
    if tile == 0u {
        return vec4f(1.0);
    }
    let side = f32(1u << ((tile >> 26u) - 1u));
    return textureLoad(tiles, vec2u(tile_corner(tile) + clamp(uv * side, vec2f(0.0), vec2f(side - 1.0))), 0);
}

// `slopes` has the change in `uv` from one pixel to the next, across and down.
fn texel_of(tile: u32, uv: vec2f, slopes: mat2x2f) -> vec4f {
    if tile == 0u || EXACT_TEXELS {
        return nearest_texel(tile, uv);
    }
    let levels = f32((tile >> 26u) - 1u);
    let side = exp2(levels);
    // Between the long and the short side of the pixel's footprint, so that ground is not blurred at a slant.
    let spans = vec2f(length(slopes[0]), length(slopes[1])) * side;
    let footprint = max(mix(min(spans.x, spans.y), max(spans.x, spans.y), 0.6), 0.0001);
    let level = clamp(log2(footprint), 0.0, levels);
    // Up close a texel is flat, and blends into the next over only one pixel.
    let seam = round(uv * side);
    let sharp = seam + clamp((uv * side - seam) / min(footprint, 1.0), vec2f(-0.5), vec2f(0.5));
    // Half a texel of the coarser level from the tile's edge, the filter takes nothing from the next tile.
    let rim = 0.5 * exp2(ceil(level));
    let at = tile_corner(tile) + clamp(sharp, vec2f(rim), vec2f(side - rim));
    return textureSampleLevel(tiles, tile_sampler, at / f32(textureDimensions(tiles).x), level);
}

// src/world/materials/tint.rs lays out the grids. Whoever holds them defines `tint_word`.
const TINT_CORNERS = 9u;
const TINT_SPACING = 4.0;

fn tint_corner(index: u32) -> vec3f {
    return vec3f((vec3u(tint_word(index)) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 128.0;
}

// What the colour is multiplied by at a place in a chunk. `kind` is from 1, or 0 for none.
fn tint_at(tints: u32, kind: u32, in_chunk: vec3f) -> vec3f {
    if kind == 0u || tints == 0u {
        return vec3f(1.0);
    }
    let on_grid = clamp(in_chunk.xz / TINT_SPACING, vec2f(0.0), vec2f(f32(TINT_CORNERS) - 1.001));
    let first = tints + ((kind - 1u) * TINT_CORNERS + u32(on_grid.y)) * TINT_CORNERS + u32(on_grid.x);
    let near = mix(tint_corner(first), tint_corner(first + 1u), fract(on_grid.x));
    let far = mix(tint_corner(first + TINT_CORNERS), tint_corner(first + TINT_CORNERS + 1u), fract(on_grid.x));
    return mix(near, far, fract(on_grid.y));
}
