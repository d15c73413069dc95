//! Streams, devices and drivers that are not as a program would like them.

use std::fs::File;
use std::process::{Command, Stdio};

use quadrel::files::file::windows_objection;

use crate::support::vox_file::*;
use crate::support::*;

const SUITE: &str = "[[shot]]\nname = 'a'\nworld = 'shape:cube'\nsize = '8x8'";

#[test]
fn an_output_that_is_a_stream_or_a_device_is_written_to_and_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.toml", SUITE);
    for output in ["/dev/stdout", "/dev/fd/1", "log"] {
        let log = File::options().append(true).open(sandbox.write("log", "earlier lines\n")).unwrap();
        Output::of(sandbox.command(&format!("check suite.toml --bless --report {output}")).stdout(log)).ok();
        let log = String::from_utf8(sandbox.read("log")).unwrap();
        assert!(log.starts_with("earlier lines\n") && log.contains("0 failed") && log.contains("<h1>"), "{output}");
    }

    assert!(Command::new("mkfifo").arg(sandbox.path("pipe.stl")).status().unwrap().success());
    let mut writer = sandbox.command("export shape:cube -o pipe.stl").stdout(Stdio::null()).spawn().unwrap();
    assert_eq!(sandbox.read("pipe.stl").len(), 84 + 12 * 50);
    assert!(writer.wait().unwrap().success() && !sandbox.path("pipe.stl").is_file());

    for (name, target) in [("full.png", "/dev/full"), ("null.quadrel", "/dev/null"), ("link.stl", "new/real.stl")] {
        std::os::unix::fs::symlink(target, sandbox.path(name)).unwrap();
    }
    sandbox.run("shot empty -o full.png --size 8x8").expect(3, &["cannot write full.png", "No space"]);
    sandbox.run("export empty -o null.quadrel").expect(3, &["regular file"]);
    sandbox.run("export empty -o link.stl").ok();
    assert!(sandbox.path("link.stl").is_symlink() && sandbox.path("new/real.stl").is_file());
}

#[test]
fn a_result_that_cannot_be_written_is_exit_3_but_a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    for arguments in ["stats shape:cube --json", "stats shape:cube", "shot empty -o a.png --size 8x8 --json"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        Output::of(sandbox.command(arguments).stdout(full)).expect(3, &["cannot write to standard output"]);
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Output::of(sandbox.command(arguments).stdout(writer)).ok().err, "");
    }
}

#[test]
fn a_good_shot_prints_no_error_where_there_is_no_desktop() {
    let sandbox = Sandbox::new();
    for backend in ["vulkan", "gl"] {
        let mut command = sandbox.command("shot empty -o a.png --size 8x8");
        assert_eq!(Output::of(command.env_remove("XDG_RUNTIME_DIR").env("WGPU_BACKEND", backend)).ok().err, "");
    }
}

#[test]
fn names_that_windows_forbids_are_known() {
    for name in ["CON", "nul.png", "Com1.tar.gz", "a:b.png", "what?", "end.", "end "] {
        assert!(windows_objection(name).is_some(), "{name}");
    }
    for name in ["console.png", "com10", "Château v1.2.png", ".hidden"] {
        assert_eq!(windows_objection(name), None);
    }
}

#[test]
fn an_all_black_model_has_a_shape_but_black_details_stay_black() {
    let sandbox = Sandbox::new();
    let palette = [[[0, 0, 0, 255]; 128], [[200, 0, 0, 255]; 128]].concat().concat();
    let shades = |file: VoxFile| {
        sandbox.write("a.vox", file.chunk("RGBA", std::slice::from_ref(&palette)).bytes());
        sandbox.run("shot a.vox -o a.png --size 96x96 --background transparent").ok();
        sandbox.picture("a.png")
    };
    let cube = shades(VoxFile::default().cube(4, 1));
    let [top, left, right] = [(48, 24), (32, 56), (68, 54)].map(|(x, y)| cube.get(x, y)[1]);
    assert!(top.abs_diff(left) > 5 && left.abs_diff(right) > 5 && top < 70, "{top} {left} {right}");
    let pair = shades(VoxFile::default().model([2, 1, 1], &[[0, 0, 0, 200], [1, 0, 0, 1]]));
    assert!(pair.pixels.contains(&[0, 0, 0, 255]));
}

#[test]
#[ignore = "needs QUADREL_CORPUS"]
fn on_the_corpus_mock_gpu_a_lost_device_is_exit_3_with_no_panic() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.toml", SUITE);
    for arguments in [
        "shot empty -o a.png --hud",
        "render empty -o a.png --size 8x8",
        "check suite.toml --bless",
        "bench empty --frames 3 --size 8x8",
    ] {
        for fault in &GPU_FAULTS[..2] {
            sandbox.write(&format!("mock/{fault}"), "");
            let output = Output::of(&mut on_mock_gpu(&sandbox, sandbox.command(arguments)));
            assert!(!output.expect(3, &["the graphics device"]).err.contains("panicked"), "{arguments} {fault}");
        }
    }
    assert!(!sandbox.path("a.png").exists() && !sandbox.path("golden").exists());
}
