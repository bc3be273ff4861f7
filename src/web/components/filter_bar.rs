//! The filter box, with completion and errors that point at their place.

use std::rc::Rc;

use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::icons::{Icon, icon};
use super::popover::set_to;
use super::virtual_list::use_virtual_list;
use crate::analysis::filter::{Completions, FilterError, complete};
use crate::protocol;
use crate::web::browser::dom::number_near;
use crate::web::state::Action;
use crate::web::store::{Store, use_store};

/// As in the style sheet.
const OPTION_HEIGHT: f64 = 26.0;

/// The open list of completions.
#[derive(Clone, PartialEq)]
struct Offer {
    completions: Rc<Completions>,
    active: Option<usize>,
}

#[derive(Clone)]
struct FilterBox {
    store: Store,
    input: NodeRef,
    offer: UseStateHandle<Option<Offer>>,
}

/// The DOM counts text in UTF-16 units.
fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// The text before, at and after the fault.
fn split_at_fault<'a>(text: &'a str, error: &FilterError) -> [&'a str; 3] {
    let offset = |column: usize| text.char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(at, _)| at);
    let (start, end) = (offset(error.column), offset(error.column + error.length));
    [&text[..start], &text[start..end], &text[end..]]
}

impl FilterBox {
    /// Offers what could stand at the caret. Unless `asked`, it keeps quiet about a word that is already whole.
    fn suggest(&self, asked: bool) {
        let Some(input) = self.input.cast::<HtmlInputElement>() else { return };
        let (text, caret) = (input.value(), input.selection_start().ok().flatten().unwrap_or(0));
        let mut counted = 0;
        let past_caret = text.char_indices().find(|(_, character)| {
            counted += character.len_utf16() as u32;
            counted > caret
        });
        let cursor = past_caret.map_or(text.len(), |(at, _)| at);
        let mut completions = complete(&text, cursor);
        let word = &text[completions.replaces.clone()];
        let is_whole = completions.items.iter().any(|item| item.text.eq_ignore_ascii_case(word));
        let is_at_rest =
            word.is_empty() && (text.trim().is_empty() || text[..cursor].ends_with(['"', '\'', ')', '}', ']']));
        self.put_other_protocols_last(&mut completions);
        let opens = !completions.items.is_empty() && (asked || !(is_whole || is_at_rest));
        self.offer.set(opens.then(|| Offer { completions: completions.into(), active: asked.then_some(0) }));
    }

    fn put_other_protocols_last(&self, completions: &mut Completions) {
        let state = self.store.state();
        let is_absent = |id: &str| {
            let stretches = &state.document.detection.plan.stretches;
            protocol::by_id(id).is_some_and(|named| !stretches.iter().any(|(_, own)| *own == Some(named)))
        };
        let items = &mut completions.items;
        let others: Vec<_> = items.extract_if(.., |item| item.text.split('.').next().is_some_and(is_absent)).collect();
        items.extend(others);
    }

    /// Sets the filter, with the caret between the two parts.
    fn rewrite(&self, before: &str, after: &str) {
        let text = format!("{before}{after}");
        if let Some(input) = self.input.cast::<HtmlInputElement>() {
            input.set_value(&text);
            let _ = input.focus().and(input.set_selection_range(units(before), units(before)));
        }
        self.offer.set(None);
        self.store.dispatch(Action::Filter(text));
    }

    fn accept(&self, at: usize) {
        let (Some(Offer { completions, .. }), text) = (&*self.offer, self.store.state().filter_text.clone()) else {
            return;
        };
        let (before, after) = (text.get(..completions.replaces.start), text.get(completions.replaces.end..));
        let (Some(item), Some(before), Some(after)) = (completions.items.get(at), before, after) else { return };
        let wants_more =
            item.text.starts_with(['=', '!', '<', '>', '&', '|']) || matches!(&*item.text, "in" | "contains");
        let space = if wants_more && after.is_empty() { " " } else { "" };
        self.rewrite(&format!("{before}{}{space}", item.text), after);
        if !space.is_empty() {
            self.suggest(false);
        }
    }

    /// Returns whether the key was used up.
    fn press(&self, event: &KeyboardEvent) -> bool {
        let key = event.key();
        let Some(offer) = &*self.offer else {
            return (key == "ArrowDown").then(|| self.suggest(true)).is_some();
        };
        let count = offer.completions.items.len();
        let activate = |at: usize| self.offer.set(Some(Offer { active: Some(at % count), ..offer.clone() }));
        match (key.as_str(), offer.active) {
            ("ArrowDown", active) => activate(active.map_or(0, |at| at + 1)),
            ("ArrowUp", active) => activate(active.unwrap_or(0) + count - 1),
            ("Enter" | "Tab", Some(at)) if !event.shift_key() => self.accept(at),
            ("Tab", None) if !event.shift_key() && !offer.completions.replaces.is_empty() => self.accept(0),
            ("Enter" | "Escape", _) => self.offer.set(None),
            ("Tab" | "ArrowLeft" | "ArrowRight" | "Home" | "End", _) => {
                self.offer.set(None);
                return false;
            }
            _ => return false,
        }
        true
    }

