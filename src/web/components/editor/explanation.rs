//! Explain and Repair, under the diagnostic of a wrong checksum or length.

use std::rc::Rc;

use yew::prelude::*;

use super::DRAFTS;
use crate::analysis::explain::{Cause, Confidence, Explanation, explain};
use crate::model::{Field, Row};
use crate::web::browser::dom;
use crate::web::components::hooks::use_local;
use crate::web::components::inspector::{Focus, FocusProps};
use crate::web::components::markup::{Markup, button, div, fragment, p, span, tag};
use crate::web::draft::Edit;
use crate::web::state::{Action, Extend};
use crate::web::store::{Store, use_store};

struct Findings {
    row: Rc<Row>,
    explanations: Vec<Explanation>,
    /// The corrected bytes, or why there are none.
    repaired: Result<Vec<u8>, String>,
}

fn investigate(store: Store, focus: &Focus) -> Option<Findings> {
    let (document, row) = (&store.state().document, focus.row.clone());
    let (mut findings, settings) = (None, &focus.encoder.as_ref()?.settings);
    DRAFTS.with(Rc::clone).borrow().with_view(document, row.index as usize, &mut |view| {
        let explanations = explain(&document.index, document.capture(), view);
        let repaired = explanations.first().map(|best| best.repair(view, settings));
        findings = repaired.map(|repaired| Findings { row: row.clone(), explanations, repaired });
    });
    findings
}

#[component]
pub fn Explain(FocusProps { focus }: &FocusProps) -> Html {
    let (store, findings) = (use_store(), use_local(None::<Rc<Findings>>));
    let is_current = |found: &Rc<Findings>| (found.row.index, &found.row.bytes) == (focus.row.index, &focus.row.bytes);
    let shown = findings.get().filter(is_current);
    let ask = |repairs: bool| {
        let (focus, findings, is_open) = (focus.clone(), findings.clone(), shown.is_some());
        move |_| {
            let found = if repairs || !is_open { investigate(store, &focus) } else { None };
            if let Some(Findings { repaired: Ok(bytes), .. }) = found.as_ref().filter(|_| repairs) {
                dom::focus("bytes");
                return focus.on_edit.emit(Edit::Repair(bytes.clone()));
            }
            // A list that follows a live capture would move on before the answer has been read.
            if !focus.is_draft && store.state().follows {
                store.dispatch(Action::SelectRow(focus.row.index as usize, Extend::No));
            }
            // The selected checksum shows the bytes that it covers.
            if let Some(best) = found.as_ref().and_then(|found| found.explanations.first()) {
                focus.on_select.emit(Field::path_to_byte(&focus.row.fields, best.field.start));
            }
            findings.set(found.map(Rc::new));
        }
    };
    let hint = shown.as_ref().and_then(|found| found.explanations.first()).map(Explanation::repair_hint);
    let buttons = div("buttons")
        .child(button("small").attr("aria-expanded", shown.is_some()).onclick(ask(false)).text("Explain"))
        .child(
            button("small")
                .title(hint.unwrap_or("Opens the corrected frame as a draft."))
                .onclick(ask(true))
                .text("Repair"),
        );
    let explanations = |found: &Rc<Findings>| {
        let no_repair = |why: &String| p("fault").role("alert").text("No repair. ").text(why);
        div("explanations")
            .child(found.repaired.as_ref().err().map(no_repair))
            .children(found.explanations.iter().map(|each| explanation(each, found.explanations.len() > 1, focus)))
    };
    fragment().child(buttons).child(shown.as_ref().map(explanations)).into()
}

fn explanation(explanation: &Explanation, has_title: bool, focus: &Focus) -> Markup {
    let fact = |(name, value): &(&str, String)| div("").child(tag("dt").text(*name)).child(tag("dd").text(value));
    let cause = |cause: &Cause| {
        let confidence = span("confidence").class_if(cause.confidence == Confidence::Confident, "good");
        focus
            .pointing_at(cause.spans.clone(), tag("li"))
            .child(p("").child(tag("strong").text(&cause.sentence)))
            .child(p("muted").child(confidence.text(cause.confidence.label())).text(" ").text(&cause.evidence))
    };
    let covered = vec![explanation.covered.clone().unwrap_or(explanation.field.clone())];
    fragment()
        .child(has_title.then(|| tag("h3").text(explanation.title)))
        .child(focus.pointing_at(covered, tag("dl")).children(explanation.facts.iter().map(fact)))
        .child((!explanation.causes.is_empty()).then(|| tag("ul").children(explanation.causes.iter().map(cause))))
        .child(p("").text(&explanation.verdict))
}
