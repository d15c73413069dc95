// Turns sums of paths into a picture, and smooths its noise with the edge-avoiding à-trous filter of Dammertz
// and others (2010), guided by variance as in Schied and others (2017).
//
// Only the light is smoothed: the surface's colour is divided out first, and put back at the end, so textures
// stay sharp. Faces of voxels lie in planes a whole block apart, so telling planes apart keeps every edge.

@group(1) @binding(0) var<storage, read> lights: array<vec4f>;
@group(1) @binding(1) var<storage, read> colours: array<vec4f>;
@group(1) @binding(2) var<storage, read> planes: array<vec4f>;
@group(1) @binding(3) var<storage, read> squares: array<f32>;
@group(1) @binding(4) var<storage, read> scouts: array<vec4f>;
// Light without the surface's colour, and in alpha its standard error.
@group(2) @binding(0) var noisy: texture_2d<f32>;
@group(2) @binding(1) var guide: texture_2d<f32>;

override DENOISE: bool = true;

struct Pass {
    @builtin(position) position: vec4f,
    // Pixels between the filter's taps.
    @location(0) @interpolate(flat) stride: i32,
}

@vertex
fn cover_screen(@builtin(vertex_index) index: u32) -> Pass {
    let corner = vec2f(vec2u((index % 3u) & 1u, (index % 3u) >> 1u)) * 4.0 - 1.0;
    return Pass(vec4f(corner, 0.0, 1.0), 1 << (index / 3u));
}

fn index_of(position: vec4f) -> u32 {
    return u32(position.y) * textureDimensions(noisy).x + u32(position.x);
}

// Never quite black, since light is divided by it.
fn mean_colour(sum: vec4f) -> vec3f {
    return sum.rgb / max(sum.w, 1.0) + 0.02;
}

struct Prepared {
    @location(0) light: vec4f,
    @location(1) guide: vec4f,
}

@fragment
fn prepare(fragment: Pass) -> Prepared {
    let index = index_of(fragment.position);
    let count = max(colours[index].w, 1.0);
    let mean = lights[index].rgb / count;
    let colour = mean_colour(colours[index]);
    // A few paths say little of their own spread, so it is taken as large.
    let variance = max(squares[index] / count - square(luminance(mean)), 0.0) / count + square(luminance(mean) / count);
    return Prepared(vec4f(min(mean / colour, vec3f(60000.0)), min(sqrt(variance) / luminance(colour), 200.0)), planes[index] / count);
}

@fragment
fn smoothen(fragment: Pass) -> @location(0) vec4f {
    let centre = vec2i(fragment.position.xy);
    let last = vec2i(textureDimensions(noisy)) - 1;
    let own = textureLoad(noisy, centre, 0);
    let plane = textureLoad(guide, centre, 0);
    var sum = vec4f(0.0);
    var weights = 0.0;
    // Far taps must agree more closely, or they would wash out the shade in corners.
    let tolerance = 4.0 / f32(fragment.stride);
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2i(tap % 3, tap / 3) - 1;
        let at = clamp(centre + offset * fragment.stride, vec2i(0), last);
        let other = textureLoad(noisy, at, 0);
        let apart = textureLoad(guide, at, 0) - plane;
        let difference = abs(other.rgb - own.rgb);
        let in_errors = max(difference.r, max(difference.g, difference.b)) / (tolerance * length(vec2f(own.a, other.a)) + 0.001);
        // A pixel on an edge has a mixed normal, and its mixed plane means nothing.
        let is_pure = step(0.99, dot(plane.xyz, plane.xyz));
        let unlike = 6.0 * dot(apart.xyz, apart.xyz) + 3.0 * abs(apart.w) * is_pure + square(in_errors);
        let weight = exp(-unlike) / f32(1 << u32(abs(offset.x) + abs(offset.y)));
        sum += vec4f(other.rgb, weight * square(other.a)) * weight;
        weights += weight;
    }
    return vec4f(sum.rgb, sqrt(sum.a)) / weights;
}

// Linear light, premultiplied by its cover.
@fragment
fn develop(fragment: Pass) -> @location(0) vec4f {
    let index = index_of(fragment.position);
    let mean = lights[index] / max(colours[index].w, 1.0);
    let colour = mean_colour(select(colours[index], scouts[index], scouts[index].w > 0.0));
    let smoothed = textureLoad(noisy, vec2i(fragment.position.xy), 0).rgb * colour;
    // An open floor casts a trace of shadow by chance, which must not veil a clear background.
    return vec4f(select(mean.rgb, smoothed, DENOISE), saturate((mean.a - 0.02) / 0.98));
}
