//! The bar under the inspector: which draft is on show, and what can be done with it.

use gloo::utils::document;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::web::browser::dom::{copy, focus, is_typing, listen};
use crate::web::components::hooks::{use_local, use_watch};
use crate::web::components::icons::{Icon, line_icon};
use crate::web::components::live::SendButton;
use crate::web::components::markup::{Markup, button, div, fragment, input, p, section, span, tag};
use crate::web::components::popover::with_popover;
use crate::web::draft::{Draft, Drafts, Edit, NOTATIONS};

const UNDO: &str = "M6 3 3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6";
const REDO: &str = "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H10";
const COPY: &str = "M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3";

/// `row` is the selected row of the capture.
pub fn draft_bar(drafts: &Drafts, row: Option<usize>, on_edit: &Callback<Edit>) -> Option<Markup> {
    let shown = drafts.shown();
    let choice = |number: Option<usize>, name: &str, detail: &str| {
        let radio = input("radio")
            .attr("name", "draft")
            .checked(number == shown.map(|draft| draft.number))
            .onchange(on_edit.reform(move |_| Edit::Show(number)));
        tag("label").child(radio).text(name).text(" ").child(span("muted").text(detail))
    };
    let draft_choice = |draft: &Draft| {
        let source = &draft.source;
        let origin = source.template.map_or_else(|| format!("of row {}", source.original.index), |it| it.title.into());
        choice(Some(draft.number), &format!("Draft {}", draft.number), &origin)
    };
    (!drafts.all.is_empty()).then(|| {
        let versions = div("versions")
            .role("radiogroup")
            .label("On show")
            .child(row.map(|row| choice(None, "Capture", &format!("row {row}"))))
            .children(drafts.all.iter().map(draft_choice));
        section("draft-bar").label("Drafts").child(versions).child(shown.map(|draft| tools(draft, on_edit)))
    })
}

fn tools(draft: &Draft, on_edit: &Callback<Edit>) -> Markup {
    let step = |name: &'static str, keys: &str, path: &'static str, is_possible: bool, edit: fn() -> Edit| {
        button("quiet")
            .label(name)
            .title(format_args!("{name} ({keys})"))
            .flag("disabled", !is_possible)
            .onclick(on_edit.reform(move |_| edit()))
            .child(line_icon(path))
    };
    let steps = div("steps").child(step("Undo edit", "Ctrl+Z", UNDO, draft.can_undo(), || Edit::Undo)).child(step(
        "Redo edit",
        "Ctrl+Shift+Z",
        REDO,
        draft.can_redo(),
        || Edit::Redo,
    ));
    let onchange =
        on_edit.reform(|event: Event| Edit::KeepComputed(event.target_unchecked_into::<HtmlInputElement>().checked()));
    let keep = tag("label")
        .class("keep")
        .title("Lengths and checksums stay as they are, to test how a device takes a bad frame")
        .child(input("checkbox").role("switch").checked(draft.keeps_computed()).onchange(onchange))
        .text("Keep wrong lengths and checksums");
    let discard = on_edit.reform(|_| {
        focus("bytes");
        Edit::Discard
    });
    // While a typed value is refused, the bytes are not what the user asked for.
    let bytes = (draft.refusal.is_none() || draft.editing.is_none()).then(|| draft.row.bytes.clone());
    let outlets = div("outlets")
        .child(button("quiet").onclick(discard).text("Discard draft"))
        .child(html! { <CopyMenu bytes={bytes.clone()} /> })
        .child(html! { <SendButton {bytes} protocol={draft.source.encoder.protocol} /> });
    let refusal = draft.refusal.as_ref().filter(|_| draft.editing.is_none());
    fragment()
        .child(steps)
        .child(keep)
        .child(outlets)
        .child(refusal.map(|refusal| p("refusal").role("alert").child(Icon::Error).text(&refusal.message)))
}

/// While a draft is on show, the keys work anywhere but in a text box, which has an undo of its own.
#[hook]
pub fn use_undo_keys(has_draft: bool, on_edit: Callback<Edit>) {
    let press = move |event: &Event| {
        let is_ours = |key: &&KeyboardEvent| (key.ctrl_key() || key.meta_key()) && !is_typing(event);
        let Some(key) = event.dyn_ref::<KeyboardEvent>().filter(is_ours) else { return };
        on_edit.emit(match key.key().as_str() {
            "z" | "Z" if !key.shift_key() => Edit::Undo,
            "z" | "Z" | "y" => Edit::Redo,
            _ => return,
        });
        event.prevent_default();
    };
    use_watch(has_draft, move || has_draft.then(|| listen(&document(), "keydown", press)));
}

#[derive(PartialEq, Properties)]
struct CopyProps {
    bytes: Option<Vec<u8>>,
}

#[component]
fn CopyMenu(CopyProps { bytes }: &CopyProps) -> Html {
    let open = use_local(false);
    // The text that was asked for, and whether it reached the clipboard.
    let outcome = use_local(None::<(String, bool)>);
    let forgotten = outcome.clone();
    use_watch((open.get(), bytes.clone()), move || forgotten.set(None));
    let notation = |&(name, spell): &(&str, fn(&[u8]) -> String)| {
        let (bytes, outcome) = (bytes.clone().unwrap_or_default(), outcome.clone());
        let onclick = move |_| {
            let (text, outcome) = (spell(&bytes), outcome.clone());
            spawn_local(async move {
                let is_copied = copy(&text).await;
                outcome.set(Some((text, is_copied)));
            });
        };
        button("").onclick(onclick).text(name)
    };
    let content = || {
        let news = match outcome.get() {
            None => tag("h2").text("Copy the draft as"),
            Some((_, true)) => tag("h2").class("good").child(Icon::Check).text("Copied"),
            Some((text, false)) => tag("label")
                .text("The browser would not copy it. Take it from here:")
                .child(tag("textarea").flag("readonly", true).value(&text)),
        };
        fragment()
            .child(div("").attr("aria-live", "polite").child(news))
            .child(div("buttons").children(NOTATIONS.iter().map(notation)))
    };
    let opener = button("").flag("disabled", bytes.is_none()).child(line_icon(COPY)).text("Copy as");
    div("anchor").child(with_popover(opener, &open, "Copy as", &content)).into()
}
