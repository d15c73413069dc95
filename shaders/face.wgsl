// Finds which unit face a fragment is on, and what that face shows. No picture depends on how faces
// were merged, because everything is worked out from the face and nothing from the quad.

override BORDERS: bool = false;
// Whether any material is more than a plain cube of one colour.
override BLOCK_MODELS: bool = false;
// Whether this draw has cut-outs, and whether it is of shaped blocks' baked quads.
override HOLES: bool = false;
override BAKED_QUADS: bool = false;
// Whether this draw is of translucent faces.
override BLENDS: bool = false;
// Whether metal and roughness show.
override FINISHES: bool = false;

@group(1) @binding(0) var<storage, read> atlas: array<u32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec3f,
    @location(1) uv: vec2f,
    // The quad's shape, its cell or its place in the atlas, the seed of its first cell, and its chunk's
    // light, with the quick-mesh flag in the top bit.
    @location(2) @interpolate(flat) quad: vec4u,
    // Where its chunk's tints start in the atlas, or 0 for none.
    @location(3) @interpolate(flat) tints: u32,
    // For a baked quad alone: its place in the chunk, and how open it is. `baked_quad.wgsl` has its `quad`.
    @location(4) on_baked_quad: vec4f,
    @location(5) @interpolate(flat) baked: vec4u,
}

// Coarse cells round the surface of water up, which would leave a slit above the finer water beside it. This is how
// far a corner at that height lies above the true surface, in blocks.
fn water_excess(vertex: Vertex, height_from_eye: f32) -> f32 {
    let height = (height_from_eye + view.eye_in_block.y - vertex.placement.y) / vertex.placement.w;
    let rounded = ceil(vertex.water_level);
    return select(0.0, (rounded - vertex.water_level) * vertex.placement.w, abs(height - rounded) < 0.5);
}

@vertex
fn place(vertex: Vertex) -> Fragment {
    var corner = place_corner(vertex);
    let shape = vertex.packed.x & ~CORNER_BITS;
    if BLENDS && BLOCK_MODELS {
        corner.from_eye.y -= water_excess(vertex, corner.from_eye.y);
    }
    let paint = vertex.packed.y + select(0u, vertex.chunk.x, (shape & IN_ATLAS) != 0u);
    let seed = vertex.chunk.y + dot(vec3u(first_cell(shape, face_axes(shape))), SEED_STRIDES);
    let quad = vec4u(shape, paint, seed, vertex.chunk.z);
    return Fragment(view.clip_from_eye * vec4f(corner.from_eye, 1.0), corner.from_eye, corner.uv, quad, vertex.chunk.w, vec4f(0.0), vec4u(0u));
}

struct Face {
    axes: Axes,
    // The fragment's place in its chunk, in cells.
    in_chunk: vec3f,
    // The same for every face of one block.
    seed: u32,
    // From 0, fully occluded, to 1.
    openness: f32,
    // Linear.
    colour: vec3f,
    opacity: f32,
    emission: f32,
    grain: f32,
    metal: f32,
    roughness: f32,
    is_liquid: bool,
    // Whether it belongs in a pass that blends. If not, an opacity under a half is a hole.
    is_blended: bool,
    // Lit as if it faced up, whichever way it does.
    is_unshaded: bool,
    // The size of a pixel, in cells.
    footprint: vec2f,
}

fn tint_word(index: u32) -> u32 {
    return atlas[index];
}

fn find_face(fragment: Fragment) -> Face {
    var face: Face;
    if BAKED_QUADS {
        face = find_baked_quad(fragment);
    } else {
        face = find_side(fragment);
    }
    if is_faint(fragment.from_eye.y, face.axes.normal) {
        face.colour = faded(face.colour);
        face.emission = 0.0;
    }
    return face;
}

