// Follows paths of light backwards from the eye, and adds them up for each pixel.
//
// One loop takes a path from one surface to the next, and starts the pixel's next path when it ends. So
// neighbouring pixels stay in step however long their paths are, and a dispatch can be cut short by a count of
// turns. That keeps it brief, and within the 65,535 loop iterations after which llvmpipe gives up.

// `Job` in src/render/trace/mod.rs. Places are in blocks from the corner of the grid of pages.
struct Job {
    eye: vec3f,
    // Half the picture's height if the view is orthographic, or 0.
    half_height: f32,
    // The scene's bounds, with a rim of air.
    low: vec3i,
    floor_height: f32,
    high: vec3i,
    eye_medium: u32,
    last_page: vec3i,
    lamp_count: u32,
    // Where the grid is in the world.
    origin: vec3i,
    lamp_scale: f32,
    lamp_centre: vec3f,
    lamp_falloff: f32,
    size: vec2u,
    // Where this dispatch begins in the order of tiles, which has 2 to the power of `tile_bits` places.
    first_tile: u32,
    tile_bits: u32,
    samples: u32,
    turns: u32,
    // Paths and scouts together, for a pixel that has scouts.
    scouted: u32,
    // The radius of the lens.
    aperture: f32,
    // The even radiance that would light the floor as the sky from a file does.
    sky_overhead: vec3f,
    // How far along the view things are sharp.
    focus: f32,
    // The share of light that haze scatters in each block.
    haze: f32,
}

@group(1) @binding(0) var<uniform> job: Job;
// Sums over each pixel's paths: light and cover; the surface's colour, and the count of paths; its normal and
// plane; and the square of the light's luminance.
@group(2) @binding(0) var<storage, read_write> lights: array<vec4f>;
@group(2) @binding(1) var<storage, read_write> colours: array<vec4f>;
@group(2) @binding(2) var<storage, read_write> planes: array<vec4f>;
@group(2) @binding(3) var<storage, read_write> squares: array<f32>;
// For a pixel of several colours, `colours` carried on by scouts: paths that stop at the first surface. They are
// cheap, and give the denoiser a clean edge to put its smooth light on.
@group(2) @binding(4) var<storage, read_write> scouts: array<vec4f>;
// The pixels that need more paths, and the sum of how far each has got, in sixteenths.
@group(2) @binding(5) var<storage, read_write> progress: array<atomic<u32>, 2>;

override DAYLIGHT: bool = true;
override LENS: bool = false;

const MOST_BOUNCES = 256u;
// A pixel where this many paths in a row have met nothing is sky.
const ENOUGH_FOR_SKY = 32.0;
// As many do where no path can meet anything.
const ENOUGH_FOR_OPEN_SKY = 2.0;

struct Path {
    origin: vec3f,
    direction: vec3f,
    cell: vec3i,
    medium: u32,
    // What a unit of light found from here on adds to the pixel.
    weight: vec3f,
    // The square of the medium's index, by which the weight is smaller there than it will be outside.
    squeeze: f32,
    light: vec3f,
    cover: f32,
    bounces: u32,
    // How likely its direction was, or 0 if lamps could not be aimed at from its origin.
    chance: f32,
    // How far it has come since then, through whatever did not turn it.
    travelled: f32,
    // Whether it has met only mirrors and glass so far.
    is_sharp: bool,
    // Whether it began on a floor of which only the shadow shows.
    is_shadow: bool,
}

// Both coordinates of `on_lens` are from 0 to 1.
fn from_eye(pixel: vec2f, on_lens: vec2f) -> Path {
    let offset = pixel / vec2f(job.size) * 2.0 - 1.0;
    let across = scene.right.xyz * offset.x - scene.up.xyz * offset.y;
    let is_flat = job.half_height > 0.0;
    var origin = job.eye + across * job.half_height / length(scene.up.xyz);
    var direction = scene.forward.xyz + across * f32(!is_flat);
    if LENS {
        let angle = 2.0 * PI * on_lens.y;
        let aside = (normalize(scene.right.xyz) * cos(angle) + normalize(scene.up.xyz) * sin(angle)) * sqrt(on_lens.x) * job.aperture;
        origin += aside;
        direction -= aside / job.focus;
    }
    direction = normalize(direction);
    return Path(origin, direction, vec3i(floor(origin)), job.eye_medium, vec3f(1.0), 1.0, vec3f(0.0), 1.0, 0u, 0.0, 0.0, true, false);
}

