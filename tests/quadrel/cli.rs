//! The command-line contract: options, JSON and exit statuses.

use crate::support::vox_file::*;
use crate::support::*;

#[test]
fn a_shot_needs_no_display_repeats_bit_for_bit_and_writes_nothing_else() {
    let sandbox = Sandbox::new();
    let shoot = |name: &str| {
        sandbox.run(&format!("shot terrain:3 -o {name} --size 200x120 --distance 300 --hud --eye -20,30,-5.5 --target -32,20,22 --json")).ok().json()
    };
    let figures = shoot("a.png");
    shoot("b.png");
    assert_eq!(sandbox.read("a.png"), sandbox.read("b.png"));
    assert!(
        figures["adapter"].is_string()
            && ["chunks", "quads_resident", "quads_drawn", "draw_calls", "gpu_bytes"]
                .iter()
                .all(|key| figures[key].as_u64().unwrap() > 0)
    );
    assert!(!sandbox.path("data").exists() && !sandbox.path("config").exists());
}

#[test]
fn a_model_is_framed_whole_from_any_angle() {
    let sandbox = Sandbox::new();
    sandbox.write("Mon Modèle.VOX", quadrel::vox::encode(&world_of(&[([0; 3], [40, 9, 5], "brick")])).unwrap());
    for options in ["", "--ortho", "--angle -100,-40", "--angle 0,90 --fov 100", "--size 40x160"] {
        let size = if options.contains("size") { "" } else { "--size 160x90" };
        sandbox.run(&format!("shot 'Mon Modèle.VOX' -o a.png --background transparent {size} {options}")).ok();
        let picture = sandbox.picture("a.png");
        let covered: Vec<_> = (0..picture.height)
            .flat_map(|y| (0..picture.width).map(move |x| glam::uvec2(x, y)))
            .filter(|at| picture.get(at.x, at.y)[3] > 0)
            .collect();
        let (low, high) =
            covered.iter().fold((glam::UVec2::MAX, glam::UVec2::ZERO), |(low, high), &at| (low.min(at), high.max(at)));
        let size = glam::uvec2(picture.width, picture.height);
        assert!(
            low.min_element() > 0 && (high + 1).cmplt(size).all() && ((high - low) * 2).cmpgt(size).any(),
            "{options}: {low} to {high}"
        );
    }
}

#[test]
fn a_turntable_goes_round_and_a_background_is_exact() {
    let sandbox = Sandbox::new();
    let output = sandbox
        .run("shot shape:pair -o turns/a.png --turntable 4 --angle 0,0 --ortho --view flat --size 32x32 --json")
        .ok()
        .json();
    assert_eq!(output["files"].as_array().unwrap().len(), 4);
    assert_eq!(
        [1, 3].map(|turn| centre(&sandbox.picture(&format!("turns/a-00{turn}.png")))),
        [[186, 62, 50, 255], [150, 145, 140, 255]]
    );
    sandbox.run("shot shape:pair -o b.png --size 64x32 --background 0a80fe").ok();
    assert_eq!(sandbox.picture("b.png").get(0, 0), [0x0a, 0x80, 0xfe, 255]);
}

#[test]
fn stats_prints_a_table_and_takes_a_region() {
    let sandbox = Sandbox::new();
    sandbox
        .run("stats shape:cube:40")
        .expect(0, &["40 × 40 × 40, 64,000 voxels", "384,000", "400.00× fewer", "octree-culled"]);
    let stats = sandbox.run("stats shape:cube:40 --region -5,30,0,33,99,1 --mesher greedy --whole --json").ok().json();
    assert_eq!((&stats["size"], &stats["voxels"]), (&serde_json::json!([33, 10, 1]), &330.into()));
    let row = &stats["meshers"]["greedy"];
    assert!(
        row["quads"] == 6
            && row["vertices"] == 24
            && row["bytes"] == 192
            && row["millis"].is_f64()
            && stats.get("octree_leaves").is_none()
    );
    let terrain = sandbox.run("stats terrain --mesher greedy --json").ok().json();
    assert!(terrain["size"][0] == 256 && terrain["size"][2] == 256);
}

