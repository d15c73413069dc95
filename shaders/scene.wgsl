// What every pass knows about the frame. It mirrors `SceneUniform` in src/render/memory/uniforms.rs.

struct Scene {
    // The camera's axes, scaled so that right and up reach the edges of the picture.
    right: vec4f,
    up: vec4f,
    forward: vec4f,
    // Towards the sun. w: how dark the night is.
    sun: vec4f,
    // Towards the sun or moon, whichever casts the shadows.
    light_direction: vec4f,
    light_colour: vec4f,
    ambient: vec4f,
    zenith: vec4f,
    horizon: vec4f,
    // The sky's glow around the sun.
    glow: vec4f,
    // The colour of the liquid that the eye is in. w: how deep.
    liquid: vec4f,
    // Linear. w: 1 for a colour, 0 for none.
    background: vec4f,
    // The eye, wrapped into 0..4096 along the ground. w: seconds, for ripples and clouds.
    eye: vec4f,
    // The axes of the shadow maps, and each one's centre and 1 / half its width.
    shadow_axes: mat3x3f,
    cascades: array<vec4f, 3>,
    // 1 / the view distance, or 0 for none.
    fog_scale: f32,
    haze: f32,
    // 1 / the distance within which chunks have light, or 0 if all do.
    light_scale: f32,
    has_sky: f32,
    ao_strength: f32,
    emission_strength: f32,
    bloom_strength: f32,
    // The darkest colour that is lit, so that an all-black model has a shape.
    black_level: f32,
    // The light where neither the sky nor a lamp reaches.
    gloom: vec3f,
    // Blocks under this height from the eye are faint.
    faint_below: f32,
    // Linear. w: 1 for a floor under the scene, 0 for none.
    ground: vec4f,
    // The middle of the floor under the scene, from the eye. w: half the width of the map from overhead.
    floor: vec4f,
    // What light is multiplied by before the tone curve.
    exposure: f32,
    lighting: u32,
    // The angle from the sun's centre to its rim.
    softness: f32,
    // How far from the scene the floor is darkened.
    contact_reach: f32,
    // The lowest corner of the ground grid, from the eye. w: the width of a square.
    grid: vec4f,
    // How many squares it has along x and along z.
    grid_squares: vec2u,
}

// `Lighting` in src/render/view/look.rs.
const DAY = 0u;
const STUDIO = 1u;
const OVERCAST = 2u;
const NETHER = 3u;

@group(0) @binding(1) var<uniform> scene: Scene;

fn square(x: f32) -> f32 {
    return x * x;
}

fn luminance(colour: vec3f) -> f32 {
    return dot(colour, vec3f(0.2126, 0.7152, 0.0722));
}

// Whether a point of a face, at a height from the eye, belongs to a block under the one layer that is shown.
fn is_faint(height: f32, normal: vec3f) -> bool {
    return height - 0.02 * normal.y < scene.faint_below;
}

fn faded(colour: vec3f) -> vec3f {
    return mix(colour, vec3f(0.5, 0.56, 0.66), 0.8);
}

// Colours below the knee pass unchanged, so that a model keeps its own. Brighter ones roll off, and
// the brightest go part of the way to white, but keep their hue.
fn tone_map(colour: vec3f) -> vec3f {
    const KNEE = 0.72;
    let peak = max(max(colour.r, colour.g), max(colour.b, 0.0001));
    let excess = max(peak - KNEE, 0.0);
    let mapped = peak - excess + (1.0 - KNEE) * excess / (excess + 1.0 - KNEE);
    let whiteness = 0.3 * square(square(excess)) / (square(square(excess)) + 50.0);
    return mix(colour * mapped / peak, vec3f(mapped), whiteness);
}

fn to_srgb(linear: vec3f) -> vec3f {
    return select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, linear * 12.92, linear <= vec3f(0.0031308));
}

fn scramble(seed: u32) -> u32 {
    var bits = (seed ^ (seed >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

// Three random numbers in 0..1.
fn random3(seed: u32) -> vec3f {
    return vec3f((vec3u(scramble(seed)) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 1023.0;
}

// A cell's seed is the dot product of its position with these. src/render/memory/uniforms.rs has them too.
const SEED_STRIDES = vec3u(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu);

// Three channels of smooth noise in 0..1 that repeat every 4096 blocks. `size` is a power of two.
fn smooth_noise(at: vec2f, size: f32) -> vec3f {
    let cell = floor(at / size);
    let within = smoothstep(vec2f(0.0), vec2f(1.0), at / size - cell);
    let wrap = vec2i(i32(4096.0 / size) - 1);
    let low = vec2u(vec2i(cell) & wrap) * SEED_STRIDES.xz;
    let high = vec2u((vec2i(cell) + 1) & wrap) * SEED_STRIDES.xz;
    let near = mix(random3(low.x + low.y), random3(high.x + low.y), within.x);
    let far = mix(random3(low.x + high.y), random3(high.x + high.y), within.x);
    return mix(near, far, within.y);
}

struct Screen {
    @builtin(position) position: vec4f,
    // From (0, 0) at the top left to (1, 1).
    @location(0) uv: vec2f,
}

// One triangle that covers the target, at the far end of the reversed depth range.
@vertex
fn full_screen(@builtin(vertex_index) index: u32) -> Screen {
    let uv = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0;
    return Screen(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), uv);
}
