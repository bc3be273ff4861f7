//! From the state to a link and back.

use super::{Origin, Panel, Selection, State, Tab};
use crate::analysis::share::{self, Link, View};
use crate::analysis::{Plan, RowView};
use crate::capture::{Boundary, Capture};
use crate::input::Loaded;
use crate::model::text::Counted;
use crate::protocol::{self, all_fields};

const TABS: [(Tab, &str); 3] = [(Tab::Fields, ""), (Tab::Plot, "plot"), (Tab::Statistics, "statistics")];

/// What goes into a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Everything,
    SelectedRows,
}

impl State {
    /// The part of the link after `#`, or `None` if there is too much for one.
    pub fn link(&self, scope: Scope) -> Option<String> {
        let document = &self.document;
        let size: usize = match scope {
            Scope::Everything => document.capture().bytes().len(),
            Scope::SelectedRows => self.rows_in(scope).map(|row| row.bytes().len()).sum(),
        };
        if size > share::MAX_SHARED_BYTES {
            return None;
        }
        let Plan { stretches, settings } = &document.detection.plan;
        let mut view = View {
            protocol: stretches
                .first()
                .filter(|_| stretches.len() == 1)
                .and_then(|(_, protocol)| Some((*protocol)?.id.into())),
            was_detected: self.protocol.is_none(),
            settings: settings.iter().map(|(key, value)| (key.into(), value.into())).collect(),
            filter: if self.filter_error.is_none() { self.filter_text.to_string() } else { String::new() },
            columns: self.columns.iter().map(|def| def.id.into()).collect(),
            plotted: self.plotted.iter().map(|def| def.id.into()).collect(),
            row: self.selection.index(),
            field: self.selection.field.clone(),
            tab: TABS.iter().find(|(tab, _)| *tab == self.tab).map_or("", |(_, name)| name).into(),
            notes: Vec::new(),
        };
        let mut selected = Capture::new();
        if scope == Scope::Everything {
            let start = document.capture().start();
            view.notes = document.notes.range(start..).map(|(offset, note)| (offset - start, note.clone())).collect();
        } else {
            view.filter.clear();
            let (mut position, mut next) = (0, None);
            for row in self.rows_in(scope) {
                // Otherwise the recipient would take the hole for frames that were lost.
                if let Some(left_out) = next.map(|next| row.index() - next).filter(|count| *count > 0) {
                    selected.event(None, format!("{} left out of this link", Counted(left_out, "row")), false);
                    position += 1;
                }
                if Some(row.index() as usize) == self.selection.index() {
                    view.row = Some(position);
                }
                (position, next) = (position + 1, Some(row.index() + 1));
                view.notes.extend(document.note_on(&row).map(|note| (selected.end(), note.to_owned())));
                append_row(&mut selected, &row);
            }
        }
        share::write(&view, if scope == Scope::Everything { document.capture() } else { &selected })
    }

    /// Whether a link would hold a password.
    pub fn would_share_secret(&self, scope: Scope) -> bool {
        self.rows_in(scope).any(|row| share::holds_secret(&row))
    }

    fn rows_in(&self, scope: Scope) -> impl Iterator<Item = RowView<'_>> {
        let everything = if scope == Scope::Everything { self.document.index.len() } else { 0 };
        let selected = self.selection.rows.iter().copied().filter(move |_| scope == Scope::SelectedRows);
        (0..everything).chain(selected).filter_map(|row| self.document.view(row))
    }

    pub(super) fn open_link(&mut self, fragment: &str) {
        let Link { view, capture } = match share::read(fragment) {
            Ok(link) => link,
            Err(error) => return self.tell(error.to_string(), true),
        };
        let given = view.protocol.as_deref().and_then(protocol::by_id);
        let (settings, notes) = (view.settings, view.notes);
        let loaded = Loaded { capture, settings, notes, format_name: "link".into(), ..Loaded::default() };
        self.open(Origin::Link, loaded, Some(given.filter(|_| !view.was_detected)));
        // The view must be the sender's, also where detection would now decide otherwise.
        if given.is_some() && self.document.detection.plan.stretches != [(0, given)] {
            self.protocol = given;
            self.decode_again();
        }
        if let Some(text) = self.document.as_hex_text() {
            (self.text, self.document.origin) = (text.into(), Origin::Text);
        }
        self.set_filter(&view.filter);
        self.filter_came_with_link = true;
        let known = |ids: Vec<String>| ids.iter().filter_map(|id| all_fields().find(|def| def.id == id)).collect();
        (self.columns, self.plotted) = (known(view.columns), known(view.plotted));
        self.selection = Selection::awaiting(view.row, view.field);
        self.tab = TABS.iter().find(|(_, name)| *name == view.tab).map_or(Tab::Fields, |(tab, _)| *tab);
        self.panel = Panel::Input;
    }
}

fn append_row(capture: &mut Capture, row: &RowView<'_>) {
    let stamp = row.frame.stamp;
    if let Some(event) = row.event {
        capture.event(event.time, event.text.clone(), event.loses_bytes);
    } else if stamp.topic.or(stamp.sender).is_some() {
        capture.push_message(stamp, row.bytes());
    } else {
        capture.boundary(Boundary::Line);
        capture.stamp(stamp);
        capture.push(row.bytes());
        capture.boundary(Boundary::Line);
    }
}
