//! The topics and sender names of a capture, each stored once.

use std::collections::BTreeMap;

type Label = (Option<String>, Option<String>);

/// Label 0 is "no topic, no sender".
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Labels {
    labels: Vec<Label>,
    numbers: BTreeMap<Label, u32>,
    latest: u32,
}

impl Labels {
    pub fn intern(&mut self, topic: Option<&str>, sender: Option<&str>) -> u32 {
        if (topic, sender) == (None, None) {
            return 0;
        }
        if self.get(self.latest) != (topic, sender) {
            let label = (topic.map(str::to_owned), sender.map(str::to_owned));
            self.latest = *self.numbers.entry(label.clone()).or_insert_with(|| {
                self.labels.push(label);
                self.labels.len() as u32
            });
        }
        self.latest
    }

    #[inline]
    pub fn get(&self, number: u32) -> (Option<&str>, Option<&str>) {
        let label = self.labels.get((number as usize).wrapping_sub(1));
        label.map_or((None, None), |(topic, sender)| (topic.as_deref(), sender.as_deref()))
    }
}
