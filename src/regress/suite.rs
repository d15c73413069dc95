//! Reads a suite file, or makes a suite from a folder of models.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Args, FromArgMatches};
use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::folder::{MAX_SHOTS, files_under, worlds_under};
use super::{RECORD_EXTENSION, Tolerance, fault_on_windows};
use crate::capture::{ShotOptions, Stage, Step, as_argument};
use crate::error::{Error, Result};
use crate::files::file;
use crate::scene::{Format, Source};

const MAX_FILE_MIB: u64 = 16;
/// Small goldens are quick to draw and light in a repository.
const DEFAULT_SIZE: glam::UVec2 = glam::UVec2::new(640, 360);

/// Keys that a shot has besides the options of `quadrel shot`.
const OWN_KEYS: [&str; 7] = ["name", "world", "max_quads", "tolerance", "max_pixels", "stage", "steps"];

#[derive(Debug, Clone)]
pub struct Shot {
    pub name: String,
    pub source: Source,
    pub options: ShotOptions,
    /// Degrees round the turntable.
    pub turn: f64,
    pub steps: Vec<Step>,
    pub stage: Stage,
    pub max_quads: Option<u64>,
    pub tolerance: Tolerance,
    /// Where a model of a folder has the record of its voxels. The shots of a suite file have none.
    pub record: Option<PathBuf>,
}

impl Shot {
    fn new(name: String, source: Source) -> Self {
        let mut options = ShotOptions::default();
        options.draw.size = Some(DEFAULT_SIZE);
        Self {
            name,
            source,
            options,
            turn: 0.0,
            steps: Vec::new(),
            stage: Stage::Final,
            max_quads: None,
            tolerance: Tolerance::default(),
            record: None,
        }
    }
}

pub struct Suite {
    pub shots: Vec<Shot>,
    golden_folder: PathBuf,
}

impl Suite {
    /// `path` is a suite file, or a folder whose models and worlds each make a shot.
    pub fn read(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Self::from_folder(path);
        }
        if Format::named(path).is_some_and(Format::opens) {
            return Err(Error::bad_file(
                path,
                "`check` takes a suite file or a folder of models, not one model; name its folder",
            ));
        }
        let text = file::read_text(path, MAX_FILE_MIB)?.split('\n').map(forward_slashes).collect::<Vec<_>>().join("\n");
        let folder = path.parent().unwrap_or(Path::new(""));
        let shots = read_shots(&text, folder).map_err(|Fault { span, cause }| {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            Error::bad_file(path, format!("line {line}: {cause}"))
        })?;
        Ok(Self { shots, golden_folder: folder.join("golden") })
    }

    fn from_folder(folder: &Path) -> Result<Self> {
        let mut names = HashSet::new();
        let mut shots = Vec::new();
        let golden_folder = folder.join("golden");
        for (name, path) in worlds_under(folder).map_err(|cause| Error::bad_file(folder, cause))? {
            if !names.insert(name.to_lowercase()) {
                return Err(Error::bad_file(
                    &path,
                    format!("another model has the name \"{name}\" too, so they would share a golden"),
                ));
            }
            let record = Some(golden_folder.join(format!("{name}.{RECORD_EXTENSION}")));
            shots.push(Shot { record, ..Shot::new(name, Source::File(path)) });
        }
        if shots.is_empty() {
            return Err(Error::bad_file(
                folder,
                "the folder has no .vox files, schematics or Minecraft worlds; to run a suite, name its .toml file",
            ));
        }
        Ok(Self { shots, golden_folder })
    }

    /// Earlier releases checked fewer kinds of file in a folder: at first only `.vox`, and then no zips and nothing of
    /// Bedrock's. In a folder that one of them blessed, this drops the other shots until they are blessed too, and
    /// returns how many.
    pub fn skip_newcomers(&mut self) -> usize {
        let is_blessed = |shot: &Shot| self.golden(shot).exists();
        let has_extension = |shot: &Shot, extensions: &[&str]| {
            shot.record.is_some()
                && matches!(&shot.source, Source::File(path) if extensions.contains(&file::extension(path).as_str()))
        };
        let is_latest_kind = |shot: &Shot| has_extension(shot, &["zip", "mcworld", "mctemplate", "mcstructure"]);
        let blessed = || self.shots.iter().filter(|shot| is_blessed(shot));
        // Only later releases keep a record beside each golden.
        let knew_only_vox = blessed().any(|shot| shot.record.as_ref().is_some_and(|record| !record.exists()));
        let knew_no_zips = blessed().next().is_some() && !blessed().any(is_latest_kind);
        let is_newcomer = |shot: &Shot| {
            !is_blessed(shot)
                && ((knew_only_vox && !has_extension(shot, &["vox"])) || (knew_no_zips && is_latest_kind(shot)))
        };
        let kept: Vec<Shot> = self.shots.iter().filter(|shot| !is_newcomer(shot)).cloned().collect();
        std::mem::replace(&mut self.shots, kept).len() - self.shots.len()
    }

    pub fn golden(&self, shot: &Shot) -> PathBuf {
        self.golden_folder.join(format!("{}.png", shot.name))
    }

    /// The goldens and records that no shot uses.
    pub fn unused_goldens(&self) -> Vec<PathBuf> {
        let records = self.shots.iter().filter_map(|shot| shot.record.clone());
        let used: HashSet<PathBuf> = self.shots.iter().map(|shot| self.golden(shot)).chain(records).collect();
        // With no golden folder yet, there is none.
        let goldens = ["png", RECORD_EXTENSION]
            .map(|kind| files_under(&self.golden_folder, &|path| file::extension(path) == kind).unwrap_or_default());
        goldens.into_iter().flatten().map(|(_, path)| path).filter(|path| !used.contains(path)).collect()
    }
}

