//! The path tracer's physics, which needs no reference picture, and `quadrel render`.

use glam::{DVec3, UVec2, Vec3};
use quadrel::capture::{Ground, ShotOptions, Studio};
use quadrel::files::Picture;
use quadrel::render::{Feature, Lighting, Optics};
use quadrel::world::*;

use crate::support::vox_file::{RED, cube};
use crate::support::*;

pub const SKY: f32 = 0.7;

fn white(finish: Finish) -> Material {
    Material {
        opacity: if finish.transmission.is_some() || finish.density > 0.0 { 0.5 } else { 1.0 },
        finish,
        ..Material::default()
    }
}

pub fn matt(colour: [u8; 3]) -> Material {
    Material { colour, ..Material::default() }
}

fn glass(index: f32) -> Material {
    white(Finish { transmission: Some(1.0), index: Some(index), ..Finish::default() })
}

fn mirror() -> Material {
    white(Finish { metal: 1.0, ..Finish::default() })
}

pub fn built_of(boxes: &[([i32; 3], [i32; 3], Option<Material>)]) -> World {
    let mut world = World::new(Materials::default());
    for (min, max, material) in boxes {
        let id = material.clone().and_then(|material| world.add_material(material)).unwrap_or(AIR);
        world.paint(Brush::Box(region(*min, *max)), id);
    }
    world
}

/// The raw estimate under an overcast sky, 24 pixels a side.
pub fn options(eye: [f64; 3], target: [f64; 3], fov: f64) -> ShotOptions {
    let mut options = ShotOptions::default();
    options.camera.eye = Some(DVec3::from(eye));
    options.camera.target = Some(DVec3::from(target));
    options.camera.fov = Some(fov);
    options.draw.size = Some(UVec2::splat(24));
    options.draw.lighting = Some(Lighting::Overcast);
    options.draw.ground = Some(Ground(None));
    options.draw.without = vec![Feature::Denoise, Feature::Bloom];
    options
}

fn traced(world: &World, options: &ShotOptions, samples: u32) -> Picture {
    traced_with(world, options, Optics::default(), samples)
}

pub fn traced_with(world: &World, options: &ShotOptions, optics: Optics, samples: u32) -> Picture {
    let mut engine = engine(world.clone());
    Studio::new(engine.scene(), options.clone(), optics, samples).render(&mut engine, 0.0, &mut |_| true).unwrap()
}

pub fn linear([red, green, blue, _]: [u8; 4]) -> Vec3 {
    [red, green, blue].map(srgb_to_linear).into()
}

fn mean(picture: &Picture) -> Vec3 {
    picture.pixels.iter().map(|&pixel| linear(pixel)).sum::<Vec3>() / picture.pixels.len() as f32
}

fn error(picture: &Picture, truth: &Picture) -> f32 {
    let squares = picture.pixels.iter().zip(&truth.pixels).map(|(&a, &b)| linear(a).distance_squared(linear(b)));
    (squares.sum::<f32>() / truth.pixels.len() as f32).sqrt()
}

#[test]
fn in_a_white_furnace_nothing_that_loses_no_light_can_be_seen() {
    for material in [matt([255; 3]), mirror(), glass(1.5), white(Finish { density: 0.4, ..Finish::default() })] {
        // A cup, so that paths bounce many times.
        let world = built_of(&[([0; 3], [40, 6, 6], Some(material.clone())), ([1, 1, 1], [39, 6, 5], None)]);
        // A stop down keeps the noise under the knee of the tone curve.
        let mut options = options([30.0, 12.0, 7.0], [31.0, 2.0, 3.0], 25.0);
        options.draw.exposure = Some(-1.0);
        let found = mean(&traced(&world, &options, 64)) * 2.0;
        assert!(found.abs_diff_eq(Vec3::splat(SKY), 0.012), "{found} for {:?}", material.finish);
    }
    let grey = built_of(&[([0; 3], [9, 1, 9], Some(matt([128; 3])))]);
    let found = mean(&traced(&grey, &options([4.5, 5.0, 4.6], [4.5, 0.0, 4.5], 20.0), 16)).x;
    assert!((found - SKY * srgb_to_linear(128)).abs() < 0.003, "{found}");
}

