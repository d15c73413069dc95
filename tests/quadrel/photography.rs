//! The tracer's lens, haze and skies, against what optics says they must give.

use std::f32::consts::PI;

use glam::{UVec2, Vec3};
use image::{DynamicImage, Rgb32FImage};
use quadrel::files::{Picture, Radiance};
use quadrel::render::{Optics, Sky};

use crate::support::*;
use crate::tracer::{SKY, built_of, linear, matt, options, traced_with};
use crate::window::{AIMED, BRICK, WALL, screen_with_wall};

pub fn mean_light(picture: &Picture) -> Vec3 {
    picture.pixels.iter().map(|&pixel| linear(pixel)).sum::<Vec3>() / picture.pixels.len() as f32
}

/// The name's extension chooses the format.
fn write_sky(sandbox: &Sandbox, name: &str, width: u32, light: impl Fn(u32, u32) -> [f32; 3]) {
    let picture = Rgb32FImage::from_fn(width, width / 2, |x, y| light(x, y).into());
    DynamicImage::from(picture).save(sandbox.path(name)).unwrap();
}

fn under(sandbox: &Sandbox, name: &str) -> Optics {
    Optics { sky: Some(Sky::read(&sandbox.path(name)).unwrap()), ..Optics::default() }
}

#[test]
fn an_edge_is_sharp_at_the_focus_and_elsewhere_as_blurred_as_a_thin_lens_makes_it() {
    let wall = built_of(&[([-40, -40, -1], [0, 40, 0], Some(matt([0; 3])))]);
    // At the wall, a pixel is one block wide.
    let view = options([0.0, 0.0, 40.0], [-1e-4, 0.0, 0.0], 2.0 * (12.0_f64 / 40.0).atan().to_degrees());
    let blurred = |focus| {
        let picture = traced_with(&wall, &view, Optics { aperture: 4.0, focus, ..Optics::default() }, 1024);
        let lights: Vec<f32> = (0..24).map(|x| linear(picture.get(x, 12)).y).collect();
        lights.iter().filter(|&&light| light > lights[0] + 0.004 && light < SKY - 0.008).count()
    };
    // Focused at half the distance, a point spreads over the lens's own width. In focus, one pixel still has the
    // wall's side, which lies behind.
    assert_eq!([Some(40.0), None, Some(20.0)].map(blurred), [1, 1, 8]);
}

#[test]
fn haze_scatters_half_the_light_in_its_distance() {
    let sandbox = Sandbox::new();
    write_sky(&sandbox, "black.hdr", 8, |_, _| [0.0; 3]);
    let lamp = quadrel::world::Material { emission: 0.2, ..matt([255; 3]) };
    let (world, view) = (built_of(&[([-1, -1, -1], [1, 1, 0], Some(lamp))]), options([0.0, 0.0, 60.0], [0.0; 3], 1.0));
    let seen = |fog| mean_light(&traced_with(&world, &view, Optics { fog, ..under(&sandbox, "black.hdr") }, 256)).y;
    let kept = [60.0, 30.0].map(|fog| seen(Some(fog)) / seen(None));
    assert!((kept[0] - 0.5).abs() < 0.02 && (kept[1] - 0.25).abs() < 0.02, "{kept:?}");
}

#[test]
fn a_sky_faces_the_documented_way_in_either_format() {
    let (sandbox, world) = (Sandbox::new(), built_of(&[([0; 3], [1; 3], Some(matt([255; 3])))]));
    for name in ["cièl bleu.HDR", "sky.exr"] {
        write_sky(&sandbox, name, 256, |x, y| [(x as f32 + 0.5) / 512.0, (y as f32 + 0.5) / 256.0, 0.25]);
        for (target, expected) in [([9.0, 9.0, 0.0], [0.25, 0.25]), ([18.0, 18.0, 9.0], [0.375, 0.125])] {
            let seen = mean_light(&traced_with(&world, &options([9.0; 3], target, 2.0), under(&sandbox, name), 4));
            assert!(seen.abs_diff_eq(Vec3::new(expected[0], expected[1], 0.25), 0.006), "{name}: {seen}");
        }
    }
}

