//! Statistics of a capture and its devices.
