//! The topics and sender names of a capture, each stored once.

use std::borrow::Cow;

use super::make_room;
use crate::model::Numbering;

/// In bytes. A file can name a label once and use it for every row, so a longer one is cut, and then ends in `…`.
const MAX_LABEL: usize = 1024;

/// About what a label takes besides its text, which is held twice.
const OVERHEAD_BYTES: usize = 128;

type Label = (Option<String>, Option<String>);

/// Label 0 is "no topic, no sender".
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Labels {
    labels: Vec<Label>,
    numbers: Numbering,
    latest: u32,
}

impl Labels {
    /// `None` if there is no memory for a new label.
    pub fn intern(&mut self, topic: Option<&str>, sender: Option<&str>) -> Option<u32> {
        if (topic, sender) == (None, None) {
            return Some(0);
        }
        let (topic, sender) = (topic.map(shortened), sender.map(shortened));
        let (topic, sender) = (topic.as_deref(), sender.as_deref());
        if self.get(self.latest) != (topic, sender) {
            let place = self.numbers.number_of_pair([topic, sender]);
            if place == self.labels.len() {
                let owned = 2 * (topic.map_or(0, str::len) + sender.map_or(0, str::len)) + OVERHEAD_BYTES;
                make_room(&mut self.labels, 1, owned).then_some(())?;
                self.labels.push((topic.map(str::to_owned), sender.map(str::to_owned)));
            }
            self.latest = place as u32 + 1;
        }
        Some(self.latest)
    }

    #[inline]
    pub fn get(&self, number: u32) -> (Option<&str>, Option<&str>) {
        let label = self.labels.get((number as usize).wrapping_sub(1));
        label.map_or((None, None), |(topic, sender)| (topic.as_deref(), sender.as_deref()))
    }
}

fn shortened(text: &str) -> Cow<'_, str> {
    if text.len() <= MAX_LABEL {
        return text.into();
    }
    let end = (0..=MAX_LABEL - '…'.len_utf8()).rfind(|end| text.is_char_boundary(*end));
    format!("{}…", &text[..end.unwrap_or(0)]).into()
}
