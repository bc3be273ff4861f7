//! Web Serial: ports, their streams and the order in which those must be let go.

use std::cell::{Cell, RefCell};

use gloo::utils::window;
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    FlowControlType, ParityType, ReadableStreamDefaultReader, ReadableStreamReadResult, Serial, SerialOptions,
    SerialOutputSignals, SerialPort, WritableStreamDefaultWriter,
};

use super::dom::name_of;
use super::tasks::{now, sleep, within};
use crate::web::state::live::Line;

/// Three seconds at 12 Mbaud. The default, 255 bytes, overruns whenever the page draws.
const BUFFER_BYTES: u32 = 4 << 20;
/// Each browser sets its own maximum.
const MODEST_BUFFER_BYTES: u32 = 64 << 10;

/// How long closing waits for bytes that are still being sent.
const FLUSH_MILLIS: u32 = 1500;
const ADAPTER_DELAY_MILLIS: f64 = 50.0;
const MOST_BITS_PER_BYTE: f64 = 12.0;

/// `None` in a browser without Web Serial, and on a page that is not served securely.
pub fn serial() -> Option<Serial> {
    Some(window().navigator().serial()).filter(|serial| serial.is_object())
}

/// The ports that the user has let this site use, and that are plugged in.
pub async fn granted() -> Vec<SerialPort> {
    let Some(serial) = serial() else { return Vec::new() };
    JsFuture::from(serial.get_ports()).await.map(|ports| ports.iter().collect()).unwrap_or_default()
}

/// Vendor and product.
pub fn usb_ids(port: &SerialPort) -> Option<(u16, u16)> {
    let info = port.get_info();
    info.get_usb_vendor_id().zip(info.get_usb_product_id())
}

pub enum Read {
    Bytes(Vec<u8>),
    /// The stream has ended, with the error of this name if any. The next read takes a new one.
    Broke(Option<String>),
    /// The device is gone, or reading was stopped.
    Ended,
}

/// An open port. Read it until it ends, then close it.
pub struct Port {
    port: SerialPort,
    byte_millis: f64,
    reader: RefCell<Option<ReadableStreamDefaultReader>>,
    writer: RefCell<Option<WritableStreamDefaultWriter>>,
    /// With the time by which its bytes will have left, at the line's rate.
    last_write: RefCell<Option<(Promise, f64)>>,
    is_stopping: Cell<bool>,
}

impl Port {
    pub async fn open(port: &SerialPort, line: Line) -> Result<Self, JsValue> {
        let options = SerialOptions::new(line.baud);
        options.set_data_bits(line.data_bits);
        options.set_stop_bits(line.stop_bits);
        options.set_parity(match line.parity {
            'E' => ParityType::Even,
            'O' => ParityType::Odd,
            _ => ParityType::None,
        });
        options.set_flow_control(if line.hardware_flow { FlowControlType::Hardware } else { FlowControlType::None });
        options.set_buffer_size(BUFFER_BYTES);
        match JsFuture::from(port.open(&options)).await {
            Err(error) if name_of(&error) == "TypeError" => {
                options.set_buffer_size(MODEST_BUFFER_BYTES);
                JsFuture::from(port.open(&options)).await?
            }
            outcome => outcome?,
        };
        let byte_millis = MOST_BITS_PER_BYTE * 1000.0 / f64::from(line.baud);
        let (reader, writer, last_write) = Default::default();
        Ok(Self { port: port.clone(), byte_millis, reader, writer, last_write, is_stopping: false.into() })
    }

    pub async fn read(&self) -> Read {
        let Some(reading) = self.start_reading() else { return Read::Ended };
        let error = match JsFuture::from(reading).await.map(JsCast::unchecked_into::<ReadableStreamReadResult>) {
            Ok(result) if result.get_done() != Some(true) => {
                return Read::Bytes(result.get_value().unchecked_into::<Uint8Array>().to_vec());
            }
            outcome => outcome.err().map(|error| name_of(&error)),
        };
        self.release_reader();
        if self.is_stopping.get() || error.as_deref() == Some("NetworkError") {
            Read::Ended
        } else {
            Read::Broke(error)
        }
    }

    fn start_reading(&self) -> Option<Promise> {
        let mut reader = self.reader.borrow_mut();
        if reader.is_none() && !self.is_stopping.get() {
            // After a fatal error the stream is null, whatever its type says.
            let stream = Some(self.port.readable()).filter(|stream| stream.is_object())?;
            *reader = ReadableStreamDefaultReader::new(&stream).ok();
        }
        reader.as_ref().map(ReadableStreamDefaultReader::read)
    }

    fn release_reader(&self) {
        self.reader.take().iter().for_each(ReadableStreamDefaultReader::release_lock);
    }

    /// Makes reading end.
    pub fn stop(&self) {
        self.is_stopping.set(true);
        if let Some(reader) = &*self.reader.borrow() {
            // It rejects if the stream has failed meanwhile, which the read hears of too.
            drop(JsFuture::from(reader.cancel()));
        }
    }

    /// Whether earlier bytes are still on their way out.
    pub fn is_sending(&self) -> bool {
        let is_held_up =
            self.writer.borrow().as_ref().is_some_and(|writer| matches!(writer.desired_size(), Ok(Some(..=0.0))));
        is_held_up || self.last_write.borrow().as_ref().is_some_and(|(_, leaves_at)| *leaves_at > now())
    }

    /// Queues the bytes at once. The future tells how that went.
    pub fn write(&self, bytes: &[u8]) -> Result<JsFuture, JsValue> {
        let mut held = self.writer.borrow_mut();
        // A stream that has failed has no size, and the port then offers a new one.
        if let Some(failed) = held.take_if(|writer| !matches!(writer.desired_size(), Ok(Some(_)))) {
            failed.release_lock();
        }
        let writer = match &mut *held {
            Some(writer) => writer,
            None if self.is_stopping.get() || !self.port.writable().is_object() => {
                return Err("the port is gone".into());
            }
            none => none.insert(WritableStreamDefaultWriter::new(&self.port.writable())?),
        };
        let write = writer.write_with_chunk(&Uint8Array::from(bytes));
        let starts_at = self.last_write.take().map_or(0.0, |(_, leaves_at)| leaves_at).max(now());
        self.last_write.replace(Some((write.clone(), starts_at + bytes.len() as f64 * self.byte_millis)));
        Ok(write.into())
    }

    pub async fn set_signals(&self, signals: &SerialOutputSignals) -> Result<(), JsValue> {
        JsFuture::from(self.port.set_signals_with_signals(signals)).await.map(drop)
    }

    /// Returns `false` if bytes that were still to be sent had to be given up.
    pub async fn close(&self) -> bool {
        self.stop();
        self.release_reader();
        let is_flushed = within(FLUSH_MILLIS, self.flush()).await.is_some();
        if let Some(writer) = self.writer.take() {
            if !is_flushed {
                within(FLUSH_MILLIS, JsFuture::from(writer.abort())).await;
            }
            writer.release_lock();
        }
        // If this fails, so will opening the port again, which then says so.
        within(FLUSH_MILLIS, JsFuture::from(self.port.close())).await;
        is_flushed
    }

    /// Closing the writer would flush too, but if the device has stopped taking bytes, Chromium can then neither
    /// abort that nor close the port until the page is reloaded.
    async fn flush(&self) {
        if let Some((write, leaves_at)) = self.last_write.take() {
            let _ = JsFuture::from(write).await;
            sleep(leaves_at + ADAPTER_DELAY_MILLIS - now()).await;
        }
    }
}
