//! Editing, building, explaining and comparing frames.

mod build_panel;
mod comparison;
mod draft_bar;
mod explanation;
mod value_editor;

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

pub use build_panel::BuildPanel;
pub use comparison::{comparison, use_changes, use_comparison};
pub use draft_bar::draft_bar;
use draft_bar::use_undo_keys;
pub use explanation::Explain;
pub use value_editor::ValueEditor;

use crate::web::components::hooks::{use_previous, use_watch};
use crate::web::draft::{Drafts, Edit};
use crate::web::store::Store;

thread_local! {
    /// Outside the inspector, which the empty page takes down.
    static DRAFTS: Rc<RefCell<Drafts>> = Rc::default();
}

/// The drafts, and the callback that changes them. A draft steps aside when the user selects a row.
#[hook]
pub fn use_drafts(store: Store) -> (Rc<RefCell<Drafts>>, Callback<Edit>) {
    let (render, state) = (use_force_update(), store.state());
    let drafts = DRAFTS.with(Rc::clone);
    // The row on the screen, which a live capture may have left behind by the time of a click.
    let row = state.selection.index();
    let on_edit = {
        let drafts = drafts.clone();
        Callback::from(move |edit| {
            drafts.borrow_mut().apply(edit, &store.state().document, row);
            render.force_update();
        })
    };
    let (id, generation) = (state.document.id, state.document.generation);
    let before = use_previous((id, generation));
    let was_decoded_again = before.is_some_and(|before| before.0 == id && before.1 != generation);
    let steps_aside = row.is_some() && !state.follows && !was_decoded_again && drafts.borrow().shown().is_some();
    let show = on_edit.clone();
    use_watch(state.selection.row.as_ref().map(Rc::as_ptr), move || {
        if steps_aside {
            show.emit(Edit::Show(None));
        }
    });
    let has_draft = drafts.borrow().shown().is_some();
    use_undo_keys(has_draft, on_edit.clone());
    (drafts, on_edit)
}
