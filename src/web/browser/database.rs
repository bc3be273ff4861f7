//! The IndexedDB database of stored captures.

use idb::{DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, Query, Transaction, TransactionMode};
use js_sys::{Array, Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::IdbTransaction;

use super::dom::{message_of, name_of};
use crate::web::state::live::{Batch, Header};

const NAME: &str = "framescope";
const VERSION: u32 = 1;
const HEADERS: &str = "captures";
const CHUNKS: &str = "chunks";

/// Completes "The capture is not being stored: …".
pub struct StorageError(pub String);

impl From<JsValue> for StorageError {
    fn from(error: JsValue) -> Self {
        Self(match name_of(&error).as_str() {
            "QuotaExceededError" => "the browser's storage is full".into(),
            _ => format!("the browser's storage failed ({})", message_of(&error).trim_end_matches('.')),
        })
    }
}

impl From<idb::Error> for StorageError {
    fn from(error: idb::Error) -> Self {
        match error {
            idb::Error::DomException(error) => JsValue::from(error).into(),
            idb::Error::AddFailed(error) | idb::Error::UpdateFailed(error) => error.into(),
            _ => Self("the browser denies this page its storage".into()),
        }
    }
}

type Outcome<T> = Result<T, StorageError>;

/// Open for one job only, so that it never blocks a newer version and survives the user clearing the site's data.
pub struct Database(idb::Database);

impl Drop for Database {
    fn drop(&mut self) {
        self.0.close();
    }
}

fn chunk_key(capture: &str, number: u32) -> JsValue {
    Array::of2(&capture.into(), &number.into()).into()
}

fn chunk_range(capture: &str, from: u32, before: u32) -> Outcome<Query> {
    Ok(KeyRange::bound(&chunk_key(capture, from), &chunk_key(capture, before), None, Some(true))?.into())
}

/// The crate's own future lets go of its handlers at the first error, before the abort that follows.
async fn completion(transaction: Transaction) -> Outcome<()> {
    let transaction = IdbTransaction::from(transaction);
    let ended = Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    });
    JsFuture::from(ended).await.map(drop).map_err(|_| JsValue::from(transaction.error()).into())
}

impl Database {
    pub async fn open() -> Outcome<Self> {
        let mut request = Factory::new()?.open(NAME, Some(VERSION))?;
        request.on_upgrade_needed(|event| {
            // A store that is missing makes every later job fail, which is reported.
            for name in [HEADERS, CHUNKS] {
                let _ = event.database().and_then(|new| new.create_object_store(name, ObjectStoreParams::new()));
            }
        });
        Ok(Self(request.await?))
    }

    fn begin(&self, mode: TransactionMode) -> Outcome<(ObjectStore, ObjectStore, Transaction)> {
        let transaction = self.0.transaction(&[HEADERS, CHUNKS], mode)?;
        Ok((transaction.object_store(HEADERS)?, transaction.object_store(CHUNKS)?, transaction))
    }

    /// Every capture's key and header.
    pub async fn headers(&self) -> Outcome<Vec<(String, Header)>> {
        let (headers, ..) = self.begin(TransactionMode::ReadOnly)?;
        let entries = entries(&headers, None, None).await?.into_iter();
        let text = |value: JsValue| value.as_string().unwrap_or_default();
        Ok(entries.map(|(key, header)| (text(key), Header::from_json(&text(header)))).collect())
    }

    /// Up to `count` chunks from number `from` on, each with its number.
    pub async fn chunks(&self, capture: &str, from: u32, count: u32) -> Outcome<Vec<(u32, Vec<u8>)>> {
        let (_, chunks, _) = self.begin(TransactionMode::ReadOnly)?;
        let entries = entries(&chunks, Some(chunk_range(capture, from, u32::MAX)?), Some(count)).await?.into_iter();
        let number = |key: JsValue| key.unchecked_into::<Array>().get(1).as_f64().unwrap_or_default() as u32;
        let bytes = |chunk: JsValue| chunk.dyn_ref().map(Uint8Array::to_vec).unwrap_or_default();
        Ok(entries.map(|(key, chunk)| (number(key), bytes(chunk))).collect())
    }

    /// All of the batch or none of it.
    pub async fn write(&self, capture: &str, batch: &Batch) -> Outcome<()> {
        let (headers, chunks, transaction) = self.begin(TransactionMode::ReadWrite)?;
        if let Some((number, chunk)) = &batch.chunk {
            // Adding, unlike putting, can never overwrite what another tab wrote.
            chunks.add(&Uint8Array::from(chunk.as_slice()), Some(&chunk_key(capture, *number)))?;
        }
        if let Some(first) = batch.drops_before {
            chunks.delete(chunk_range(capture, 0, first)?)?;
        }
        headers.put(&batch.header.to_json().into(), Some(&capture.into()))?;
        completion(transaction).await
    }

    pub async fn delete(&self, capture: &str) -> Outcome<()> {
        let (headers, chunks, transaction) = self.begin(TransactionMode::ReadWrite)?;
        chunks.delete(chunk_range(capture, 0, u32::MAX)?)?;
        headers.delete(JsValue::from(capture))?;
        completion(transaction).await
    }
}

async fn entries(store: &ObjectStore, range: Option<Query>, count: Option<u32>) -> Outcome<Vec<(JsValue, JsValue)>> {
    // Requests end in the order in which they were made.
    let (keys, values) =
        (store.get_all_keys(range.clone(), count)?.into_future(), store.get_all(range, count)?.into_future());
    let (keys, values) = (keys.await, values.await);
    Ok(keys?.into_iter().zip(values?).collect())
}
