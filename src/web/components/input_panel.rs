//! The paste box or the open file, and how it was read.

use js_sys::Array;
use web_sys::{ClipboardEvent, File};
use yew::prelude::*;

use super::icons::{Icon, icon};
use super::popover::{Popover, set_to};
use super::protocol_picker::detection_line;
use super::select::Select;
use crate::analysis::open::file_formats;
use crate::input::{self, InputError, Loaded};
use crate::model::text::{Counted, Printable};
use crate::web::browser::dom::{focus, is_typing, target_of, value_of};
use crate::web::sources::file;
use crate::web::state::{Action, Origin, Panel};
use crate::web::store::{Store, use_store};

/// A text area grows slow beyond this many characters, so more than that opens as a file does.
const MAX_TYPED: usize = 200_000;

/// Handles a paste anywhere on the page. An ordinary one into a text box is left to the browser.
pub fn paste(store: &Store, event: &ClipboardEvent) {
    let into_input = target_of(event).is_some_and(|target| target.id() == "input");
    let Some(data) = event.clipboard_data().filter(|_| into_input || !is_typing(event)) else { return };
    let text = data.get_data("text/plain").unwrap_or_default();
    let as_file = || File::new_with_str_sequence(&Array::of1(&text.as_str().into()), "Pasted text").ok();
    let file = data.files().and_then(|files| files.get(0)).filter(|_| text.is_empty());
    if let Some(file) = file.or_else(|| (text.len() > MAX_TYPED).then(as_file)?) {
        event.prevent_default();
        file::open(store, file, None);
    } else if !into_input && !text.is_empty() {
        event.prevent_default();
        store.dispatch(Action::ShowPanel(Panel::Input));
        store.dispatch(Action::Type(text));
    }
}

#[component]
pub fn InputPanel() -> Html {
    let store = use_store();
    let state = store.state();
    let document = &state.document;
    let is_blank = state.text.is_empty() && document.origin == Origin::Text;
    use_effect_with(is_blank, |is_blank| {
        if *is_blank {
            focus("input");
        }
    });
    let is_text = document.origin == Origin::Text || !state.text.is_empty();
    let placeholder = match is_text {
        true => "FB 8A A1 B2 FD 48 69 …\nHex, a dump, a C array, a serial log or base64",
        false => "Paste here to decode something else",
    };
    html! {
        <section class={classes!("source", (!is_text).then_some("from-file"))}>
            if !is_text {
                <p class="file-name">{icon(Icon::Open)}<strong>{Printable(document.origin.title().as_bytes()).to_string()}</strong></p>
            }
            <textarea
                id="input" aria-label="Input" {placeholder} spellcheck="false" autocomplete="off" autocapitalize="off" wrap="off"
                value={state.text.clone()} aria-invalid={state.input_error.is_some().to_string()} aria-describedby="reading"
                oninput={store.on(|event: InputEvent| Action::Type(value_of(&event)))}
            />
            if !is_blank { <HowRead /> }
        </section>
    }
}

#[component]
fn HowRead() -> Html {
    let (store, shows_ignored) = (use_store(), use_state_eq(|| false));
    let state = store.state();
    let (document, loaded) = (&state.document, &state.document.loaded);
    let formats = input::formats(&file_formats());
    let is_file = matches!(document.origin, Origin::File(_)) && state.text.is_empty();
    let read_as = {
        let (store, formats) = (store.clone(), formats.clone());
        Callback::from(move |id: String| {
            let format = formats.iter().map(|(known, _)| *known).find(|known| *known == id);
            if is_file { file::open_again(&store, format) } else { store.dispatch(Action::ReadAs(format)) }
        })
    };
    let alternative = |id: &&'static str| {
        let (id, name) = formats.iter().copied().find(|(known, _)| known == id)?;
        Some(
            html! { <button class="link" onclick={read_as.reform(move |_| id.to_owned())}>{format!("Read as {name}")}</button> },
        )
    };
    let options: Vec<_> =
        [("auto", "Auto")].iter().chain(&formats).map(|(id, name)| ((*id).into(), (*name).into())).collect();
    html! {
        <div class="reading">
            <div class="how anchor" id="reading">
                if let Some(error) = &state.input_error {
                    {fault(error, &state.text)}
                } else {
                    <p>{match loaded.format_name.as_str() {
                        "" => Counted(loaded.capture.end(), "byte").to_string(),
                        _ => format!("Read as {}", loaded.notice()),
                    }}</p>
                    if !loaded.ignored.is_empty() {
                        <button class="link" aria-expanded={shows_ignored.to_string()} onclick={set_to(&shows_ignored, !*shows_ignored)}>
                            {"Show ignored text"}
                        </button>
                        if *shows_ignored { <Popover label="Ignored text" on_close={set_to(&shows_ignored, false)}>{ignored(loaded)}</Popover> }
                    }
                    {for loaded.alternatives.iter().filter_map(alternative)}
                    if !loaded.capture.bytes().is_empty() { {detection_line(&document.detection)} }
                }
            </div>
            if is_file || !state.text.is_empty() {
                <label for="format">{"Format"}</label>
                <Select id="format" label="Format" {options} value={state.format.unwrap_or("auto")} on_change={read_as.clone()} />
            }
            // A running capture has a Clear of its own, which does not disconnect.
            if state.live.session.is_none() {
                <button class="quiet" onclick={store.on(|_| Action::Clear)}>{icon(Icon::Close)}{"Clear"}</button>
            }
        </div>
    }
}

fn fault(error: &InputError, text: &std::rc::Rc<str>) -> Html {
    let go_there = |(line, column): (usize, usize)| {
        let text = text.clone();
        let onclick = move |_| {
            // The text area counts in UTF-16 units.
            let before: usize = text.split_inclusive('\n').take(line - 1).map(|line| line.encode_utf16().count()).sum();
            let within = text.split('\n').nth(line - 1).unwrap_or_default().chars().take(column.saturating_sub(1));
            let at = (before + within.map(char::len_utf16).sum::<usize>()) as u32;
            let area = gloo::utils::document().get_element_by_id("input").map(wasm_bindgen::JsCast::unchecked_into);
            area.iter().for_each(|area: &web_sys::HtmlTextAreaElement| drop(area.set_selection_range(at, at + 1)));
            focus("input");
        };
        html! { <button class="link" {onclick}>{"Go there"}</button> }
    };
    html! {
        <>
            <p class="fault" role="alert">{icon(Icon::Error)}<span>{error.to_string()}</span></p>
            {for error.place.filter(|(line, _)| *line > 0).map(go_there)}
        </>
    }
}

fn ignored(loaded: &Loaded) -> Html {
    let line = |(number, text): &(usize, String)| {
        html! { <><dt>{format!("line {number}")}</dt><dd><code>{Printable(text.as_bytes()).to_string()}</code></dd></> }
    };
    html! { <><h2>{"Ignored text"}</h2><dl>{for loaded.ignored.iter().map(line)}</dl></> }
}
