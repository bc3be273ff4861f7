//! State and effects for components. Yew's own hooks are compiled anew for each closure; these share their code.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

/// A component's own state. A new value renders the component again.
pub struct Local<T>(Rc<(RefCell<T>, UseForceUpdateHandle)>);

impl<T> Clone for Local<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Clone + 'static> Local<T> {
    pub fn get(&self) -> T {
        self.0.0.borrow().clone()
    }

    pub fn update(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.0.0.borrow_mut());
        self.0.1.force_update();
    }

    pub fn set(&self, value: T) {
        self.update(|own| *own = value);
    }

    /// As `set`, for a value that often stays the same.
    pub fn change(&self, value: T)
    where
        T: PartialEq,
    {
        if *self.0.0.borrow() != value {
            self.set(value);
        }
    }

    /// A handler that sets this value.
    pub fn set_to<E>(&self, value: T) -> Callback<E> {
        let own = self.clone();
        Callback::from(move |_| own.set(value.clone()))
    }
}

#[hook]
pub fn use_local<T: 'static>(initial: T) -> Local<T> {
    let render = use_force_update();
    Local(use_ref(|| (RefCell::new(initial), render)))
}

/// The value that was passed in the render before this one.
#[hook]
pub fn use_previous<T: Clone + 'static>(value: T) -> Option<T> {
    use_mut_ref(|| None).replace(Some(value))
}

#[hook]
pub fn use_node() -> NodeRef {
    NodeRef::clone(&use_ref(NodeRef::default))
}

/// Runs `effect` after the first render and after each that has another `key`. What it returns, such as a listener, is
/// dropped before it runs again and when the component goes.
#[hook]
pub fn use_watch<K, F, Kept>(key: K, effect: F)
where
    K: Clone + PartialEq + 'static,
    F: FnOnce() -> Kept + 'static,
    Kept: 'static,
{
    let is_due = use_previous(key.clone()) != Some(key);
    use_boxed_effect(is_due, boxed(effect));
}

/// Runs `effect` after every render.
#[hook]
pub fn use_after_render<F: FnOnce() + 'static>(effect: F) {
    use_boxed_effect(true, boxed(effect));
}

type Effect = Box<dyn FnOnce() -> Box<dyn Any>>;

fn boxed<Kept: 'static>(effect: impl FnOnce() -> Kept + 'static) -> Effect {
    Box::new(|| Box::new(effect()))
}

#[hook]
fn use_boxed_effect(is_due: bool, effect: Effect) {
    let slots = use_ref(|| (RefCell::new(None), RefCell::new(None)));
    // There may be several renders before the effects run.
    if is_due || slots.0.borrow().is_some() {
        slots.0.replace(Some(effect));
    }
    use_effect(move || {
        let (waiting, kept) = &*slots;
        if let Some(effect) = waiting.take() {
            kept.take();
            kept.replace(Some(effect()));
        }
    });
}
