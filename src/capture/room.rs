//! Finds out that memory is running short while that can still be said.

/// For whatever else the program needs, such as the message.
const SPARE_BYTES: usize = 16 << 20;

/// A list of fewer bytes is no threat.
const SMALL_LIST: usize = 1 << 20;

/// Makes room for `more` items, each of which owns about `owned` bytes elsewhere. Returns whether there is room.
#[inline]
pub fn make_room<T>(list: &mut Vec<T>, more: usize, owned: usize) -> bool {
    list.capacity() - list.len() >= more || grow(list, more, owned)
}

#[cold]
fn grow<T>(list: &mut Vec<T>, more: usize, owned: usize) -> bool {
    // Doubling is out of reach long before memory is full.
    let has_grown = list.try_reserve(more).is_ok() || list.try_reserve_exact(more.max(list.len() / 8)).is_ok();
    let to_come = (list.capacity() - list.len()).saturating_mul(owned);
    has_grown && (list.capacity() * size_of::<T>() < SMALL_LIST || is_free(to_come.saturating_add(SPARE_BYTES)))
}

fn is_free(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_free = trial.try_reserve_exact(bytes).is_ok();
    // The compiler takes an allocation that is never used to succeed.
    std::hint::black_box(trial);
    is_free
}
