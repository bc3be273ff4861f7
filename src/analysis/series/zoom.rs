//! Which part of the axis is in view.

/// In seconds or rows.
const SHORTEST: f64 = 1e-4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub from: f64,
    pub to: f64,
}

impl Interval {
    pub fn length(self) -> f64 {
        self.to - self.from
    }

    pub fn contains(self, value: f64) -> bool {
        (self.from..=self.to).contains(&value)
    }

    /// 0 at `from` and 1 at `to`.
    pub fn share_of(self, value: f64) -> f64 {
        (value - self.from) / self.length()
    }

    pub fn at(self, share: f64) -> f64 {
        self.from + share * self.length()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Zoom {
    #[default]
    Everything,
    Fixed(Interval),
    /// This much of the end, which moves on as a live capture grows.
    Latest(f64),
}

impl Zoom {
    /// Shows as much as `wanted` does, moved to lie within `extent`.
    pub fn to(wanted: Interval, extent: Interval) -> Self {
        let length = wanted.length().max(SHORTEST);
        let from = wanted.from.max(extent.from);
        match length {
            _ if length >= extent.length() * (1.0 - 1e-9) => Self::Everything,
            _ if from + length >= extent.to - length * 1e-9 => Self::Latest(length),
            _ => Self::Fixed(Interval { from, to: from + length }),
        }
    }

    pub fn window(self, extent: Interval) -> Interval {
        match self {
            Self::Everything => extent,
            Self::Fixed(window) => window,
            Self::Latest(length) => Interval { from: extent.to - length, to: extent.to },
        }
    }

    /// Multiplies the length in view by `factor`. What is at `share` of the width stays there.
    pub fn scaled(self, factor: f64, share: f64, extent: Interval) -> Self {
        let window = self.window(extent);
        let length = (window.length() * factor).max(SHORTEST);
        let from = window.at(share) - share * length;
        Self::to(Interval { from, to: from + length }, extent)
    }

    /// Moves on by `share` of the width.
    pub fn panned(self, share: f64, extent: Interval) -> Self {
        let window = self.window(extent);
        Self::to(Interval { from: window.at(share), to: window.at(share + 1.0) }, extent)
    }
}
