//! What every other module speaks: field definitions, values, diagnostics, samples and rows, the cursor that
//! dissectors read through, and the writer that encoders write through.

mod check;
mod cursor;
mod definition;
mod diagnostic;
mod numbering;
mod row;
mod sink;
pub mod text;
mod time;
mod tree;
mod value;
mod wire;
mod writer;

pub use check::{Checksum, ChecksumClaim, LengthClaim};
pub use cursor::{Cursor, Outcome};
pub use definition::{FieldDef, Role, Style};
pub use diagnostic::{DiagnosticDef, Severity, common};
pub use numbering::Numbering;
pub use row::{Diagnostic, Direction, Field, Row, RowKind, Sample};
pub use sink::{Channel, Fact, Reading, Sink, Span, Verdict, Wants};
pub use time::{Clock, Time};
pub use tree::{EXACT_BYTES, TreeSink, UNREAD};
pub use value::{Raw, Value};
pub use wire::{Order, Wire};
pub use writer::{EncodeError, Placed, Writer};
