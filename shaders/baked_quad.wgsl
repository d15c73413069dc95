// The baked quads of shaped blocks. A vertex names a cell and a baked quad of a material, as `Vertex::of_baked_quad` in
// src/mesh/chunk/quad.rs says, and the baked quad's corners come from that material's run.

// A baked quad can lie in the very plane of a cube's face, such as the water's around it. It comes this much of
// the way towards the eye, which settles which is in front and moves no pixel.
const PRECEDENCE = 0.0003;

fn baked_quad_normal(packed: u32) -> vec3f {
    return normalize(unpack4x8snorm(packed).xyz);
}

@vertex
fn place_baked_quad(vertex: Vertex) -> Fragment {
    let material = material_at(vertex.packed.y);
    let run = material.w >> 11u;
    let first = run + 1u + 5u * (vertex.packed.y >> 15u);
    let baked = run_at(first);
    // The corner's two bits count round the quad as 0, 1, 3, 2.
    let along = (vertex.packed.x >> 28u) & 3u;
    let corner = run_at(first + 1u + (along ^ (along >> 1u)));
    // A material that had no room for its run shrinks to a point.
    let in_cell = bitcast<vec3f>(corner.xyz) * f32(run != 0u);
    let cell = (vec3u(vertex.packed.x) >> vec3u(0u, 5u, 10u)) & vec3u(31u);
    let from_eye = (vertex.placement.xyz + vec3f(cell) + in_cell) - view.eye_in_block;

    // The cell's four AO levels lie across the axis that the baked quad most nearly faces.
    let tilt = abs(unpack4x8snorm(baked.z).xyz);
    let across = saturate(select(select(in_cell.xy, in_cell.xz, tilt.y >= tilt.z), in_cell.zy, tilt.x >= max(tilt.y, tilt.z)));
    let levels = vec4f((vec4u(vertex.packed.x) >> vec4u(15u, 17u, 19u, 21u)) & vec4u(3u));
    let along_u = mix(levels.xz, levels.yw, across.x);
    let openness = min(mix(along_u.x, along_u.y, across.y), f32(corner.w >> 30u)) / 3.0;

    var fragment: Fragment;
    let nearer = mix(from_eye - view.forward * 0.004, from_eye * (1.0 - PRECEDENCE), view.is_perspective);
    fragment.position = view.clip_from_eye * vec4f(nearer, 1.0);
    fragment.from_eye = from_eye;
    fragment.uv = vec2f((vec2u(corner.w) >> vec2u(0u, 15u)) & vec2u(32767u)) / 16384.0;
    // The cell with the quad's index, the material's flags, the cell's seed, and the chunk's light.
    let identity = (vertex.packed.x & 32767u) | (vertex.packed.y & ~32767u);
    fragment.quad = vec4u(identity, material.w, vertex.chunk.y + dot(cell, SEED_STRIDES), vertex.chunk.z);
    fragment.tints = vertex.chunk.w;
    fragment.on_baked_quad = vec4f(in_cell, openness);
    fragment.baked = baked;
    return fragment;
}

fn find_baked_quad(fragment: Fragment) -> Face {
    let baked = fragment.baked;
    let amounts = unpack2x16unorm(baked.w);
    let cell = vec3f((vec3u(fragment.quad.x) >> vec3u(0u, 5u, 10u)) & vec3u(31u));
    let moved = fwidth(fragment.on_baked_quad.xyz);

    var face: Face;
    face.is_unshaded = (baked.z >> 24u) == 1u;
    face.axes.normal = select(baked_quad_normal(baked.z), vec3f(0.0, 1.0, 0.0), face.is_unshaded);
    // Light is kept at the corners of cells, and a slab's cell may be dark. So it is taken from where the
    // baked quad's normal leaves the cell.
    face.in_chunk = cell + saturate(fragment.on_baked_quad.xyz + face.axes.normal);
    face.seed = fragment.quad.z;
    face.openness = fragment.on_baked_quad.w;
    face.opacity = amounts.x;
    face.emission = amounts.y * MAX_EMISSION;
    face.grain = f32(fragment.quad.y & 255u) / 255.0;
    face.is_liquid = (fragment.quad.y & 256u) != 0u;
    face.footprint = vec2f(max(moved.x, max(moved.y, moved.z)));
    face = painted(face, baked.y, texel_of(baked.x, fragment.uv, mat2x2f(dpdx(fragment.uv), dpdy(fragment.uv))));
    face.colour *= tint_at(fragment.tints, tint_of(baked.y), cell + fragment.on_baked_quad.xyz);
    return face;
}

// Shadows follow cut-outs.
@fragment
fn cast_shadow(fragment: Fragment) {
    if is_hole(find_face(fragment)) {
        discard;
    }
}
