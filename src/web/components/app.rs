//! The page's frame, and the events that concern all of it.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::ClipboardEvent;
use yew::prelude::*;

use super::divider::{Divider, use_split};
use super::filter_bar::FilterBar;
use super::frame_list::FrameList;
use super::icons::{Icon, icon};
use super::input_panel::{InputPanel, paste};
use super::inspector::Inspector;
use super::live::LivePanel;
use super::status::Status;
use super::toolbar::Toolbar;
use super::welcome::{Examples, Introduction};
use crate::web::sources::{file, link};
use crate::web::state::{Action, Origin, Panel, Tab};
use crate::web::store::{Revision, Store, use_store};

#[component]
pub fn App() -> Html {
    let render = use_force_update();
    let store = use_memo((), |()| {
        let store = Store::default();
        link::open(&store);
        store.render_with(Callback::from(move |()| render.force_update()));
        store
    });
    html! { <ContextProvider<Revision> context={store.revision()}><Page /></ContextProvider<Revision>> }
}

#[component]
fn Page() -> Html {
    let store = use_store();
    let dragging = use_state_eq(|| false);
    let split = use_split("list-height", 38.0);
    use_window_events(&store, dragging.setter());

    let state = store.state();
    let document = &state.document;
    let is_blank = document.capture().is_empty() && document.origin == Origin::Text;
    // Building a frame from a template needs no capture.
    let is_welcome = is_blank && state.tab != Tab::Build;
    html! {
        <div class={classes!("page", is_welcome.then_some("welcome"))}>
            <Toolbar />
            <main>
                <NoticeBar />
                if is_welcome { <Introduction /> }
                if state.panel == Panel::Input { <InputPanel /> }
                <LivePanel />
                <div class="filter-row">
                    if !is_blank { <FilterBar /> }
                    <Status />
                </div>
                if is_welcome {
                    <Examples />
                } else {
                    <div
                        class={classes!("workspace", state.input_error.is_some().then_some("stale"))}
                        style={format!("--split:{}%", *split)}
                    >
                        if !is_blank {
                            <FrameList />
                            <Divider label="Height of the frame list" split={split.clone()} />
                        }
                        <Inspector />
                    </div>
                }
            </main>
            if *dragging { <div class="drop-target"><p>{icon(Icon::Open)}{"Drop to open"}</p></div> }
        </div>
    }
}

#[component]
fn NoticeBar() -> Html {
    let store = use_store();
    let Some(notice) = store.state().notice.clone() else { return Html::default() };
    html! {
        <div class={classes!("notice", notice.is_fault.then_some("fault"))} role="alert">
            {icon(if notice.is_fault { Icon::Error } else { Icon::Note })}
            <p>{notice.text}</p>
            if notice.offers_undo { <button onclick={store.on(|_| Action::UndoReplace)}>{"Undo"}</button> }
            <button class="quiet" aria-label="Dismiss" onclick={store.on(|_| Action::Dismiss)}>{icon(Icon::Close)}</button>
        </div>
    }
}

type Handler = Box<dyn Fn(&Store, &Event)>;

/// Links, dropped files and pasting work anywhere on the page.
#[hook]
fn use_window_events(store: &Store, dragging: UseStateSetter<bool>) {
    let linked_document = use_mut_ref(|| store.state().document.id);
    {
        let linked_document = linked_document.clone();
        use_effect_with(store.state().document.id, move |id| {
            if *id != *linked_document.borrow() {
                link::forget();
            }
        });
    }
    let store = store.clone();
    use_effect_with((), move |()| {
        let on = |name: &'static str, handle: Handler| {
            let (store, options) = (store.clone(), EventListenerOptions::enable_prevent_default());
            EventListener::new_with_options(&window(), name, options, move |event| handle(&store, event))
        };
        let drag = move |store: &Store, event: &Event| {
            let data = event.unchecked_ref::<DragEvent>().data_transfer();
            let Some(data) = data.filter(|data| data.types().includes(&"Files".into(), 0)) else { return };
            event.prevent_default();
            let has_left =
                event.type_() == "dragleave" && event.unchecked_ref::<DragEvent>().related_target().is_none();
            dragging.set(!has_left && event.type_() != "drop");
            if let Some(dropped) = data.files().and_then(|files| files.get(0)).filter(|_| event.type_() == "drop") {
                file::open(store, dropped, None);
            }
        };
        let follow_link = move |store: &Store, _: &Event| {
            link::open(store);
            linked_document.replace(store.state().document.id);
        };
        let listeners = [
            on("hashchange", Box::new(follow_link)),
            on("paste", Box::new(|store, event| paste(store, event.unchecked_ref::<ClipboardEvent>()))),
            on("dragover", Box::new(drag.clone())),
            on("dragleave", Box::new(drag.clone())),
            on("drop", Box::new(drag)),
        ];
        move || drop(listeners)
    });
}
