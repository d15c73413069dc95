// A sky from a file, as a backdrop and as a light. src/render/trace/skylight.rs makes its lottery.

override SKY: bool = false;

// Both are equirectangular: the top row is +Y, the middle is −Z, and +X is three quarters of the way across.
@group(3) @binding(0) var sky_texels: texture_2d<u32>;
@group(3) @binding(1) var sky_lottery: texture_2d<u32>;

fn on_sky(direction: vec3f) -> vec2f {
    // Straight up or down there is no angle, and some GPUs give NaN for it.
    let yaw = atan2(direction.x, select(-direction.z, 1e-12, direction.z == 0.0));
    return vec2f(0.5 + yaw / (2.0 * PI), acos(clamp(direction.y, -1.0, 1.0)) / PI);
}

// Not every GPU can filter 32-bit floats, so it is done here.
fn sky_radiance(direction: vec3f) -> vec3f {
    let size = vec2i(textureDimensions(sky_texels));
    let at = on_sky(direction) * vec2f(size) - 0.5;
    let columns = (i32(floor(at.x)) + vec2i(0, 1) + size.x) % size.x;
    let rows = clamp(i32(floor(at.y)) + vec2i(0, 1), vec2i(0), vec2i(size.y - 1));
    let upper = mix(sky_texel(columns.x, rows.x), sky_texel(columns.y, rows.x), fract(at.x));
    let lower = mix(sky_texel(columns.x, rows.y), sky_texel(columns.y, rows.y), fract(at.x));
    return mix(upper, lower, fract(at.y));
}

fn sky_texel(column: i32, row: i32) -> vec3f {
    return bitcast<vec3f>(textureLoad(sky_texels, vec2i(column, row), 0).rgb);
}

// How likely `aim_at_sky` is to choose a direction, for each steradian.
fn sky_density(direction: vec3f) -> f32 {
    let size = textureDimensions(sky_lottery);
    let density = textureLoad(sky_lottery, min(vec2u(on_sky(direction) * vec2f(size)), size - 1u), 0).z;
    return bitcast<f32>(density) / (2.0 * PI * PI * max(length(direction.xz), 1e-4));
}

fn aim_at_sky(lobe: Lobe, random: vec2f, state: ptr<function, u32>) -> Aim {
    let size = textureDimensions(sky_lottery);
    let slot = min(vec2u(random * vec2f(size)), size - 1u);
    let lottery = textureLoad(sky_lottery, slot, 0);
    let drawn = select(vec2u(lottery.y % size.x, lottery.y / size.x), slot, random_one(state) < bitcast<f32>(lottery.x));
    let within = mix(vec2f(0.001), vec2f(0.999), vec2f(random_one(state), random_one(state)));
    let angles = ((vec2f(drawn) + within) / vec2f(size) - vec2f(0.5, 0.0)) * vec2f(2.0 * PI, PI);
    let direction = vec3f(sin(angles.x) * sin(angles.y), cos(angles.y), -cos(angles.x) * sin(angles.y));
    let chance = max(sky_density(direction), 1e-12);
    let reflected = response(lobe, direction);
    // Short of `FAR`, it counts as a lamp: glass bends its light, and paths find that by themselves.
    return Aim(direction, FAR - 1.0, reflected.rgb * sky_radiance(direction) * share_of(chance, reflected.w) / chance);
}
