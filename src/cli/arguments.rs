//! The arguments and their help, which lists what the registry holds.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, ValueEnum};

use crate::Options;
use crate::analysis::export::Format;
use crate::analysis::open::file_formats;
use crate::input;
use crate::protocol::PROTOCOLS;

const EXIT_STATUS: &str = "Exit status:
  0  The input was read, bad frames or not
  1  With --check, there are bad frames or noise
  2  The input or the call was refused";

const DECODE_EXAMPLES: &str = "Examples:
  framescope decode capture.bin --output table --filter '!valid'
  framescope decode logger.db --output csv-wide > samples.csv
  mosquitto_sub -t '#' -F '%t %x' | framescope decode";

#[derive(Parser)]
#[command(name = "framescope", version, about, long_about = None, after_help = EXIT_STATUS)]
pub(super) enum Command {
    /// Decode a capture, a log, a dump or pasted hex
    ///
    /// How the input was read and what was detected goes to standard error.
    /// On a pipe, rows are printed as they arrive.
    #[command(verbatim_doc_comment)]
    #[command(after_long_help = format!("{}\n{DECODE_EXAMPLES}\n\n{EXIT_STATUS}", settings_help()))]
    Decode(Decode),
    /// Encode JSON lines from standard input, each as one line of hex
    ///
    /// A line needs "protocol" and "fields". Lengths, escapes and checksums are computed
    /// afresh. Whole rows from `decode --output jsonl` work too: noise and filler keep
    /// their bytes, and events are passed over.
    #[command(verbatim_doc_comment)]
    #[command(after_long_help = settings_help())]
    Encode(Settings),
}

#[derive(Args)]
pub(super) struct Decode {
    /// The file to read, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// The protocol to decode
    #[arg(long, default_value = "auto", ignore_case = true)]
    #[arg(value_parser = or_auto(PROTOCOLS.iter().map(|protocol| (protocol.id, protocol.name)).collect()))]
    protocol: String,
    /// The format of the input
    #[arg(long, value_name = "FORMAT", default_value = "auto", ignore_case = true)]
    #[arg(value_parser = or_auto(input::formats(&file_formats())))]
    input: String,
    #[command(flatten)]
    settings: Settings,
    /// Keep only the rows that match, as in 'sample > 30 && valid'
    ///
    /// Names:    field ids, which the tree shows, and protocol, valid, kind, length,
    ///           bytes, index, offset, time, direction, topic, summary, diagnostic,
    ///           severity, source, channel, sample, unit, lost and request
    /// Compare:  == != < <= > >=, contains, in {1, 5..9}, or a name alone
    /// Combine:  && || ! and parentheses
    #[arg(long, value_name = "EXPR", verbatim_doc_comment)]
    pub filter: Option<String>,
    /// What to write to standard output
    #[arg(long, value_name = "FORMAT", default_value = "tree")]
    pub output: Output,
    /// Exit with status 1 if the input has bad frames or noise, whatever the filter
    #[arg(long)]
    pub check: bool,
    /// Show passwords in the tree
    #[arg(long)]
    pub reveal: bool,
}

#[derive(Args)]
pub(super) struct Settings {
    /// Change a protocol's setting; --help lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    Export(Format),
    Stats,
    Pcapng,
}

impl Decode {
    pub fn options(&self) -> Options {
        self.settings.options().protocol(&self.protocol.to_lowercase()).input(&self.input.to_lowercase())
    }
}

impl Settings {
    pub fn options(&self) -> Options {
        self.set.iter().fold(Options::new(), |options, (key, value)| options.set(key, value))
    }
}

impl ValueEnum for Output {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Output>> = LazyLock::new(|| {
            Format::ALL.map(Output::Export).into_iter().chain([Output::Stats, Output::Pcapng]).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Export(format) => PossibleValue::new(format.id()).help(format.about()),
            Self::Stats => PossibleValue::new("stats").help("Counts, faults, rates and devices"),
            Self::Pcapng => PossibleValue::new("pcapng").help("A saved capture, which Wireshark opens too"),
        })
    }
}

fn or_auto(choices: Vec<(&'static str, &'static str)>) -> PossibleValuesParser {
    let choices = [("auto", "Detect it")].into_iter().chain(choices);
    PossibleValuesParser::new(choices.map(|(id, name)| PossibleValue::new(id).help(name)))
}

fn key_and_value(pair: &str) -> Result<(String, String), &'static str> {
    pair.split_once('=').map(|(key, value)| (key.into(), value.into())).ok_or("write it as KEY=VALUE")
}

fn settings_help() -> String {
    let mut help = String::from("Settings:\n");
    for setting in PROTOCOLS.iter().flat_map(|protocol| protocol.settings) {
        let values = match setting.free_text {
            Some((sample, _)) => format!("VALUE, such as {sample}"),
            None => setting.choices.iter().map(|(value, _)| *value).collect::<Vec<_>>().join("|"),
        };
        let default =
            if setting.default.is_empty() { String::new() } else { format!(" [default: {}]", setting.default) };
        let _ = writeln!(help, "  {}={values}\n          {}{default}", setting.key, setting.help);
    }
    help
}
