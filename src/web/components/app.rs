//! The page's frame, and the events that concern all of it.

use std::cell::Cell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::utils::window;
use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::divider::{divider, use_split};
use super::filter_bar::FilterBar;
use super::frame_list::FrameList;
use super::hooks::{Local, use_local, use_watch};
use super::icons::Icon;
use super::input_panel::{InputPanel, paste};
use super::inspector::Inspector;
use super::live::LivePanel;
use super::markup::{Markup, button, div, fragment, p, tag};
use super::status::status;
use super::toolbar::toolbar;
use super::welcome::{examples, introduction};
use crate::web::browser::dom::listen;
use crate::web::sources::{file, link};
use crate::web::state::{Action, Origin, Panel, Tab};
use crate::web::store::{Revision, Store};

#[component]
pub fn App() -> Html {
    let render = use_force_update();
    let store = *use_ref(|| {
        let store = Store::new(Callback::from(move |()| render.force_update()));
        link::open(store);
        store
    });
    let dragging = use_local(false);
    let split = use_split("list-height", 38.0);
    use_window_events(store, dragging.clone());
    let page = Html::from(page(store, &split, dragging.get()));
    html! { <ContextProvider<Revision> context={store.revision()}>{page}</ContextProvider<Revision>> }
}

fn page(store: Store, split: &Local<f64>, is_dragging: bool) -> Markup {
    let state = store.state();
    let is_blank = state.document.capture().is_empty() && state.document.origin == Origin::Text;
    // Building a frame from a template needs no capture.
    let is_welcome = is_blank && state.tab != Tab::Build;
    let list = || fragment().child(html! { <FrameList /> }).child(divider("Height of the frame list", split, false));
    let workspace = || {
        div("workspace")
            .class_if(state.input_error.is_some(), "stale")
            .style(format_args!("--split:{}%", split.get()))
            .child((!is_blank).then(list))
            .child(html! { <Inspector /> })
    };
    let main = tag("main")
        .child(notice_bar(store))
        .child(is_welcome.then(introduction))
        .child((state.panel == Panel::Input).then(|| html! { <InputPanel /> }))
        .child(html! { <LivePanel /> })
        .child(div("filter-row").child((!is_blank).then(|| html! { <FilterBar /> })).child(status(store)))
        .child(is_welcome.then(|| examples(store)))
        .child((!is_welcome).then(workspace));
    div("page")
        .class_if(is_welcome, "welcome")
        .child(toolbar(store))
        .child(main)
        .child(is_dragging.then(|| div("drop-target").child(p("").child(Icon::Open).text("Drop to open"))))
}

fn notice_bar(store: Store) -> Option<Markup> {
    let state = store.state();
    let notice = state.notice.as_ref()?;
    let bar = div("notice")
        .class_if(notice.is_fault, "fault")
        .role("alert")
        .child(if notice.is_fault { Icon::Error } else { Icon::Note })
        .child(p("").text(&notice.text))
        .child(notice.offers_undo.then(|| button("").onclick(store.on(|_| Action::UndoReplace)).text("Undo")))
        .child(button("quiet").label("Dismiss").onclick(store.on(|_| Action::Dismiss)).child(Icon::Close));
    Some(bar)
}

/// Links, dropped files and pasting work anywhere on the page.
#[hook]
fn use_window_events(store: Store, dragging: Local<bool>) {
    let id = store.state().document.id;
    let linked_document = use_ref(|| Cell::new(id));
    let linked = linked_document.clone();
    use_watch(id, move || {
        if id != linked.get() {
            link::forget();
        }
    });
    use_watch((), move || {
        let names = ["hashchange", "paste", "dragover", "dragleave", "drop"];
        names.map(|name| listen_to_window(name, store, dragging.clone(), linked_document.clone()))
    });
}

fn listen_to_window(name: &'static str, store: Store, dragging: Local<bool>, linked: Rc<Cell<u32>>) -> EventListener {
    listen(&window(), name, move |event| match name {
        "hashchange" => {
            link::open(store);
            linked.set(store.state().document.id);
        }
        "paste" => paste(store, event.unchecked_ref()),
        _ => {
            let event: &DragEvent = event.unchecked_ref();
            let Some(data) = event.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0)) else {
                return;
            };
            event.prevent_default();
            let has_left = name == "dragleave" && event.related_target().is_none();
            dragging.change(!has_left && name != "drop");
            if let Some(dropped) = data.files().and_then(|files| files.get(0)).filter(|_| name == "drop") {
                file::open(store, dropped, None);
            }
        }
    })
}
