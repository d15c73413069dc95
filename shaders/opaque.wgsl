// Shades solid faces in linear light. Alpha carries the distance, for water to measure its depth by.

// Varies the shade from block to block, so that single blocks can be read on a large quad.
fn grained(fragment: Fragment, face: Face) -> vec3f {
    // It fades before blocks are as small as pixels, where it would only sparkle.
    let footprint = face.footprint;
    let random = random3(face.seed) - 0.5;
    var shade = (random.x * 0.3 + random.y * vec3f(0.08, 0.0, -0.05)) * saturate(1.3 - max(footprint.x, footprint.y));
    if FINE_DETAIL {
        let patches = smooth_noise(fragment.from_eye.xz + scene.eye.xz, 32.0) - 0.5;
        shade += patches.x * vec3f(0.55, 0.3, 0.05);
    }
    // Tone mapping flattens differences in brightness, so what glows varies more, and in hue.
    shade += f32(face.emission > 0.0) * random.z * vec3f(0.5, 1.1, 0.5);
    return max(face.colour, vec3f(scene.black_level)) * (1.0 + shade * face.grain);
}

// Fog has the sky's colour only where there is sky: in a cave it is dark. The Nether is all one cave, and glows.
fn seen_from_afar(colour: vec3f, from_eye: vec3f, distance: f32, sky: f32) -> vec3f {
    let direction = from_eye / distance;
    var fogged = colour;
    if FOG {
        fogged = mix(colour, clear_sky(direction) * max(min(sky * 4.0, 1.0), f32(scene.lighting == NETHER)), fog_amount(from_eye, distance));
    }
    return through_liquid(fogged, direction, distance);
}

// What a mirror would show, with none of the scene in it: the sky or the room above, and the floor below.
fn surroundings(direction: vec3f, blur: f32) -> vec3f {
    let above = select(clear_sky(direction), mix(scene.horizon.rgb, scene.zenith.rgb, direction.y), PLAIN_SKY);
    let on_floor = scene.ambient.rgb + scene.light_colour.rgb * max(scene.light_direction.y, 0.0);
    let below = mix(vec3f(0.35), scene.ground.rgb, scene.ground.w) * on_floor * (1.0 + 0.6 * direction.y);
    return mix(below, above, smoothstep(-blur, blur, direction.y));
}

// The light that a metal face sends to the eye. The rougher it is, the more it looks matt.
fn metallic(colour: vec3f, face: Face, light: Light, direction: vec3f) -> vec3f {
    let normal = face.axes.normal;
    let mirrored = surroundings(reflect(direction, normal), 0.05 + face.roughness) * mix(0.45, 1.0, face.openness);
    // Under a roof there is no sky to mirror, so what lights the face stands in for it.
    let around = mix(light.diffuse, mirrored, light.sky * (1.0 - 0.6 * face.roughness));

    // The sun's highlight, by the GGX distribution, widened by the sun's own size.
    let width = square(square(face.roughness)) + square(scene.softness);
    let aligned = saturate(dot(normal, normalize(scene.light_direction.xyz - direction)));
    let lobe = width / square(square(aligned) * (width - 1.0) + 1.0) * 0.25;
    let highlight = min(lobe, 4.0) * light.sun * saturate(dot(normal, scene.light_direction.xyz) * 4.0);

    let grazing = pow(1.0 - saturate(-dot(direction, normal)), 5.0) * (1.0 - face.roughness);
    return mix(colour, vec3f(1.0), grazing) * (around + scene.light_colour.rgb * highlight);
}

fn shade_opaque(fragment: Fragment) -> vec4f {
    let face = find_face(fragment);
    if is_hole(face) {
        discard;
    }
    let distance = max(length(fragment.from_eye), 0.001);
    let light = light_face(fragment, face, face.axes.normal, distance);
    let emission = face.emission * scene.emission_strength;
    // A lamp is not lit by its own light. Its sides glow a little unevenly, so that it keeps its shape.
    let glow = emission * dot(abs(face.axes.normal), vec3f(0.62, 1.0, 0.8)) * (0.5 + 0.5 * face.openness);
    let albedo = grained(fragment, face);
    var colour = albedo * (light.diffuse / square(1.0 + emission) + glow);
    if FINISHES && face.metal > 0.0 {
        let direction = mix(view.forward, fragment.from_eye / distance, view.is_perspective);
        colour = mix(colour, metallic(albedo, face, light, direction) + albedo * glow, face.metal);
    }
    let seen = seen_from_afar(colour, fragment.from_eye, distance, light.sky);
    return vec4f(mark_chunk(seen, fragment, face), min(distance, FAR));
}

@fragment
fn draw_opaque(fragment: Fragment) -> @location(0) vec4f {
    return shade_opaque(fragment);
}
