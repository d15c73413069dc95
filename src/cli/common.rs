//! The `WORLD` argument, and printing, as every command has them.

use clap::builder::{OsStringValueParser, TypedValueParser};

use crate::scene::Source;

pub fn world_help() -> String {
    format!(
        "Any of {}; or terrain, terrain:SEED, empty, shape:NAME or shape:NAME:SIZE",
        crate::scene::Format::all_in_words()
    )
}

pub fn world_parser() -> impl TypedValueParser<Value = Source> {
    OsStringValueParser::new().try_map(|text| Source::parse(&text))
}

pub fn warn_of(notices: impl IntoIterator<Item = String>) {
    notices.into_iter().for_each(|notice| crate::note!("warning: {notice}"));
}

pub fn print_json(value: &impl serde::Serialize) {
    crate::say!("{}", serde_json::to_string_pretty(value).expect("results have only string keys"));
}
