//! What earlier frames say about one frame. It mostly fits the 32 bits that the index keeps for a row.

use super::Request;
use super::sequence::Step;
use super::subframes::Assembled;

#[derive(Clone, Default)]
pub struct Context {
    pub(super) type_index: u8,
    /// A code of `kena.connection_state`, or 0.
    pub connection: u8,
    /// The frame claims a connection that is known to be closed.
    pub not_connected: bool,
    pub step: Step,
    /// For each kind of request that the frame answers, how many rows back it was made; otherwise 0.
    pub(super) answers: [u32; 4],
    pub assembled: Assembled,
}

/// Set in a key that is a place in the store. Other keys hold, from the lowest bit up: the type index (5 bits), the
/// connection (3), the step (9), and one answer's kind (2) and distance (12).
const STORED: u32 = 1 << 31;
const FARTHEST_PACKED: u32 = 0xfff;

impl Context {
    /// The row with the request of this kind that the frame in `row` answers.
    #[inline]
    pub fn answered_row(&self, request: Request, row: u64) -> Option<u64> {
        let distance = Some(self.answers[request as usize]).filter(|distance| *distance > 0)?;
        row.checked_sub(distance.into())
    }

    /// Whether the context behind `key` has no more than a protocol type and a connection.
    #[inline]
    pub fn is_routine(key: u32) -> bool {
        key >> 8 == 0
    }

    /// The key to a context that has only this one's protocol type, connection and step.
    #[inline]
    pub(super) fn state_key(&self) -> u32 {
        u32::from(self.type_index) | u32::from(self.connection) << 5 | self.step.to_bits() << 8
    }

    #[inline]
    fn pack(&self) -> Option<u32> {
        let mut answers = (0..).zip(self.answers).filter(|(_, distance)| *distance > 0);
        let (kind, distance) = answers.next().unwrap_or((0u32, 0));
        let is_rare = self.not_connected || self.assembled.has_news();
        let fits = !is_rare && distance <= FARTHEST_PACKED && answers.next().is_none();
        fits.then(|| self.state_key() | kind << 17 | distance << 19)
    }

    #[inline]
    fn unpack(key: u32) -> Self {
        let mut answers = [0; 4];
        answers[(key >> 17 & 3) as usize] = key >> 19;
        let (type_index, connection) = (key as u8 & 0x1f, key as u8 >> 5);
        Self { type_index, connection, step: Step::from_bits(key >> 8), answers, ..Self::default() }
    }
}

#[derive(Default)]
pub struct Store(Vec<Context>);

impl Store {
    #[inline]
    pub fn keep(&mut self, context: Context) -> u32 {
        context.pack().unwrap_or_else(|| {
            self.0.push(context);
            STORED | (self.0.len() - 1) as u32
        })
    }

    #[inline]
    pub fn get(&self, key: u32) -> Context {
        match key & STORED {
            0 => Context::unpack(key),
            _ => self.0.get((key & !STORED) as usize).cloned().unwrap_or_default(),
        }
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }
}
