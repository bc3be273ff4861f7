//! Opens files a slice at a time, so that the first rows show at once and the page stays alive.

use std::cell::RefCell;

use js_sys::Uint8Array;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::File;

use crate::analysis::open::file_formats;
use crate::input::{self, Loaded, Source, Stream};
use crate::model::text::Grouped;
use crate::web::browser::dom::message_of;
use crate::web::browser::tasks::yield_now;
use crate::web::state::{Action, Document, MAX_CAPTURE_BYTES, Origin};
use crate::web::store::Store;

const RAW_SLICE: u64 = 4 << 20;
const TEXT_SLICE: u64 = 512 << 10;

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
        let mut loaded = input::read(source, Some("raw"), &files).map_err(|error| error.to_string())?;
        loaded.capture.reserve(size as usize - head.len()).map_err(|_| "there is not enough memory for it")?;
        loaded.capture.keep_growing();
        reading.show(loaded, format);
        reading.append_raw(head.len() as u64).await
    } else {
        let stream = Stream::new(Some(&name), format, &files).map_err(|error| error.to_string())?;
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
        for start in (from..self.size).step_by(RAW_SLICE as usize) {
            if !is_wanted {
                break;
            }
            let bytes = slice(self.file, start, RAW_SLICE).await?;
            is_wanted = self.grow(start + bytes.len() as u64, move |document| document.loaded.capture.push(&bytes));
        }
        self.grow(self.size, |document| document.loaded.capture.finish());
        Ok(())
    }

    /// The stream's capture is lent to the document between slices, so that rows show while the rest is read.
    async fn through(&mut self, mut stream: Stream, format: Option<&'static str>) -> Result<(), String> {
        let is_long = self.size > TEXT_SLICE;
        if is_long {
            self.show(stream.loaded().clone(), format);
        }
        for start in (0..self.size).step_by(TEXT_SLICE as usize) {
            let bytes = slice(self.file, start, TEXT_SLICE).await?;
            if !is_long {
                stream.feed(&bytes).map_err(|error| error.to_string())?;
                continue;
            }
            let fed = self.store.with_capture(self.document, |capture| {
                std::mem::swap(capture, stream.capture_mut());
                let fed = stream.feed(&bytes);
                std::mem::swap(capture, stream.capture_mut());
                fed
            });
            let Some(fed) = fed else { return Ok(()) };
            fed.map_err(|error| error.to_string())?;
            self.grow((start + bytes.len() as u64).min(self.size - 1), |_| {});
            yield_now().await;
        }
        if !is_long {
            self.show(stream.finish().map_err(|error| error.to_string())?, format);
        } else if let Some(capture) = self.store.with_capture(self.document, std::mem::take) {
            let was_buffered = capture.is_empty();
            *stream.capture_mut() = capture;
            let loaded = stream.finish().map_err(|error| {
                self.store.dispatch(Action::Clear);
                error.to_string()
            })?;
            if was_buffered {
                self.show(loaded, format);
            } else {
                self.grow(self.size, |document| document.loaded = loaded);
            }
        }
        Ok(())
    }
}
