// The sky, and the air and water between the eye and what it sees.

// Clouds, stars, ripples and patches in the grass.
override FINE_DETAIL: bool = true;
override FOG: bool = true;
override IN_LIQUID: bool = false;
// An even backdrop, with no sun, clouds or stars.
override PLAIN_SKY: bool = false;

// The distance written for the sky. Zero means that nothing was drawn.
const FAR = 60000.0;

// The sky with nothing in it. Fog takes this colour, so far land fades into exactly what is behind it.
fn clear_sky(direction: vec3f) -> vec3f {
    if PLAIN_SKY {
        return scene.horizon.rgb;
    }
    let lowness = square(square(1.0 - saturate(direction.y)));
    let sunwards = square(square(dot(direction, scene.sun.xyz) * 0.5 + 0.5));
    let sky = mix(scene.zenith.rgb, scene.horizon.rgb, lowness);
    let glow = scene.glow.rgb * (square(sunwards) * (0.15 + 0.85 * lowness) + 0.3 * square(square(square(square(sunwards)))));
    // Below the horizon it darkens, as a backdrop for models.
    return mix(sky + glow, (scene.horizon.rgb + scene.zenith.rgb) * 0.3, smoothstep(0.05, 0.9, -direction.y));
}

fn with_clouds(behind: vec3f, direction: vec3f) -> vec3f {
    if PLAIN_SKY {
        return behind;
    }
    let at = direction.xz / (max(direction.y, 0.0) + 0.12) * 420.0 + vec2f(900.0 + scene.eye.w * 2.0, 300.0);
    let broad = smooth_noise(at, 256.0);
    let warped = at + (broad.yz - 0.5) * 150.0;
    let body = broad.x * 0.52 + smooth_noise(warped.yx, 128.0).x * 0.26;
    let density = body + smooth_noise(warped, 64.0).y * 0.14 + smooth_noise(warped.yx, 16.0).z * 0.05;
    let cover = smoothstep(0.53, 0.66, density) * smoothstep(0.01, 0.2, direction.y);
    let sunwards = square(dot(direction, scene.sun.xyz) * 0.5 + 0.5);
    let lit = scene.horizon.rgb * 0.55 + scene.light_colour.rgb * 0.52 + scene.glow.rgb * (0.15 + 0.5 * sunwards);
    return mix(behind, mix(lit, scene.ambient.rgb * 0.5 + lit * 0.5, smoothstep(0.6, 0.8, density)), cover * 0.92);
}

fn stars(direction: vec3f) -> f32 {
    let cell = floor(direction * 90.0);
    let seed = dot(vec3u(cell + 128.0), SEED_STRIDES);
    let centre = normalize(cell + 0.25 + 0.5 * random3(seed));
    let brightness = square(saturate(random3(seed + 1u).x * 8.0 - 7.0));
    return brightness * saturate(1.0 - distance(centre, direction) * 620.0) * smoothstep(0.0, 0.25, direction.y);
}

fn full_sky(direction: vec3f) -> vec3f {
    if PLAIN_SKY {
        return clear_sky(direction);
    }
    let above = smoothstep(-0.01, 0.01, direction.y);
    let sun = smoothstep(0.99955, 0.99975, dot(direction, scene.sun.xyz)) * (scene.light_colour.rgb + vec3f(1.6, 1.7, 1.3)) * 5.0;
    let moon = smoothstep(0.9996, 0.99968, dot(direction, scene.light_direction.xyz)) * vec3f(1.3, 1.4, 1.6);
    var colour = clear_sky(direction) + mix(sun, moon, scene.sun.w) * above;
    if FINE_DETAIL {
        colour = with_clouds(colour + stars(direction) * scene.sun.w * 1.2, direction);
    }
    return colour;
}

// How much of a surface is lost in the distance. It is all lost at the edge of the loaded world.
// `Surroundings::fog_start` in src/render/renderer/mod.rs knows where it begins.
fn fog_amount(from_eye: vec3f, distance: f32) -> f32 {
    let edge = smoothstep(0.7, 1.0, length(from_eye.xz) * scene.fog_scale);
    let haze = max(distance - 200.0, 0.0) * scene.haze;
    return mix(haze / (1.0 + haze), 1.0, edge);
}

// Tints what is seen through the liquid that the eye is in.
fn through_liquid(colour: vec3f, direction: vec3f, distance: f32) -> vec3f {
    if !IN_LIQUID {
        return colour;
    }
    let path = min(distance, scene.liquid.w / max(direction.y, 0.0001));
    let tint = scene.liquid.rgb / max(max(scene.liquid.r, scene.liquid.g), max(scene.liquid.b, 0.001));
    let kept = exp(-path * (0.03 + 0.08 * (1.0 - tint)));
    let murk = scene.liquid.rgb * (scene.ambient.rgb + scene.light_colour.rgb * 0.5) * (0.75 + 0.5 * direction.y);
    return mix(murk, colour, kept);
}

@fragment
fn draw_sky(screen: Screen) -> @location(0) vec4f {
    let offset = screen.uv * 2.0 - 1.0;
    let direction = normalize(scene.forward.xyz + scene.right.xyz * offset.x - scene.up.xyz * offset.y);
    return vec4f(through_liquid(full_sky(direction), direction, FAR), FAR);
}
