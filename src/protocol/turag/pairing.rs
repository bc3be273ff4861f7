//! Pairs responses with requests, and recognises retries and echoes.

use super::bus::{Bus, NOW};
use super::commands::{COMMANDS, Command, Question, Reply};
use super::dialect::Head;
use super::tag::{Answer, Tag};
use crate::model::Direction;
use crate::protocol::Frame;

/// The most rows between a packet and the one that it relates to.
const FARTHEST: u64 = 63;

/// How a packet relates to an earlier one. It fits a row's 32 bits of context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Answers(Question),
    AnswersDamaged,
    Repeats {
        attempt: u16,
    },
    Echoes,
    /// The request before got no response, and was shown before that was known.
    FollowsUnanswered,
}

impl Relation {
    pub fn pack(self, rows_back: u64) -> u32 {
        let (kind, command, number) = match self {
            Relation::Answers(question) => (1, question.command as u32, question.argument),
            Relation::AnswersDamaged => (2, 0, 0),
            Relation::Repeats { attempt } => (3, 0, attempt),
            Relation::Echoes => (4, 0, 0),
            Relation::FollowsUnanswered => (5, 0, 0),
        };
        kind | (rows_back as u32) << 3 | command << 9 | u32::from(number) << 16
    }

    /// A frame's relation, and the row that it relates to.
    #[inline]
    pub fn of(frame: &Frame<'_>) -> Option<(Self, u64)> {
        let (context, number) = (frame.context, (frame.context >> 16) as u16);
        let relation = match context & 7 {
            1 => Relation::Answers(Question {
                command: *COMMANDS.get((context >> 9 & 0x7f) as usize)?,
                argument: number,
            }),
            2 => Relation::AnswersDamaged,
            3 => Relation::Repeats { attempt: number },
            4 => Relation::Echoes,
            5 => Relation::FollowsUnanswered,
            _ => return None,
        };
        Some((relation, frame.row.saturating_sub(u64::from(context >> 3) & FARTHEST)))
    }
}

/// The host's latest packet, until a sound response settles it.
struct Open {
    head: Head,
    /// `None` if the packet is damaged.
    question: Option<Question>,
    row: u64,
    direction: Option<Direction>,
    attempt: u16,
    /// No response of any kind has come.
    waiting: bool,
    /// Its own row says that it is unanswered.
    marked: bool,
}

#[derive(Default)]
pub struct Pairing {
    open: Option<Open>,
    /// The bytes of the open packet.
    request: Vec<u8>,
}

impl Pairing {
    /// The sound packet of the host that a response would now answer.
    pub fn awaited(&self) -> Option<(Head, Question)> {
        let open = self.open.as_ref().filter(|open| open.waiting)?;
        Some((open.head, open.question?))
    }

    /// Bytes are missing, so the next response may answer another request.
    pub fn interrupt(&mut self) {
        self.open = None;
    }

    pub fn track(&mut self, frame: &Frame<'_>, bus: &mut Bus) -> u32 {
        let Some(head) = bus.dialect.head(frame.bytes) else { return 0 };
        let scheme = bus.scheme(head.address, NOW);
        let data = bus.dialect.is_sound(frame.bytes, scheme).then(|| bus.dialect.data(frame.bytes, scheme));
        let open = self.open.take().filter(|open| frame.row.saturating_sub(open.row) <= FARTHEST);
        let rows_back = open.as_ref().map_or(0, |open| frame.row.saturating_sub(open.row));
        let relation = match head.response {
            true => open.and_then(|open| self.response(open, head, data, frame.row, bus)),
            false => self.request(open, head, data.map(|data| bus.question(head, data, NOW)), frame),
        };
        relation.map_or(0, |relation| relation.pack(rows_back))
    }

    fn response(&mut self, open: Open, head: Head, data: Option<&[u8]>, row: u64, bus: &mut Bus) -> Option<Relation> {
        if !open.waiting || open.head.reply() != head {
            return None;
        }
        let Some(question) = open.question else { return Some(Relation::AnswersDamaged) };
        if matches!(question.command.spec().reply, Reply::Silence) {
            return None;
        }
        match data {
            None => self.open = Some(Open { waiting: false, ..open }),
            Some(data) => {
                let request = bus.dialect.data(&self.request, bus.scheme(head.address, NOW));
                bus.learn(head.address, question, request, data, row);
            }
        }
        Some(Relation::Answers(question))
    }

    fn request(
        &mut self,
        open: Option<Open>,
        head: Head,
        question: Option<Question>,
        frame: &Frame<'_>,
    ) -> Option<Relation> {
        let (direction, same) = (frame.stamp.direction, self.request == frame.bytes);
        let is_echo = same && direction == Some(Direction::Rx);
        let relation = match open {
            Some(open) if is_echo && open.waiting && open.direction == Some(Direction::Tx) => {
                self.open = Some(Open { direction, ..open });
                return Some(Relation::Echoes);
            }
            Some(open) if open.question.map(|question| question.command).is_some_and(Command::needs_answer) => {
                match same {
                    true => Some(Relation::Repeats { attempt: open.attempt.saturating_add(1) }),
                    false => (open.waiting && !open.marked).then_some(Relation::FollowsUnanswered),
                }
            }
            _ => None,
        };
        let attempt = if let Some(Relation::Repeats { attempt }) = relation { attempt } else { 1 };
        let marked = Tag::unpack(frame.tag).answer == Answer::Missing;
        self.open = Some(Open { head, question, row: frame.row, direction, attempt, waiting: true, marked });
        self.request.clear();
        self.request.extend_from_slice(frame.bytes);
        relation
    }
}
