// Glass and water, by McGuire and Bavoil, "Weighted Blended Order-Independent Transparency" (2013).
// Layers are summed and not sorted, so each one shows from every side, whatever the mesher.

// Water mirrors the land, by marching through the picture so far.
override REFLECTIONS: bool = false;

@group(3) @binding(0) var opaque_scene: texture_2d<f32>;

struct Layer {
    // The weighted colours add up; alpha multiplies down to what shows through all layers.
    @location(0) colour: vec4f,
    @location(1) weight: vec4f,
}

// The slope of a few crossing waves. Their lengths divide 4096, so they do not jump when the eye wraps.
fn ripples(at: vec2f) -> vec2f {
    const TURN = 6.2831853 / 4096.0;
    let waves_x = vec4f(611.0, -433.0, 1290.0, -1747.0) * TURN;
    let waves_z = vec4f(377.0, 829.0, -905.0, -1190.0) * TURN;
    let wander = smooth_noise(at, 8.0) * 7.0;
    let slopes = cos(waves_x * at.x + waves_z * at.y + wander.xyzx + scene.eye.w * vec4f(1.1, 1.3, 1.9, 2.3));
    let heights = vec4f(0.014, 0.013, 0.006, 0.004);
    return vec2f(dot(slopes * heights, waves_x), dot(slopes * heights, waves_z));
}

// What a ray from a point meets in the picture, and in alpha how sure that is.
fn mirrored(start: vec3f, direction: vec3f) -> vec4f {
    let size = vec2f(textureDimensions(opaque_scene));
    var near = 0.0;
    var far = 0.5 + 0.01 * length(start);
    var found = vec4f(0.0);
    var bracketed = false;
    // The step grows until the ray passes behind something, and then halves the gap.
    for (var step = 0; step < 32; step++) {
        let along = select(far, (near + far) * 0.5, bracketed);
        let point = start + direction * along;
        let clip = view.clip_from_eye * vec4f(point, 1.0);
        let offset = clip.xy / max(clip.w, 0.001);
        let inside = 1.0 - max(abs(offset.x), abs(offset.y));
        let there = textureLoad(opaque_scene, vec2i(saturate(offset * vec2f(0.5, -0.5) + 0.5) * (size - 1.0)), 0);
        let behind = length(point) - there.a;
        if inside > 0.0 && there.a > 0.0 && behind > 0.0 && behind < (along - near) * 1.5 + 2.0 {
            found = vec4f(there.rgb, saturate(inside * 16.0));
            far = along;
            bracketed = true;
        } else {
            near = along;
            far = select(far * 1.24 + 0.4, far, bracketed);
        }
    }
    return found;
}

// A face's colour and how much it covers. `floor` is the distance of what is behind it, or 0 if unknown.
fn shade_translucent(fragment: Fragment, floor: f32) -> vec4f {
    let face = find_face(fragment);
    if BLOCK_MODELS && (!face.is_blended || face.opacity < 0.01) {
        discard;
    }
    let distance = max(length(fragment.from_eye), 0.001);
    let direction = mix(view.forward, fragment.from_eye / distance, view.is_perspective);
    let from_inside = dot(direction, face.axes.normal) > 0.0;
    let light = light_face(fragment, face, face.axes.normal, distance);

    var normal = face.axes.normal * select(1.0, -1.0, from_inside);
    let is_surface = face.is_liquid && face.axes.normal.y > 0.5;
    if FINE_DETAIL {
        let slope = ripples(fragment.from_eye.xz + scene.eye.xz) * f32(is_surface) / (1.0 + distance * 0.012);
        normal = normalize(normal + vec3f(slope.x, 0.0, slope.y));
    }

    // A pane has a front and a back, which together make its opacity. Water hides more the deeper it is.
    var cover = select(1.0 - sqrt(1.0 - face.opacity), face.opacity, BAKED_QUADS);
    var colour = face.colour;
    if is_surface && !from_inside {
        let path = select(floor - distance, 5.0, floor <= 0.0 || floor >= FAR);
        let depth = 1.0 - exp(-max(path, 0.0) * (0.25 + abs(direction.y)) * 0.36);
        cover = mix(cover * 0.8, 0.94, depth);
        colour *= mix(vec3f(1.6, 1.9, 1.2), vec3f(0.4, 0.62, 0.72), depth);
    }
    let body = colour * (light.diffuse + face.emission * scene.emission_strength);

    let facing = saturate(-dot(direction, normal));
    let bounced = reflect(direction, normal);
    var reflectance = (0.04 + 0.8 * square(1.0 - facing) * (1.0 - facing)) * select(0.4, 1.0, is_surface);
    var reflection = clear_sky(bounced) * light.sky;
    if REFLECTIONS && is_surface && !from_inside && view.is_perspective > 0.0 {
        let land = mirrored(fragment.from_eye, bounced);
        reflection = mix(with_clouds(reflection, bounced) * light.sky, land.rgb, land.a);
    }
    if from_inside {
        // From below, the sky shows only in a window overhead; around it the surface mirrors the depths.
        reflectance = (1.0 - smoothstep(0.5, 0.72, facing)) * 0.85 * f32(is_surface);
        reflection = body * (0.8 + 12.0 * (normal.x + normal.z));
    }
    var glint = 0.0;
    if FINE_DETAIL && !from_inside {
        glint = pow(saturate(dot(bounced, scene.light_direction.xyz)), 400.0) * light.sun;
    }

    let alpha = max(mix(cover, 1.0, reflectance), 0.01);
    let shaded = (mix(body * cover, reflection, reflectance) + glint * scene.light_colour.rgb * 2.5) / alpha;
    let seen = mark_chunk(seen_from_afar(shaded, fragment.from_eye, distance, light.sky), fragment, face);
    return vec4f(seen, alpha);
}

@fragment
fn draw_translucent(fragment: Fragment) -> Layer {
    let layer = shade_translucent(fragment, textureLoad(opaque_scene, vec2i(fragment.position.xy), 0).a);
    // Nearer layers count for more. The range suits half floats.
    let weight = layer.a * (0.02 + 24.0 / (8.0 + length(fragment.from_eye)));
    return Layer(vec4f(layer.rgb * weight, layer.a), vec4f(weight, 0.0, 0.0, 0.0));
}
