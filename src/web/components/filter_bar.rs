//! The filter box, with completion and errors that point at their place.

use std::rc::Rc;

use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::hooks::{Local, use_after_render, use_local, use_node, use_watch};
use super::icons::Icon;
use super::markup::{Markup, button, div, fragment, input, list, p, span, tag};
use super::virtual_list::use_virtual_list;
use crate::analysis::filter::{Completions, FilterError, complete};
use crate::protocol;
use crate::web::browser::dom::{number_near, value_of};
use crate::web::state::Action;
use crate::web::store::{Store, use_store};

/// As in the style sheet.
const OPTION_HEIGHT: f64 = 26.0;

/// The open list of completions.
#[derive(Clone)]
struct Offer {
    completions: Rc<Completions>,
    active: Option<usize>,
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.completions, &other.completions) && self.active == other.active
    }
}

#[derive(Clone)]
struct FilterBox {
    store: Store,
    input: NodeRef,
    /// Lies behind the input, and marks the fault.
    underlay: NodeRef,
    offer: Local<Option<Offer>>,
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
        let (Some(Offer { completions, .. }), text) = (self.offer.get(), self.store.state().filter_text.clone()) else {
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
        let Some(offer) = self.offer.get() else {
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

    fn explain(&self, text: &str, error: &FilterError) -> Markup {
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
            fragment().text(". Did you mean ").child(button("link").onclick(onclick).text(name)).text("?")
        };
        p(if self.offer.get().is_some() { "muted" } else { "fault" })
            .id("filter-error")
            .role("alert")
            .child(button("link").onclick(point).text(format_args!("Column {}", error.column)))
            .text(format_args!(": {}", error.message))
            .child(error.suggestion.as_ref().map(mend))
    }

    fn scroll_underlay(&self) {
        if let Some((input, underlay)) = self.input.cast::<Element>().zip(self.underlay.cast::<Element>()) {
            underlay.set_scroll_left(input.scroll_left());
        }
    }

    fn text_box(&self, text: &str, is_wrong: bool) -> Markup {
        let offer = self.offer.get();
        let active = offer.as_ref().and_then(|offer| offer.active);
        input("text")
            .id("filter")
            .label("Filter")
            .attr("placeholder", "Filter, such as !valid or sample > 30; ↓ lists names")
            .verbatim()
            .value(text)
            .bind(&self.input)
            .attr("aria-invalid", is_wrong)
            .attr("aria-describedby", is_wrong.then_some("filter-error"))
            .attr("aria-autocomplete", "list")
            .attr("aria-controls", offer.is_some().then_some("completions"))
            .active_descendant("completion", active)
            .oninput(self.on(|own, event| {
                own.store.dispatch(Action::Filter(value_of(&event)));
                own.suggest(false);
            }))
            .onkeydown(self.on(|own, event: KeyboardEvent| {
                if !event.is_composing() && own.press(&event) {
                    event.prevent_default();
                }
            }))
            .onblur(self.offer.set_to(None))
            .onclick(self.offer.set_to(None))
            .onscroll(self.on(|own, _| own.scroll_underlay()))
    }
}

#[component]
pub fn FilterBar() -> Html {
    let own = FilterBox { store: use_store(), input: use_node(), underlay: use_node(), offer: use_local(None) };
    let rendered = own.clone();
    use_after_render(move || rendered.scroll_underlay());

    let state = own.store.state();
    let (text, error) = (&*state.filter_text, state.filter_error.as_ref());
    let underlay = |error| {
        let [before, fault, after] = split_at_fault(text, error);
        div("underlay")
            .attr("aria-hidden", true)
            .bind(&own.underlay)
            .text(before)
            .child(tag("mark").text(fault))
            .text(after)
    };
    let clear = || {
        button("quiet small").label("Clear the filter").onclick(own.on(|own, _| own.rewrite("", ""))).child(Icon::Close)
    };
    let filter_box = div("filter-box")
        .child(Icon::Filter)
        .child(own.text_box(text, error.is_some()))
        .child(error.map(underlay))
        .child((!text.is_empty()).then(clear))
        .child(own.offer.get().map(|offer| html! { <CompletionList {offer} on_accept={own.on(FilterBox::accept)} /> }));
    div("filter").child(filter_box).child(error.map(|error| own.explain(text, error))).into()
}

#[derive(PartialEq, Properties)]
struct CompletionListProps {
    offer: Offer,
    on_accept: Callback<usize>,
}

#[component]
fn CompletionList(CompletionListProps { offer, on_accept }: &CompletionListProps) -> Html {
    let items = &offer.completions.items;
    let view = use_virtual_list(OPTION_HEIGHT, 0.0).with_count(items.len());
    let on_accept = on_accept.clone();
    use_watch(offer.clone(), view.revealing(offer.active.or(Some(0))));
    let option = |at: usize| {
        div("")
            .role("option")
            .id(format_args!("completion-{at}"))
            .attr("data-at", at)
            .title(format_args!("{}", items[at].help))
            .attr("aria-selected", offer.active == Some(at))
            .child(tag("strong").text(&*items[at].text))
            .text(" ")
            .child(span("").text(&*items[at].help))
    };
    view.scroller("completions", "listbox", "Completions")
        .class("completions")
        // The box keeps the focus, or the list would close before the click.
        .onmousedown(|event: MouseEvent| event.prevent_default())
        .onclick(move |event: MouseEvent| number_near(&event, "data-at").into_iter().for_each(|at| on_accept.emit(at)))
        .child(view.rows("none", list(view.range().map(option))))
        .into()
}
