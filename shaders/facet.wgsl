// The facets of shaped blocks. A vertex names a cell and a facet of a material, as `Vertex::of_facet` in
// src/mesh/chunk/quad.rs says, and the facet's corners come from that material's run.

// A facet can lie in the very plane of a cube's face, such as the water's around it. It comes this much of
// the way towards the eye, which settles which is in front and moves no pixel.
const PRECEDENCE = 0.0003;

fn facet_normal(packed: u32) -> vec3f {
    return normalize(unpack4x8snorm(packed).xyz);
}

@vertex
fn place_facet(vertex: Vertex) -> Fragment {
    let material = material_at(vertex.packed.y);
    let run = material.w >> 11u;
    let first = run + 1u + 5u * (vertex.packed.y >> 15u);
    let facet = run_at(first);
    // The corner's two bits count round the quad as 0, 1, 3, 2.
    let along = (vertex.packed.x >> 28u) & 3u;
    let corner = run_at(first + 1u + (along ^ (along >> 1u)));
    // A material that had no room for its run shrinks to a point.
    let in_cell = bitcast<vec3f>(corner.xyz) * f32(run != 0u);
    let cell = (vec3u(vertex.packed.x) >> vec3u(0u, 5u, 10u)) & vec3u(31u);
    let from_eye = (vertex.placement.xyz + vec3f(cell) + in_cell) - view.eye_in_block;

    // The cell's four AO levels lie across the axis that the facet most nearly faces.
    let tilt = abs(unpack4x8snorm(facet.z).xyz);
    let across = saturate(select(select(in_cell.xy, in_cell.xz, tilt.y >= tilt.z), in_cell.zy, tilt.x >= max(tilt.y, tilt.z)));
    let levels = vec4f((vec4u(vertex.packed.x) >> vec4u(15u, 17u, 19u, 21u)) & vec4u(3u));
    let along_u = mix(levels.xz, levels.yw, across.x);
    let openness = min(mix(along_u.x, along_u.y, across.y), f32(corner.w >> 30u)) / 3.0;

    var fragment: Fragment;
    let nearer = mix(from_eye - view.forward * 0.004, from_eye * (1.0 - PRECEDENCE), view.is_perspective);
    fragment.position = view.clip_from_eye * vec4f(nearer, 1.0);
    fragment.from_eye = from_eye;
    fragment.uv = vec2f((vec2u(corner.w) >> vec2u(0u, 15u)) & vec2u(32767u)) / 16384.0;
    // The cell and which facet, the material's flags, the cell's seed, and the chunk's light.
    let identity = (vertex.packed.x & 32767u) | (vertex.packed.y & ~32767u);
    fragment.quad = vec4u(identity, material.w, vertex.chunk.y + dot(cell, SEED_STRIDES), vertex.chunk.z);
    fragment.tints = vertex.chunk.w;
    fragment.on_facet = vec4f(in_cell, openness);
    fragment.facet = facet;
    return fragment;
}

fn find_facet(fragment: Fragment) -> Face {
    let facet = fragment.facet;
    let amounts = unpack2x16unorm(facet.w);
    let cell = vec3f((vec3u(fragment.quad.x) >> vec3u(0u, 5u, 10u)) & vec3u(31u));
    let moved = fwidth(fragment.on_facet.xyz);

    var face: Face;
    face.is_unshaded = (facet.z >> 24u) == 1u;
    face.axes.normal = select(facet_normal(facet.z), vec3f(0.0, 1.0, 0.0), face.is_unshaded);
    // Light is kept at the corners of cells, and a slab's cell may be dark. So it is taken from where the
    // facet's normal leaves the cell.
    face.in_chunk = cell + saturate(fragment.on_facet.xyz + face.axes.normal);
    face.seed = fragment.quad.z;
    face.openness = fragment.on_facet.w;
    face.opacity = amounts.x;
    face.emission = amounts.y * MAX_EMISSION;
    face.grain = f32(fragment.quad.y & 255u) / 255.0;
    face.is_liquid = (fragment.quad.y & 256u) != 0u;
    face.footprint = vec2f(max(moved.x, max(moved.y, moved.z)));
    face = painted(face, facet.y, texel_of(facet.x, fragment.uv, mat2x2f(dpdx(fragment.uv), dpdy(fragment.uv))));
    face.colour *= tint_at(fragment.tints, tint_of(facet.y), cell + fragment.on_facet.xyz);
    return face;
}

// Shadows follow cut-outs.
@fragment
fn cast_shadow(fragment: Fragment) {
    if is_hole(find_face(fragment)) {
        discard;
    }
}