// Haze ends at the scene's farthest corner, or nothing would ever be seen of the sky. On a floor it also lies as
// deep as the scene is high, and so hides the horizon.
fn depth_of_haze(direction: vec3f) -> f32 {
    let to_corner = length(max(abs(vec3f(job.low) - job.eye), abs(vec3f(job.high) - job.eye)));
    return max(to_corner, f32(GROUND) * f32(job.high.y - job.low.y) / max(direction.y, 1e-3));
}

// Whether every ray through a pixel misses the scene's bounds and the floor.
fn is_open_sky(pixel: vec2f) -> bool {
    let middle = from_eye(pixel + 0.5, vec2f(0.0));
    let corner = from_eye(pixel - 0.5, vec2f(0.0));
    let farthest = distance(job.eye, vec3f(job.low)) + length(vec3f(job.high - job.low));
    let spread = distance(middle.origin + middle.direction * farthest, corner.origin + corner.direction * farthest);
    let ray = ray_from(middle.origin, middle.direction);
    let low = (vec3f(job.low) - spread - ray.origin) * ray.inverse;
    let high = (vec3f(job.high) + spread - ray.origin) * ray.inverse;
    let entries = min(low, high);
    let exits = max(low, high);
    let misses = max(max(entries.x, entries.y), max(entries.z, 0.0)) > min(exits.x, min(exits.y, exits.z));
    return misses && !(GROUND && ray.direction.y < spread / farthest);
}

// Seen sharply, the sky has its clouds and its sun. It lights matt things evenly, as it does in the rasteriser.
fn sky_seen(path: Path) -> vec3f {
    if SKY {
        // The rest has been brought by aiming at it.
        return sky_radiance(path.direction) * select(share_of(path.chance, sky_density(path.direction)), 1.0, path.chance == 0.0);
    }
    if !SUN {
        return select(scene.ambient.rgb, scene.horizon.rgb, path.bounces == 0u);
    }
    // A studio's floor curves up into its backdrop, with no horizon.
    if GROUND && !DAYLIGHT && path.bounces == 0u {
        return open_floor();
    }
    let lamp = smoothstep(cos(scene.softness * 1.3), cos(scene.softness), dot(path.direction, scene.light_direction.xyz));
    let room = mix(scene.horizon.rgb, scene.zenith.rgb, path.direction.y) + lamp * scene.light_colour.rgb * 6.0 * f32(path.chance == 0.0);
    if !DAYLIGHT {
        return select(scene.ambient.rgb, max(room, vec3f(0.1)), path.is_sharp);
    }
    return select(scene.ambient.rgb, full_sky(path.direction), path.is_sharp && path.chance == 0.0);
}

// What the floor would show under the open sky.
fn open_floor() -> vec3f {
    if SKY {
        return scene.ground.rgb * job.sky_overhead;
    }
    return scene.ground.rgb * (scene.ambient.rgb + scene.light_colour.rgb * max(scene.light_direction.y, 0.0) * (1.0 + cos(scene.softness)) / 2.0);
}

// Light that the surface gives off towards the path, less the share that aiming at it has brought already.
fn glow(path: Path, surface: Surface) -> vec3f {
    let radiance = surface.colour * surface.emission * scene.emission_strength;
    if !LAMPS || path.chance == 0.0 {
        return radiance;
    }
    // Glass that glows is not in the list of lamps, nor is anything at a coarse level of detail.
    if !surface.is_baked_quad && (surface.kind != SOLID || surface.is_coarse) {
        return radiance;
    }
    let material = material_at(surface.id);
    let listed = vec3f(unpack2x16unorm(material.x), unpack2x16unorm(material.y).x) * bitcast<f32>(material.z);
    let chance = lamp_density(listed, surface.cell) * square(path.travelled + surface.distance) / max(-dot(path.direction, surface.normal), 1e-6);
    return radiance * share_of(path.chance, chance * 2.0) * f32(!surface.is_baked_quad);
}

