// An endless, matt floor under a bounded scene. It is behind all of the scene, so like the sky it fills only
// the pixels that nothing else has.

// Whether the scene has been drawn from above, for the shade that it gives the floor.
override CONTACT: bool = false;

// `OVERHEAD` in src/render/drawing/shadows.rs.
const OVERHEAD_MAP = 3i;
const CONTACT_TAPS = 32;

// The share of the sky that a point of the floor sees, judged by how high the scene stands around it.
fn floor_openness(from_centre: vec2f, pixel: vec2f) -> f32 {
    let half_width = scene.floor.w;
    if !CONTACT || max(abs(from_centre.x), abs(from_centre.y)) > half_width + scene.contact_reach {
        return 1.0;
    }
    let noise = pixel_noise(pixel);
    var open = 0.0;
    for (var tap = 0; tap < CONTACT_TAPS; tap++) {
        let radius = scene.contact_reach * square((f32(tap) + noise.y) / f32(CONTACT_TAPS));
        let uv = (from_centre + spoke(tap, noise.x) * radius) / half_width * 0.5 + 0.5;
        let height = 0.02 + radius * mix(0.1, 1.3, fract(f32(tap) * 0.7548777 + noise.y));
        open += textureSampleCompareLevel(shadow_maps, shadow_sampler, uv, OVERHEAD_MAP, 0.5 + height / SHADOW_DEPTH);
    }
    return mix(0.08, 1.0, open / f32(CONTACT_TAPS));
}

struct Floor {
    colour: vec3f,
    // The share of its light that the scene takes away.
    shade: f32,
    distance: f32,
}

fn shade_floor(screen: Screen) -> Floor {
    let offset = screen.uv * 2.0 - 1.0;
    let aside = scene.right.xyz * offset.x - scene.up.xyz * offset.y;
    let direction = normalize(scene.forward.xyz + aside * view.is_perspective);
    let half_heights = (view.clip_from_eye * vec4f(scene.up.xyz, 0.0)).y;
    let origin = aside / half_heights * (1.0 - view.is_perspective);
    if direction.y > -0.0001 || scene.floor.y * view.is_perspective > 0.0 {
        discard;
    }
    let distance = (scene.floor.y - origin.y) / direction.y;
    let point = origin + direction * distance;
    let from_centre = point.xz - scene.floor.xz;

    let openness = floor_openness(from_centre, screen.position.xy);
    // With no shadow map, what hides the sky is the best guess at what hides the sun.
    var sun = openness;
    if SHADOW_TAPS > 0 {
        // Beside the widest map, or far behind it, nothing casts a shadow.
        let in_map = abs(point * scene.shadow_axes - scene.cascades[2].xyz);
        sun = 1.0;
        if max(in_map.x, in_map.y) * scene.cascades[2].w < 0.96 && in_map.z < SHADOW_DEPTH * 0.45 {
            sun = sunlit(point, vec3f(0.0, 1.0, 0.0), screen.position.xy);
        }
    }
    let direct = scene.light_colour.rgb * max(scene.light_direction.y, 0.0);
    let light = scene.ambient.rgb * openness + direct * sun;

    let extent = max(scene.floor.w + 16.0, -scene.floor.y);
    let clearness = exp(-square(length(from_centre) / (24.0 * extent)) * view.is_perspective);
    let colour = mix(clear_sky(direction), scene.ground.rgb * light, clearness);
    let shade = 1.0 - luminance(light) / max(luminance(scene.ambient.rgb + direct), 0.0001);
    return Floor(through_liquid(colour, direction, distance), saturate(shade), clamp(distance, 0.001, FAR));
}

// With no sky only the shadow shows. A negative distance says how much black covers the background.
@fragment
fn draw_floor(screen: Screen) -> @location(0) vec4f {
    let floor = shade_floor(screen);
    return select(vec4f(0.0, 0.0, 0.0, -floor.shade), vec4f(floor.colour, floor.distance), scene.has_sky > 0.0);
}

// This is blended over sRGB, where the same shadow takes less cover.
@fragment
fn direct_floor(screen: Screen) -> @location(0) vec4f {
    let floor = shade_floor(screen);
    let shadow = vec4f(0.0, 0.0, 0.0, 1.0 - pow(1.0 - floor.shade, 1.0 / 2.2));
    return select(shadow, vec4f(finished(floor.colour), 1.0), scene.has_sky > 0.0);
}
