//! Puts the present view into the options that would give it again.

use glam::UVec2;

use super::as_argument;
use crate::engine::{Engine, Options};
use crate::render::Lighting;
use crate::scene::{Camera, EVERYWHERE};
use crate::words::name_of;

const STEEPEST: f64 = 89.95_f64.to_radians();

/// The engine's present view of `world`, as a `shot` command and as a suite entry. One that is traced with `samples`
/// is a `render` command, which suites cannot take.
pub fn describe_view(engine: &Engine, world: &str, size: UVec2, samples: Option<u32>) -> String {
    let Options { method, look, .. } = &engine.options;
    // A target straight above or below would not say which way the camera faces.
    let camera = Camera { pitch: engine.editor.camera.pitch.clamp(-STEEPEST, STEEPEST), ..engine.editor.camera };
    let rounded = |number: f64| toml::Value::from((number * 1e4).round() / 1e4);
    let point = |point: glam::DVec3| toml::Value::Array(point.to_array().map(rounded).into());
    let mut entries: Vec<(&str, toml::Value)> = vec![
        ("size", format!("{}x{}", size.x, size.y).into()),
        ("eye", point(camera.eye)),
        ("target", point(camera.eye + camera.forward() * camera.orbit.unwrap_or(64.0))),
        ("fov", camera.fov.into()),
    ];
    match samples {
        None => entries.extend([("view", name_of(&look.view).into()), ("quality", name_of(&look.quality).into())]),
        Some(samples) => {
            let has_lens = look.optics.aperture > 0.0;
            entries.push(("samples", samples.into()));
            entries.extend(has_lens.then(|| ("aperture", rounded(look.optics.aperture))));
            entries.extend(has_lens.then(|| ("focus", rounded(engine.focus()))));
            entries.extend(look.optics.fog.map(|fog| ("fog", rounded(fog))));
            // Left to itself, `render` stands a model on a floor in a studio.
            entries.extend(look.ground.is_none().then(|| ("ground", "none".into())));
        }
    }
    entries.push(("time", look.time.to_string().into()));
    if look.lighting != Lighting::Day || samples.is_some() {
        entries.push(("lighting", name_of(&look.lighting).into()));
    }
    entries.extend(look.ground.map(|[red, green, blue]| ("ground", format!("{red:02x}{green:02x}{blue:02x}").into())));
    entries.extend(look.sun.map(|sun| ("sun", toml::Value::Array(sun.to_array().map(rounded).into()))));
    if look.exposure != 0.0 {
        entries.push(("exposure", rounded(look.exposure.into())));
    }
    if *method != Default::default() && samples.is_none() {
        entries.extend([("mesher", name_of(&method.mesher).into()), ("merge-by", name_of(&method.merge_by).into())]);
    }
    let is_usual = |name: &&str| engine.scene().dimensions().first().is_some_and(|first| first == name);
    entries.extend(engine.scene().dimension().filter(|name| !is_usual(name)).map(|name| ("dimension", name.into())));
    let all = engine.scene().bounds.unwrap_or(EVERYWHERE);
    let cut = engine.editor.cutaway().solid();
    let region = cut.map(|cut| Some(cut.intersection(all)).filter(|part| !part.is_empty()).unwrap_or(cut));
    entries.extend(region.map(|it| ("region", [it.min.to_array(), it.max.to_array()].concat().into())));
    let is_animated = engine.scene().animation().is_some() && !engine.editor.has_edits();
    entries.extend(engine.scene().options.frame.filter(|_| is_animated).map(|frame| ("frame", frame.into())));
    entries.extend(engine.distance().map(|distance| ("distance", distance.into())));

    let verb = if samples.is_some() { "render" } else { "shot" };
    let mut command = format!("quadrel {verb} {} -o view.png", quoted(world));
    let mut entry = format!("[[shot]]\nname = \"view\"\nworld = {}\n", toml::Value::from(world));
    for (key, value) in entries {
        command += &format!(
            " --{key} {}",
            if key == "dimension" {
                quoted(value.as_str().unwrap_or_default())
            } else {
                as_argument(&value).unwrap_or_default()
            }
        );
        entry += &format!("{} = {value}\n", key.replace('-', "_"));
    }
    if engine.scene().options.unfinished {
        command += " --unfinished";
        entry += "unfinished = true\n";
    }
    let in_full = |path| std::path::absolute(path).as_ref().unwrap_or(path).display().to_string();
    let packs: Vec<String> = engine.scene().options.packs.iter().map(in_full).collect();
    if !packs.is_empty() {
        command.extend(packs.iter().map(|pack| format!(" --pack {}", quoted(pack))));
        entry += &format!("pack = {}\n", toml::Value::from(packs));
    }
    if samples.is_some() { format!("{command}\n") } else { format!("{command}\n\n{entry}") }
}

/// One word for the platform's shell, whatever it holds.
fn quoted(word: &str) -> String {
    if cfg!(windows) {
        // PowerShell takes curly quotes for straight ones, and each is escaped by doubling it.
        let doubled = |letter| std::iter::repeat_n(letter, if "'‘’‚‛".contains(letter) { 2 } else { 1 });
        return format!("'{}'", word.chars().flat_map(doubled).collect::<String>());
    }
    shlex::try_quote(word).map_or_else(|_| "''".into(), Into::into)
}
