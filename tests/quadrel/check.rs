//! `quadrel check`, from suite files to reports.

use quadrel::files::Picture;
use quadrel::regress::{Suite, fault_on_windows};

use crate::support::vox_file::*;
use crate::support::*;

const DEFAULTS: &str = "[defaults]\nworld = \"shape:tee\"\nsize = \"64x48\"\nview = \"flat\"\n";

fn suite(sandbox: &Sandbox, shots: &[(&str, &str)]) {
    sandbox.write(
        "suite.toml",
        shots
            .iter()
            .fold(DEFAULTS.to_owned(), |text, (name, rest)| format!("{text}[[shot]]\nname = '{name}'\n{rest}\n")),
    );
}

fn names(output: &Output) -> Vec<String> {
    output.json()["shots"]
        .as_array()
        .unwrap()
        .iter()
        .map(|shot| format!("{} {}", shot["name"].as_str().unwrap(), shot["status"].as_str().unwrap()))
        .collect()
}

#[test]
fn the_projects_own_suite_passes_on_vulkan_and_on_gl() {
    let arguments = format!("check {} --json", quoted(&project_file("assets/suite/suite.toml")));
    for (backend, name) in [("vulkan", "(Vulkan)"), ("gl", "(Gl)")] {
        let summary = Output::of(Sandbox::new().command(&arguments).env("WGPU_BACKEND", backend)).ok().json();
        assert!(summary["adapter"].as_str().unwrap().ends_with(name) && summary["passed"].as_u64().unwrap() >= 15);
        assert_eq!(summary["unused_goldens"], serde_json::json!([]));
    }
}

#[test]
fn from_no_golden_to_blessed_to_failing_to_blessed_again() {
    let sandbox = Sandbox::new();
    suite(&sandbox, &[("a", ""), ("b", "")]);
    sandbox.run("check suite.toml").expect(1, &["FAILED   a: it has no golden yet", "0 passed, 2 failed", "--bless"]);
    assert!(!sandbox.path("golden").exists());
    sandbox.run("check suite.toml --bless").expect(0, &["blessed  a", "blessed  b"]);
    sandbox.run("check suite.toml").expect(0, &["2 passed, 0 failed"]);

    // A golden that passes is not written again, even if it is not byte for byte the new picture.
    let kept = [sandbox.read("golden/a.png"), b"trailing".into()].concat();
    sandbox.write("golden/a.png", &kept);
    sandbox.write("golden/old/stale.png", "");
    suite(&sandbox, &[("a", ""), ("b", "steps = [{ place = [5, 5, 2], block = 'lava' }]")]);
    sandbox.run("check suite.toml").expect(1, &["ok       a", "pixels differ", "unused   golden/old/stale.png"]);
    assert_eq!(names(&sandbox.run("check suite.toml --bless --json").ok()), ["a passed", "b blessed"]);
    assert_eq!(sandbox.read("golden/a.png"), kept);
}

#[test]
fn one_bad_shot_does_not_stop_the_others_and_reports_put_it_first() {
    let sandbox = Sandbox::new();
    let hostile = if cfg!(windows) { "a&b" } else { "<img src=x onerror=\"a\">&" };
    let good = [("fine", ""), ("unreadable", ""), ("resized", ""), ("loose", "tolerance = 255")];
    suite(&sandbox, &good);
    sandbox.run("check suite.toml --bless").ok();
    sandbox.write("golden/unreadable.png", "not a picture");
    Picture::filled(3, 3, [0; 4]).write(&sandbox.path("golden/resized.png")).unwrap();
    Picture::filled(64, 48, [0; 4]).write(&sandbox.path("golden/loose.png")).unwrap();
    let bad = [
        (hostile, "world = 'gone.vox'"),
        ("budget", "max_quads = 5"),
        ("step", "steps = [{ look = [0, 89] }, { break = true }]"),
    ];
    suite(&sandbox, &[&good[..], &bad].concat());

    let phrases = [
        "not a readable PNG",
        "the golden is 3x3",
        "gone.vox: no such file",
        "over the budget of 5",
        "step 2: no block is under the crosshair",
        "2 passed, 5 failed",
    ];
    sandbox.run("check suite.toml --report out/report.html --junit junit.xml").expect(1, &phrases);
    let html = String::from_utf8(sandbox.read("out/report.html")).unwrap();
    assert!(
        html.rfind("class=\"failed\"") < html.find("class=\"passed\"")
            && html.contains("llvmpipe") == quadrel::render::Gpu::headless().unwrap().name().contains("llvmpipe")
    );
    assert!(
        !html.contains("<img src=x")
            && html.matches(" src=\"").count() == html.matches(" src=\"data:image/png").count()
    );

    let xml = String::from_utf8(sandbox.read("junit.xml")).unwrap();
    let mut reader = quick_xml::Reader::from_str(&xml);
    let events: Vec<_> = std::iter::from_fn(|| {
        Some(reader.read_event().unwrap()).filter(|event| *event != quick_xml::events::Event::Eof)
    })
    .collect();
    assert_eq!(events.iter().filter(|event| matches!(event, quick_xml::events::Event::Start(_))).count(), 3 + 7 + 5);
    assert!(xml.contains("tests=\"7\" failures=\"5\"") && !xml.contains("<img"));
    // Blessing cannot mend a budget or a missing world.
    sandbox.run("check suite.toml --bless").expect(1, &["2 passed, 3 failed, 2 blessed"]);
}