    fn on<E: 'static>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let own = self.clone();
        Callback::from(move |event| handle(&own, event))
    }

    fn explain(&self, text: &str, error: &FilterError) -> Html {
        let [before, fault, after] = split_at_fault(text, error);
        let (start, end) = (units(before), units(before) + units(fault));
        let point = self.on(move |own, _| {
            if let Some(input) = own.input.cast::<HtmlInputElement>() {
                let _ = input.focus().and(input.set_selection_range(start, end));
            }
        });
        let mend = |name: &String| {
            let (before, after) = (format!("{before}{name}"), after.to_owned());
            let onclick = self.on(move |own, _| own.rewrite(&before, &after));
            html! { <>{". Did you mean "}<button class="link" {onclick}>{name.clone()}</button>{"?"}</> }
        };
        html! {
            <p id="filter-error" class={if self.offer.is_some() { "muted" } else { "fault" }} role="alert">
                <button class="link" onclick={point}>{format!("Column {}", error.column)}</button>
                {format!(": {}", error.message)}
                {error.suggestion.as_ref().map(mend)}
            </p>
        }
    }
}

#[component]
pub fn FilterBar() -> Html {
    let own = FilterBox { store: use_store(), input: use_node_ref(), offer: use_state_eq(|| None) };
    let underlay = use_node_ref();
    let scroll_underlay = {
        let (input, underlay) = (own.input.clone(), underlay.clone());
        move || {
            input
                .cast::<Element>()
                .zip(underlay.cast::<Element>())
                .map(|(from, to)| to.set_scroll_left(from.scroll_left()))
        }
    };
    let after_render = scroll_underlay.clone();
    use_effect(move || after_render().unwrap_or_default());

    let state = own.store.state();
    let (text, error) = (&state.filter_text, state.filter_error.as_ref());
    let oninput = own.on(|own, event: InputEvent| {
        own.store.dispatch(Action::Filter(event.target_unchecked_into::<HtmlInputElement>().value()));
        own.suggest(false);
    });
    let onkeydown = own.on(|own, event: KeyboardEvent| {
        if !event.is_composing() && own.press(&event) {
            event.prevent_default();
        }
    });
    let active = own.offer.as_ref().and_then(|offer| offer.active);
    html! {
        <div class="filter">
            <div class="filter-box">
                {icon(Icon::Filter)}
                <input
                    id="filter" type="text" aria-label="Filter" placeholder="Filter, such as !valid or sample > 30; ↓ lists names"
                    spellcheck="false" autocomplete="off" autocapitalize="off" value={text.clone()} ref={own.input.clone()}
                    aria-invalid={error.is_some().to_string()} aria-describedby={error.map(|_| "filter-error")}
                    aria-autocomplete="list" aria-controls={own.offer.as_ref().map(|_| "completions")}
                    aria-activedescendant={active.map(|at| format!("completion-{at}"))}
                    {oninput} {onkeydown} onblur={set_to(&own.offer, None)} onclick={set_to(&own.offer, None)}
                    onscroll={move |_| scroll_underlay().unwrap_or_default()}
                />
                if let Some([before, fault, after]) = error.map(|error| split_at_fault(text, error)) {
                    <div class="underlay" aria-hidden="true" ref={underlay}>{before}<mark>{fault}</mark>{after}</div>
                }
                if !text.is_empty() {
                    <button class="quiet small" aria-label="Clear the filter" onclick={own.on(|own, _| own.rewrite("", ""))}>
                        {icon(Icon::Close)}
                    </button>
                }
                if let Some(offer) = (*own.offer).clone() { <CompletionList {offer} on_accept={own.on(FilterBox::accept)} /> }
            </div>
            if let Some(error) = error { {own.explain(text, error)} }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct CompletionListProps {
    offer: Offer,
    on_accept: Callback<usize>,
}

#[component]
fn CompletionList(CompletionListProps { offer, on_accept }: &CompletionListProps) -> Html {
    let items = &offer.completions.items;
    let list = use_virtual_list(OPTION_HEIGHT, 0.0).with_count(items.len());
    let (revealing, on_accept) = (list.clone(), on_accept.clone());
    use_effect_with(offer.clone(), move |offer| revealing.reveal(offer.active.unwrap_or(0)));
    let option = |at: usize| {
        html! {
            <div role="option" id={format!("completion-{at}")} data-at={at.to_string()} title={items[at].help.clone()}
                aria-selected={(offer.active == Some(at)).to_string()}
            >
                <strong>{items[at].text.clone()}</strong>{" "}<span>{items[at].help.clone()}</span>
            </div>
        }
    };
    html! {
        <div
            class="completions scroller" id="completions" role="listbox" aria-label="Completions" tabindex="0"
            ref={list.scroller.clone()} onscroll={list.on_scroll()}
            // The box keeps the focus, or the list would close before the click.
            onmousedown={|event: MouseEvent| event.prevent_default()}
            onclick={move |event: MouseEvent| number_near(&event, "data-at").into_iter().for_each(|at| on_accept.emit(at))}
        >
            {list.rows("none", list.range().map(option).collect())}
        </div>
    }
}
