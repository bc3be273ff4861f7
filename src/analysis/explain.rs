//! Says why a checksum or length is wrong.
