//! The installed game, whose jar the window offers as its first pack. No other command looks for one.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use super::Settings;
use crate::error::Result;
use crate::files::file;
use crate::minecraft::blocks::Packs;
use crate::panics;
use crate::scene::{LoadOptions, Repacking, Scene};
use crate::window::session::Session;

/// What the settings hold in place of a jar, once the user has put it away.
const NONE: &str = "none";
/// Earlier jars have other names for their blocks.
const OLDEST: [u32; 2] = [1, 13];

#[derive(Default)]
pub struct Game {
    /// The remembered jar, or else the newest. It is looked for when a scene first has block states.
    pub jar: Option<PathBuf>,
    has_looked: bool,
    repacking: Option<JoinHandle<Result<Repacking>>>,
}

/// Puts the remembered jar under the packs that were asked for. Returns a warning if it is no longer there.
pub fn add_remembered_game(options: &mut LoadOptions) -> Option<String> {
    let jar = Settings::read(&Settings::path()).ok()?.game.filter(|jar| jar != Path::new(NONE))?;
    if !Packs::is_game(&jar) {
        return Some(format!("the game's jar {} has gone or cannot be read, so it is not used", jar.display()));
    }
    options.packs.insert(0, jar);
    None
}

pub fn is_in_use(jar: &Path, scene: &Scene) -> bool {
    scene.options.packs.iter().any(|pack| pack == jar)
}

/// Such as "Minecraft 1.21.4".
pub fn title_of(jar: &Path) -> String {
    format!("Minecraft {}", jar.file_stem().unwrap_or_default().to_string_lossy())
}

impl Game {
    /// Looks for the game once it would be of use, and tells a user who has not yet chosen.
    fn offer(&mut self, settings: &Settings, session: &mut Session) {
        let scene = session.scene();
        if self.has_looked || !scene.has_block_states() {
            return;
        }
        let remembered = settings.game.clone().filter(|jar| is_in_use(jar, scene));
        *self = Self { jar: remembered.or_else(newest_jar), has_looked: true, repacking: None };
        if let Some(jar) = &self.jar
            && scene.options.packs.is_empty()
            && settings.game.as_deref() != Some(Path::new(NONE))
        {
            session.messages.offer(format!("{} is installed. Press J for its models and textures", title_of(jar)));
        }
    }

    /// The jar is read on a thread of its own, and [`Self::keep_up`] puts it to use.
    pub fn toggle(&mut self, session: &mut Session) {
        let Some(jar) = self.jar.clone() else {
            return session.messages.hint(if self.has_looked {
                "No installed Minecraft was found. Name a jar or a resource pack with --pack"
            } else {
                "This scene has no Minecraft blocks"
            });
        };
        let is_wanted = !is_in_use(&jar, session.scene());
        let others = session.scene().options.packs.iter().filter(|pack| !file::is_same(pack, &jar) && **pack != jar);
        let packs = is_wanted.then_some(&jar).into_iter().chain(others).cloned().collect();
        session.messages.withdraw("Press J");
        // A second press takes back the first.
        if self.repacking.take().is_none() {
            self.repack(session.scene(), packs);
        }
    }

    fn repack(&mut self, scene: &Scene, packs: Vec<PathBuf>) {
        let snapshot = scene.clone();
        self.repacking = Some(thread::spawn(move || Repacking::of(snapshot, packs)));
    }

    pub fn activity(&self) -> Option<&str> {
        self.repacking.as_ref().map(|_| "Changing the textures")
    }

    /// Returns whether the scene has got other packs.
    pub fn keep_up(&mut self, settings: &mut Settings, session: &mut Session) -> bool {
        self.offer(settings, session);
        // A write still on its way could store block states that the new table numbers differently.
        let is_ready = |thread: &mut JoinHandle<_>| thread.is_finished() && session.autosave.is_up_to_date();
        let (Some(thread), Some(jar)) = (self.repacking.take_if(is_ready), self.jar.clone()) else { return false };
        let repacking = match panics::join(thread, "reading the packs") {
            Ok(repacking) => repacking,
            Err(error) => {
                session.messages.warn(format!("{error}. The packs stay as they were"));
                return false;
            }
        };
        let packs = repacking.packs().to_vec();
        if !session.engine.editor.take_packs(repacking) {
            self.repack(session.scene(), packs);
            return false;
        }
        let is_used = is_in_use(&jar, session.scene());
        session.messages.tell(format!("{} {}", if is_used { "Using" } else { "No longer using" }, title_of(&jar)));
        settings.game = Some(if is_used { jar } else { NONE.into() });
        true
    }
}

/// The jar of the newest release that has the game's blocks in it.
fn newest_jar() -> Option<PathBuf> {
    let versions = game_folders().into_iter().flat_map(|folder| std::fs::read_dir(folder.join("versions")));
    let release = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let numbers: Vec<u32> = name.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        (numbers[..] >= OLDEST[..]).then(|| (numbers, entry.path().join(format!("{name}.jar"))))
    };
    let mut releases: Vec<_> = versions.flatten().flatten().filter_map(release).collect();
    releases.sort();
    releases.into_iter().rev().map(|(_, jar)| jar).find(|jar| Packs::is_game(jar))
}

pub fn game_folders() -> Vec<PathBuf> {
    let Some(user) = directories::BaseDirs::new() else { return Vec::new() };
    if cfg!(windows) {
        vec![user.data_dir().join(".minecraft")]
    } else if cfg!(target_os = "macos") {
        vec![user.data_dir().join("minecraft")]
    } else {
        [".minecraft", ".var/app/com.mojang.Minecraft/.minecraft"].map(|folder| user.home_dir().join(folder)).into()
    }
}

/// Where Bedrock Edition may keep worlds: on Windows, and under the launcher that runs it on Linux and macOS.
pub fn bedrock_save_folders() -> Vec<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from);
    let mut games = Vec::new();
    // From 1.21.120 there is a folder for each player.
    for edition in ["Minecraft Bedrock", "Minecraft Bedrock Preview"] {
        let players =
            variable("APPDATA").into_iter().flat_map(|data| std::fs::read_dir(data.join(edition).join("Users")));
        games.extend(players.flatten().flatten().map(|player| player.path()));
    }
    for package in ["Microsoft.MinecraftUWP_8wekyb3d8bbwe", "Microsoft.MinecraftWindowsBeta_8wekyb3d8bbwe"] {
        games.extend(variable("LOCALAPPDATA").map(|data| data.join("Packages").join(package).join("LocalState")));
    }
    if let Some(user) = directories::BaseDirs::new() {
        games.push(user.data_dir().join("mcpelauncher"));
        games.push(user.home_dir().join(".var/app/io.mrarm.mcpelauncher/data/mcpelauncher"));
    }
    games.into_iter().map(|game| game.join("games").join("com.mojang").join("minecraftWorlds")).collect()
}
