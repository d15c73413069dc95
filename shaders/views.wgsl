// The views that show the mesh and not the light. They write sRGB straight to the target, and draw
// translucent blocks as solid.

// False for opaque cubes. From afar, leaves are such cubes.
override MAY_HAVE_HOLES: bool = false;

fn finish(colour: vec3f, fragment: Fragment, face: Face) -> vec4f {
    if BLOCK_MODELS && (HOLES || MAY_HAVE_HOLES) && face.opacity < select(0.5, 0.01, face.is_blended) {
        discard;
    }
    return vec4f(mark_chunk(colour, fragment, face), 1.0);
}

// A fixed shade for each direction, so that shapes can be read.
fn relief(face: Face) -> f32 {
    return 0.8 + dot(face.axes.normal, vec3f(0.06, 0.2, -0.06));
}

// A baked quad does not know where on it a fragment is, so it has none.
fn outline(fragment: Fragment) -> f32 {
    if BAKED_QUADS {
        return 0.0;
    }
    let size = vec2f(quad_size(fragment.quad.x));
    let footprint = fwidth(fragment.uv);
    // Quads of a pixel or two would be all outline.
    let pixels = size / max(footprint, vec2f(1e-6));
    return line(min(fragment.uv, size - fragment.uv), footprint) * saturate(max(pixels.x, pixels.y) / 6.0);
}

@fragment
fn view_flat(fragment: Fragment) -> @location(0) vec4f {
    let face = find_face(fragment);
    return finish(to_srgb(face.colour), fragment, face);
}

@fragment
fn view_ao(fragment: Fragment) -> @location(0) vec4f {
    let face = find_face(fragment);
    return finish(vec3f(mix(1.0, face.openness, scene.ao_strength)), fragment, face);
}

@fragment
fn view_quads(fragment: Fragment) -> @location(0) vec4f {
    let face = find_face(fragment);
    let random = random3(fragment.quad.z + scramble(fragment.quad.x & 0x0fffffffu));
    let hue = saturate(abs(fract(random.x + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
    let colour = mix(vec3f(1.0), hue, 0.35 + 0.35 * random.y) * (0.85 + 0.15 * random.z);
    return finish(colour * relief(face) * (1.0 - 0.45 * outline(fragment)), fragment, face);
}

@fragment
fn view_wireframe(fragment: Fragment) -> @location(0) vec4f {
    let face = find_face(fragment);
    let across = fragment.uv / vec2f(quad_size(fragment.quad.x));
    let from_diagonal = across.x - across.y;
    let diagonal = line(vec2f(abs(from_diagonal)), vec2f(fwidth(from_diagonal)));
    let fill = mix(vec3f(0.1, 0.12, 0.16), to_srgb(face.colour), 0.22) * relief(face);
    return finish(mix(fill, vec3f(0.85, 0.93, 1.0), max(outline(fragment), 0.25 * diagonal * f32(!BAKED_QUADS))), fragment, face);
}
