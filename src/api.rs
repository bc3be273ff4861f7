//! The public functions: decode and encode.

use crate::analysis::{self, Splitter, detect::detect, open::open};
use crate::input::Source;
use crate::model::text::Printable;
use crate::model::{EncodeError, Field, Row};
use crate::protocol::{self, PROTOCOLS, Protocol, Settings};

/// Why a call was refused. A bad frame is no error: it is a row with diagnostics.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is in no format that can be read. The message names the place.
    #[error("{0}")]
    Input(String),
    /// A protocol, format, setting or filter is not known or not allowed.
    #[error("{0}")]
    Options(String),
    #[error(transparent)]
    Encode(#[from] EncodeError),
}

/// How to decode or encode. By default the format, the protocol and its variant are detected.
#[derive(Clone, Debug, Default)]
pub struct Options {
    protocol: Option<String>,
    input: Option<String>,
    settings: Vec<(String, String)>,
}

impl Options {
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes as `bayeos`, `kena`, `sensorlink`, `turag` or `wilow`; `auto` detects.
    pub fn protocol(self, id: &str) -> Self {
        Self { protocol: (id != "auto").then(|| id.into()), ..self }
    }

    /// Reads the input as `raw`, `hex` or another format that `--input` takes; `auto` detects.
    pub fn input(self, id: &str) -> Self {
        Self { input: (id != "auto").then(|| id.into()), ..self }
    }

    /// Changes a setting, such as `turag.checksum` to `xor`.
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.settings.push((key.into(), value.into()));
        self
    }

    /// These options' settings on top of those that the input brought.
    fn settings_over(&self, from_input: &[(String, String)]) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        for (key, value) in from_input.iter().chain(&self.settings) {
            settings.set(key, value).map_err(|error| Error::Options(error.to_string()))?;
        }
        Ok(settings)
    }
}

pub(crate) fn protocol_named(id: &str) -> Result<&'static Protocol, Error> {
    protocol::by_id(id).ok_or_else(|| {
        let known = PROTOCOLS.map(|protocol| protocol.id).join(", ");
        Error::Options(format!("there is no protocol \"{}\"; there are {known}", Printable(id.as_bytes())))
    })
}

/// Decodes text in any format that the page accepts, or the bytes of a file.
pub fn decode(input: impl AsRef<[u8]>, options: &Options) -> Result<Vec<Row>, Error> {
    let chosen = options.protocol.as_deref().map(protocol_named).transpose()?;
    let source = Source { bytes: input.as_ref(), name: None };
    let loaded = open(source, options.input.as_deref()).map_err(|error| Error::Input(error.to_string()))?;
    let settings = options.settings_over(&loaded.settings)?;
    let plan = detect(&loaded.capture, chosen.or_else(|| protocol::by_id(loaded.protocol?)), &settings).plan;
    let mut rows = Vec::new();
    Splitter::new(plan, &loaded.capture).advance(&loaded.capture, usize::MAX, &mut |row| rows.push(row.to_row()));
    Ok(rows)
}

/// Encodes one frame from its fields. Lengths, escapes and checksums are computed afresh.
pub fn encode(protocol: &str, fields: &[Field], options: &Options) -> Result<Vec<u8>, Error> {
    Ok(analysis::encode::encode(protocol_named(protocol)?, fields, &options.settings_over(&[])?, false)?)
}
