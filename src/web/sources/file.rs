//! Opens files a slice at a time, so that the first rows show at once and the page stays alive.

use std::cell::RefCell;

use js_sys::Uint8Array;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::File;

use crate::analysis::open::file_formats;
use crate::input::{self, InputError, Loaded, Source, Stream};
use crate::model::text::Grouped;
use crate::web::browser::dom::message_of;
use crate::web::browser::tasks::{Slice, yield_now};
use crate::web::state::{Action, Document, MAX_CAPTURE_BYTES, Origin};
use crate::web::store::Store;

const SLICE: u64 = 4 << 20;
/// What a reader gets before anything is shown. A file of this size is read in one go.
const FIRST_SLICE: u64 = 128 << 10;
const ROOM_TO_SPARE: f64 = 1.05;

thread_local! {
    /// Kept for reading it again in another format.
    static LATEST: RefCell<Option<File>> = const { RefCell::new(None) };
}

/// Opens the file in the format with this id, or in the one that fits.
pub fn open(store: Store, file: File, format: Option<&'static str>) {
    LATEST.set(Some(file.clone()));
    spawn_local(async move {
        if let Err(why) = read(store, &file, format).await {
            store.dispatch(Action::FileFailed(
                Origin::File(file.name()),
                format,
                format!("{} cannot be read: {why}", file.name()),
            ));
        }
    });
}

/// Reads the latest file again.
pub fn open_again(store: Store, format: Option<&'static str>) {
    if let Some(file) = LATEST.with_borrow(Clone::clone) {
        open(store, file, format);
    }
}

async fn slice(file: &File, start: u64, length: u64) -> Result<Vec<u8>, String> {
    let blob =
        file.slice_with_f64_and_f64(start as f64, (start + length) as f64).map_err(|error| message_of(&error))?;
    Ok(Uint8Array::new(&JsFuture::from(blob.array_buffer()).await.map_err(|error| message_of(&error))?).to_vec())
}

async fn read(store: Store, file: &File, format: Option<&'static str>) -> Result<(), String> {
    let (name, size) = (file.name(), file.size() as u64);
    if size > MAX_CAPTURE_BYTES {
        let (size, limit) = (Grouped(size.div_ceil(1 << 20)), Grouped(MAX_CAPTURE_BYTES >> 20));
        return Err(format!(
            "it has {size} MiB, and the page holds {limit} MiB at most. The command line has no such limit."
        ));
    }
    let head = slice(file, 0, input::HEAD as u64).await?;
    let (source, files) = (Source { bytes: &head, name: Some(&name) }, file_formats());
    let is_raw = size > head.len() as u64 && format.map_or_else(|| input::is_raw(source, &files), |id| id == "raw");
    let mut reading = Reading { store, file, size, document: 0 };
    // Telling the format, telling the protocol and drawing each get a task, since their code runs for the first time.
    yield_now().await;
    if is_raw {
        let mut loaded = input::read(source, Some("raw"), &files).map_err(reason)?;
        loaded.capture.reserve(size as usize - head.len()).map_err(|_| "there is not enough memory for it")?;
        loaded.capture.keep_growing();
        reading.show(loaded, format);
        reading.append_raw(head.len() as u64).await
    } else {
        let stream = Stream::new(Some(&name), format, &files).map_err(reason)?;
        reading.through(stream, format).await
    }
}

struct Reading<'a> {
    store: Store,
    file: &'a File,
    size: u64,
    /// The id of the document that is being filled.
    document: u32,
}

impl Reading<'_> {
    fn show(&mut self, loaded: Loaded, format: Option<&'static str>) {
        self.store.deliver(Action::OpenFile(Origin::File(self.file.name()), Box::new(loaded), format));
        self.document = self.store.state().document.id;
    }

    /// Returns `false` if the user has cancelled or opened something else.
    fn grow(&self, read: u64, grow: impl FnOnce(&mut Document) + 'static) -> bool {
        let share = Some(read as f64 / self.size as f64).filter(|share| *share < 1.0);
        let is_wanted = self.store.state().document.id == self.document;
        if is_wanted {
            self.store.deliver(Action::Grow(Box::new(move |document| {
                document.reading = share;
                grow(document);
            })));
        }
        is_wanted
    }

    async fn append_raw(&self, from: u64) -> Result<(), String> {
        let mut is_wanted = self.grow(from, |_| {});
        for start in (from..self.size).step_by(SLICE as usize) {
            if !is_wanted {
                break;
            }
            let bytes = slice(self.file, start, SLICE).await?;
            is_wanted = self.grow(start + bytes.len() as u64, move |document| document.loaded.capture.push(&bytes));
        }
        self.grow(self.size, |document| document.loaded.capture.finish());
        Ok(())
    }

    /// Rows show while the rest is read.
    async fn through(&mut self, mut stream: Stream, format: Option<&'static str>) -> Result<(), String> {
        stream.feed(&slice(self.file, 0, FIRST_SLICE).await?).map_err(reason)?;
        if self.size <= FIRST_SLICE {
            self.show(stream.finish().map_err(reason)?, format);
            return Ok(());
        }
        yield_now().await;
        self.show(Loaded { notes: Vec::new(), ..stream.loaded().clone() }, format);
        let (mut task, mut extent) = (Slice::start(), (0, 0));
        for (number, start) in (FIRST_SLICE..self.size).step_by(SLICE as usize).enumerate() {
            let bytes = slice(self.file, start, SLICE).await?;
            // The first slices may be untypical, so the next ones tell how large the capture will be.
            self.store.with_capture(self.document, |capture| match number {
                1 => extent = (capture.bytes().len(), capture.marks().len()),
                2 => capture.reserve_as_since(extent, ROOM_TO_SPARE * (self.size - start) as f64 / SLICE as f64),
                _ => {}
            });
            for (part, read) in bytes.chunks(input::HEAD).zip((start..).step_by(input::HEAD)) {
                let feed = |stream: &mut Stream| stream.feed(part).map(|()| true);
                if self.step(&mut stream, read, &mut task, &feed).await?.is_none() {
                    return Ok(());
                }
            }
        }
        while self.step(&mut stream, self.size - 1, &mut task, &Stream::wind_up).await? == Some(true) {}
        let Some(capture) = self.store.with_capture(self.document, std::mem::take) else { return Ok(()) };
        *stream.capture_mut() = capture;
        let loaded = stream.finish().map_err(reason).inspect_err(|_| self.store.dispatch(Action::Clear))?;
        self.grow(self.size, |document| document.complete(loaded));
        Ok(())
    }

    /// Lends the document's capture to the stream for some `work`. Gives `None` if the document is gone.
    async fn step(
        &self,
        stream: &mut Stream,
        read: u64,
        task: &mut Slice,
        work: &dyn Fn(&mut Stream) -> Result<bool, InputError>,
    ) -> Result<Option<bool>, String> {
        if task.is_over() {
            let notes = stream.take_notes();
            self.grow(read, |document| document.notes.extend(notes));
            yield_now().await;
            *task = Slice::start();
        }
        let outcome = self.store.with_capture(self.document, |capture| {
            std::mem::swap(capture, stream.capture_mut());
            let outcome = work(stream);
            std::mem::swap(capture, stream.capture_mut());
            outcome
        });
        outcome.transpose().map_err(reason)
    }
}

fn reason(error: InputError) -> String {
    error.to_string()
}