#[test]
fn a_mirror_shows_what_lies_at_the_equal_angle() {
    let world = built_of(&[([0; 3], [41, 1, 5], Some(mirror())), ([30, 11, 2], [31, 12, 3], Some(matt([255, 0, 0])))]);
    let seen_at = |x: f64| linear(centre(&traced(&world, &options([10.5, 11.0, 2.5], [x, 1.0, 2.5], 1.0), 16)));
    assert!(seen_at(20.5).x > 0.5 && seen_at(20.5).y < 0.01);
    assert!(seen_at(21.5).abs_diff_eq(Vec3::splat(SKY), 0.01));
}

#[test]
fn glass_bends_a_ray_by_snells_law() {
    for index in [1.0_f32, 1.33, 1.5, 2.4] {
        // A ray at 45° goes into 20 blocks of glass, over a floor that glows red in one row alone.
        let sine = 0.5_f32.sqrt() / index;
        let row = (10.5 + 20.0 * sine / (1.0 - sine * sine).sqrt()) as i32;
        let lamp = Material { emission: 1.0, ..matt([255, 0, 0]) };
        let world = built_of(&[
            ([0; 3], [40, 1, 9], Some(matt([0; 3]))),
            ([0, 1, 0], [40, 21, 9], Some(glass(index))),
            ([row, 0, 0], [row + 1, 1, 9], Some(lamp)),
        ]);
        let redness = |shift: f64| {
            let seen = mean(&traced(&world, &options([5.5 + shift, 26.0, 4.5], [10.5 + shift, 21.0, 4.5], 1.0), 4));
            seen.x - seen.y
        };
        assert!(redness(0.0) > 0.08 && redness(-1.2) < 0.01 && redness(1.2) < 0.01, "index {index}");
    }
}

/// A sealed room with a pillar of rough metal, and lamps in its ceiling.
fn room(lamps: &[([i32; 3], [i32; 3], f32)]) -> (World, ShotOptions) {
    let metal =
        Material { colour: [230, 180, 90], ..white(Finish { metal: 0.7, roughness: 0.5, ..Finish::default() }) };
    let mut boxes = vec![
        ([0; 3], [12, 8, 12], Some(matt([170; 3]))),
        ([1; 3], [11, 7, 11], None),
        ([3, 1, 3], [5, 4, 5], Some(metal)),
    ];
    boxes.extend(
        lamps.iter().map(|&(min, max, emission)| (min, max, Some(Material { emission, ..matt([255, 240, 200]) }))),
    );
    (built_of(&boxes), options([9.0, 4.0, 10.0], [4.0, 1.0, 4.0], 40.0))
}

#[test]
fn aiming_at_lamps_gives_the_same_mean_with_less_noise() {
    for lamps in [&[([6, 6, 6], [7, 7, 7], 12.0)][..], &[([1, 7, 1], [11, 8, 6], 0.3), ([8, 6, 7], [9, 7, 8], 6.0)]] {
        let (world, aimed) = room(lamps);
        let mut by_chance = aimed.clone();
        by_chance.draw.without.push(Feature::LampSampling);
        let (truth, other) = (traced(&world, &aimed, 512), traced(&world, &by_chance, 512));
        assert!((mean(&truth) / mean(&other)).abs_diff_eq(Vec3::ONE, 0.02), "{} {}", mean(&truth), mean(&other));
        assert!(error(&traced(&world, &aimed, 16), &truth) < 0.5 * error(&traced(&world, &by_chance, 16), &truth));
    }
}

