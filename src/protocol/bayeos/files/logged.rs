//! Reads the records of a dump or spool file into a capture.

use super::clock::{DeviceClock, Watch};
use super::records::{Layout, Piece, Resumption, Walk};
use super::{NAMED_DUMP_MAGIC, origin_in_name, spool_layout, take_as_bare_frames};
use crate::capture::{Boundary, Stamp};
use crate::input::{FileReader, InputError, Loaded, Supply};
use crate::model::Time;
use crate::model::text::{Counted, Grouped};

#[derive(Default)]
pub struct Reader {
    /// `None` for a spool file.
    clock: Option<DeviceClock>,
    /// `None` until the start of the file has been seen.
    layout: Option<Layout>,
    sender: Option<String>,
    watch: Watch,
    resumption: Resumption,
    /// Where in the file the unused bytes start.
    position: u64,
    has_records: bool,
    /// Where the bytes start that are in no record, if none has followed yet.
    junk_from: Option<u64>,
    losses: Option<Losses>,
}

/// The junk between records.
struct Losses {
    first: u64,
    places: u64,
    bytes: u64,
}

pub fn dump(name: Option<&str>, clock: DeviceClock) -> Box<dyn FileReader> {
    Box::new(Reader { clock: Some(clock), sender: name.and_then(origin_in_name).map(Into::into), ..Reader::default() })
}

pub fn spool() -> Box<dyn FileReader> {
    Box::new(Reader::default())
}

impl Reader {
    /// The layout, and the length of the file's header.
    fn start(&mut self, head: &[u8]) -> Result<(Layout, usize), InputError> {
        if self.clock.is_none() {
            return Ok((spool_layout(head), 0));
        }
        let Some(rest) = head.strip_prefix(NAMED_DUMP_MAGIC) else { return Ok((Layout::Dump, 0)) };
        let name = rest.split_first().and_then(|(length, rest)| rest.get(..usize::from(*length)));
        let name = name.ok_or_else(|| InputError::new("this .bdb file ends inside the name at byte 4"))?;
        self.sender = Some(String::from_utf8_lossy(name).into());
        Ok((Layout::Dump, NAMED_DUMP_MAGIC.len() + 1 + name.len()))
    }

    fn time_of(&mut self, count: f64) -> Option<Time> {
        let Some(clock) = self.clock else {
            // A spool's writers round to microseconds, and a float64 holds little more.
            return Time::unix_seconds(0)?.plus_nanos((count * 1e6).round() as i64 * 1000);
        };
        self.watch.see(count as u32);
        clock.time(count as u32)
    }

    fn end_junk(&mut self, end: u64) {
        if let Some(first) = self.junk_from.take() {
            let losses = self.losses.get_or_insert(Losses { first, places: 0, bytes: 0 });
            (losses.places, losses.bytes) = (losses.places + 1, losses.bytes + end - first);
        }
    }
}

impl FileReader for Reader {
    fn read(&mut self, bytes: &[u8], supply: Supply, loaded: &mut Loaded) -> Result<usize, InputError> {
        take_as_bare_frames(loaded);
        let reach = if self.clock.is_some() { Layout::Dump } else { Layout::Spool }.reach();
        let limit = match supply {
            Supply::Ended => bytes.len(),
            _ if bytes.len() > reach => bytes.len() - reach,
            _ => return Ok(0),
        };
        let (layout, start) = self.layout.map_or_else(|| self.start(bytes), |layout| Ok((layout, 0)))?;
        self.layout = Some(layout);
        let (mut walk, capture) = (Walk::resume(bytes, start..limit, layout, self.resumption), &mut loaded.capture);
        for piece in &mut walk {
            match piece {
                Piece::Record(record) => {
                    self.end_junk(self.position + record.start as u64);
                    let time = self.time_of(record.clock);
                    let stamp = Stamp { time, sender: self.sender.as_deref(), ..Stamp::default() };
                    capture.push_message(stamp, &bytes[record.frame()]);
                    self.has_records = true;
                }
                Piece::Junk(span) => {
                    if self.junk_from.is_none() {
                        self.junk_from = Some(self.position + span.start as u64);
                        capture.boundary(Boundary::Message);
                        capture.stamp(Stamp { junk: true, ..Stamp::default() });
                    }
                    capture.push(&bytes[span]);
                }
            }
        }
        (self.resumption, self.position) = (walk.resumption, self.position + walk.position as u64);
        Ok(walk.position)
    }

    fn finish(self: Box<Self>, _: usize, loaded: &mut Loaded) -> Result<(), InputError> {
        if let (Some(start), Some(layout)) = (self.junk_from, self.layout) {
            if !self.has_records {
                return Err(InputError::new(format!("found no BayEOS record ({}) in this file", layout.description())));
            }
            loaded.capture.boundary(Boundary::Message);
            let (size, at) = (Counted(self.position - start, "byte"), Grouped(start));
            loaded.remarks.push(format!("no whole record in the last {size}, from byte {at}"));
        }
        if let Some(Losses { first, places, bytes }) = self.losses {
            let (at, size, places) = (Grouped(first), Counted(bytes, "byte"), Counted(places, "place"));
            loaded.remarks.push(format!(
                "alignment lost in {places} from byte {at}: {size} shown as noise, and the record before may be damaged"
            ));
        }
        if let Some(clock) = self.clock {
            self.watch.comment(clock, loaded);
        }
        Ok(())
    }
}
