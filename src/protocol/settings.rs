//! Settings, such as `turag.checksum=xor`. Protocols declare them; the page and the command line only pass them on.

use super::PROTOCOLS;
use crate::model::text::Printable;

/// Says what is wrong with a value.
type Check = fn(&str) -> Result<(), String>;

#[derive(Debug)]
pub struct SettingDef {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub default: &'static str,
    /// The allowed values with their labels, or none for free text.
    pub choices: &'static [(&'static str, &'static str)],
    /// For free text: a sample value, and the check that a value must pass.
    pub free_text: Option<(&'static str, Check)>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(String);

/// Only values that passed their setting's check and differ from its default, in the order of their keys.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings(Vec<(&'static str, String)>);

impl Settings {
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        let all = || PROTOCOLS.iter().flat_map(|protocol| protocol.settings);
        let Some(def) = all().find(|def| def.key == key) else {
            let known = all().map(|def| def.key).collect::<Vec<_>>().join(", ");
            return Err(SettingError(format!(
                "there is no setting \"{}\"; there are {known}",
                Printable(key.as_bytes())
            )));
        };
        if value == def.default {
            self.remove(key);
            return Ok(());
        }
        if let Some((_, check)) = def.free_text {
            check(value).map_err(|why| SettingError(format!("{key}: {why}")))?;
        } else if !def.choices.iter().any(|(choice, _)| *choice == value) {
            let choices = def.choices.iter().map(|(choice, _)| *choice).collect::<Vec<_>>().join(", ");
            return Err(SettingError(format!(
                "{key} cannot be \"{}\"; choose from {choices}",
                Printable(value.as_bytes())
            )));
        }
        self.remove(key);
        let place = self.iter().take_while(|(own, _)| *own < key).count();
        self.0.insert(place, (def.key, value.to_owned()));
        Ok(())
    }

    fn remove(&mut self, key: &str) {
        if let Some(place) = self.0.iter().position(|(own, _)| *own == key) {
            self.0.remove(place);
        }
    }

    pub fn get(&self, def: &SettingDef) -> &str {
        self.iter().find(|(key, _)| *key == def.key).map_or(def.default, |(_, value)| value)
    }

    /// The settings that differ from their defaults.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(key, value)| (*key, value.as_str()))
    }
}
