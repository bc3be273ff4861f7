//! The public functions: decode and encode.

use crate::analysis::detect::{Detection, detect};
use crate::analysis::filter::Filter;
use crate::analysis::open::{file_formats, open};
use crate::analysis::{self, Splitter};
use crate::input::{Loaded, Source, Stream};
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
    filter: String,
}

impl Options {
    /// Detects everything, and keeps every row.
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

    /// Keeps only the rows that match a filter, such as `kena.from == 2 && !valid`.
    pub fn filter(self, expression: &str) -> Self {
        Self { filter: expression.into(), ..self }
    }

    /// Refuses an unknown protocol, format or setting, before any input is read.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.protocol.as_deref().map(protocol_named).transpose()?;
        Stream::new(None, self.format(), &file_formats()).map_err(|error| Error::Options(error.to_string()))?;
        self.settings_over(&[]).map(drop)
    }

    pub(crate) fn format(&self) -> Option<&str> {
        self.input.as_deref()
    }

    /// Works out what these options and the input's format leave open.
    pub(crate) fn detect(&self, loaded: &Loaded) -> Result<Detection, Error> {
        let chosen = self.protocol.as_deref().map(protocol_named).transpose()?;
        let given = chosen.or_else(|| protocol::by_id(loaded.protocol?));
        Ok(detect(&loaded.capture, given, &self.settings_over(&loaded.settings)?))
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
///
/// ```
/// use framescope::{Options, decode};
///
/// let options = Options::new().protocol("bayeos").filter("sample > 5");
/// let rows = decode("01 24 03\n01 24 09", &options)?;
///
/// assert_eq!(rows.len(), 1);
/// assert_eq!((rows[0].index, rows[0].valid), (1, true));
/// assert_eq!(rows[0].samples[0].value.as_f64(), Some(9.0));
/// # Ok::<(), framescope::Error>(())
/// ```
pub fn decode(input: impl AsRef<[u8]>, options: &Options) -> Result<Vec<Row>, Error> {
    options.check()?;
    let filter = Filter::parse(&options.filter).map_err(|error| Error::Options(format!("filter, {error}")))?;
    let source = Source { bytes: input.as_ref(), name: None };
    let loaded = open(source, options.format()).map_err(|error| Error::Input(error.to_string()))?;
    let mut rows = Vec::new();
    Splitter::new(options.detect(&loaded)?.plan, &loaded.capture).advance(&loaded.capture, usize::MAX, &mut |row| {
        rows.extend(filter.matches(row).then(|| row.to_row()));
    });
    Ok(rows)
}

/// Encodes one frame from its fields. Lengths, escapes and checksums are computed afresh.
///
/// ```
/// use framescope::{Field, Options, decode, encode};
///
/// let options = Options::new().protocol("kena");
/// let mut fields = decode("FB A1 B2 FD 48 69 FE", &options)?.remove(0).fields;
/// Field::find_mut(&mut fields, "kena.from").unwrap().value = 7.into();
///
/// assert_eq!(encode("kena", &fields, &options)?, [0xFB, 0xA7, 0xB2, 0xFD, 0x48, 0x69, 0xFE]);
/// # Ok::<(), framescope::Error>(())
/// ```
pub fn encode(protocol: &str, fields: &[Field], options: &Options) -> Result<Vec<u8>, Error> {
    Ok(analysis::encode::encode(protocol_named(protocol)?, fields, &options.settings_over(&[])?, false)?)
}
