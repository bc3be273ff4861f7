//! What the framer saw around a packet, in the byte that travels with its row.

/// What follows a host's packet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Answer {
    /// The row could not wait to find out.
    #[default]
    Undecided,
    Follows,
    /// The next packet is no response to it.
    Missing,
    CaptureEnds,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag {
    pub answer: Answer,
    pub close_rival: bool,
    /// Line breaks or silence lie at both of its ends and nowhere inside.
    pub fills_line: bool,
    pub gap_inside: bool,
    pub gap_missing: bool,
}

impl Tag {
    #[inline]
    pub fn pack(self) -> u8 {
        self.answer as u8
            | u8::from(self.close_rival) << 2
            | u8::from(self.fills_line) << 3
            | u8::from(self.gap_inside) << 4
            | u8::from(self.gap_missing) << 5
    }

    #[inline]
    pub fn unpack(tag: u8) -> Self {
        let answers = [Answer::Undecided, Answer::Follows, Answer::Missing, Answer::CaptureEnds];
        let bit = |place: u8| tag >> place & 1 == 1;
        let answer = answers[usize::from(tag & 3)];
        Self { answer, close_rival: bit(2), fills_line: bit(3), gap_inside: bit(4), gap_missing: bit(5) }
    }
}