#[test]
fn the_denoiser_cuts_the_error_and_keeps_a_chequer_sharp() {
    let (mut world, mut raw) = room(&[([6, 6, 6], [7, 7, 7], 12.0)]);
    let red = world.add_material(matt([200, 30, 30])).unwrap();
    for block in region([1, 0, 1], [11, 1, 11]).points().filter(|block| (block.x + block.z) % 2 == 0) {
        world.paint(Brush::block(BlockPos(block)), red);
    }
    raw.draw.size = Some(UVec2::splat(64));
    let mut smooth = raw.clone();
    smooth.draw.without = vec![Feature::Bloom];
    let truth = traced(&world, &raw, 512);
    let ratio = error(&traced(&world, &smooth, 16), &truth) / error(&traced(&world, &raw, 16), &truth);
    assert!(ratio < 0.6, "{ratio}");
}

#[test]
fn rays_meet_the_same_voxels_as_the_rasteriser_draws() {
    for seed in 0..3 {
        let mut world = random_world(seed, region([-40, -9, -30], [30, 20, 45]));
        // With no glass, both cover a pixel wholly or not at all.
        let lit = Materials::default();
        for (_, material) in world.materials().iter() {
            lit.add(Material { opacity: 1.0, grain: 0.0, liquid: false, ..material.clone() });
        }
        let chunks = world.stored_chunks();
        world = World::new(lit);
        for (pos, chunk) in chunks {
            world.set_chunk(pos, chunk.mapped(|id| MaterialId::opaque(id.index() as u16)));
        }
        let mut options = options([70.3, 50.1, -66.7], [0.0; 3], 50.0);
        options.background = Some(quadrel::render::Background::Transparent);
        options.draw.size = Some(UVec2::splat(160));
        let drawn = quadrel::capture::take_shot(
            &mut engine(world.clone()),
            &options,
            0.0,
            &[],
            Default::default(),
            &mut |_| (),
        )
        .unwrap();
        let traced = traced(&world, &options, 16);
        let apart = drawn.pixels.iter().zip(&traced.pixels).filter(|(a, b)| a[3].abs_diff(b[3]) > 140).count();
        assert!(
            apart < 30 && traced.pixels.iter().filter(|pixel| pixel[3] == 255).count() > 1000,
            "seed {seed}: {apart}"
        );
    }
}

#[test]
fn a_render_repeats_has_a_shadow_on_a_clear_background_and_takes_any_world() {
    let sandbox = Sandbox::new();
    sandbox.write("a.vox", cube(4, RED));
    let render = |arguments: &str| sandbox.run(&format!("render {arguments} --size 64x48 --samples 8"));
    for name in ["a.png", "b.png"] {
        render(&format!("a.vox -o {name} --background transparent --margin 60")).expect(0, &["8 samples"]);
    }
    let picture = sandbox.picture("a.png");
    assert!(sandbox.read("a.png") == sandbox.read("b.png") && picture.get(0, 0)[3] == 0 && centre(&picture)[0] > 120);
    assert!(picture.pixels.iter().filter(|pixel| pixel[0] < 9 && (50..230).contains(&pixel[3])).count() > 40);

    assert_eq!(render("a.vox -o t.png --ortho --turntable 2 --json").ok().json()["files"][1], "t-001.png");
    let cottage = quoted(&project_file("assets/suite/cottage.schem"));
    for world in [&cottage, "terrain --distance 300"] {
        render(&format!("{world} -o c.png")).ok();
        assert!(
            sandbox
                .picture("c.png")
                .pixels
                .iter()
                .filter(|pixel| pixel[1] > pixel[0].max(pixel[2]).saturating_add(15))
                .count()
                > 30
        );
    }
    render("a.vox -o a.png --view flat").expect(2, &["--view is for `shot`"]);
    let far_apart = world_of(&[([0; 3], [1; 3], "stone"), ([99_999, 0, 0], [100_000, 1, 1], "stone")]);
    quadrel::save::write_whole(&sandbox.path("far.quadrel"), &Default::default(), &far_apart).unwrap();
    render("far.quadrel -o a.png").expect(2, &["too large to trace", "limit"]);
}

