//! The logs of particular tools. Logs that are a time and a list on each line are read by `lists::list`.

pub mod mosquitto;
pub mod realterm;
pub mod saleae;
pub mod sigrok;
pub mod socat;
pub mod strace;

/// Whether a log mixes several channels, which then become topics.
fn are_several<T: PartialEq>(mut channels: impl Iterator<Item = T>) -> bool {
    channels.next().is_some_and(|first| channels.any(|channel| channel != first))
}
