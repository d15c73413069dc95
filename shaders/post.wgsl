// From linear light to the finished picture: bloom, tone mapping and anti-aliasing.

// Samples along each side of an output pixel.
override SUPERSAMPLES: i32 = 1;
override HAS_LAYERS: bool = true;
override HAS_BLOOM: bool = true;
// The source has its cover in alpha, where a rasterised one has its distance.
override TRACED: bool = false;

@group(1) @binding(0) var source: texture_2d<f32>;
@group(1) @binding(1) var layer_colours: texture_2d<f32>;
@group(1) @binding(2) var layer_weights: texture_2d<f32>;
@group(1) @binding(3) var bloom: texture_2d<f32>;
@group(1) @binding(4) var smooth_sampler: sampler;

// The opaque scene under its translucent layers, premultiplied by how much of the pixel they cover.
fn composed(texel: vec2i) -> vec4f {
    let opaque = textureLoad(source, texel, 0);
    // A negative distance is the cover of a shadow on the background.
    var colour = vec4f(opaque.rgb, select(max(f32(opaque.a > 0.0), -opaque.a), opaque.a, TRACED));
    if HAS_LAYERS {
        let layers = textureLoad(layer_colours, texel, 0);
        let average = layers.rgb / max(textureLoad(layer_weights, texel, 0).r, 0.00001);
        colour = mix(vec4f(average, 1.0), colour, layers.a);
    }
    return vec4f(colour.rgb * scene.exposure, colour.a);
}

// The first step of bloom keeps only what is brighter than a sunlit white face.
@fragment
fn bloom_gather(screen: Screen) -> @location(0) vec4f {
    let side = 2 * SUPERSAMPLES;
    let last = vec2i(textureDimensions(source)) - 1;
    var sum = vec3f(0.0);
    for (var index = 0; index < side * side; index++) {
        let colour = composed(min(vec2i(screen.position.xy) * side + vec2i(index % side, index / side), last)).rgb;
        let peak = max(max(colour.r, colour.g), max(colour.b, 0.001));
        sum += colour * clamp(peak - 1.3, 0.0, 5.0) / peak;
    }
    return vec4f(sum / f32(side * side), 1.0);
}

// Four bilinear taps around the pixel. It serves both to halve a level and to add one to the next larger.
@fragment
fn bloom_blur(screen: Screen) -> @location(0) vec4f {
    let reach = 0.9 / vec2f(textureDimensions(source));
    var sum = vec4f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let offset = vec2f(vec2i(corner & 1, corner >> 1u)) * 2.0 - 1.0;
        sum += textureSampleLevel(source, smooth_sampler, screen.uv + offset * reach, 0.0);
    }
    return sum * 0.25;
}

@fragment
fn resolve(screen: Screen) -> @location(0) vec4f {
    var glow = vec3f(0.0);
    if HAS_BLOOM {
        glow = textureSampleLevel(bloom, smooth_sampler, screen.uv, 0.0).rgb * scene.bloom_strength;
    }
    // Each sample is mapped before they are averaged, or the edge of a lamp would stay jagged.
    var sum = vec4f(0.0);
    for (var index = 0; index < SUPERSAMPLES * SUPERSAMPLES; index++) {
        let sample = composed(vec2i(screen.position.xy) * SUPERSAMPLES + vec2i(index % SUPERSAMPLES, index / SUPERSAMPLES));
        sum += vec4f(tone_map(sample.rgb / max(sample.a, 0.0001) + glow), 1.0) * sample.a;
    }
    var colour = sum / f32(SUPERSAMPLES * SUPERSAMPLES);
    colour += vec4f(min(scene.background.rgb + glow, vec3f(1.0)), 1.0) * scene.background.a * (1.0 - colour.a);
    // A fine, fixed dither keeps the sky from banding. A traced picture has grain of its own.
    let dither = (fract(dot(screen.position.xy, vec2f(0.7548777, 0.5698403))) - 0.5) * scene.has_sky * f32(!TRACED) / 255.0;
    return vec4f(to_srgb(max(colour.rgb, vec3f(0.0)) / max(colour.a, 0.0001)) + dither, colour.a);
}

fn tap(uv: vec2f) -> vec4f {
    return textureSampleLevel(source, smooth_sampler, uv, 0.0);
}

// Blurs along edges and not across them, in the manner of Lottes's FXAA (2009).
@fragment
fn smooth_edges(screen: Screen) -> @location(0) vec4f {
    let texel = 1.0 / vec2f(textureDimensions(source));
    var corners: vec4f;
    for (var corner = 0; corner < 4; corner++) {
        corners[corner] = luminance(tap(screen.uv + (vec2f(vec2i(corner & 1, corner >> 1u)) - 0.5) * texel).rgb);
    }
    let gradient = vec2f(dot(corners, vec4f(-1.0, 1.0, -1.0, 1.0)), dot(corners, vec4f(-1.0, -1.0, 1.0, 1.0)));
    let along = vec2f(-gradient.y, gradient.x) / (length(gradient) + 0.02) * texel;
    let blurred = (tap(screen.uv + along * 0.5) + tap(screen.uv - along * 0.5)) * 0.35
        + (tap(screen.uv + along * 1.5) + tap(screen.uv - along * 1.5)) * 0.15;
    return mix(tap(screen.uv), blurred, smoothstep(0.02, 0.1, length(gradient)));
}

@fragment
fn enlarge(screen: Screen) -> @location(0) vec4f {
    return tap(screen.uv);
}