/// Turns the backslashes of a `world = "models\house.vox"` line, or a `pack` line, into slashes before TOML
/// takes them for escapes. `\"` and `\u00e9` keep their meaning.
fn forward_slashes(line: &str) -> String {
    if line.split_once('=').is_none_or(|(key, _)| !["world", "pack"].contains(&key.trim())) {
        return line.into();
    }
    let mut parts = line.split("\\\\").collect::<Vec<_>>().join("/").split('\\').map(String::from).collect::<Vec<_>>();
    for part in &mut parts[1..] {
        let is_code = part
            .strip_prefix('u')
            .and_then(|rest| rest.get(..4))
            .is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        part.insert(0, if is_code || part.starts_with('"') { '\\' } else { '/' });
    }
    parts.concat()
}

struct Fault {
    span: Range<usize>,
    cause: String,
}

fn fault(span: Range<usize>, cause: impl ToString) -> Fault {
    Fault { span, cause: cause.to_string() }
}

/// A table's entries, by key with underscores for hyphens.
type Entries<'a> = BTreeMap<String, Spanned<DeValue<'a>>>;

fn read_shots(text: &str, folder: &Path) -> Result<Vec<Shot>, Fault> {
    let document = DeTable::parse(text).map_err(|error| fault(error.span().unwrap_or_default(), error.message()))?;
    let (mut defaults, mut tables) = (Entries::new(), Vec::new());
    for (key, value) in document.into_inner() {
        match (key.get_ref().as_ref(), value.get_ref()) {
            ("defaults", _) => defaults = entries(&value)?,
            ("shot", DeValue::Array(shots)) => tables = shots.iter().cloned().collect(),
            ("shot", _) => return Err(fault(key.span(), "write each shot under [[shot]], with two brackets")),
            (other, _) => {
                return Err(fault(
                    key.span(),
                    format!("unknown key `{other}`; a suite has [defaults] and [[shot]] tables"),
                ));
            }
        }
    }
    if let Some(name) = defaults.get("name") {
        return Err(fault(name.span(), "`name` cannot be a default, as each shot needs its own"));
    }
    // A bad default is an error even if every shot overrides it.
    read_shot(String::new(), &defaults, 0..0, folder)?;

    let mut names = HashSet::new();
    let mut shots = Vec::new();
    for table in &tables {
        let own = entries(table)?;
        let name = own.get("name").ok_or_else(|| fault(table.span(), "this shot has no `name`"))?;
        let mut merged = defaults.clone();
        // A shot's own way of placing the camera replaces the default's.
        for (given, replaced) in [("eye", "angle"), ("angle", "eye")] {
            if own.contains_key(given) {
                merged.remove(replaced);
            }
        }
        merged.extend(own.clone());
        let shot = read_shot(checked_name(name)?, &merged, table.span(), folder)?;
        for (suffix, turn) in shot.options.turns() {
            let shot = Shot { name: format!("{}{suffix}", shot.name), turn, ..shot.clone() };
            // Windows and macOS take names that differ only in case for one file.
            if !names.insert(shot.name.to_lowercase()) {
                return Err(fault(name.span(), format!("duplicate name \"{}\": another shot has it", shot.name)));
            }
            shots.push(shot);
        }
        if shots.len() > MAX_SHOTS {
            return Err(fault(table.span(), format!("the suite has more than the limit of {MAX_SHOTS} shots")));
        }
    }
    if shots.is_empty() { Err(fault(0..0, "the suite has no [[shot]]")) } else { Ok(shots) }
}

fn option_parser() -> clap::Command {
    ShotOptions::augment_args(clap::Command::new("shot").no_binary_name(true).disable_help_flag(true))
}

