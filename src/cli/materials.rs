//! `quadrel materials WORLD`

use super::common::{print_json, warn_of, world_help, world_parser};
use super::progress::Progress;
use super::region::{to_count, warn_if_chosen};
use crate::capture::parse_region;
use crate::error::Result;
use crate::scene::{self, Item, LoadOptions, Source};
use crate::words::{counted, grouped};
use crate::world::Region;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    world: Source,
    /// Only this half-open box [default: all; of terrain, 256 × 256 around the origin]
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = parse_region)]
    region: Option<Region>,
    /// Print CSV, for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON, for a program
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(args: &Args) -> Result<()> {
    let mut scene = scene::open(&args.world, &args.load)?;
    let mut progress = Progress::new("Counting");
    let items = scene.items_in(to_count(&scene, args.region)?, &mut |share| progress.set(share))?;
    drop(progress);
    if items.is_empty() {
        warn_if_chosen(&scene, args.region);
    }
    warn_of(scene.take_warnings());
    match () {
        _ if args.json => print_json(&serde_json::json!({ "items": items })),
        _ if args.csv => print_csv(&items),
        _ => print_table(&items),
    }
    Ok(())
}

fn print_table(items: &[Item]) {
    let captions: Vec<String> = items.iter().map(|item| item.caption().replace(char::is_control, " ")).collect();
    let width = captions.iter().map(|caption| caption.chars().count()).max().unwrap_or(0).min(48);
    for (item, caption) in items.iter().zip(captions) {
        crate::say!("{}", format!("{caption:<width$}{:>14}   {}", grouped(item.count), item.packing()).trim_end());
    }
    let total = items.iter().map(|item| item.count).sum();
    crate::say!("\n{} in all, of {}", grouped(total), counted(items.len() as u64, "kind"));
}

fn print_csv(items: &[Item]) {
    crate::say!("name,count,stack,shulker_boxes,stacks,rest");
    for item in items {
        let [boxes, stacks, rest] = item.packed();
        crate::say!("{},{},{},{boxes},{stacks},{rest}", as_text(&item.name), item.count, item.stack);
    }
}

/// A spreadsheet takes a cell for a formula, a number or a date by how it begins, unless that is with an apostrophe.
fn as_text(name: &str) -> String {
    let is_plain = name.starts_with(|letter: char| letter.is_alphabetic() || letter == '#');
    let name = format!("{}{}", if is_plain { "" } else { "'" }, name.replace(char::is_control, " "));
    // In some countries a semicolon parts the cells.
    if name.contains([',', ';', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name }
}
