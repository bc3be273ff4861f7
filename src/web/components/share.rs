//! The Share button: copies a link, and says what is in it.

use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::hooks::use_local;
use super::icons::Icon;
use super::markup::{Markup, button, div, fragment, input, p, tag};
use super::popover::popover;
use crate::model::text::{Counted, Grouped};
use crate::web::browser::dom::copy;
use crate::web::sources::link::page_address;
use crate::web::state::Scope;
use crate::web::store::{Store, use_store};

/// Mail programs and chats start to cut links at about this length.
const COMFORTABLE_LENGTH: usize = 8000;

#[derive(Clone)]
enum Outcome {
    TooLarge,
    /// Nothing is copied until the user agrees.
    HoldsPassword,
    Link {
        address: String,
        copied: bool,
    },
}

async fn share(store: Store, scope: Scope, with_passwords: bool) -> Outcome {
    let Some(fragment) = store.state().link(scope) else { return Outcome::TooLarge };
    if !with_passwords && store.state().would_share_secret(scope) {
        return Outcome::HoldsPassword;
    }
    let address = format!("{}#{fragment}", page_address());
    Outcome::Link { copied: copy(&address).await, address }
}

#[component]
pub fn ShareButton() -> Html {
    let (store, shown) = (use_store(), use_local(None::<(Scope, Outcome)>));
    let sharing = |class: &str, scope: Scope, with_passwords: bool| {
        let shown = shown.clone();
        button(class).onclick(move |_| {
            let shown = shown.clone();
            spawn_local(async move { shown.set(Some((scope, share(store, scope, with_passwords).await))) });
        })
    };
    let state = store.state();
    let selected = state.selection.rows.len();
    let content = |(scope, outcome): (Scope, Outcome)| {
        let what = match scope {
            Scope::Everything => "the whole capture".to_owned(),
            Scope::SelectedRows => Counted(selected as u64, "selected row").to_string(),
        };
        let is_long = !matches!(&outcome, Outcome::Link { address, .. } if address.len() <= COMFORTABLE_LENGTH);
        let offers_less = scope == Scope::Everything && selected > 0 && state.document.index.len() > selected;
        let less = || sharing("", Scope::SelectedRows, false).class_if(is_long, "primary").text("Selected frames only");
        let buttons = div("buttons").child(offers_less.then(less)).child(
            matches!(outcome, Outcome::HoldsPassword).then(|| sharing("", scope, true).text("Copy with the password")),
        );
        popover("Link to this view", 0, shown.set_to(None), describe(&outcome, &what).child(buttons))
    };
    let panel = shown.get().map(content);
    let opener = sharing("primary", Scope::Everything, false)
        .id("share")
        .title("Copy a link to this view (s)")
        .attr("aria-expanded", panel.is_some())
        .flag("disabled", state.document.capture().is_empty())
        .child(Icon::Link)
        .text("Share");
    div("anchor share").child(opener).child(panel).into()
}

fn describe(outcome: &Outcome, what: &str) -> Markup {
    let headed = |icon: Icon, class: &str, text: &str| fragment().child(tag("h2").class(class).child(icon).text(text));
    match outcome {
        Outcome::TooLarge => headed(Icon::Warning, "warning", "Too much for a link").child(p("").text(format_args!(
            "A link cannot hold {what}. Choose fewer frames, or save the capture under Export and send the file."
        ))),
        Outcome::HoldsPassword => {
            headed(Icon::Warning, "warning", "This would include a password").child(p("").text(format_args!(
                "There is a password in {what}. Anyone who gets the link can read it. Nothing has been copied."
            )))
        }
        Outcome::Link { address, copied } => {
            let select_all = |event: Event| event.target_unchecked_into::<HtmlInputElement>().select();
            let too_long = || p("warning").text("Mail and chat programs may cut a link of more than 8,000 characters.");
            let heading = if *copied {
                headed(Icon::Check, "good", "Link copied")
            } else {
                headed(Icon::Link, "", "Copy this link")
            };
            heading
                .child(input("text").flag("readonly", true).label("Link").value(address).onfocus(select_all))
                .child(p("hint").text(format_args!(
                    "{} characters, holding {what}. The data is in the link itself; no server sees it.",
                    Grouped(address.len() as u64)
                )))
                .child((address.len() > COMFORTABLE_LENGTH).then(too_long))
        }
    }
}
