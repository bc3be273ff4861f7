//! Writes rows in the formats that users take away.