#[test]
fn a_small_sun_lights_a_floor_by_its_power_with_few_samples() {
    let sandbox = Sandbox::new();
    write_sky(&sandbox, "sun.exr", 2048, |x, y| [if (x, y) == (700, 300) { 200_000.0 } else { 0.0 }; 3]);
    let floor = built_of(&[([-30, -1, -30], [30, 0, 30], Some(matt([255; 3])))]);
    let picture = traced_with(&floor, &options([0.0, 9.0, 1.0], [0.0; 3], 30.0), under(&sandbox, "sun.exr"), 64);
    let (sine, cosine) = (300.5 / 1024.0 * PI).sin_cos();
    let expected = 200_000.0 * (PI / 1024.0).powi(2) * sine * cosine / PI;
    assert!((mean_light(&picture).y / expected - 1.0).abs() < 0.03, "{} {expected}", mean_light(&picture));
    assert!(picture.pixels.iter().all(|&pixel| linear(pixel).y > expected / 4.0));
}

#[test]
fn on_a_clear_background_an_uneven_sky_leaves_only_the_shadow() {
    let sandbox = Sandbox::new();
    write_sky(&sandbox, "a.hdr", 64, |x, y| [if (x, y) == (9, 5) { 300.0 } else { x as f32 / 99.0 }; 3]);
    let how = "--sky a.hdr --ground ffffff --background transparent --size 64x64 --samples 16 --margin 400";
    sandbox.run(&format!("render shape:cube:4 -o a.png {how}")).ok();
    let picture = sandbox.picture("a.png");
    let veil: u32 = (0..64).map(|x| u32::from(picture.get(x, 63)[3])).sum();
    assert!(veil < 64 && picture.pixels.iter().any(|pixel| pixel[..3] == [0; 3] && pixel[3] > 100), "{veil}");
}

#[test]
fn a_sky_that_is_cut_short_too_large_or_no_picture_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    for name in ["a.hdr", "a.exr"] {
        write_sky(&sandbox, name, 16, |x, y| [x as f32, y as f32, 1.0]);
        assert_eq!(Radiance::read(&sandbox.path(name)).unwrap().size, UVec2::new(16, 8));
        let whole = sandbox.read(name);
        for length in 0..whole.len() {
            let error = Radiance::read(&sandbox.write("cut.hdr", &whole[..length])).unwrap_err();
            assert!(error.to_string().contains("cut.hdr"));
        }
    }
    sandbox.write("vast.hdr", "#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 20000 +X 40000\n");
    sandbox.write("words.hdr", "a sky");
    for (name, cause) in [("vast.hdr", "16384 × 8192"), ("words.hdr", "neither"), ("cut.hdr", "damaged")] {
        sandbox.run(&format!("render shape:tee -o a.png --sky {name}")).expect(2, &[name, cause]);
    }
    sandbox.run("render shape:tee -o a.png --fog 0").expect(2, &["--fog"]);
    assert!(!sandbox.path("a.png").exists());
}

#[test]
fn the_panel_renders_the_view_at_a_chosen_size_while_the_window_goes_on() {
    let screen = screen_with_wall();
    let window = screen.open(WALL);
    window.until_pixel(AIMED, BRICK);
    window.send("key F4 e");
    window.until("the panel", |picture| picture.get(620, 100)[0] < 70);
    window.send("mousemove 522 24 sleep 0.5 click 1 sleep 1");
    for (x, side) in [(458, "4 8"), (512, "3 2")] {
        window.send(&format!("mousemove {x} 285 sleep 0.5 click 1 sleep 1 key {side} sleep 0.5 key Return sleep 0.5"));
    }
    window.send("mousemove 418 333 sleep 0.5 click 1");
    window.until_told("quadrel.png");
    let picture = screen.sandbox.picture("quadrel.png");
    let [red, green, ..] = centre(&picture);
    assert!((picture.width, picture.height) == (48, 32) && red > green + 30);
    window.quit();
}
