//! The properties that a user declares for their own devices: `50:value:signed sensor, 51:unit:unit`.

use super::fields::PROPERTY;
use super::properties::Format;
use crate::model::text::Printable;
use crate::protocol::{SettingDef, Settings};

/// In bytes.
pub const MAX_NAME: usize = 48;

pub const SETTING: SettingDef = SettingDef {
    key: "sensorlink.properties",
    label: "Own properties",
    help: "Your devices' own properties as CODE:NAME:TYPE, with commas between. TYPE is a type id (1 to 5, 7 to A, D, \
           E), \"sensor\" for the sensor's type, or \"unit\" for a unit code; put \"signed\" before an integer type. \
           Declared integers become samples.",
    default: "",
    choices: &[],
    free_text: Some(("50:value:signed sensor, 51:unit:unit", |text| Declarations::parse(text).map(drop))),
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Without a type id, the value has the sensor's type.
    Value {
        type_id: Option<u8>,
        signed: bool,
    },
    UnitCode,
}

#[derive(Debug)]
pub struct Declared {
    pub code: u8,
    pub name: String,
    pub meaning: Meaning,
}

#[derive(Debug, Default)]
pub struct Declarations(Vec<Declared>);

impl Declarations {
    pub fn from_settings(settings: &Settings) -> Self {
        // Settings hold only values that passed the check.
        Self::parse(settings.get(&SETTING)).unwrap_or_default()
    }

    fn parse(text: &str) -> Result<Self, String> {
        let mut all = Self::default();
        for entry in text.split([',', '\n']).map(str::trim).filter(|entry| !entry.is_empty()) {
            let at_entry = |why: &str| format!("in \"{}\", {why}", Printable(entry.as_bytes()));
            let declared = Declared::parse(entry).map_err(at_entry)?;
            if all.0.iter().any(|other| other.code == declared.code || other.name == declared.name) {
                return Err(at_entry("the code or the name is declared twice"));
            }
            all.0.push(declared);
        }
        Ok(all)
    }

    #[inline]
    pub fn get(&self, code: u8) -> Option<&Declared> {
        self.0.iter().find(|declared| declared.code == code)
    }

    /// The first declared value counts as what a sensor measures.
    #[inline]
    pub fn measured(&self) -> Option<&Declared> {
        self.0.iter().find(|declared| declared.meaning != Meaning::UnitCode)
    }

    #[inline]
    pub fn limits_are_signed(&self) -> bool {
        self.measured().is_some_and(|declared| matches!(declared.meaning, Meaning::Value { signed: true, .. }))
    }
}

impl Declared {
    fn parse(entry: &str) -> Result<Self, &'static str> {
        let [code, name, meaning] = entry.split(':').map(str::trim).collect::<Vec<_>>()[..] else {
            return Err("write CODE:NAME:TYPE, such as 50:level:2");
        };
        let code = hex_byte(code).ok_or("the code is not one byte in hex")?;
        if code == 0 || PROPERTY.label_of(code.into()).is_some() {
            return Err("the specification already assigns this code");
        } else if !(1..=MAX_NAME).contains(&name.len()) {
            return Err("the name must have 1 to 48 bytes");
        }
        let meaning = Meaning::parse(&meaning.to_ascii_lowercase())
            .ok_or("the type must be 1 to 5 or \"sensor\", each also after \"signed\", or 7 to A, D, E or \"unit\"")?;
        Ok(Self { code, name: name.into(), meaning })
    }
}

impl Meaning {
    fn parse(text: &str) -> Option<Self> {
        let (signed, text) = text.strip_prefix("signed ").map_or((false, text), |rest| (true, rest.trim()));
        match text {
            "unit" => (!signed).then_some(Self::UnitCode),
            "sensor" => Some(Self::Value { type_id: None, signed }),
            _ => {
                let type_id = hex_byte(text)?;
                let is_integer = matches!(Format::of(type_id)?, Format::Integer(_));
                (is_integer || !signed).then_some(Self::Value { type_id: Some(type_id), signed })
            }
        }
    }
}

fn hex_byte(text: &str) -> Option<u8> {
    u8::from_str_radix(text.strip_prefix("0x").unwrap_or(text), 16).ok()
}