// Where a path goes from a surface or a cloud, and by which lobe.
struct Turn {
    lobe: Lobe,
    direction: vec3f,
    weight: vec3f,
    passes: bool,
    // The index that the path was in, over the one that it is in now.
    ratio: f32,
    // Whether paths part ways here by chance. Then the denoiser goes by this surface, and not by what they see next.
    is_mixed: bool,
}

fn turn_at(path: Path, surface: Surface, is_cloud: bool, random: vec2f, state: ptr<function, u32>) -> Turn {
    let colour = min(max(surface.colour, vec3f(scene.black_level)), vec3f(1.0));
    let lobe = Lobe(select(MATT, CLOUD, is_cloud), surface.normal, -path.direction, colour, 1.0);
    let height = select(sqrt(1.0 - random.x), 1.0 - 2.0 * random.x, is_cloud);
    var turn = Turn(lobe, around(surface.normal, height, random.y), colour, false, 1.0, false);
    if !(METAL || MEDIA) || is_cloud {
        return turn;
    }

    // Leaving glass for air, it is the glass's surface that counts.
    let shares = unpack4x8unorm(finish_at(select(surface.id, path.medium, surface.kind == BOUNDARY && surface.id == 0u)).x);
    let width = max(square(shares.y), 1e-4);
    let microfacet = visible_microfacet(surface.normal, lobe.back, width, random);
    let facing = saturate(dot(microfacet, lobe.back));
    let mirrored = reflect(path.direction, microfacet);
    let choice = random_one(state);
    turn.is_mixed = surface.kind != SOLID || shares.x < 0.9;
    if METAL && surface.kind == SOLID && choice < shares.x {
        turn.lobe.kind = select(ROUGH_METAL, SHARP, width < SHARPEST_ROUGH);
        turn.lobe.width = width;
        turn.direction = mirrored;
        turn.weight = metal_reflectance(colour, facing) * unmasked(max(dot(mirrored, surface.normal), 0.0), width);
    }
    if MEDIA && surface.kind == FILM && choice > surface.opacity * 0.25 {
        turn.lobe.kind = SHARP;
        turn.passes = random_one(state) > glass_reflectance(facing, 0.75);
        turn.direction = select(mirrored, path.direction, turn.passes);
        turn.weight = select(vec3f(1.0), glass_tint(colour, surface.opacity), turn.passes);
    }
    let beyond = medium_of(surface.id);
    let is_glass = surface.id != 0u && beyond.density == 0.0;
    if MEDIA && surface.kind == BOUNDARY && (!is_glass || choice < glassiness(surface)) {
        let ratio = medium_of(path.medium).index / beyond.index;
        turn.lobe.kind = SHARP;
        turn.passes = ratio == 1.0 || random_one(state) >= glass_reflectance(facing, ratio);
        turn.direction = select(mirrored, select(refract(path.direction, microfacet, ratio), path.direction, ratio == 1.0), turn.passes);
        turn.weight = select(vec3f(1.0), tint_of_glass(surface), turn.passes && is_glass);
        turn.ratio = select(1.0, ratio, turn.passes);
        // A rough surface can send a ray to the wrong side of itself. It is folded back.
        let height = dot(turn.direction, surface.normal);
        turn.direction = normalize(turn.direction + surface.normal * (select(1.0, -1.0, turn.passes) * max(abs(height), 1e-4) - height));
    }
    return turn;
}