#[test]
fn a_room_is_seen_from_its_open_side() {
    // Two blank walls stand towards the usual eye, with a green stripe on the inside of one.
    let wall = Some(matt([200, 60, 60]));
    let stripe = ([0, 4, 14], [15, 12, 15], Some(matt([20, 220, 20])));
    let world = built_of(&[([0, 0, 15], [16; 3], wall.clone()), ([15, 0, 0], [16; 3], wall), stripe]);
    let sandbox = Sandbox::new();
    quadrel::save::write_whole(&sandbox.path("a.quadrel"), &Default::default(), &world).unwrap();
    let green_pixels = |angle: &str| {
        sandbox.run(&format!("render a.quadrel -o a.png --size 32x32 --samples 4 {angle}")).ok();
        sandbox.picture("a.png").pixels.iter().filter(|pixel| pixel[1] > pixel[0].saturating_add(50)).count()
    };
    assert!(green_pixels("") > 40 && green_pixels("--angle 35,25") < 10);
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_picture_so_far() {
    use std::io::BufRead;
    let sandbox = Sandbox::new();
    sandbox.write("a.vox", cube(4, RED));
    let mut command = sandbox.command("render a.vox -o a.png --size 64x48 --samples 1000000 --json");
    let mut child = command.stderr(std::process::Stdio::piped()).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let first = std::io::BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("Tracing"), "{first}");
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let report: serde_json::Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert!(report["finished"] == false && centre(&sandbox.picture("a.png"))[0] > 120);
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn the_corpus_pictures_are_matched_within_two_percent() {
    let read = |name| std::fs::read(corpus_file(name)).unwrap();
    let mut shots: Vec<serde_json::Value> = serde_json::from_slice(&read("traced/shots.json")).unwrap();
    shots.push(serde_json::from_slice(&read("traced/lens.json")).unwrap());
    assert!(shots.len() >= 4);
    for shot in shots {
        let (sandbox, file) =
            (Sandbox::new(), |key: &str| corpus_file(&format!("traced/{}", shot[key].as_str().unwrap())));
        let camera = ["eye", "target", "fov", "size"]
            .map(|key| format!("--{key} {}", shot[key].to_string().replace(['[', ']'], "")));
        let mut how = "--samples 1024 --without denoise,bloom --lighting overcast --ground none".to_owned();
        if shot.get("sky").is_some() {
            how +=
                &format!(" --aperture {} --focus {} --sky {}", shot["aperture"], shot["focus"], quoted(&file("sky")));
        }
        sandbox.run(&format!("render {} -o a.png {} {how}", quoted(&file("world")), camera.join(" "))).ok();
        let (ours, theirs) = (sandbox.picture("a.png"), Picture::read(&file("image")).unwrap());
        let (mut apart, mut whole) = (0.0, 0.0);
        for corner in region([0; 3], [ours.width as i32 / 8, ours.height as i32 / 8, 1]).points() {
            let block = |picture: &Picture| -> Vec<Vec3> {
                (0..64)
                    .map(|index| linear(picture.get(corner.x as u32 * 8 + index % 8, corner.y as u32 * 8 + index / 8)))
                    .collect()
            };
            let (ours, theirs) = (block(&ours), block(&theirs));
            let is_sky = theirs.iter().all(|pixel| pixel.abs_diff_eq(Vec3::splat(SKY), 0.01));
            if !is_sky && theirs.iter().all(|pixel| pixel.max_element() < 0.72) {
                apart += (ours.iter().sum::<Vec3>() - theirs.iter().sum::<Vec3>()).abs().element_sum();
                whole += theirs.iter().sum::<Vec3>().element_sum();
            }
        }
        assert!(apart <= 0.02 * whole, "{}: {}", shot["image"], apart / whole);
    }
}
