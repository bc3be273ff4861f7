//! The page's WebAssembly module. Its exports come from the library, and the page's loader calls them.

use framescope as _;

fn main() {}
