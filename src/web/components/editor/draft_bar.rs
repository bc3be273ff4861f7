//! The bar under the inspector: which draft is on show, and what can be done with it.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::document;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::web::browser::dom::{copy, focus, is_typing};
use crate::web::components::icons::{Icon, icon, line_icon};
use crate::web::components::live::SendButton;
use crate::web::components::popover::{Popover, set_to};
use crate::web::draft::{Draft, Drafts, Edit, NOTATIONS};

const UNDO: &str = "M6 3 3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6";
const REDO: &str = "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H10";
const COPY: &str = "M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3";

/// `row` is the selected row of the capture.
pub fn draft_bar(drafts: &Drafts, row: Option<usize>, on_edit: &Callback<Edit>) -> Html {
    let shown = drafts.shown();
    let choice = |number: Option<usize>, name: String, detail: String| {
        let checked = number == shown.map(|draft| draft.number);
        html! {
            <label>
                <input type="radio" name="draft" {checked} onchange={on_edit.reform(move |_| Edit::Show(number))} />
                {name}{" "}<span class="muted">{detail}</span>
            </label>
        }
    };
    let draft_choice = |draft: &Draft| {
        let source = &draft.source;
        let origin = source.template.map_or_else(|| format!("of row {}", source.original.index), |it| it.title.into());
        choice(Some(draft.number), format!("Draft {}", draft.number), origin)
    };
    html! {
        if !drafts.all.is_empty() {
            <section class="draft-bar" aria-label="Drafts">
                <div class="versions" role="radiogroup" aria-label="On show">
                    if let Some(row) = row { {choice(None, "Capture".into(), format!("row {row}"))} }
                    {for drafts.all.iter().map(draft_choice)}
                </div>
                if let Some(draft) = shown { {tools(draft, on_edit)} }
            </section>
        }
    }
}

fn tools(draft: &Draft, on_edit: &Callback<Edit>) -> Html {
    let step = |name: &'static str, keys: &str, path: &'static str, is_possible: bool, edit: Edit| {
        html! {
            <button class="quiet" aria-label={name} title={format!("{name} ({keys})")} disabled={!is_possible} onclick={on_edit.reform(move |_| edit.clone())}>
                {line_icon(path)}
            </button>
        }
    };
    let onchange =
        on_edit.reform(|event: Event| Edit::KeepComputed(event.target_unchecked_into::<HtmlInputElement>().checked()));
    let discard = on_edit.reform(|_| {
        focus("bytes");
        Edit::Discard
    });
    // While a typed value is refused, the bytes are not what the user asked for.
    let bytes = (draft.refusal.is_none() || draft.editing.is_none()).then(|| draft.row.bytes.clone());
    let refusal = draft.refusal.as_ref().filter(|_| draft.editing.is_none());
    html! {
        <>
            <UndoKeys {on_edit} />
            <div class="steps">
                {step("Undo edit", "Ctrl+Z", UNDO, draft.can_undo(), Edit::Undo)}
                {step("Redo edit", "Ctrl+Shift+Z", REDO, draft.can_redo(), Edit::Redo)}
            </div>
            <label class="keep" title="Lengths and checksums stay as they are, to test how a device takes a bad frame">
                <input type="checkbox" role="switch" checked={draft.keeps_computed()} {onchange} />
                {"Keep wrong lengths and checksums"}
            </label>
            <div class="outlets">
                <button class="quiet" onclick={discard}>{"Discard draft"}</button>
                <CopyMenu bytes={bytes.clone()} />
                <SendButton {bytes} protocol={draft.source.encoder.protocol} />
            </div>
            if let Some(refusal) = refusal { <p class="refusal" role="alert">{icon(Icon::Error)}{&refusal.message}</p> }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct UndoKeysProps {
    on_edit: Callback<Edit>,
}

/// The keys work anywhere but in a text box, which has an undo of its own.
#[component]
fn UndoKeys(props: &UndoKeysProps) -> Html {
    use_effect_with(props.on_edit.clone(), |on_edit| {
        let (on_edit, options) = (on_edit.clone(), EventListenerOptions::enable_prevent_default());
        let listener = EventListener::new_with_options(&document(), "keydown", options, move |event| {
            let is_ours = |key: &&KeyboardEvent| (key.ctrl_key() || key.meta_key()) && !is_typing(event);
            let Some(key) = event.dyn_ref::<KeyboardEvent>().filter(is_ours) else { return };
            on_edit.emit(match key.key().as_str() {
                "z" | "Z" if !key.shift_key() => Edit::Undo,
                "z" | "Z" | "y" => Edit::Redo,
                _ => return,
            });
            event.prevent_default();
        });
        move || drop(listener)
    });
    Html::default()
}

#[derive(PartialEq, Properties)]
struct CopyProps {
    bytes: Option<Vec<u8>>,
}

#[component]
fn CopyMenu(CopyProps { bytes }: &CopyProps) -> Html {
    let open = use_state_eq(|| false);
    // The text that was asked for, and whether it reached the clipboard.
    let outcome = use_state(|| None::<(String, bool)>);
    let forget = outcome.setter();
    use_effect_with((*open, bytes.clone()), move |_| forget.set(None));
    let button = |(name, spell): (&'static str, fn(&[u8]) -> String)| {
        let (bytes, outcome) = (bytes.clone().unwrap_or_default(), outcome.setter());
        let onclick = move |_| {
            let (text, outcome) = (spell(&bytes), outcome.clone());
            spawn_local(async move {
                let is_copied = copy(&text).await;
                outcome.set(Some((text, is_copied)));
            });
        };
        html! { <button {onclick}>{name}</button> }
    };
    html! {
        <div class="anchor">
            <button disabled={bytes.is_none()} aria-expanded={open.to_string()} onclick={set_to(&open, !*open)}>{line_icon(COPY)}{"Copy as"}</button>
            if *open {
                <Popover label="Copy as" on_close={set_to(&open, false)}>
                    <div aria-live="polite">
                        {match &*outcome {
                            None => html! { <h2>{"Copy the draft as"}</h2> },
                            Some((_, true)) => html! { <h2 class="good">{icon(Icon::Check)}{"Copied"}</h2> },
                            Some((text, false)) => html! {
                                <label>{"The browser would not copy it. Take it from here:"}<textarea readonly=true value={text.clone()} /></label>
                            },
                        }}
                    </div>
                    <div class="buttons">{for NOTATIONS.into_iter().map(button)}</div>
                </Popover>
            }
        </div>
    }
}