@compute @workgroup_size(8, 8)
fn trace(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) id: vec3u) {
    // Steps of the golden ratio spread every dispatch over the whole picture, so each has its share of costly pixels.
    let golden = (0x9e3779b9u >> (32u - job.tile_bits)) | 1u;
    let tile = ((job.first_tile + group.x) * golden) & ((1u << job.tile_bits) - 1u);
    let columns = (job.size.x + 7u) / 8u;
    // Eight lanes in a row would be 8 × 1 pixels. As 4 × 2 their paths are more alike.
    let lane = id.x + 8u * (id.y & 1u);
    let within = vec2u((lane & 3u) + 4u * (lane >> 3u), (id.y & ~1u) + ((lane >> 2u) & 1u));
    let pixel = 8u * vec2u(tile % columns, tile / columns) + within;
    if any(pixel >= job.size) {
        return;
    }
    let index = pixel.y * job.size.x + pixel.x;
    let seed = scramble(index) * 1024u;
    var light = lights[index];
    var colour = colours[index];
    var plane = planes[index];
    var squared = squares[index];
    var scout = scouts[index];
    let enough_for_sky = select(ENOUGH_FOR_SKY, ENOUGH_FOR_OPEN_SKY, is_open_sky(vec2f(pixel)));
    var surface_colour: vec3f;
    var path: Path;
    var state: u32;
    var has_seen: bool;
    // What a path from the floor would have brought from a sky with nothing in the way. Measured against that, a
    // floor in the open has no shadow at all, however uneven the sky is.
    var unshadowed: f32;
    var has_ended = true;
    var is_done = false;

    for (var turns = 0u;; turns++) {
        let is_scout = scout.w > 0.0;
        let is_all_sky = !(SKY || LENS || HAZE) && colour.w >= enough_for_sky && all(colour.rgb == vec3f(colour.w)) && all(plane == vec4f(0.0));
        is_done = select(colour.w >= f32(job.samples) || is_all_sky, scout.w >= f32(job.scouted), is_scout);
        if has_ended && (is_done || turns >= job.turns) {
            break;
        }
        let sample = reverseBits(u32(max(colour.w, scout.w)));
        if has_ended {
            path = from_eye(vec2f(pixel) + random_pair(sample, seed), random_pair(sample, seed + 1023u));
            state = scramble(seed + sample);
            surface_colour = vec3f(1.0);
            has_seen = false;
            unshadowed = 0.0;
        }
        let dimension = seed + 1u + 3u * path.bounces;
        var surface = next_surface(ray_from(path.origin, path.direction), path.cell, path.medium);
        if surface.kind != FLOOR && is_faint(path.origin.y + path.direction.y * surface.distance - job.eye.y, surface.normal) {
            surface.colour = faded(surface.colour);
        }

        var is_cloud = false;
        if MEDIA {
            let inside = medium_of(path.medium);
            let free_path = -log(1.0 - random_one(&state)) / max(inside.density, 1e-12);
            is_cloud = inside.density > 0.0 && surface.kind != NOTHING && free_path < surface.distance;
            if is_cloud {
                let cell = vec3i(floor(path.origin + path.direction * free_path));
                surface = Surface(SOLID, free_path, -path.direction, cell, cell, path.medium, inside.colour, 1.0, 0.0, false, false);
            }
            path.weight *= exp(-inside.absorption * select(surface.distance, 64.0, surface.kind == NOTHING));
        }
        // Haze lies on what is seen directly or through glass, and scatters once. A clear background has none.
        if HAZE && path.is_sharp && path.medium == 0u && (scene.has_sky > 0.0 || (surface.kind != NOTHING && surface.kind != FLOOR)) {
            let free_path = -log(1.0 - random_pair(sample, dimension + 512u).x) / job.haze;
            if free_path < min(select(surface.distance, FAR, surface.kind == NOTHING), depth_of_haze(path.direction)) {
                let cell = vec3i(floor(path.origin + path.direction * free_path));
                surface = Surface(SOLID, free_path, -path.direction, cell, cell, 0u, vec3f(1.0), 1.0, 0.0, false, false);
                is_cloud = true;
            }
        }
        let is_sky = surface.kind == NOTHING;
        if FOG && path.bounces == 0u && !is_sky {
            let fog = fog_amount(path.direction * surface.distance, surface.distance);
            var behind = clear_sky(path.direction);
            if SKY {
                behind = sky_radiance(path.direction);
            }
            path.light = behind * fog;
            path.weight *= 1.0 - fog;
        }
        if path.bounces == 0u && scene.has_sky == 0.0 {
            path.cover = f32(!is_sky);
            path.is_shadow = surface.kind == FLOOR;
        }
        path.light += path.weight * select(glow(path, surface), sky_seen(path) * path.cover, is_sky);

        let turn = turn_at(path, surface, is_cloud, random_pair(sample, dimension), &state);
        let point = path.origin + path.direction * surface.distance;
        let is_first_seen = !has_seen && (is_sky || turn.lobe.kind != SHARP || turn.is_mixed);
        has_seen |= is_first_seen;
        if is_first_seen && !is_sky {
            // Glass mirrors light of every colour, so its own is not divided out.
            surface_colour = select(turn.lobe.colour, vec3f(1.0), surface.kind == BOUNDARY);
            plane += vec4f(surface.normal, dot(surface.normal, point)) * f32(!is_cloud && !is_scout);
        }
        path.origin = point + surface.normal * select(0.0, select(CLEARANCE, -CLEARANCE, turn.passes), surface.is_baked_quad);
        path.cell = select(surface.before, surface.cell, turn.passes);

        // One call for both lights keeps the program small.
        for (var which = u32(!(SUN || SKY)); which < 1u + u32(LAMPS); which++) {
            let random = random_pair(sample, dimension + 1u);
            var aim = aim_at_sun(turn.lobe, random);
            if SKY && which == 0u {
                aim = aim_at_sky(turn.lobe, random, &state);
            }
            if LAMPS && (!(SUN || SKY) || which == 1u) {
                aim = aim_at_lamp(turn.lobe, path.origin, random_pair(sample, dimension + 2u), random, &state);
                aim.light *= scene.emission_strength;
            }
            aim.light *= f32(!is_sky && !is_scout);
            unshadowed += luminance(path.weight * aim.light) * f32(SKY && which == 0u && path.bounces == 0u);
            path.light += path.weight * transmitted(path.origin, path.cell, aim, path.medium);
        }

        // Going straight on into or out of a cloud changes nothing, and is no bounce to the lamps either.
        let is_unseen = turn.passes && turn.ratio == 1.0 && all(turn.weight == vec3f(1.0)) && surface.kind == BOUNDARY;
        path.chance = select(response(turn.lobe, turn.direction).w, path.chance, is_unseen || (turn.passes && surface.kind == FILM));
        path.travelled = select(0.0, path.travelled + surface.distance, turn.passes);
        path.is_sharp = path.is_sharp && (turn.lobe.kind == SHARP || turn.lobe.kind == ROUGH_METAL);
        path.direction = turn.direction;
        path.medium = select(path.medium, surface.id, turn.passes && surface.kind == BOUNDARY);
        path.weight *= turn.weight * square(turn.ratio);
        path.squeeze /= square(turn.ratio);
        path.bounces++;

        // A dim path is ended at random, and those that go on count for more, so that none is cut short.
        let brightest = max(path.weight.r, max(path.weight.g, path.weight.b)) * path.squeeze;
        let survival = min(brightest * select(1.5, 4.0, path.bounces < 3u), select(1.0, 0.95, path.bounces > 24u));
        has_ended = is_sky || random_one(&state) >= survival || path.bounces == MOST_BOUNCES || (is_scout && is_first_seen);
        path.weight /= max(survival, 1e-6);
        if SKY && path.is_shadow && path.bounces == 1u && !has_ended {
            unshadowed += luminance(path.weight * sky_seen(path));
        }
        if has_ended && is_scout {
            scout += vec4f(surface_colour, 1.0);
        } else if has_ended {
            let open = max(luminance(open_floor()), 1e-6);
            let shadow = select(1.0, unshadowed / open, SKY) - luminance(path.light) / open;
            let found = select(vec4f(min(path.light, vec3f(1000.0)), path.cover), vec4f(0.0, 0.0, 0.0, shadow), path.is_shadow);
            light += found;
            squared += square(luminance(found.rgb));
            colour += vec4f(surface_colour, 1.0);
            let is_mixed = distance(colour.rgb / colour.w, surface_colour) > 0.002;
            scout = colour * f32(is_mixed && colour.w == f32(job.samples) && job.scouted > job.samples);
        }
    }

    lights[index] = light;
    colours[index] = colour;
    planes[index] = plane;
    squares[index] = squared;
    scouts[index] = scout;
    if !is_done {
        atomicAdd(&progress[0], 1u);
        atomicAdd(&progress[1], min(u32(colour.w * 16.0) / job.samples, 15u));
    }
}
