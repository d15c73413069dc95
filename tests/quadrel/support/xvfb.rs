//! The real window, on an X server of its own, driven with xdotool.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use glam::DVec3;
use quadrel::files::Picture;

use super::{Output, Sandbox, eventually};

/// A child that ends with the test.
struct Owned(Child);

impl Drop for Owned {
    fn drop(&mut self) {
        // It may have ended already.
        if matches!(self.0.try_wait(), Ok(None)) {
            signal(&self.0, "TERM");
            self.0.wait().unwrap();
        }
    }
}

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

pub struct Screen {
    display: String,
    _server: Owned,
    pub sandbox: Sandbox,
}

impl Screen {
    pub fn start() -> Self {
        let sandbox = Sandbox::new();
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-screen", "0", "1000x700x24", "-nolisten", "tcp", "-noreset", "-fbdir"])
            .arg(sandbox.path(""));
        let mut server = Owned(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is installed; scripts/test does that"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb started").unwrap();
        Self { display: format!(":{number}"), _server: server, sandbox }
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.sandbox.command(arguments);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    fn xdotool(&self, arguments: &str) -> Output {
        Output::of(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display))
    }

    pub fn open(&self, arguments: &str) -> Window<'_> {
        self.open_with(arguments, &[])
    }

    pub fn open_with(&self, arguments: &str, environment: &[(&str, &str)]) -> Window<'_> {
        let mut command = self.command(arguments);
        command.envs(environment.iter().copied());
        self.launch(command)
    }

    /// Opens a window of 640 × 480 at the screen's corner, and gives it the keyboard and the cursor.
    pub fn launch(&self, mut command: Command) -> Window<'_> {
        let log = |name| File::create(self.sandbox.path(name)).unwrap();
        let app =
            Owned(command.args(["--size", "640x480"]).stdout(log("stdout")).stderr(log("stderr")).spawn().unwrap());
        let mut window = Window { screen: self, app, id: String::new() };
        eventually("a window whose title starts with Quadrel", || {
            assert!(window.app.0.try_wait().unwrap().is_none(), "{}", window.log("stderr"));
            window.id = self.xdotool("search --onlyvisible --name ^Quadrel").out.trim().into();
            !window.id.is_empty()
        });
        window.send("windowmove ID 0 0 windowfocus --sync ID mousemove 320 240");
        window.until("the first frame", |picture| picture.get(630, 470) != [0, 0, 0, 255]);
        window
    }
}

pub struct Window<'a> {
    screen: &'a Screen,
    app: Owned,
    id: String,
}

impl Window<'_> {
    /// Runs xdotool. `ID` stands for the window.
    #[track_caller]
    pub fn send(&self, arguments: &str) {
        self.screen.xdotool(&arguments.replace("ID", &self.id)).ok();
    }

    /// The whole screen, from the X Window Dump that the server keeps up to date.
    pub fn picture(&self) -> Picture {
        let dump = self.screen.sandbox.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]);
        let (header, width, height, colours) = (field(0), field(4), field(5), field(19));
        let pixels = dump[(header + 12 * colours) as usize..]
            .as_chunks()
            .0
            .iter()
            .map(|&[blue, green, red, _]| [red, green, blue, 255]);
        Picture { width, height, pixels: pixels.take((width * height) as usize).collect() }
    }

    #[track_caller]
    pub fn until(&self, what: &str, shows: impl Fn(&Picture) -> bool) {
        eventually(what, || shows(&self.picture()));
    }

    #[track_caller]
    pub fn until_pixel(&self, (x, y): (u32, u32), [red, green, blue]: [u8; 3]) {
        self.until(&format!("{red},{green},{blue} at {x},{y}"), |picture| picture.get(x, y) == [red, green, blue, 255]);
    }

    pub fn log(&self, stream: &str) -> String {
        String::from_utf8_lossy(&self.screen.sandbox.read(stream)).into()
    }

    #[track_caller]
    pub fn until_told(&self, phrase: &str) {
        eventually(phrase, || self.log("stderr").contains(phrase));
    }

    /// Presses the key that prints the view, and returns what it printed. All earlier input is then done.
    pub fn printed_view(&self) -> String {
        let before = self.log("stdout").len();
        self.send("key p");
        eventually("the view is printed", || {
            self.log("stdout")[before..].contains("[[shot]]") && self.log("stdout").ends_with("\n\n")
        });
        self.log("stdout")[before..].into()
    }

    /// The eye, and the direction that it looks in.
    pub fn camera(&self) -> (DVec3, DVec3) {
        let printed = self.printed_view();
        let suite: toml::Table = printed[printed.find("[[shot]]").unwrap()..].parse().unwrap();
        let [eye, target] =
            ["eye", "target"].map(|key| DVec3::from_array(suite["shot"][0][key].clone().try_into().unwrap()));
        (eye, (target - eye).normalize())
    }

    pub fn signal(&self, name: &str) {
        signal(&self.app.0, name);
    }

    pub fn wait_for_exit(mut self) -> Output {
        eventually("the window closes", || self.app.0.try_wait().unwrap().is_some());
        Output {
            status: self.app.0.wait().unwrap().code().unwrap_or(-1),
            out: self.log("stdout"),
            err: self.log("stderr"),
        }
    }

    /// Quits with the keyboard, and asserts a clean exit.
    pub fn quit(self) -> Output {
        self.send("key ctrl+q");
        self.wait_for_exit().ok()
    }
}
