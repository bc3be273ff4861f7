//! `framescope encode`.

use std::io::{self, BufRead, BufReader, Read, Write};

use serde::Deserialize;

use super::source::unreadable;
use super::{Stop, buffered_output};
use crate::model::text::{Printable, from_hex, to_hex};
use crate::{Field, Options};

/// Far above the JSON of the largest frame.
const MAX_LINE: u64 = 128 << 20;

/// The parts of a row that matter here.
#[derive(Deserialize)]
#[serde(expecting = "an object with \"protocol\" and \"fields\"")]
struct Line {
    kind: Option<String>,
    protocol: Option<String>,
    fields: Option<Vec<Field>>,
    hex: Option<String>,
    valid: Option<bool>,
}

/// Stops at the first line that cannot be encoded, so that output lines never slip against input lines.
pub(super) fn run(options: &Options) -> Result<(), Stop> {
    options.check()?;
    let (mut input, mut out, mut line) = (BufReader::new(io::stdin().lock()), buffered_output(), Vec::new());
    for number in 1_u64.. {
        if input.buffer().is_empty() {
            out.flush()?;
        }
        line.clear();
        let length = (&mut input).take(MAX_LINE).read_until(b'\n', &mut line);
        let encoded = match length.map_err(|error| unreadable("standard input", &error))? as u64 {
            0 => break,
            MAX_LINE => Err(format!("this line is longer than {} MiB", MAX_LINE >> 20)),
            _ => encode(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii_end(), options),
        };
        let refusal = |why: String| Stop::Refused(format!("line {number}: {}", Printable(why.as_bytes())));
        if let Some(bytes) = encoded.map_err(refusal)? {
            writeln!(out, "{}", to_hex(&bytes))?;
        }
    }
    Ok(out.flush()?)
}

/// `None` for a line that stands for no bytes.
fn encode(json: &[u8], options: &Options) -> Result<Option<Vec<u8>>, String> {
    if json.is_empty() {
        return Ok(None);
    }
    let line: Line = serde_json::from_slice(json).map_err(|error| {
        // Each line is parsed alone, so the parser's own line number is always 1.
        let why = error.to_string().replace(" at line 1 column ", " at column ");
        if error.is_data() { why } else { format!("{why}; each line must be one whole JSON object, in UTF-8") }
    })?;
    match line.kind.as_deref().unwrap_or("frame") {
        "frame" => {
            let protocol = line.protocol.ok_or("\"protocol\" is missing")?;
            let bytes = crate::encode(&protocol, &line.fields.ok_or("\"fields\" is missing")?, options);
            let hint =
                if line.valid == Some(false) { " (a bad frame; decode --filter valid leaves those out)" } else { "" };
            bytes.map(Some).map_err(|error| format!("{error}{hint}"))
        }
        kind @ ("noise" | "idle") => {
            let bytes = line.hex.as_deref().and_then(from_hex);
            bytes.map(Some).ok_or(format!("a row of the kind {kind} needs \"hex\" with pairs of hex digits"))
        }
        "event" => Ok(None),
        kind => Err(format!("\"kind\" cannot be \"{kind}\"; choose from frame, noise, idle, event")),
    }
}
