//! Explain and Repair, under the diagnostic of a wrong checksum or length.

use std::rc::Rc;

use yew::prelude::*;

use super::DRAFTS;
use crate::analysis::explain::{Cause, Confidence, Explanation, explain};
use crate::model::{Field, Row};
use crate::web::browser::dom;
use crate::web::components::inspector::{Focus, FocusProps, Hover};
use crate::web::draft::Edit;
use crate::web::state::{Action, Extend};
use crate::web::store::{Store, use_store};

struct Findings {
    row: Rc<Row>,
    explanations: Vec<Explanation>,
    /// The corrected bytes, or why there are none.
    repaired: Result<Vec<u8>, String>,
}

fn investigate(store: &Store, focus: &Focus) -> Option<Findings> {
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
    let (store, findings) = (use_store(), use_state(|| None::<Findings>));
    let is_current = |found: &&Findings| (found.row.index, &found.row.bytes) == (focus.row.index, &focus.row.bytes);
    let shown = findings.as_ref().filter(is_current);
    let ask = |repairs: bool| {
        let (store, focus, findings, is_open) = (store.clone(), focus.clone(), findings.setter(), shown.is_some());
        move |_| {
            let found = if repairs || !is_open { investigate(&store, &focus) } else { None };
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
            findings.set(found);
        }
    };
    let hint = shown.and_then(|found| found.explanations.first()).map(Explanation::repair_hint);
    html! {
        <>
            <div class="buttons">
                <button class="small" aria-expanded={shown.is_some().to_string()} onclick={ask(false)}>{"Explain"}</button>
                <button class="small" title={hint.unwrap_or("Opens the corrected frame as a draft.")} onclick={ask(true)}>{"Repair"}</button>
            </div>
            if let Some(found) = shown {
                <div class="explanations">
                    if let Err(why) = &found.repaired { <p class="fault" role="alert">{format!("No repair. {why}")}</p> }
                    {for found.explanations.iter().map(|each| explanation(each, found.explanations.len() > 1, &focus.on_hover))}
                </div>
            }
        </>
    }
}

fn explanation(explanation: &Explanation, has_title: bool, on_hover: &Callback<Hover>) -> Html {
    let fact = |(name, value): &(&'static str, String)| html! { <div><dt>{*name}</dt><dd>{value}</dd></div> };
    let cause = |cause: &Cause| {
        let spans = cause.spans.clone();
        let class = classes!("confidence", (cause.confidence == Confidence::Confident).then_some("good"));
        html! {
            <li onmouseenter={on_hover.reform(move |_| Hover::Spans(spans.clone()))}>
                <p><strong>{&cause.sentence}</strong></p>
                <p class="muted"><span {class}>{cause.confidence.label()}</span>{" "}{&cause.evidence}</p>
            </li>
        }
    };
    let covered = vec![explanation.covered.clone().unwrap_or(explanation.field.clone())];
    html! {
        <>
            if has_title { <h3>{explanation.title}</h3> }
            <dl onmouseenter={on_hover.reform(move |_| Hover::Spans(covered.clone()))}>{for explanation.facts.iter().map(fact)}</dl>
            if !explanation.causes.is_empty() { <ul>{for explanation.causes.iter().map(cause)}</ul> }
            <p>{&explanation.verdict}</p>
        </>
    }
}
