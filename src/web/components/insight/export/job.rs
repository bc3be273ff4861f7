//! Makes the files of the Export menu, a slice at a time.

use std::io::{self, ErrorKind, Write};

use gloo::timers::future::TimeoutFuture;
use web_sys::Blob;

use crate::analysis::export::{Exporter, Format, tree_text};
use crate::analysis::share::holds_secret;
use crate::analysis::{RowView, saved};
use crate::model::text::Counted;
use crate::protocol::PROTOCOLS;
use crate::web::browser::download::{Parts, download, png_of};
use crate::web::browser::tasks::yield_now;
use crate::web::components::insight::plot::finished_canvas;
use crate::web::components::insight::scan::{Decoding, for_one_slice};
use crate::web::state::{Action, Document, MAX_CAPTURE_BYTES, Origin, Tab};
use crate::web::store::Store;

const POLL_MILLIS: u32 = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    Saved,
    Rows(Format),
    /// Of the selected row.
    Tree,
    Image,
}

impl Product {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Saved => "pcapng",
            Self::Rows(format) => format.extension(),
            Self::Tree => Format::Tree.extension(),
            Self::Image => "png",
        }
    }
}

/// Ready to download.
pub struct File {
    name: String,
    content: Blob,
    pub holds_password: bool,
    /// Samples in bad frames, which a CSV does not hold.
    left_out: u64,
    /// It holds all of the document with this id, up to this offset.
    saves: Option<(u32, u64)>,
}

impl File {
    pub fn download(&self, store: Store) -> io::Result<()> {
        download(&self.name, &self.content)?;
        if self.saves == Some(identity(&store.state().document)) {
            store.dispatch(Action::Saved);
        }
        if self.left_out > 0 {
            let samples = Counted(self.left_out, "sample");
            store.dispatch(Action::Tell(format!("{} leaves out {samples} in bad frames.", self.name)));
        }
        if self.name.ends_with(Product::Saved.extension()) && self.content.size() > MAX_CAPTURE_BYTES as f64 {
            let advice = "The command line reads it. For the page, save it in parts, with a filter on index.";
            store.dispatch(Action::Fault(format!("{} is too large for the page to open. {advice}", self.name)));
        }
        Ok(())
    }
}

fn identity(document: &Document) -> (u32, u64) {
    (document.id, document.capture().end())
}

pub struct Job<'a> {
    pub store: Store,
    /// Takes the share that is done, and returns whether to go on.
    pub report: &'a dyn Fn(f64) -> bool,
}

/// The rows to export, fixed when the export starts.
struct Rows {
    decoding: Decoding,
    count: usize,
    /// Without a filter, a row's position is its index.
    matches: Option<Vec<usize>>,
}

