// Walks a ray through the voxels. src/render/trace/volume.rs lays them out: a grid of pages, each of 8³ bricks,
// each of 4³ cells. Each step leaves the largest cube ahead of the ray that is known to be empty.

// A software adapter pays for both sides of a branch, so what a scene lacks is left out of the program.
override LEVELS: bool = true;
override MEDIA: bool = true;

@group(1) @binding(1) var pages: texture_3d<u32>;
@group(1) @binding(2) var bricks: texture_2d<u32>;
@group(1) @binding(3) var words: texture_2d<u32>;

const NO_PAGE = 0x80000000u;
const ONE_MATERIAL = 0x80000000u;
// It ends a ray that would graze a huge scene for too long.
const MOST_STEPS = 2048;

fn in_rows(index: u32) -> vec2u {
    return vec2u(index & 4095u, index >> 12u);
}

fn tint_word(index: u32) -> u32 {
    return textureLoad(words, in_rows(index), 0).x;
}

struct Ray {
    origin: vec3f,
    direction: vec3f,
    inverse: vec3f,
    // How far it can go: to a lamp, to the floor, or out of the scene.
    reach: f32,
}

struct Walk {
    cell: vec3i,
    // How far along the ray the cell begins.
    distance: f32,
    // The side that the ray came in by, or zero if it began in the cell.
    normal: vec3f,
    id: u32,
    page: u32,
}

fn material_in(brick: vec4u, bit: u32) -> u32 {
    let pair = tint_word((brick.w & ~ONE_MATERIAL) + (bit >> 1u));
    return select(pair >> (16u * (bit & 1u)), brick.w, brick.w >= ONE_MATERIAL) & 0xffffu;
}

// Moves on to the first cell past `planes`, which are the far sides of a box around the present one.
fn leave(ray: Ray, walk: Walk, planes: vec3i) -> Walk {
    let ahead = ray.direction > vec3f(0.0);
    let distances = (vec3f(planes) - ray.origin) * ray.inverse;
    let distance = min(distances.x, min(distances.y, distances.z));
    let x = distances.x == distance;
    let y = !x && distances.y == distance;
    let crosses = vec3<bool>(x, y, !(x || y));
    // Rounding must neither take the ray back nor out through another side.
    let near = vec3i(floor(ray.origin + ray.direction * distance));
    let within = select(max(min(near, walk.cell), planes), min(max(near, walk.cell), planes - 1), ahead);
    let cell = select(within, planes - vec3i(!ahead), crosses);
    return Walk(cell, distance, select(vec3f(0.0), select(vec3f(1.0), vec3f(-1.0), ahead), crosses), walk.id, walk.page);
}

// Goes on to the first cell that is not of `medium`, or past the ray's reach.
fn walk_on(ray: Ray, start: Walk, medium: u32) -> Walk {
    let ahead = vec3u(ray.direction > vec3f(0.0));
    let octant = ahead.x + 2u * ahead.y + 4u * ahead.z;
    var walk = start;
    var brick: vec4u;
    var bit: u32;
    for (var steps = 0; walk.distance < ray.reach; steps++) {
        walk.page = textureLoad(pages, clamp(walk.cell >> vec3u(5u), vec3i(0), job.last_page), 0).x;
        let is_page = walk.page < NO_PAGE;
        let level = select(0u, walk.page >> 24u, LEVELS && is_page);
        let local = vec3u(walk.cell >> vec3u(level)) & vec3u(31u);
        let first = select(0u, walk.page & 0xffffffu, is_page) * 512u;
        brick = textureLoad(bricks, in_rows(first + dot(local >> vec3u(2u), vec3u(1u, 8u, 64u))), 0);
        bit = dot(local & vec3u(3u), vec3u(1u, 4u, 16u));
        let half = select(0u, select(brick.x, brick.y, bit >= 32u), is_page);
        walk.id = (half >> (bit & 31u)) & 1u;
        if MEDIA {
            walk.id *= material_in(brick, bit);
        }
        if walk.id != medium || steps == MOST_STEPS {
            break;
        }

        // The cube to leave has `count` units along each side, and a unit is 2^shift blocks.
        var shift = u32(((half >> (bit & 10u)) & 0x330033u) == 0u);
        var count = 1u;
        if MEDIA && medium != 0u {
            shift = select(0u, 2u, brick.w >= ONE_MATERIAL && (brick.x & brick.y) == 0xffffffffu);
        } else if (brick.x | brick.y) == 0u {
            shift = 2u;
            count = (brick.z >> (4u * octant)) & 15u;
        }
        shift = select(5u, shift + level, is_page);
        count = select(((walk.page >> (3u * octant)) & 7u) + 1u, count, is_page);
        let is_ahead = ahead == vec3u(1u);
        var planes = ((walk.cell >> vec3u(shift)) + select(vec3i(1 - i32(count)), vec3i(i32(count)), is_ahead)) << vec3u(shift);
        // A brick knows nothing of other pages.
        let page_end = ((walk.cell >> vec3u(5u + level)) + vec3i(ahead)) << vec3u(5u + level);
        planes = select(planes, select(max(planes, page_end), min(planes, page_end), is_ahead), is_page);
        walk = leave(ray, walk, planes);
    }
    if !MEDIA {
        walk.id *= material_in(brick, bit);
    }
    return walk;
}
