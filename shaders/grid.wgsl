// The lines of the grid that a scene is built on. Every eighth is stronger, to count by.

struct GridLine {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec3f,
    // Squares between this line and the next of its kind.
    @location(1) @interpolate(flat) apart: f32,
}

// Two vertices make a line. Those that run along z come first.
@vertex
fn grid_line(@builtin(vertex_index) vertex: u32) -> GridLine {
    let squares = scene.grid_squares;
    let runs_along_z = vertex / 2u <= squares.x;
    let number = vertex / 2u - select(squares.x + 1u, 0u, runs_along_z);
    let end = squares * (vertex % 2u);
    let at = vec2f(select(vec2u(end.x, number), vec2u(number, end.y), runs_along_z)) * scene.grid.w;
    let from_eye = scene.grid.xyz + vec3f(at.x, 0.0, at.y);
    return GridLine(view.clip_from_eye * vec4f(from_eye, 1.0), from_eye, select(1.0, 8.0, number % 8u == 0u));
}

// Lines fade where they would run together. This grey shows on a bright sky and on a dark one.
@fragment
fn draw_grid(line: GridLine) -> @location(0) vec4f {
    let pixels_apart = line.apart * scene.grid.w * abs(line.from_eye.y) / dot(line.from_eye, line.from_eye) / view.pixel_size;
    return vec4f(0.2, 0.22, 0.26, smoothstep(0.5, 6.0, pixels_apart) * select(0.4, 0.85, line.apart > 1.0));
}
