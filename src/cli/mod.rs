//! The command line: a thin shell over the library.

use std::error::Error;
use std::io::{BufRead, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::analysis::{Splitter, detect::detect, open::open};
use crate::input::Source;
use crate::protocol::{Settings, by_id};
use crate::{Field, Options};

#[derive(Parser)]
enum Command {
    Decode {
        file: Option<PathBuf>,
        #[arg(long, default_value = "auto")]
        protocol: String,
        #[arg(long, default_value = "jsonl", value_parser = ["jsonl"])]
        output: String,
        #[arg(long)]
        set: Vec<String>,
    },
    Encode {
        #[arg(long)]
        set: Vec<String>,
    },
}

#[derive(serde::Deserialize)]
struct Tree {
    protocol: String,
    fields: Vec<Field>,
}

pub fn main() -> ExitCode {
    run(Command::parse()).map_or_else(
        |error| {
            eprintln!("framescope: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(command: Command) -> Result<(), Box<dyn Error>> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    match command {
        Command::Decode { file, protocol, set, .. } => {
            let (file, mut bytes) = (file.filter(|file| file.as_os_str() != "-"), Vec::new());
            match &file {
                Some(file) => bytes = std::fs::read(file)?,
                None => _ = std::io::stdin().read_to_end(&mut bytes)?,
            }
            let loaded =
                open(Source { bytes: &bytes, name: file.as_ref().and_then(|file| file.file_name()?.to_str()) }, None)?;
            let mut settings = Settings::default();
            let implied = loaded.settings.iter().map(|(key, value)| (key.as_str(), value.as_str()));
            for (key, value) in implied.chain(set.iter().filter_map(|pair| pair.split_once('='))) {
                settings.set(key, value)?;
            }
            let plan = detect(&loaded.capture, by_id(&protocol).or_else(|| by_id(loaded.protocol?)), &settings).plan;
            let mut rows = Vec::new();
            Splitter::new(plan, &loaded.capture)
                .advance(&loaded.capture, usize::MAX, &mut |row| rows.push(row.to_row()));
            for row in rows {
                writeln!(out, "{}", serde_json::to_string(&row)?)?;
            }
        }
        Command::Encode { set } => {
            let pairs = set.iter().filter_map(|pair| pair.split_once('='));
            let options = pairs.fold(Options::new(), |options, (key, value)| options.set(key, value));
            for line in std::io::stdin().lock().lines() {
                let tree: Tree = serde_json::from_str(&line?)?;
                writeln!(
                    out,
                    "{}",
                    crate::model::text::to_hex(&crate::encode(&tree.protocol, &tree.fields, &options)?)
                )?;
            }
        }
    }
    Ok(())
}
