// Unpacks a quad's vertex and places it. The bits are laid out in src/mesh/chunk/quad.rs.

struct View {
    // From positions relative to the eye.
    clip_from_eye: mat4x4f,
    // The eye's place within its block. Chunk origins are whole numbers relative to that block, so two
    // chunks work out exactly the same position for a corner they share, however far from the origin.
    eye_in_block: vec3f,
    // The width of a pixel: at a distance of one block, or everywhere if the view is orthographic.
    pixel_size: f32,
    forward: vec3f,
    is_perspective: f32,
}

@group(0) @binding(0) var<uniform> view: View;

struct Vertex {
    @location(0) packed: vec2u,
    // The chunk's origin, and the width of its cells.
    @location(1) placement: vec4f,
    // The start of its atlas, the seed of its first cell, its light with the quick-mesh flag in the top bit, and
    // the start of its tints.
    @location(2) chunk: vec4u,
    // For a coarse chunk, the true height of its water in cells. Otherwise -1.
    @location(3) water_level: f32,
}

const IN_ATLAS = 1u << 30u;
const BURIED = 1u << 31u;
const CORNER_BITS = 3u << 28u;

// Where a long edge meets two short ones, rounding can leave a pixel that neither side covers. Growing
// each quad by this share of a pixel closes such holes, and is too little to see.
const GROWTH = 1.0 / 128.0;

struct Axes {
    normal: vec3f,
    u: vec3f,
    v: vec3f,
}

fn face_axes(shape: u32) -> Axes {
    let face = (shape >> 25u) & 7u;
    let along = vec3f(vec3u(face >> 1u) == vec3u(0u, 1u, 2u));
    let sign = f32(face & 1u) * 2.0 - 1.0;
    return Axes(along * sign, vec3f(1.0 - along.x, 0.0, along.x), vec3f(0.0, 1.0 - along.y, along.y));
}

fn quad_size(shape: u32) -> vec2u {
    return ((vec2u(shape) >> vec2u(10u, 15u)) & vec2u(31u)) + 1u;
}

// The cell behind the quad's first face.
fn first_cell(shape: u32, axes: Axes) -> vec3f {
    let fields = vec3f((vec3u(shape) >> vec3u(0u, 5u, 20u)) & vec3u(31u));
    return axes.u * fields.x + axes.v * fields.y + abs(axes.normal) * fields.z;
}

struct Corner {
    from_eye: vec3f,
    // In faces from the quad's first corner.
    uv: vec2f,
}

fn place_corner(vertex: Vertex) -> Corner {
    let shape = vertex.packed.x;
    let axes = face_axes(shape);
    let corner = vec2f((vec2u(shape) >> vec2u(28u, 29u)) & vec2u(1u));
    let uv = corner * vec2f(quad_size(shape));
    let in_chunk = first_cell(shape, axes) + max(axes.normal, vec3f(0.0)) + axes.u * uv.x + axes.v * uv.y;
    let from_eye = (vertex.placement.xyz + in_chunk * vertex.placement.w) - view.eye_in_block;

    // A face seen at a slant must grow more to gain the same part of a pixel.
    let distance = mix(1.0, length(from_eye), view.is_perspective);
    let facing = abs(dot(mix(view.forward, from_eye / max(distance, 1e-6), view.is_perspective), axes.normal));
    let growth = GROWTH * view.pixel_size * distance / max(facing, 0.05) * select(1.0, -1.0, (shape & BURIED) != 0u);
    let outwards = (corner * 2.0 - 1.0) * growth;
    return Corner(from_eye + axes.u * outwards.x + axes.v * outwards.y, uv + outwards / vertex.placement.w);
}

@vertex
fn depth_only(vertex: Vertex) -> @builtin(position) vec4f {
    return view.clip_from_eye * vec4f(place_corner(vertex).from_eye, 1.0);
}
