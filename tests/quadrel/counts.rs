//! The exact counts of the test shapes, through `quadrel stats --whole`.

use serde_json::Value;

use crate::support::*;

fn stats(shape: &str, options: &str) -> Value {
    Sandbox::new().run(&format!("stats shape:{shape} --whole --json {options}")).ok().json()
}

fn quads(stats: &Value, mesher: &str) -> u64 {
    stats["meshers"][mesher]["quads"].as_u64().unwrap()
}

#[test]
fn shapes_by_material() {
    let table = [
        ("cube:1", [1, 6, 6, 6]),
        ("cube:2", [8, 24, 6, 6]),
        ("cube:4", [64, 96, 6, 6]),
        ("cube:8", [512, 384, 6, 6]),
        ("slab", [256, 576, 6, 6]),
        ("pair", [2, 10, 10, 10]),
        ("stripes", [256, 256, 18, 18]),
        ("chequer:4", [64, 96, 96, 96]),
        ("lattice:8", [256, 1536, 1536, 1536]),
        ("hollow:16", [1352, 2712, 12, 12]),
        ("tee", [252, 306, 14, 12]),
        ("boss", [421, 690, 22, 22]),
        ("sphere", [17_074, 4770, 2100, 2094]),
        ("hill", [3779, 3012, 755, 754]),
        ("valley", [11_635, 4736, 1050, 1049]),
    ];
    for (shape, expected) in table {
        let stats = stats(shape, "--merge-by material");
        assert_eq!(
            [
                stats["voxels"].as_u64().unwrap(),
                quads(&stats, "culled"),
                quads(&stats, "greedy"),
                quads(&stats, "optimal")
            ],
            expected,
            "{shape}"
        );
        assert_eq!(quads(&stats, "stupid"), 6 * expected[0], "{shape}");
    }
}

#[test]
fn shapes_by_ao_and_by_shape() {
    let table = [
        ("boss", "ao", 57),
        ("sphere", "ao", 3306),
        ("hollow:16", "ao", 60),
        ("pair", "shape", 6),
        ("stripes", "shape", 6),
        ("chequer", "shape", 6),
    ];
    for (shape, key, expected) in table {
        assert_eq!(
            quads(&stats(shape, &format!("--mesher greedy --merge-by {key}")), "greedy"),
            expected,
            "{shape} by {key}"
        );
    }
}

#[test]
fn noise_is_a_tenth_solid_and_barely_merges() {
    let stats = stats("noise:16", "");
    assert!((360..460).contains(&stats["voxels"].as_u64().unwrap()));
    assert!((0.7..0.95).contains(&(quads(&stats, "greedy") as f64 / quads(&stats, "culled") as f64)));
}

#[test]
fn octree_scenes() {
    let table = [
        (8, [232, 225], [816, 480, 192, 192]),
        (16, [1408, 1443], [9408, 3360, 984, 984]),
        (32, [5944, 6924], [87_552, 15_648, 4344, 4056]),
        (64, [24_760, 33_860], [759_312, 68_496, 18_288, 17_064]),
        (128, [98_848, 140_260], [6_324_768, 295_584, 75_192, 70_872]),
        (256, [408_808, 560_148], [51_648_096, 1_201_392, 304_608, 287_616]),
    ];
    for (side, leaves, expected) in table {
        let ball = stats(
            &format!("ball:{side}"),
            "--mesher stupid --mesher octree-stupid --mesher culled --mesher octree-culled",
        );
        let cave = stats(&format!("cave:{side}"), "--mesher octree-culled");
        assert_eq!([&ball, &cave].map(|stats| stats["octree_leaves"].as_u64().unwrap()), leaves, "at {side}");
        assert_eq!(
            ["stupid", "octree-stupid", "culled", "octree-culled"].map(|mesher| quads(&ball, mesher)),
            expected,
            "at {side}"
        );
    }
}

#[test]
fn a_tree_built_from_voxels_equals_one_built_top_down() {
    let shape: quadrel::generate::Shape = "cave:64".parse().unwrap();
    let leaves = |tree: quadrel::world::Octree| {
        let mut leaves = Vec::new();
        tree.for_each_leaf(&mut |cube, material| leaves.push((cube, material)));
        leaves
    };
    assert!(leaves(quadrel::world::Octree::from_world(&shape.world())) == leaves(shape.octree().unwrap()));
}

#[test]
fn counting_holds_no_quads() {
    let world = "cube:128".parse::<quadrel::generate::Shape>().unwrap().world();
    let (method, mut quads) =
        (quadrel::mesh::Method { mesher: quadrel::mesh::Mesher::Stupid, ..Default::default() }, 0);
    let ((), bytes) =
        allocations::during(|| quadrel::mesh::mesh_whole(&world, method, &mut |_| quads += 1, &mut |_| ()));
    assert_eq!(quads, 6 << 21);
    assert!(bytes.allocated < 1 << 16, "{bytes:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_ball_of_a_billion_cells_is_meshed_within_a_gibibyte() {
    let script = "ulimit -v 1048576 && exec \"$0\" stats shape:ball:1024 --mesher octree-culled --whole --json";
    let stats =
        Output::of(std::process::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_quadrel")])).ok().json();
    let sphere = std::f64::consts::PI / 6.0 * 1024.0_f64.powi(3);
    assert!((0.99..1.0).contains(&(stats["voxels"].as_f64().unwrap() / sphere)));
}