#[test]
fn filters_and_shards_split_a_suite() {
    let sandbox = Sandbox::new();
    suite(&sandbox, &[("cat", ""), ("dog", ""), ("spin", "turntable = 3")]);
    let run = |options: &str| names(&sandbox.run(&format!("check suite.toml --json {options}")));
    assert_eq!(run("--bless --shard 1/2"), ["cat blessed", "spin-000 blessed", "spin-002 blessed"]);
    assert_eq!(run("--shard 2/2"), ["dog failed", "spin-001 failed"]);
    assert_eq!(run("--filter at --filter 002"), ["cat passed", "spin-002 passed"]);
    assert!(!sandbox.run("check suite.toml --filter cat").ok().out.contains("unused"));
    sandbox.run("check suite.toml --filter cow").expect(2, &["no shot's name holds \"cow\""]);
    sandbox.run("check suite.toml --shard 3/2").expect(2, &["I/N"]);
}

#[test]
fn a_folder_of_models_needs_no_suite() {
    let sandbox = Sandbox::new();
    sandbox.write("my models/Château v1.2.VOX", cube(2, RED));
    sandbox.write("my models/props/box.vox", cube(3, BLUE));
    sandbox.write("my models/._box.vox", "left by macOS");
    assert_eq!(
        names(&sandbox.run("check 'my models' --bless --json").ok()),
        ["Château v1.2 blessed", "props/box blessed"]
    );
    sandbox.write("my models/props/box.vox", cube(3, RED));
    assert_eq!(
        names(&sandbox.run("check 'my models' --json").expect(1, &[])),
        ["Château v1.2 passed", "props/box failed"]
    );
}

#[test]
fn steps_are_the_players_actions_and_the_quick_stage_can_be_kept() {
    let sandbox = Sandbox::new();
    let camera = "world = 'shape:cube:8'\neye = [4.5, 4.5, 20]\ntarget = [4.5, 4.5, 0]\n";
    let played = "steps = [{ move = [2, 1, 3] }, { break = 'crosshair' }, { select = 9 }, { look = [0, -22] }, { place = true }, { clear = [[0, 0, 0], [9, 9, 9]] }, { undo = true }, { look = [0, 22] }, { move = [-2, -1, -3] }]";
    let placed = "steps = [{ break = [6, 5, 7] }, { place = [6, 1, 8], block = 'lamp' }]";
    suite(
        &sandbox,
        &[
            ("played", &format!("{camera}{played}")),
            ("placed", &format!("{camera}{placed}")),
            ("quick", &format!("{camera}{placed}\nstage = 'quick'")),
        ],
    );
    let shots = sandbox.run("check suite.toml --bless --json").ok().json()["shots"].clone();
    assert!(sandbox.picture("golden/played.png").pixels.contains(&[255, 208, 138, 255]));
    assert!(
        sandbox.picture("golden/played.png") == sandbox.picture("golden/placed.png")
            && sandbox.picture("golden/quick.png") == sandbox.picture("golden/placed.png")
    );
    assert!(shots[1]["quads_resident"].as_u64().unwrap() < 30 && shots[2]["quads_resident"] == 384 + 8);
}

