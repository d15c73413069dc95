//! What several test modules share.

pub mod allocations;
pub mod bedrock_file;
pub mod fuzz_targets;
pub mod leveldb_file;
pub mod nbt_file;
pub mod pack_file;
pub mod readers;
pub mod region_file;
pub mod vox_file;
#[cfg(target_os = "linux")]
pub mod xvfb;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use fastrand::Rng;
use glam::{DVec3, IVec3, UVec2};
use quadrel::editor::{Action, Autosave, Editor};
use quadrel::engine::Engine;
use quadrel::files::Picture;
use quadrel::minecraft::blocks::{BlockState, completed};
use quadrel::render::{Background, Gpu, Quality, View};
use quadrel::save::Header;
use quadrel::scene::{Scene, Source};
use quadrel::world::{BlockPos, Brush, Chunk, MaterialId, Materials, Region, Voxels, World};
use tempfile::TempDir;

pub const AIR: MaterialId = MaterialId::AIR;
pub const MAGENTA: [u8; 4] = [255, 0, 255, 255];

/// A built-in block.
pub fn block(name: &str) -> MaterialId {
    static MATERIALS: LazyLock<Materials> = LazyLock::new(Materials::built_in);
    MATERIALS.named(name).unwrap()
}

pub fn region(min: [i32; 3], max: [i32; 3]) -> Region {
    Region::new(min.into(), max.into())
}

/// Half-open boxes of built-in blocks, each over the last.
pub fn world_of(boxes: &[([i32; 3], [i32; 3], &str)]) -> World {
    let mut world = World::new(Materials::built_in());
    for &(min, max, name) in boxes {
        world.paint(Brush::Box(region(min, max)), block(name));
    }
    world
}

pub fn random_point(random: &mut Rng, within: Region) -> IVec3 {
    IVec3::from(std::array::from_fn(|axis| random.i32(within.min[axis]..within.max[axis])))
}

pub fn random_material(random: &mut Rng) -> MaterialId {
    block(random.choice(["air", "air", "air", "stone", "stone", "brick", "lamp", "water", "glass"]).unwrap())
}

/// Boxes and specks of opaque and translucent blocks, from nearly empty to nearly noise.
pub fn random_world(seed: u64, within: Region) -> World {
    let mut random = Rng::with_seed(seed);
    let mut cells = vec![AIR; within.size().element_product() as usize];
    let index =
        |at: IVec3| (at - within.min).dot(IVec3::new(1, within.size().x, within.size().x * within.size().y)) as usize;
    for _ in 0..random.usize(4..40) {
        let (a, b) = (random_point(&mut random, within), random_point(&mut random, within));
        let material = random_material(&mut random);
        Region::new(a.min(b), a.max(b) + 1).points().for_each(|at| cells[index(at)] = material);
    }
    for _ in 0..cells.len() >> random.choice([1, 4, 8, 30]).unwrap() {
        cells[index(random_point(&mut random, within))] = random_material(&mut random);
    }
    let mut world = World::new(Materials::built_in());
    for pos in within.chunks(0) {
        let mut voxels = Voxels::default();
        within.intersection(pos.region()).points().for_each(|at| voxels[at - pos.origin()] = cells[index(at)]);
        world.set_chunk(pos, Chunk::pack(&voxels));
    }
    world
}

/// Every block that is not air, in a fixed order.
pub fn blocks_of(world: &World) -> Vec<([i32; 3], MaterialId)> {
    let mut blocks = Vec::new();
    for (pos, chunk) in world.stored_chunks() {
        let solid = chunk.bounds().into_iter().flat_map(Region::points).filter(|&cell| !chunk.get(cell).is_air());
        blocks.extend(solid.map(|cell| ((pos.origin() + cell).to_array(), chunk.get(cell))));
    }
    blocks.sort();
    blocks
}

pub fn at(x: i32, y: i32, z: i32) -> BlockPos {
    BlockPos::new(x, y, z)
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Polls until something has happened. The deadline is far off: it ends a hang, and times nothing.
#[track_caller]
pub fn eventually(what: &str, mut happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(90);
    while !happened() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// An engine on one shared device. With no adapter, the test fails.
pub fn engine(world: World) -> Engine {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless().unwrap());
    engine_on(GPU.clone(), world)
}

pub fn engine_on(gpu: Gpu, world: World) -> Engine {
    let mut engine = Engine::new(gpu, 2);
    engine.open(Scene::new(Source::Empty, Header::default(), world));
    engine
}

pub fn terrain_engine(distance: u32) -> Engine {
    let mut engine = engine(crate::terrain::terrain(0));
    (engine.options.distance, engine.options.look.quality) = (Some(distance), Quality::Low);
    engine
}

/// A view with no light, on a background that no block has.
pub fn plain_view(engine: &mut Engine, view: View) {
    (engine.options.look.view, engine.options.look.background) = (view, Background::Colour([255, 0, 255]));
}

/// Settles, and draws at 320 × 180.
pub fn snap(engine: &mut Engine) -> Picture {
    engine.settle(&mut |_| ()).unwrap();
    engine.capture(UVec2::new(320, 180), |_| None).unwrap()
}

pub fn centre(picture: &Picture) -> [u8; 4] {
    picture.get(picture.width / 2, picture.height / 2)
}

/// The share of pixels that are off by more than 3 in a channel.
pub fn share_off(a: &Picture, b: &Picture) -> f64 {
    assert_eq!((a.width, a.height), (b.width, b.height));
    let is_off = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 3);
    a.pixels.iter().zip(&b.pixels).filter(is_off).count() as f64 / a.pixels.len() as f64
}

