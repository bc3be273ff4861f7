//! How far to trust an idea that fits: try enough of them on a short checksum, and one fits by luck.

use crate::model::text::Grouped;

/// Flipped bits and all other ideas are each held to this, so that together they mislead in under 1% of cases.
const CONFIDENT: f64 = 0.004;
const PLAUSIBLE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    Weak,
    Plausible,
    Confident,
}

impl Confidence {
    pub fn label(self) -> &'static str {
        ["Weak", "Plausible", "Very likely"][self as usize]
    }
}

/// How an idea fared. The counts include the frame that is being explained.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Support {
    pub fits: usize,
    pub tested: usize,
    /// An upper bound on the probability that some idea that was tried fits this well by luck.
    pub luck: f64,
}

impl Support {
    /// `luck_here` is the probability that some idea fits this frame by luck, and `luck_each` that one given idea fits
    /// any one frame.
    pub fn new(luck_here: f64, luck_each: f64, others: impl Iterator<Item = bool>) -> Self {
        let (fits, tested) = others.fold((0, 0), |(fits, tested), fit| (fits + usize::from(fit), tested + 1));
        // At least k of n happen with a probability of at most C(n, k) p^k.
        let luck_elsewhere: f64 = (0..fits).map(|k| luck_each * (tested - k) as f64 / (k + 1) as f64).product();
        Self { fits: fits + 1, tested: tested + 1, luck: (luck_here * luck_elsewhere.min(1.0)).min(1.0) }
    }

    pub fn confidence(self) -> Confidence {
        match self.luck {
            ..=CONFIDENT => Confidence::Confident,
            ..=PLAUSIBLE => Confidence::Plausible,
            _ => Confidence::Weak,
        }
    }

    pub fn sentence(self) -> String {
        let Self { fits, tested, luck } = self;
        let fit = match tested {
            1 => "Fits this frame; there is no different bad frame to test it on.".into(),
            _ => format!("Fits {fits} of {tested} different bad frames."),
        };
        match luck {
            ..1e-6 => format!("{fit} Luck would do that less than once in a million times."),
            ..=0.5 => format!("{fit} Luck would do that up to once in {} times.", Grouped((1.0 / luck) as u64)),
            _ => format!("{fit} That could easily be luck."),
        }
    }
}