#[test]
fn bench_flies_and_edits() {
    let report = Sandbox::new().run("bench --frames 12 --size 64x36 --distance 256 --json").ok().json();
    assert!(
        report["frames"] == 12
            && report["edits"].as_u64().unwrap() > 0
            && report["most_chunks_queued"].as_u64().unwrap() > 0,
        "{report}"
    );
    assert!(report["frame_ms"]["p50"].as_f64().unwrap() <= report["frame_ms"]["p99"].as_f64().unwrap());
    assert!(
        (1..=report["edit_frames"]["max"].as_u64().unwrap()).contains(&report["edit_frames"]["p99"].as_u64().unwrap())
    );
}

#[test]
fn bad_input_gives_exit_2_with_the_name_and_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("good.vox", cube(4, RED));
    sandbox.write("cut.vox", &cube(4, RED)[..100]);
    sandbox.write("text.vox", "hello");
    sandbox.write("text.quadrel", "hello");
    std::fs::File::create(sandbox.path("huge.vox")).unwrap().set_len(2 << 30).unwrap();
    let files = [
        ("gone.vox", "no such file"),
        ("cut.vox", "the file ends"),
        ("text.vox", "not a MagicaVoxel file"),
        ("text.quadrel", "not a Quadrel save"),
        ("huge.vox", "limit of 1024 MiB"),
        (".", "folder"),
    ];
    for (name, cause) in files {
        for command in ["", "stats", "shot -o a.png", "export -o a.glb", "bench"] {
            assert!(
                sandbox
                    .run(&format!("{command} {name}"))
                    .expect(2, &[&format!("error: {name}: "), cause])
                    .out
                    .is_empty()
            );
        }
    }
    let arguments = [
        ("stats shape:ball:100", "power of two"),
        ("stats shape:cube:0", "from 1 to 512"),
        ("stats terrain:abc", "whole number"),
        ("stats terrain --region 0,0,0,9999,1,1", "limit"),
        ("stats empty --region 0,0,0,0,1,1", "greater"),
        ("shot empty -o a.png --eye 1,1,1 --target 1,1,1", "same point"),
        ("shot empty -o a.png --eye nan,1,1", "three numbers"),
        ("shot empty -o a.png --size 99999x1", "8192"),
        ("shot empty -o a.png --time 25:00", "HH:MM"),
        ("shot empty -o text.vox", ".png"),
        ("export empty -o a.fbx", ".glb"),
        ("export empty -o a.glb --scale -1", "expected a number"),
        ("export empty -o a.glb --region 900,0,0,901,1,1", "no voxels"),
        ("empty --save text.vox", "left alone"),
        ("export good.vox -o ./good.vox --region 0,0,0,1,1,1", "onto itself"),
        ("check . --report good.vox", "a name of its own"),
        ("check . --report a.html --junit a.html", "a name of its own"),
        ("shto good.vox", "shto: no such file or command. The commands are shot,"),
        ("--size 8x8 shot good.vox -o a.png", "comes before its options: quadrel shot"),
        ("stats terain", "terain: no such file; the built-in worlds are terrain"),
    ];
    for (arguments, cause) in arguments {
        sandbox.run(arguments).expect(2, &[cause]);
    }
    assert!(sandbox.read("text.vox") == b"hello" && sandbox.read("good.vox") == cube(4, RED));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failing_machine_gives_exit_3_and_the_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.toml", "[[shot]]\nname = 'a'");
    sandbox.run("empty").expect(3, &["no display", "quadrel shot"]);
    sandbox.run("shot empty -o suite.toml/a.png --size 8x8").expect(3, &["cannot write suite.toml/a.png"]);
    for arguments in ["shot empty -o a.png", "check suite.toml --bless", "bench"] {
        Output::of(sandbox.command(arguments).env("WGPU_BACKEND", "dx12"))
            .expect(3, &["no graphics adapter", "for WGPU_BACKEND=dx12", "mesa-vulkan-drivers"]);
    }
}