fn find_side(fragment: Fragment) -> Face {
    let shape = fragment.quad.x;
    let axes = face_axes(shape);
    let size = quad_size(shape);
    // Quads are grown a little, so the fragment may be just outside.
    let uv = clamp(fragment.uv, vec2f(0.0), vec2f(size) - 0.0001);
    let step = vec2u(uv);

    var cell = fragment.quad.y;
    if (shape & IN_ATLAS) != 0u {
        cell = atlas[cell + step.y * size.x + step.x];
    }
    // Blending all four corners leaves no trace of the diagonal between the two triangles.
    let levels = vec4f((vec4u(cell) >> vec4u(16u, 18u, 20u, 22u)) & vec4u(3u));
    let along_u = mix(levels.xz, levels.yw, fract(uv.x));
    let material = material_at(cell);
    let colour = vec4f(unpack2x16unorm(material.x), unpack2x16unorm(material.y));

    var face: Face;
    face.axes = axes;
    face.in_chunk = first_cell(shape, axes) + max(axes.normal, vec3f(0.0)) + axes.u * uv.x + axes.v * uv.y;
    face.seed = fragment.quad.z + dot(vec3u(axes.u) * step.x + vec3u(axes.v) * step.y, SEED_STRIDES);
    face.openness = mix(along_u.x, along_u.y, fract(uv.y)) / 3.0;
    face.colour = colour.rgb;
    face.opacity = colour.a;
    face.emission = bitcast<f32>(material.z);
    face.grain = f32(material.w & 255u) / 255.0;
    face.is_liquid = (material.w & 256u) != 0u;
    face.is_blended = face.opacity < 1.0;
    face.footprint = fwidth(fragment.uv);
    if FINISHES {
        let finish = unpack4x8unorm(finish_at(cell).x);
        face.metal = finish.x;
        face.roughness = finish.y;
    }
    if BLOCK_MODELS {
        let slopes = mat2x2f(dpdx(fragment.uv), dpdy(fragment.uv));
        face = with_skin(face, material.w, (shape >> 25u) & 7u, fract(uv), slopes, fragment.tints);
    }
    return face;
}

fn with_skin(plain: Face, flags: u32, side: u32, place: vec2f, slopes: mat2x2f, tints: u32) -> Face {
    var face = plain;
    var tint = (flags >> 9u) & 3u;
    var overlay = vec4f(0.0);
    let run = flags >> 11u;
    let variants = run_at(run).x;
    if variants > 0u {
        let skin = run_at(run + 1u + 6u * variant_of(face.seed, variants) + side);
        let uv = turned(place, skin.z >> 27u);
        let texel = texel_of(skin.x, uv, slopes);
        face = painted(face, skin.z, texel);
        tint = tint_of(skin.z);
        if skin.y != 0u {
            let over = texel_of(skin.y, uv, slopes);
            overlay = vec4f(over.rgb * colour_of(skin.w) * tint_at(tints, tint_of(skin.w), face.in_chunk), over.a);
        }
    }
    face.colour = mix(face.colour * tint_at(tints, tint, face.in_chunk), overlay.rgb, overlay.a);
    return face;
}

// `face` has the opacity and emission of the paint.
fn painted(plain: Face, paint: u32, texel: vec4f) -> Face {
    var face = plain;
    face.colour = colour_of(paint) * texel.rgb;
    face.is_blended = face.is_liquid || is_blended(paint);
    face.opacity = select(texel.a * select(1.0, face.opacity, face.is_blended), face.opacity, face.is_liquid);
    // A lamp's frame and a torch's stick are in the same texture as the flame.
    face.emission *= glow_of(texel.rgb);
    return face;
}

// Whether a pass that writes depth drops the fragment.
fn is_hole(face: Face) -> bool {
    return HOLES && (face.is_blended || face.opacity < 0.5);
}

// 1 on a line about a pixel wide where `distance` is zero. `footprint` is the size of a pixel.
fn line(distance: vec2f, footprint: vec2f) -> f32 {
    let pixels = distance / max(footprint, vec2f(1e-6));
    return saturate(1.25 - min(pixels.x, pixels.y));
}

// The overlay that draws chunk borders, and tints chunks that are still on their quick mesh.
fn mark_chunk(colour: vec3f, fragment: Fragment, face: Face) -> vec3f {
    if !BORDERS {
        return colour;
    }
    let in_layer = vec2f(dot(face.in_chunk, face.axes.u), dot(face.in_chunk, face.axes.v));
    let border = line(min(in_layer, 32.0 - in_layer), face.footprint * 1.5);
    let tinted = mix(colour, vec3f(1.0, 0.1, 0.4), 0.45 * f32(fragment.quad.w >> 31u));
    return mix(tinted, vec3f(1.0, 0.9, 0.1), select(border, 0.0, BAKED_QUADS));
}