type Visit<'a> = &'a mut dyn FnMut(&Document, &RowView<'_>) -> io::Result<()>;

impl Job<'_> {
    pub async fn make(&self, product: Product, filtered: bool) -> io::Result<File> {
        match product {
            Product::Tree => self.tree(),
            Product::Image => self.image().await,
            Product::Saved | Product::Rows(_) => self.rows(product, filtered).await,
        }
    }

    fn file(&self, suffix: &str, product: Product, content: Blob) -> File {
        let state = self.store.state();
        let stem = match &state.document.origin {
            Origin::File(name) => name.rsplit_once('.').map_or(&name[..], |(stem, _)| stem),
            _ => "capture",
        };
        let name = format!("{stem}{suffix}.{}", product.extension());
        File { name, content, holds_password: false, left_out: 0, saves: None }
    }

    fn go_on(&self, done: f64) -> io::Result<()> {
        if (self.report)(done) { Ok(()) } else { Err(ErrorKind::Interrupted.into()) }
    }

    /// A password is masked unless the page reveals it.
    fn tree(&self) -> io::Result<File> {
        let (state, mut parts) = (self.store.state(), Parts::default());
        let row = state.selection.row.as_ref().ok_or_else(|| io::Error::other("no frame is selected"))?;
        parts.write_all(tree_text(row, state.reveals_secrets).as_bytes())?;
        let file = self.file(&format!("-row-{}", row.index), Product::Tree, parts.into_blob()?);
        Ok(File { holds_password: state.reveals_secrets && !row.secret_spans().is_empty(), ..file })
    }

    async fn image(&self) -> io::Result<File> {
        self.store.dispatch(Action::ShowTab(Tab::Plot));
        loop {
            TimeoutFuture::new(POLL_MILLIS).await;
            if let Some(canvas) = finished_canvas() {
                let canvas = canvas.ok_or_else(|| io::Error::other("there is no plot"))?;
                return Ok(self.file("-plot", Product::Image, png_of(&canvas).await?));
            }
            self.go_on(0.0)?;
        }
    }

    async fn rows(&self, product: Product, filtered: bool) -> io::Result<File> {
        while self.store.state().document.progress().is_some() {
            self.go_on(0.0)?;
            TimeoutFuture::new(POLL_MILLIS).await;
        }
        let (rows, whole, notes) = {
            let document = &self.store.state().document;
            let count = if filtered { document.shown_len() } else { document.index.len() };
            let matches = filtered.then(|| (0..count).filter_map(|position| document.row_at(position)).collect());
            let notes: Vec<_> = document.notes.iter().map(|(offset, note)| (*offset, note.clone())).collect();
            let whole = (count == document.index.len()).then(|| identity(document));
            (Rows { decoding: Decoding::of(document), count, matches }, whole, notes)
        };
        if rows.count == 0 {
            return Err(io::Error::other("there are no rows"));
        }
        let suffix = if whole.is_some() { "" } else { "-filtered" };
        let has_secrets = PROTOCOLS.map(|protocol| protocol.all_fields().any(|def| def.secret));
        let is_secret = |row: &RowView<'_>| {
            row.protocol().and_then(|protocol| protocol.slot()).is_some_and(|slot| has_secrets[slot])
                && holds_secret(row)
        };
        let mut holds_password = false;
        let Product::Rows(format) = product else {
            let plan = self.store.state().document.index.splitter().plan().clone();
            let mut writer = saved::Writer::new(Parts::default(), &plan)?;
            writer.start_at(self.store.state().document.capture().start());
            writer.add_notes(&notes);
            let mut write = |document: &Document, row: &RowView<'_>| {
                holds_password = holds_password || is_secret(row);
                writer.row(document.capture(), row)
            };
            self.visit(&rows, (0.0, 1.0), &mut write).await?;
            return Ok(File {
                holds_password,
                saves: whole,
                ..self.file(suffix, product, writer.finish()?.into_blob()?)
            });
        };
        let (mut exporter, mut parts) = (Exporter::new(format, false), Parts::default());
        let (is_csv, surveyed) =
            (matches!(format, Format::Csv | Format::WideCsv), if format.needs_survey() { 0.4 } else { 0.0 });
        if format.needs_survey() {
            self.visit(&rows, (0.0, surveyed), &mut |_, row| exporter.survey(row)).await?;
        }
        let mut write = |_: &Document, row: &RowView<'_>| {
            holds_password = holds_password || (!is_csv && is_secret(row));
            exporter.write(row, &mut parts)
        };
        self.visit(&rows, (surveyed, 1.0), &mut write).await?;
        exporter.finish(&mut parts)?;
        if is_csv && parts.if_small().is_some_and(|text| !text.trim_ascii_end().contains(&b'\n')) {
            return Err(io::Error::other("no valid frame among these rows holds a sample"));
        }
        Ok(File {
            holds_password,
            left_out: exporter.samples_left_out(),
            ..self.file(suffix, product, parts.into_blob()?)
        })
    }

    /// Goes through the rows once, which takes the progress from one share to the other.
    async fn visit(&self, rows: &Rows, (from, to): (f64, f64), visit: Visit<'_>) -> io::Result<()> {
        let (mut position, mut outcome) = (0, Ok(()));
        loop {
            let has_more = for_one_slice(&mut || {
                let document = &self.store.state().document;
                let index = rows.matches.as_ref().map_or(position, |matches| matches[position]);
                outcome = match document.view(index).filter(|_| rows.decoding.holds_for(document)) {
                    Some(row) => visit(document, &row),
                    None => Err(io::Error::other("the capture changed while it was being written")),
                };
                position += 1;
                outcome.is_ok() && position < rows.count
            });
            if !has_more {
                return outcome;
            }
            self.go_on(from + (to - from) * position as f64 / rows.count as f64)?;
            yield_now().await;
        }
    }
}
