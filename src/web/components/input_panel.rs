//! The paste box or the open file, and how it was read.

use std::rc::Rc;

use js_sys::Array;
use web_sys::{ClipboardEvent, File};
use yew::prelude::*;

use super::hooks::{Local, use_local, use_watch};
use super::icons::Icon;
use super::markup::{Markup, button, div, fragment, list, p, section, span, tag};
use super::popover::with_popover;
use super::protocol_picker::detection_line;
use super::select::{option, select};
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
pub fn paste(store: Store, event: &ClipboardEvent) {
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
    let (store, shows_ignored) = (use_store(), use_local(false));
    let state = store.state();
    let document = &state.document;
    let is_blank = state.text.is_empty() && document.origin == Origin::Text;
    use_watch(is_blank, move || {
        if is_blank {
            focus("input");
        }
    });
    let is_text = document.origin == Origin::Text || !state.text.is_empty();
    let placeholder = match is_text {
        true => "FB 8A A1 B2 FD 48 69 …\nHex, a dump, a C array, a serial log or base64",
        false => "Paste here to decode something else",
    };
    let file_name =
        || p("file-name").child(Icon::Open).child(tag("strong").text(Printable(document.origin.title().as_bytes())));
    let text_area = tag("textarea")
        .id("input")
        .label("Input")
        .attr("placeholder", placeholder)
        .verbatim()
        .attr("wrap", "off")
        .value(&state.text)
        .attr("aria-invalid", state.input_error.is_some())
        .attr("aria-describedby", "reading")
        .oninput(store.on(|event| Action::Type(value_of(&event))));
    section("source")
        .class_if(!is_text, "from-file")
        .child((!is_text).then(file_name))
        .child(text_area)
        .child((!is_blank).then(|| how_read(store, &shows_ignored)))
        .into()
}

fn how_read(store: Store, shows_ignored: &Local<bool>) -> Markup {
    let state = store.state();
    let (document, loaded) = (&state.document, &state.document.loaded);
    let formats = input::formats(&file_formats());
    let is_file = matches!(document.origin, Origin::File(_)) && state.text.is_empty();
    let read_as = Callback::from(move |id: String| {
        let format = input::formats(&file_formats()).iter().map(|(known, _)| *known).find(|known| *known == id);
        if is_file { file::open_again(store, format) } else { store.dispatch(Action::ReadAs(format)) }
    });
    let alternative = |id: &&'static str| {
        let (id, name) = formats.iter().copied().find(|(known, _)| known == id)?;
        Some(button("link").onclick(read_as.reform(move |_| id.to_owned())).text(format_args!("Read as {name}")))
    };
    let show_ignored =
        || with_popover(button("link").text("Show ignored text"), shows_ignored, "Ignored text", &|| ignored(loaded));
    let how = match &state.input_error {
        Some(error) => fault(error, &state.text),
        None => fragment()
            .child(match loaded.format_name.as_str() {
                "" => p("").text(Counted(loaded.capture.end(), "byte")),
                _ => p("").text(format_args!("Read as {}", loaded.notice())),
            })
            .child((!loaded.ignored.is_empty()).then(show_ignored))
            .children(loaded.alternatives.iter().filter_map(alternative))
            .child(detection_line(document)),
    };
    let format_choice = || {
        let options = list([("auto", "Auto")].iter().chain(&formats).map(|(id, name)| option(id, name)));
        fragment().child(tag("label").attr("for", "format").text("Format")).child(select(
            Some("format"),
            "Format",
            options,
            state.format.unwrap_or("auto"),
            read_as.clone(),
        ))
    };
    let clear = || button("quiet").onclick(store.on(|_| Action::Clear)).child(Icon::Close).text("Clear");
    div("reading")
        .child(div("how anchor").id("reading").child(how))
        .child((is_file || !state.text.is_empty()).then(format_choice))
        // A running capture has a Clear of its own, which does not disconnect.
        .child(state.live.session.is_none().then(clear))
}

fn fault(error: &InputError, text: &Rc<str>) -> Markup {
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
        button("link").onclick(onclick).text("Go there")
    };
    fragment()
        .child(p("fault").role("alert").child(Icon::Error).child(span("").text(error)))
        .child(error.place.filter(|(line, _)| *line > 0).map(go_there))
}

fn ignored(loaded: &Loaded) -> Markup {
    let line = |(number, text): &(usize, String)| {
        fragment()
            .child(tag("dt").text(format_args!("line {number}")))
            .child(tag("dd").child(tag("code").text(Printable(text.as_bytes()))))
    };
    fragment().child(tag("h2").text("Ignored text")).child(tag("dl").children(loaded.ignored.iter().map(line)))
}
