// Low quality: one pass straight to the picture, with no linear target to resolve. It suits software
// adapters, where every pass and every uniform read is paid for in each pixel.

// Two square roots come within one level of the sRGB curve, at a fraction of the cost of a power.
fn finished(colour: vec3f) -> vec3f {
    let linear = tone_map(colour * scene.exposure);
    let root = sqrt(linear);
    return max(0.8188 * root + 0.311 * sqrt(root) - 0.0505 * linear - 0.0797, min(linear * 12.92, vec3f(0.04)));
}

@fragment
fn direct_opaque(fragment: Fragment) -> @location(0) vec4f {
    return vec4f(finished(shade_opaque(fragment).rgb), 1.0);
}

// Blended in the order drawn, with no depth written, so every layer still shows.
@fragment
fn direct_translucent(fragment: Fragment) -> @location(0) vec4f {
    let layer = shade_translucent(fragment, 0.0);
    return vec4f(finished(layer.rgb), 1.0) * layer.a;
}

// Cells along each side of the grid that the sky is shaded on. src/render/drawing/passes.rs has it too.
const SKY_CELLS = 24u;

struct SkyPoint {
    @builtin(position) position: vec4f,
    @location(0) colour: vec3f,
    // The way to the sun or moon, and in w how much of it shows.
    @location(1) from_disc: vec4f,
}

@vertex
fn sky_grid(@builtin(vertex_index) index: u32) -> SkyPoint {
    // Two triangles for each cell. The constants list their corners' x and y, one bit each.
    let corner = (vec2u(0x32u, 0x2cu) >> vec2u(index % 6u)) & vec2u(1u);
    let offset = vec2f(vec2u(index / 6u % SKY_CELLS, index / 6u / SKY_CELLS) + corner) / f32(SKY_CELLS) * 2.0 - 1.0;
    let direction = normalize(scene.forward.xyz + scene.right.xyz * offset.x + scene.up.xyz * offset.y);
    let colour = finished(through_liquid(clear_sky(direction), direction, FAR));
    let disc = mix(scene.sun.xyz, scene.light_direction.xyz, f32(scene.sun.w > 0.0));
    return SkyPoint(vec4f(offset, 0.0, 1.0), colour, vec4f(direction - disc, direction.y * 60.0 * f32(!IN_LIQUID) * f32(!PLAIN_SKY)));
}

@fragment
fn direct_sky(point: SkyPoint) -> @location(0) vec4f {
    let disc = saturate(4.5 - dot(point.from_disc.xyz, point.from_disc.xyz) * 5000.0) * saturate(point.from_disc.w);
    return vec4f(mix(point.colour, vec3f(1.0, 0.97, 0.9), disc), 1.0);
}