#[test]
fn suites_as_editors_save_them_are_read_alike() {
    let sandbox = Sandbox::new();
    let clean = "# é\n[[shot]]\nname = \"é\"\nworld = \"models/new tree.vox\"\neye = [-1, 2.5, 3]\nmerge_by = \"ao\"\ntime = \"17:30\"\n";
    let read = |bytes: Vec<u8>| format!("{:?}", Suite::read(&sandbox.write("suite.toml", bytes)).unwrap().shots);
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let variants = [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.replace('/', "\\").into_bytes(),
        clean.replace('/', "\\\\").into_bytes(),
        clean.replace('/', "\\").replace('"', "'").into_bytes(),
        clean
            .replace("merge_by", "merge-by")
            .replace("[-1, 2.5, 3]", "\"-1,2.5,3\"")
            .replace("\"17:30\"", "17:30:00")
            .into_bytes(),
    ];
    let expected = read(clean.into());
    variants.into_iter().enumerate().for_each(|(index, bytes)| assert_eq!(read(bytes), expected, "variant {index}"));
}

#[test]
fn a_mistake_in_a_suite_gives_its_line() {
    let sandbox = Sandbox::new();
    // Four lines of defaults, then two for the shot's heading and name.
    let cases = [
        ("a", "fvo = 50", 7, "unknown key `fvo`"),
        ("a", "[[shot]]\nname = 'A'", 8, "duplicate name"),
        ("../a", "", 6, "golden folder"),
        ("..\\a", "", 6, "golden folder"),
        ("/a", "", 6, "golden folder"),
        ("C:a", "", 6, "golden folder"),
        ("a", "\nsize = '0x9'", 8, "WIDTHxHEIGHT"),
        ("a", "view = 'x-ray'", 7, "possible values"),
        ("a", "eye = [1, 2]", 7, "three numbers"),
        ("a", "mesher = false", 7, "a value is required"),
        ("a", "max_quads = -1", 7, "-1"),
        ("a", "world = 'shape:blob'", 7, "no shape"),
        ("a", "steps = [\n{ break = true },\n{ jump = 1 },\n]", 9, "unknown field `jump`"),
        ("a", "steps = [{ break = true, place = true }]", 7, "exactly one"),
        ("a", "steps = [{ clear = [[0, 0, 0], [0, -256, 0]] }]", 7, "at most 256"),
        ("a", "[[shots]]", 7, "unknown key `shots`"),
        ("a", "[[shot]]", 7, "no `name`"),
        ("a", "fov = ", 7, ""),
    ];
    for (name, rest, line, cause) in cases {
        suite(&sandbox, &[(name, rest)]);
        sandbox.run("check suite.toml --bless").expect(2, &[&format!("suite.toml: line {line}: "), cause]);
    }
    sandbox.write("deep.toml", format!("a = {}", "[".repeat(100_000)));
    sandbox.run("check deep.toml").expect(2, &["deep.toml: line 1"]);
}

#[test]
fn a_golden_that_cannot_be_written_or_a_picture_cut_short_is_not_blessed() {
    let sandbox = Sandbox::new();
    suite(
        &sandbox,
        &[
            ("a", ""),
            ("a.png/b", ""),
            ("short", "world = 'shape:lattice:96'\ngpu_memory = 40"),
            ("blank", "eye = [0, 0, 50]\ntarget = [0, 0, 99]"),
        ],
    );
    let phrases = [
        "FAILED   a.png/b: cannot write",
        "FAILED   short: GPU memory ran out",
        "blank: no block is in the picture",
        "2 failed, 2 blessed",
    ];
    sandbox.run("check suite.toml --bless --junit junit.xml").expect(3, &phrases);
    assert!(sandbox.path("junit.xml").exists() && !sandbox.path("golden/short.png").exists());
}

#[test]
fn names_that_windows_forbids_are_refused_only_there() {
    let sandbox = Sandbox::new();
    for name in ["CON", "nul.old", "a/Com1", "lpt²/a", "aux ", "what?", "a<b", "a|b", "a*", "\"a\"", "a./b", "a /b"] {
        assert!(fault_on_windows(name).is_some(), "{name}");
        suite(&sandbox, &[(name, "")]);
        assert_eq!(Suite::read(&sandbox.path("suite.toml")).is_err(), cfg!(windows), "{name}");
    }
    for name in ["console", "com", "com12", "a.nul", "etc.", "props/Château v1.2"] {
        assert_eq!(fault_on_windows(name), None, "{name}");
    }
}
