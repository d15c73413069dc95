//! `quadrel check FOLDER`: the record of voxels that covers what one picture cannot see.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use fastrand::Rng;
use glam::IVec3;
use quadrel::files::Picture;
use quadrel::regress::{Shell, align};
use quadrel::vox;
use quadrel::world::{BlockPos, Brush, Face, MaterialId, Region, World};

use crate::support::vox_file::*;
use crate::support::*;

type Boxes<'a> = &'a [([i32; 3], [i32; 3], &'a str)];

/// A hut on legs with a sealed room, under `extra`.
fn hut(sandbox: &Sandbox, extra: Boxes) {
    let boxes: Boxes = &[
        ([0, 0, 0], [3, 6, 3], "stone"),
        ([37, 0, 27], [40, 6, 30], "stone"),
        ([0, 6, 0], [40, 30, 30], "brick"),
        ([10, 12, 10], [20, 20, 20], "air"),
    ];
    sandbox.write("models/hut.vox", vox::encode(&world_of(&[boxes, extra].concat())).unwrap());
}

fn blessed_hut() -> Sandbox {
    let sandbox = Sandbox::new();
    hut(&sandbox, &[]);
    sandbox.run("check models --bless").expect(0, &["hut.png and ", "hut.voxels, as it has no golden yet"]);
    sandbox
}

fn reported(sandbox: &Sandbox, title: &str) -> Picture {
    let html = String::from_utf8(sandbox.read("report.html")).unwrap();
    let (_, rest) = html.split_once(&format!("alt=\"{title}\" src=\"data:image/png;base64,")).unwrap();
    Picture::decode(&BASE64_STANDARD.decode(rest.split('"').next().unwrap()).unwrap()).unwrap()
}

#[test]
fn a_change_that_the_picture_misses_fails_and_the_report_shows_it() {
    let sandbox = blessed_hut();
    let cases = [
        ([20, 15, 0], "stone", "1 voxel repainted at 20,15,0", "from behind"),
        ([20, 6, 15], "air", "1 voxel removed at 20,6,15", "from below"),
        ([15, 12, 15], "stone", "1 voxel added at 15,12,15", "cut open at z = 15"),
    ];
    for (place, block, message, caption) in cases {
        hut(&sandbox, &[(place, place.map(|c| c + 1), block)]);
        let summary = sandbox.run("check models --json --report report.html").expect(1, &[message]).json();
        assert!(summary["shots"][0]["changed_voxels"] == 1 && summary["shots"][0]["wrong_pixels"] == 0, "{summary}");
        assert!(String::from_utf8(sandbox.read("report.html")).unwrap().contains(caption), "{caption}");
        assert!(share_off(&reported(&sandbox, "Before"), &reported(&sandbox, "After")) > 0.0005, "{message}");
        assert!(reported(&sandbox, "The whole model").pixels.contains(&[230, 0, 30, 255]));
    }
    hut(&sandbox, &[([30, 20, 15], [31, 21, 16], "stone")]);
    sandbox.run("check models").expect(0, &["1 passed"]);
}

#[test]
fn the_camera_stays_as_blessed_until_the_next_blessing() {
    let sandbox = blessed_hut();
    for place in [[20, 30, 15], [-1, 29, 29], [38, -1, 28]] {
        hut(&sandbox, &[(place, place.map(|c| c + 1), "stone")]);
        let summary = sandbox.run("check models --json").expect(1, &["1 voxel added at"]).json();
        assert!(summary["shots"][0]["wrong_pixels"].as_u64().unwrap() < 300, "{summary}");
    }
    hut(&sandbox, &[([-30, 6, 0], [0, 90, 4], "stone")]);
    sandbox.run("check models --bless").expect(0, &["10,080 voxels added between 0,6,0 and 29,89,3"]);
    sandbox.run("shot models/hut.vox -o framed.png --size 640x360").ok();
    assert_eq!(sandbox.read("models/golden/hut.png"), sandbox.read("framed.png"));
    sandbox.run("check models").ok();
}

#[test]
fn a_folder_with_only_pictures_passes_with_one_note_until_it_is_blessed_again() {
    let sandbox = Sandbox::new();
    for name in ["a", "b"] {
        sandbox.write(&format!("models/{name}.vox"), cube(3, RED));
        sandbox.run(&format!("shot models/{name}.vox -o models/golden/{name}.png --size 640x360")).ok();
    }
    let kept = [sandbox.read("models/golden/a.png"), b"trailing".into()].concat();
    sandbox.write("models/golden/a.png", &kept);
    let output = sandbox.run("check models").expect(0, &["2 passed", "only one side of 2 models"]);
    assert!(output.err.matches("--bless").count() == 1 && !sandbox.path("models/golden/a.voxels").exists());

    sandbox.run("check models --bless").expect(0, &["a.voxels, as it has no record", "2 blessed"]);
    assert_eq!(sandbox.read("models/golden/a.png"), kept);
    std::fs::remove_file(sandbox.path("models/b.vox")).unwrap();
    let output = sandbox.run("check models").expect(0, &["1 passed", "b.voxels: no shot has this golden"]);
    assert!(!output.err.contains("--bless"));
}

#[test]
fn a_damaged_record_fails_and_blessing_mends_it() {
    let sandbox = blessed_hut();
    let path = sandbox.path("models/golden/hut.voxels");
    let whole = std::fs::read(&path).unwrap();
    for index in (0..whole.len()).step_by(7) {
        let mut flipped = whole.clone();
        flipped[index] ^= 0x10;
        for bytes in [&flipped[..], &whole[..index]] {
            std::fs::write(&path, bytes).unwrap();
            assert!(Shell::read(&path).is_err(), "byte {index}");
        }
    }
    sandbox.run("check models").expect(1, &["hut.voxels: the record of voxels is damaged"]);
    sandbox.run("check models --report models/golden/hut.voxels").expect(2, &["a name of its own"]);
    sandbox.run("check models --bless").ok();
    assert_eq!(std::fs::read(&path).unwrap(), whole);
}

fn changes_between(before: &World, after: &World) -> quadrel::regress::Changes {
    align(&Shell::of(before).unwrap(), &Shell::of(after).unwrap())
}

#[test]
fn only_the_looks_of_a_palette_matter() {
    let sandbox = Sandbox::new();
    let model = |indices: [u8; 2], glow: &str| {
        let mut palette = [[9, 9, 9, 255]; 256];
        palette[usize::from(indices[0]) - 1] = [200, 10, 10, 255];
        palette[usize::from(indices[1]) - 1] = [10, 10, 200, 255];
        let file = VoxFile::default()
            .model([2, 1, 1], &[[0, 0, 0, indices[0]], [1, 0, 0, indices[1]]])
            .chunk("RGBA", &[palette.concat()])
            .material(indices[0].into(), &[("_type", "_emit"), ("_emit", glow)]);
        open_file(sandbox.write("model.vox", file.bytes())).unwrap().world
    };
    assert_eq!(changes_between(&model([1, 2], "0.5"), &model([90, 7], "0.5")).count(), 0);
    assert_eq!(changes_between(&model([1, 2], "0.5"), &model([90, 7], "0.6")).repainted, 1);
}

#[test]
fn one_voxel_of_a_large_model_is_found() {
    let cube = ([0; 3], [256; 3], "stone");
    let changes = changes_between(&world_of(&[cube]), &world_of(&[cube, ([0, 64, 31], [1, 65, 32], "brick")]));
    assert_eq!(changes.describe().unwrap(), "1 voxel repainted at 0,64,31");
}

#[test]
fn a_model_that_grows_at_both_ends_is_still_aligned() {
    let before = world_of(&[([0; 3], [9; 3], "stone")]);
    let after = world_of(&[([2, 0, 0], [11, 9, 9], "stone"), ([0, 4, 4], [14, 5, 5], "stone")]);
    let changes = changes_between(&before, &after);
    assert_eq!((changes.offset, changes.added, changes.count()), (IVec3::new(-2, 0, 0), 5, 5));
}

#[test]
fn a_change_is_found_exactly_when_the_visible_voxels_differ() {
    let visible = |world: &World| -> BTreeMap<[i32; 3], MaterialId> {
        let is_open =
            |at: [i32; 3]| Face::ALL.iter().any(|&face| !world.block(BlockPos(at.into()).beside(face)).is_opaque());
        blocks_of(world).into_iter().filter(|&(at, id)| id.is_translucent() || is_open(at)).collect()
    };
    let within = region([24; 3], [40; 3]);
    let mut outcomes = [0; 2];
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let before = random_world(seed, within);
        let mut after = before.clone();
        let place = random_point(&mut random, within);
        after.paint(Brush::Box(Region::new(place, place + 1)), random_material(&mut random));
        let differs = visible(&before) != visible(&after);
        assert_eq!(changes_between(&before, &after).count(), u64::from(differs), "seed {seed}");
        outcomes[usize::from(differs)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}