fn entries<'a>(table: &Spanned<DeValue<'a>>) -> Result<Entries<'a>, Fault> {
    let parser = option_parser();
    let known: Vec<&str> =
        OWN_KEYS.into_iter().chain(parser.get_arguments().map(|argument| argument.get_id().as_str())).collect();
    let mut entries = Entries::new();
    for (key, value) in table.get_ref().as_table().ok_or_else(|| fault(table.span(), "expected a table"))? {
        let name = key.get_ref().replace('-', "_");
        if !known.contains(&name.as_str()) {
            return Err(fault(
                key.span(),
                format!("unknown key `{}`; the keys are {}", key.get_ref(), known.join(", ")),
            ));
        }
        if entries.insert(name, value.clone()).is_some() {
            return Err(fault(key.span(), format!("`{}` is given twice", key.get_ref())));
        }
    }
    Ok(entries)
}

fn typed<T: DeserializeOwned>(value: &Spanned<DeValue>) -> Result<T, Fault> {
    T::deserialize(value.clone().into_deserializer())
        .map_err(|error| fault(error.span().unwrap_or(value.span()), error.message()))
}

/// A name becomes a path under the golden folder, on every platform.
fn checked_name(value: &Spanned<DeValue>) -> Result<String, Fault> {
    let name = typed::<String>(value)?.replace('\\', "/");
    if name.split('/').any(|part| part.trim_matches(['.', ' ']).is_empty())
        || name.contains(|c: char| c == ':' || c.is_control())
    {
        return Err(fault(
            value.span(),
            format!("the name {name:?} does not stay inside the golden folder; use a plain file name"),
        ));
    }
    // Elsewhere such names work, and suites have them.
    match fault_on_windows(&name) {
        Some(cause) if cfg!(windows) => Err(fault(value.span(), format!("the name {name:?} cannot be used: {cause}"))),
        _ => Ok(name),
    }
}

fn read_shot(name: String, entries: &Entries, table: Range<usize>, folder: &Path) -> Result<Shot, Fault> {
    let mut shot = Shot::new(name, Source::default());
    let mut arguments = Vec::new();
    let mut packs = Vec::new();
    for (key, value) in entries {
        let here = |cause: String| fault(value.span(), cause);
        match key.as_str() {
            "name" => {}
            "world" => {
                shot.source = match Source::parse(typed::<String>(value)?.replace('\\', "/").as_ref()).map_err(here)? {
                    Source::File(path) => Source::File(folder.join(path)),
                    built_in => built_in,
                }
            }
            "pack" => {
                let paths: Vec<String> = if value.get_ref().is_array() { typed(value)? } else { vec![typed(value)?] };
                packs = paths.iter().map(|path| folder.join(path.replace('\\', "/"))).collect();
            }
            "max_quads" => shot.max_quads = Some(typed(value)?),
            "tolerance" => shot.tolerance.levels = typed(value)?,
            "max_pixels" => shot.tolerance.pixels = typed(value)?,
            "stage" => {
                shot.stage = clap::ValueEnum::from_str(&typed::<String>(value)?, false)
                    .map_err(|_| here("`stage` is \"quick\" or \"final\"".into()))?
            }
            "steps" => {
                for step in value
                    .get_ref()
                    .as_array()
                    .ok_or_else(|| here("`steps` is a list, such as [{ break = [8, 1, 15] }]".into()))?
                {
                    let parsed: Step = typed(step)?;
                    parsed.check().map_err(|cause| fault(step.span(), cause))?;
                    shot.steps.push(parsed.within(folder));
                }
            }
            _ => {
                let flag = format!("--{}", key.replace('_', "-"));
                match typed::<toml::Value>(value)? {
                    // A switch that is off is left out, once it has proved to be a switch.
                    toml::Value::Boolean(false) => {
                        parse_options(&[flag]).map_err(here)?;
                        continue;
                    }
                    toml::Value::Array(list) if list.is_empty() => continue,
                    toml::Value::Boolean(true) => arguments.push(flag),
                    other => arguments.push(format!(
                        "{flag}={}",
                        as_argument(&other).ok_or_else(|| here(format!("`{key}` cannot be a table")))?
                    )),
                }
                // Parsed as each one is added, so that an error has the line of its cause.
                shot.options = parse_options(&arguments).map_err(here)?;
            }
        }
    }
    shot.options.load.packs = packs;
    shot.options.draw.size.get_or_insert(DEFAULT_SIZE);
    shot.options.camera.check().map_err(|cause| fault(table, cause))?;
    Ok(shot)
}

fn parse_options(arguments: &[String]) -> Result<ShotOptions, String> {
    option_parser().try_get_matches_from(arguments).and_then(|matches| ShotOptions::from_arg_matches(&matches)).map_err(
        |error| {
            let message = error.to_string();
            let first_paragraph = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            first_paragraph.replace("'--", "'").split_whitespace().collect::<Vec<_>>().join(" ")
        },
    )
}
