//! Hands files to the user.

use std::io::{self, Write};

use gloo::timers::callback::Timeout;
use gloo::utils::document;
use js_sys::{Array, Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlAnchorElement, HtmlCanvasElement, Url};

use super::dom::message_of;

const PART_BYTES: usize = 1 << 20;
/// The browser must have begun to read a download before its address is given up.
const ADDRESS_LIFE_MILLIS: u32 = 60_000;

fn io_error(error: JsValue) -> io::Error {
    io::Error::other(message_of(&error))
}

/// A file being written. Each megabyte goes to the browser, which can keep it on disk.
#[derive(Default)]
pub struct Parts {
    blobs: Array,
    latest: Vec<u8>,
}

impl Parts {
    /// All that has been written, if that is little.
    pub fn if_small(&self) -> Option<&[u8]> {
        (self.blobs.length() == 0).then_some(&self.latest)
    }

    pub fn into_blob(mut self) -> io::Result<Blob> {
        self.flush()?;
        Blob::new_with_blob_sequence(&self.blobs).map_err(io_error)
    }
}

impl Write for Parts {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.latest.extend_from_slice(bytes);
        if self.latest.len() >= PART_BYTES {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let part = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(&self.latest[..])));
        self.blobs.push(&part.map_err(io_error)?.into());
        self.latest.clear();
        Ok(())
    }
}

pub async fn png_of(canvas: &HtmlCanvasElement) -> io::Result<Blob> {
    let encoded = Promise::new(&mut |resolve, reject| {
        if let Err(error) = canvas.to_blob(&resolve) {
            let _ = reject.call1(&JsValue::NULL, &error);
        }
    });
    JsFuture::from(encoded).await.and_then(JsCast::dyn_into).map_err(io_error)
}

pub fn download(name: &str, content: &Blob) -> io::Result<()> {
    let link: HtmlAnchorElement = document().create_element("a").map_err(io_error)?.unchecked_into();
    let address = Url::create_object_url_with_blob(content).map_err(io_error)?;
    link.set_href(&address);
    link.set_download(name);
    link.click();
    Timeout::new(ADDRESS_LIFE_MILLIS, move || drop(Url::revoke_object_url(&address))).forget();
    Ok(())
}
