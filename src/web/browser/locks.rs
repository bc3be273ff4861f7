//! Web Locks, which tell the tabs of one site what the others are using. A tab's locks go when it does.

use futures::channel::oneshot;
use gloo::utils::window;
use js_sys::{Function, Promise};
use wasm_bindgen::closure::Closure;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::LockOptions;

/// Held until it is dropped.
pub struct Lock(Option<Function>);

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(release) = &self.0 {
            let _ = release.call0(&JsValue::NULL);
        }
    }
}

/// Takes the lock, waiting for it or giving up if it is held. Where there are no locks, every one is free.
pub async fn take(name: &str, waits: bool) -> Option<Lock> {
    let locks = window().navigator().locks();
    if !locks.is_object() {
        return Some(Lock(None));
    }
    let (grant, granted) = oneshot::channel();
    let hold = Closure::<dyn FnMut(JsValue) -> Promise>::once(move |lock: JsValue| {
        let mut release = None;
        let held = Promise::new(&mut |resolve, _| release = Some(resolve));
        let guard = Lock(release);
        let _ = grant.send(lock.is_object().then_some(guard));
        held
    });
    let options = LockOptions::new();
    options.set_if_available(!waits);
    let request = JsFuture::from(locks.request_with_options(name, &options, hold.as_ref().unchecked_ref()));
    // The request is refused where storage is blocked. It never ends before the grant otherwise.
    match futures::future::select(granted, request).await {
        futures::future::Either::Left((lock, _)) => lock.ok().flatten(),
        futures::future::Either::Right(_) => Some(Lock(None)),
    }
}
