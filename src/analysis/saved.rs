//! Saved captures, which are pcapng.
