//! Keeps long work from blocking the page.

use std::pin::pin;

use futures::future::{Either, select};
use gloo::timers::future::TimeoutFuture;
use gloo::utils::window;
use js_sys::Promise;
use wasm_bindgen_futures::JsFuture;
use web_sys::MessageChannel;

const SLICE_MILLIS: f64 = 12.0;

/// Milliseconds since the page was opened.
pub fn now() -> f64 {
    window().performance().map_or_else(js_sys::Date::now, |performance| performance.now())
}

/// A stretch of work short enough not to be felt.
pub struct Slice(f64);

impl Slice {
    pub fn start() -> Self {
        Self(now())
    }

    pub fn is_over(&self) -> bool {
        now() - self.0 >= SLICE_MILLIS
    }
}

/// Lets the browser handle input and draw. Unlike a timer, this is not slowed down in a background tab.
pub async fn yield_now() {
    let Ok(channel) = MessageChannel::new() else { return TimeoutFuture::new(0).await };
    let arrived = Promise::new(&mut |resolve, _| channel.port1().set_onmessage(Some(&resolve)));
    if channel.port2().post_message(&0.into()).is_ok() {
        let _ = JsFuture::from(arrived).await;
    }
    channel.port1().close();
}

/// What `work` gives, unless it takes longer than this.
pub async fn within<T>(millis: u32, work: impl Future<Output = T>) -> Option<T> {
    match select(pin!(work), TimeoutFuture::new(millis)).await {
        Either::Left((outcome, _)) => Some(outcome),
        Either::Right(_) => None,
    }
}

/// Waits for a timer. Browsers slow a chain of timers in a hidden tab down to one a minute, so this ends the chain.
pub async fn sleep(millis: f64) {
    TimeoutFuture::new(millis.ceil() as u32).await;
    yield_now().await;
}

/// Waits until the browser is about to draw, which a hidden tab never is.
pub async fn next_frame() {
    let _ = JsFuture::from(Promise::new(&mut |resolve, _| drop(window().request_animation_frame(&resolve)))).await;
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::rc::Rc;

    use wasm_bindgen_test::wasm_bindgen_test;

    use super::*;

    wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

    #[wasm_bindgen_test]
    async fn yielding_lets_other_tasks_run() {
        let fired = Rc::new(Cell::new(false));
        let flag = fired.clone();
        let _timer = gloo::timers::callback::Timeout::new(0, move || flag.set(true));
        for _ in 0..100_000 {
            if !fired.get() {
                yield_now().await;
            }
        }
        assert!(fired.get());
    }
}
