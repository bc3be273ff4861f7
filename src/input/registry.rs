//! The text formats, and the order in which they are tried.

use super::InputError;
use super::dump::{self, Tool};
use super::lines::Line;
use super::lists::{array, base64, list, node, string};
use super::logs::{mosquitto, realterm, saleae, sigrok, socat, strace};
use super::output::Output;
use super::prose;

/// The first lines of an input.
pub type Head<'a> = &'a [Line<'a>];

/// Reads one text format, a line at a time.
pub trait Reader {
    fn line(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError>;

    fn finish(&mut self, _out: &mut Output) -> Result<(), InputError> {
        Ok(())
    }

    /// A closer name than the format's own, such as "hexdump -C".
    fn name(&self) -> Option<&'static str> {
        None
    }

    /// The ids of formats that the same text could be meant as.
    fn rivals(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a very long line of numbers may come in parts.
    fn takes_parts(&self) -> bool {
        false
    }
}

impl dyn Reader {
    /// Reads a line, unless it is the code fence that any format may be pasted in.
    pub fn take(&mut self, line: Line<'_>, out: &mut Output) -> Result<(), InputError> {
        if prose::is_fence(line.text) {
            out.ignore(line, line.text, "code fence");
            return Ok(());
        }
        self.line(line, out)
    }
}

pub struct TextFormat {
    pub id: &'static str,
    pub name: &'static str,
    /// Makes a reader that is fitted to the head. It is then given every line, those of the head too.
    pub start: fn(Head<'_>) -> Box<dyn Reader>,
}

pub static FORMATS: &[TextFormat] = &[
    TextFormat { id: "hex", name: "hex", start: list::hex },
    TextFormat {
        id: "decimal",
        name: "decimal list",
        start: |head| dump::in_decimal(head).unwrap_or_else(|| list::decimal(head)),
    },
    TextFormat { id: "bits", name: "list of bits", start: list::bits },
    TextFormat { id: "array", name: "array", start: array::start },
    TextFormat { id: "string", name: "string literal", start: string::start },
    TextFormat { id: "node", name: "Node.js buffer", start: node::start },
    TextFormat { id: "base64", name: "base64", start: base64::start },
    TextFormat { id: "xxd", name: "xxd", start: |head| dump::start(head, Tool::Xxd) },
    TextFormat { id: "xxd-plain", name: "xxd -p", start: list::wrapped },
    TextFormat { id: "hexdump", name: "hexdump", start: |head| dump::start(head, Tool::Hexdump) },
    TextFormat {
        id: "od",
        name: "od",
        start: |head| list::od_words(head).unwrap_or_else(|| dump::start(head, Tool::Od)),
    },
    TextFormat { id: "wireshark", name: "Wireshark dump", start: |head| dump::start(head, Tool::Other) },
    TextFormat { id: "powershell", name: "PowerShell Format-Hex", start: |head| dump::start(head, Tool::Other) },
    TextFormat { id: "dump", name: "hex dump", start: |head| dump::start(head, Tool::Other) },
    TextFormat { id: "arduino", name: "Arduino monitor", start: list::log },
    TextFormat { id: "docklight", name: "Docklight log", start: list::log },
    TextFormat { id: "log", name: "log", start: list::log },
    TextFormat { id: "realterm", name: "RealTerm capture", start: realterm::start },
    TextFormat { id: "socat", name: "socat -x", start: socat::start },
    TextFormat { id: "strace", name: "strace", start: strace::start },
    TextFormat { id: "sigrok", name: "sigrok-cli", start: sigrok::start },
    TextFormat { id: "saleae", name: "Saleae CSV", start: saleae::start },
    TextFormat { id: "mosquitto", name: "mosquitto_sub", start: mosquitto::start },
];

/// Each names the format that a head is in. Dumps come first, since their text column can look like anything.
static DETECTORS: &[fn(Head<'_>) -> Option<&'static str>] = &[
    dump::detect,
    strace::detect,
    socat::detect,
    sigrok::detect,
    saleae::detect,
    realterm::detect,
    string::detect,
    node::detect,
    array::detect,
    mosquitto::detect,
    base64::detect,
    list::detect,
];

pub fn by_id(id: &str) -> Option<&'static TextFormat> {
    FORMATS.iter().find(|format| format.id == id)
}

/// The format that fits best. What nothing recognises counts as hex, whose reader says what is wrong with it.
pub fn detect(head: Head<'_>) -> &'static TextFormat {
    DETECTORS.iter().find_map(|detect| by_id(detect(head)?)).unwrap_or(&FORMATS[0])
}

/// The trimmed lines of a head that are neither blank, comments nor code fences.
pub fn content<'a>(head: Head<'a>) -> impl Iterator<Item = &'a str> + Clone {
    let texts = head.iter().map(|line| line.text.trim());
    texts.filter(|text| !text.is_empty() && !prose::is_comment(text) && !prose::is_fence(text))
}
