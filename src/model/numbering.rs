//! Gives distinct keys the numbers from 0 on, in the order in which they first come.

use std::collections::BTreeMap;

/// Keys of every kind are spelled as bytes, since each type of map adds kilobytes to the page.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbering(BTreeMap<Vec<u8>, usize>);

impl Numbering {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, key: &[u8]) -> Option<usize> {
        self.0.get(key).copied()
    }

    /// A new key gets what `len` was.
    pub fn number(&mut self, key: &[u8]) -> usize {
        self.get(key).unwrap_or_else(|| {
            self.0.insert(key.to_vec(), self.len());
            self.len() - 1
        })
    }

    /// As `number`, for a key of two texts that may be missing.
    pub fn number_of_pair(&mut self, pair: [Option<&str>; 2]) -> usize {
        // Neither byte occurs in UTF-8.
        let [first, second] = pair.map(|text| text.map_or(&[0xfe][..], str::as_bytes));
        self.number(&[first, &[0xff], second].concat())
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;

    #[test]
    fn pairs_that_join_to_the_same_text_differ() {
        let mut numbering = Numbering::default();
        let pairs = [[Some("ab"), Some("")], [Some("a"), Some("b")], [Some("ab"), None], [None, Some("ab")]];
        for _ in 0..2 {
            assert_eq!(pairs.map(|pair| numbering.number_of_pair(pair)), [0, 1, 2, 3]);
        }
    }
}
