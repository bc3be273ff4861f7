//! Stores live captures in the browser as they grow, and brings them back.
//!
//! A tab holds a lock on each capture that it has open. The others are on offer.

use std::cell::{Cell, RefCell};

use wasm_bindgen_futures::spawn_local;

use super::random_name;
use crate::web::browser::database::{Database, StorageError};
use crate::web::browser::locks::{self, Lock};
use crate::web::browser::tasks::{now, sleep};
use crate::web::state::live::{Batch, Header, Journal, LiveAction, Restoring};
use crate::web::state::{Action, State};
use crate::web::store::Store;

const WRITE_MILLIS: f64 = 400.0;
const RETRY_MILLIS: f64 = 5_000.0;

/// Reading this much at once does not hold the page up.
const READ_BYTES: usize = 2 << 20;
const MOST_CHUNKS_READ: u32 = 64;

struct Kept {
    document: u32,
    key: String,
    journal: Journal,
    _lock: Option<Lock>,
}

thread_local! {
    static KEPT: RefCell<Vec<Kept>> = const { RefCell::new(Vec::new()) };
    static IS_WRITING: Cell<bool> = const { Cell::new(false) };
    static NEXT_WRITE: Cell<f64> = const { Cell::new(0.0) };
    /// Counts them, so that only the latest is shown.
    static LISTINGS: Cell<u32> = const { Cell::new(0) };
    /// The captures whose locks are being waited for, to offer them once they are free.
    static AWAITED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

async fn lock(key: &str, waits: bool) -> Option<Lock> {
    locks::take(&format!("framescope.capture.{key}"), waits).await
}

fn is_kept(document: u32) -> bool {
    KEPT.with_borrow(|kept| kept.iter().any(|kept| kept.document == document))
}

/// Has whatever is new written soon.
pub(super) fn keep_up(store: Store) {
    let has_work = store.state().document.origin.is_live() || KEPT.with_borrow(|kept| !kept.is_empty());
    if has_work && !IS_WRITING.replace(true) {
        spawn_local(async move {
            write_while_there_is_news(store).await;
            IS_WRITING.set(false);
        });
    }
}

async fn write_while_there_is_news(store: Store) {
    loop {
        adopt_open_document(store).await;
        if now() < NEXT_WRITE.get() {
            sleep(NEXT_WRITE.get() - now()).await;
            continue;
        }
        let_go_of_closed_documents(store);
        let Some((key, batch)) = next_batch(&store.state()) else { return };
        let started = now();
        let outcome = async { Database::open().await?.write(&key, &batch).await }.await;
        let fault = outcome.err().map(|StorageError(why)| why);
        match fault {
            Some(_) => NEXT_WRITE.set(started + RETRY_MILLIS),
            None => {
                NEXT_WRITE.set(if batch.is_partial { started } else { started + WRITE_MILLIS });
                KEPT.with_borrow_mut(|kept| {
                    kept.iter_mut().find(|kept| kept.key == key).map(|kept| kept.journal.commit(batch))
                });
            }
        }
        if store.state().live.storage_fault != fault {
            store.deliver(Action::Live(LiveAction::StorageFault(fault)));
        }
    }
}

async fn adopt_open_document(store: Store) {
    let (document, is_live) = (store.state().document.id, store.state().document.origin.is_live());
    if is_live && !is_kept(document) {
        let key = random_name();
        let lock = lock(&key, false).await;
        KEPT.with_borrow_mut(|kept| kept.push(Kept { document, key, journal: Journal::default(), _lock: lock }));
    }
}

fn let_go_of_closed_documents(store: Store) {
    let is_any_closed = KEPT.with_borrow_mut(|kept| {
        let before = kept.len();
        kept.retain(|kept| store.state().document_by_id(kept.document).is_some());
        kept.len() < before
    });
    if is_any_closed {
        list(store);
    }
}

fn next_batch(state: &State) -> Option<(String, Batch)> {
    let batch =
        |kept: &Kept| Some((kept.key.clone(), kept.journal.next_batch(state, state.document_by_id(kept.document)?)?));
    KEPT.with_borrow(|kept| kept.iter().find_map(batch))
}

/// Whether closing the tab now would lose bytes or notes that are neither in a file nor stored.
pub fn would_lose_work(state: &State) -> bool {
    KEPT.with_borrow(|kept| {
        state.unsaved_documents().any(|document| {
            let kept = kept.iter().find(|kept| kept.document == document.id);
            kept.is_none_or(|kept| kept.journal.next_batch(state, document).is_some())
        })
    })
}

/// Puts the captures that no tab has open on offer, the latest first.
pub fn list(store: Store) {
    let listing = LISTINGS.get() + 1;
    LISTINGS.set(listing);
    spawn_local(async move {
        // Storage that fails has nothing to offer, and is worth a word only when there is something to store.
        let headers = async { Database::open().await?.headers().await }.await.unwrap_or_default();
        let mut free: Vec<(String, Header)> = Vec::new();
        for (key, header) in headers {
            if KEPT.with_borrow(|kept| kept.iter().any(|kept| kept.key == key)) {
                continue;
            }
            match lock(&key, false).await {
                Some(_) => free.insert(free.partition_point(|(_, later)| later.until > header.until), (key, header)),
                None => list_once_free(store, key),
            }
        }
        if LISTINGS.get() == listing {
            store.dispatch(Action::Live(LiveAction::ListStored(free)));
        }
    });
}

fn list_once_free(store: Store, key: String) {
    if AWAITED.with_borrow(|awaited| awaited.contains(&key)) {
        return;
    }
    AWAITED.with_borrow_mut(|awaited| awaited.push(key.clone()));
    spawn_local(async move {
        drop(lock(&key, true).await);
        AWAITED.with_borrow_mut(|awaited| awaited.retain(|other| *other != key));
        list(store);
    });
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Restore,
    Discard,
}

pub async fn decide(store: Store, key: String, fate: Fate) {
    let outcome = async {
        let lock = lock(&key, false).await.ok_or_else(|| StorageError("another tab has it open".into()))?;
        let database = Database::open().await?;
        match fate {
            Fate::Restore => restore(store, &database, key, lock).await,
            Fate::Discard => database.delete(&key).await,
        }
    };
    if let Err(StorageError(why)) = outcome.await {
        let verb = if fate == Fate::Restore { "restored" } else { "discarded" };
        store.dispatch(Action::Fault(format!("The capture cannot be {verb}: {why}.")));
    }
    list(store);
}

async fn restore(store: Store, database: &Database, key: String, lock: Lock) -> Result<(), StorageError> {
    // Another tab may have added to it since it was listed.
    let header = database.headers().await?.into_iter().find_map(|(other, header)| (other == key).then_some(header));
    let header = header.ok_or_else(|| StorageError("another tab has discarded it".into()))?;
    if header.is_from_newer_version() {
        return Err(StorageError("it was stored by a newer Framescope, so reload the page".into()));
    }
    let (mut restoring, mut from, mut count) = (Restoring::default(), 0, 2);
    while let chunks @ [.., (last, _)] = database.chunks(&key, from, count).await?.as_slice() {
        chunks.iter().for_each(|(number, chunk)| restoring.append(*number, chunk));
        let largest = chunks.iter().map(|(_, chunk)| chunk.len()).fold(1, usize::max);
        (from, count) = (last + 1, ((READ_BYTES / largest) as u32).clamp(1, MOST_CHUNKS_READ));
    }
    let (loaded, journal) = restoring.finish(&header);
    store.dispatch(Action::Live(LiveAction::Restore(header, Box::new(loaded))));
    let document = store.state().document.id;
    KEPT.with_borrow_mut(|kept| kept.push(Kept { document, key, journal, _lock: Some(lock) }));
    Ok(())
}
