//! The Share button: copies a link, and says what is in it.

use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::icons::{Icon, icon};
use super::popover::{Popover, set_to};
use crate::model::text::{Counted, Grouped};
use crate::web::browser::dom::copy;
use crate::web::sources::link::page_address;
use crate::web::state::Scope;
use crate::web::store::{Store, use_store};

/// Mail programs and chats start to cut links at about this length.
const COMFORTABLE_LENGTH: usize = 8000;

#[derive(Clone, PartialEq)]
enum Outcome {
    TooLarge,
    /// Nothing is copied until the user agrees.
    HoldsPassword,
    Link {
        address: AttrValue,
        copied: bool,
    },
}

async fn share(store: Store, scope: Scope, with_passwords: bool) -> Outcome {
    let Some(fragment) = store.state().link(scope) else { return Outcome::TooLarge };
    if !with_passwords && store.state().would_share_secret(scope) {
        return Outcome::HoldsPassword;
    }
    let address = format!("{}#{fragment}", page_address());
    Outcome::Link { copied: copy(&address).await, address: address.into() }
}

#[component]
pub fn ShareButton() -> Html {
    let store = use_store();
    let shown = use_state_eq(|| None::<(Scope, Outcome)>);
    let start = |scope: Scope, with_passwords: bool| {
        let (store, shown) = (store.clone(), shown.clone());
        Callback::from(move |_| {
            let (store, shown) = (store.clone(), shown.clone());
            spawn_local(async move { shown.set(Some((scope, share(store, scope, with_passwords).await))) });
        })
    };
    let state = store.state();
    let selected = state.selection.rows.len();
    let content = |(scope, outcome): &(Scope, Outcome)| {
        let what = match scope {
            Scope::Everything => "the whole capture".to_owned(),
            Scope::SelectedRows => Counted(selected as u64, "selected row").to_string(),
        };
        let is_long = !matches!(outcome, Outcome::Link { address, .. } if address.len() <= COMFORTABLE_LENGTH);
        let offers_less = *scope == Scope::Everything && selected > 0 && state.document.index.len() > selected;
        html! {
            <>
                {describe(outcome, &what)}
                <div class="buttons">
                    if offers_less {
                        <button class={classes!(is_long.then_some("primary"))} onclick={start(Scope::SelectedRows, false)}>
                            {"Selected frames only"}
                        </button>
                    }
                    if *outcome == Outcome::HoldsPassword {
                        <button onclick={start(*scope, true)}>{"Copy with the password"}</button>
                    }
                </div>
            </>
        }
    };
    html! {
        <div class="anchor share">
            <button
                id="share" class="primary" title="Copy a link to this view (s)" aria-expanded={shown.is_some().to_string()}
                disabled={state.document.capture().is_empty()} onclick={start(Scope::Everything, false)}
            >
                {icon(Icon::Link)}{"Share"}
            </button>
            if let Some(outcome) = &*shown {
                <Popover label="Link to this view" on_close={set_to(&shown, None)}>{content(outcome)}</Popover>
            }
        </div>
    }
}

fn describe(outcome: &Outcome, what: &str) -> Html {
    let heading = |glyph: Icon, class: &'static str, text: &'static str| html! { <h2 {class}>{icon(glyph)}{text}</h2> };
    match outcome {
        Outcome::TooLarge => html! {
            <>
                {heading(Icon::Warning, "warning", "Too much for a link")}
                <p>{format!("A link cannot hold {what}. Choose fewer frames, or save the capture under Export and send the file.")}</p>
            </>
        },
        Outcome::HoldsPassword => html! {
            <>
                {heading(Icon::Warning, "warning", "This would include a password")}
                <p>{format!("There is a password in {what}. Anyone who gets the link can read it. Nothing has been copied.")}</p>
            </>
        },
        Outcome::Link { address, copied } => {
            let select_all = |event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select();
            html! {
                <>
                    {if *copied { heading(Icon::Check, "good", "Link copied") } else { heading(Icon::Link, "", "Copy this link") }}
                    <input type="text" readonly=true aria-label="Link" value={address} onfocus={select_all} />
                    <p class="hint">
                        {format!("{} characters, holding {what}. The data is in the link itself; no server sees it.", Grouped(address.len() as u64))}
                    </p>
                    if address.len() > COMFORTABLE_LENGTH {
                        <p class="warning">{"Mail and chat programs may cut a link of more than 8,000 characters."}</p>
                    }
                </>
            }
        }
    }
}