/// A folder to run the binary in, which is also its home, so that no test touches the user's files.
pub struct Sandbox(TempDir);

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("quadrel tést ").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn write_all(&self, folder: &str, files: &[(String, Vec<u8>)]) -> PathBuf {
        for (name, bytes) in files {
            self.write(&format!("{folder}/{name}"), bytes);
        }
        self.path(folder)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> Picture {
        Picture::read(&self.path(name)).unwrap()
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quadrel"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
            .env("XDG_DATA_HOME", self.path("data"))
            .env("XDG_CACHE_HOME", self.path("cache"))
            .env("XDG_CONFIG_HOME", self.path("config"))
            .env("XDG_RUNTIME_DIR", self.0.path());
        command
    }

    /// Runs it with 2 GiB of address space.
    pub fn run_capped(&self, arguments: &str) -> Output {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 2097152 && exec \"$@\"", "sh"]);
        Output::of(&mut wrapped(shell, &self.command(arguments)))
    }

    pub fn run(&self, arguments: &str) -> Output {
        Output::of(&mut self.command(arguments))
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().expect("it was not killed"),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// Asserts the exit status, and that each phrase is somewhere in the output.
    #[track_caller]
    pub fn expect(self, status: i32, phrases: &[&str]) -> Self {
        let all = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{all}");
        for phrase in phrases {
            assert!(all.contains(phrase), "{phrase:?} is not in:\n{all}");
        }
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.expect(0, &[])
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// A path as one argument of [`Sandbox::run`].
pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into()
}

/// A file in the folder that `QUADREL_CORPUS` names.
pub fn corpus_file(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("QUADREL_CORPUS").expect("QUADREL_CORPUS names the folder")).join(name)
}

/// A file of one of these names in the sandbox's `mock` folder makes that fault happen once.
pub const GPU_FAULTS: [&str; 5] = ["lose-at-submit", "lose-at-wait", "lose-at-acquire", "lose-and-refuse", "outdated"];

/// The same command, on the corpus's Vulkan driver that fails on request.
pub fn on_mock_gpu(sandbox: &Sandbox, plain: Command) -> Command {
    let mut command = Command::new(corpus_file("mock-gpu/run"));
    command.arg(sandbox.path("mock"));
    wrapped(command, &plain)
}

/// Has one command run another, in that one's folder and environment.
fn wrapped(mut command: Command, plain: &Command) -> Command {
    command.arg(plain.get_program()).args(plain.get_args()).current_dir(plain.get_current_dir().unwrap());
    for (name, value) in plain.get_envs() {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    command
}

pub fn aim(editor: &mut Editor, eye: [f64; 3], target: [f64; 3]) {
    editor.camera.eye = DVec3::from(eye);
    editor.camera.look_at(target.into());
}

/// Applies actions that must all succeed.
#[track_caller]
pub fn play(editor: &mut Editor, actions: &[Action]) {
    for &action in actions {
        editor.apply(action).unwrap_or_else(|cause| panic!("{action:?}: {cause}"));
    }
}

/// The id of a block state in the editor's world.
pub fn state_id(editor: &Editor, state: &str) -> MaterialId {
    editor.scene().catalogue.id_of(&state.parse().unwrap())
}

pub fn name_at(editor: &Editor, block: BlockPos) -> &str {
    let world = &editor.scene().world;
    &world.materials()[world.block(block)].name
}

/// It needs no GPU.
pub fn editor(world: World) -> Editor {
    let mut editor = Editor::default();
    editor.open(Scene::new(Source::Empty, Header::default(), world));
    editor
}

pub fn open_file(path: impl Into<PathBuf>) -> quadrel::error::Result<Scene> {
    quadrel::scene::open(&Source::File(path.into()), &Default::default())
}

/// For a world whose save is named, so that the data folder is never used.
pub fn open_to_edit(source: Option<&Source>, save: Option<&Path>) -> quadrel::error::Result<(Scene, Autosave)> {
    Autosave::open(Path::new("unused"), source, save, &Default::default())
}

/// The state of the block at a place, without the game's namespace.
pub fn state_in(scene: &Scene, place: [i32; 3]) -> &str {
    scene.world.materials()[scene.world.block(BlockPos(place.into()))].name.trim_start_matches("minecraft:")
}

/// Asserts that the block at a place has the name and the properties that `expected` gives. It may have more.
#[track_caller]
pub fn assert_state(scene: &Scene, place: [i32; 3], expected: &str) {
    assert_has(&completed(&state_in(scene, place).parse().unwrap()), expected);
}

#[track_caller]
pub fn assert_has(state: &BlockState, expected: &str) {
    let expected: BlockState = expected.parse().unwrap();
    let agrees = expected.properties().all(|(key, value)| state.get(key) == Some(value));
    assert!(state.name() == expected.name() && agrees, "{state} is not {expected}");
}

pub fn editor_of(scene: Scene) -> Editor {
    let mut editor = Editor::default();
    editor.open(scene);
    editor
}
