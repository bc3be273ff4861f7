use super::*;
use crate::model::{Field, Value};

const PING: &str = "FB F5 FE";

fn after(actions: impl IntoIterator<Item = Action>) -> State {
    let mut state = State::default();
    actions.into_iter().for_each(|action| apply(&mut state, action));
    state
}

fn apply(state: &mut State, action: Action) {
    state.apply(action);
    while state.work() {}
    state.settle_selection();
}

fn typed(lines: &[&str]) -> [Action; 2] {
    [Action::ChooseProtocol(protocol::by_id("kena")), Action::Type(lines.join("\n"))]
}

#[test]
fn bad_text_keeps_the_last_good_rows() {
    let mut state = after(typed(&[PING, PING]));
    apply(&mut state, Action::Type(format!("{PING}\nFB FD 4O FE")));
    assert_eq!(state.input_error.as_ref().and_then(|error| error.place).map(|(line, _)| line), Some(2));
    assert_eq!(state.document.index.tally().frames, 2);
    apply(&mut state, Action::Type(PING.into()));
    assert_eq!((state.input_error, state.document.index.tally().frames), (None, 1));
}

#[test]
fn an_edit_keeps_the_selected_row_and_field() {
    let mut state = after(typed(&[PING, "FB A1 FD 41 FE"]));
    apply(&mut state, Action::SelectRow(1, Extend::No));
    let data = Field::path_to_byte(&state.selection.row.as_ref().unwrap().fields, 3);
    apply(&mut state, Action::SelectField(data));
    apply(&mut state, Action::Type(format!("{PING}\nFB A1 FD 42 FE")));
    let row = state.selection.row.unwrap();
    assert_eq!(Field::at(&row.fields, &state.selection.field).unwrap().value, Value::from("B"));
}

#[test]
fn the_next_bad_row_is_found_in_both_directions_and_round_the_end() {
    let mut state = after(typed(&[PING, "FB AF FE", PING, "FB F6 52 FE", PING]));
    let visited = [false, false, false, true].map(|backwards| {
        apply(&mut state, Action::NextBadRow { backwards });
        state.selection.index().unwrap()
    });
    assert_eq!(visited, [1, 3, 1, 3]);
}

#[test]
fn a_range_selects_only_rows_that_pass_the_filter() {
    let mut state = after(typed(&[PING, "FB AF FE", PING, PING]));
    for action in
        [Action::Filter("valid".into()), Action::SelectRow(0, Extend::No), Action::SelectRow(3, Extend::Range)]
    {
        apply(&mut state, action);
    }
    assert_eq!(state.selection.rows, [0, 2, 3].into());
}

#[test]
fn a_link_restores_text_filter_note_and_selection() {
    let mut sender = after(typed(&[PING, "FB A2 FD 41 FE"]));
    let steps = [
        Action::Filter("length > 2".into()),
        Action::SelectRow(1, Extend::No),
        Action::SelectField(vec![1]),
        Action::Annotate("odd".into()),
    ];
    steps.into_iter().for_each(|action| apply(&mut sender, action));

    let receiver = after([Action::OpenLink(sender.link(Scope::Everything).unwrap())]);
    assert_eq!((&*receiver.text, &*receiver.filter_text), ("FB F5 FE\nFB A2 FD 41 FE", "length > 2"));
    assert_eq!((&receiver.selection.row, &receiver.selection.field), (&sender.selection.row, &sender.selection.field));
    assert_eq!(receiver.document.notes, [(3, "odd".into())].into());

    let receiver = after([Action::OpenLink(sender.link(Scope::SelectedRows).unwrap())]);
    assert_eq!(&*receiver.text, "FB A2 FD 41 FE");
    assert_eq!(receiver.document.notes, [(0, "odd".into())].into());
}

#[test]
fn a_damaged_link_says_so_and_keeps_what_was_open() {
    let mut state = after(typed(&[PING]));
    apply(&mut state, Action::OpenLink("v1.AAAA".into()));
    assert!(state.notice.unwrap().text.contains("cut short or altered"));
    assert_eq!(state.document.index.tally().frames, 1);
}

#[test]
fn settings_leave_with_the_link_that_brought_them() {
    let mut state = after([Action::OpenLink("turag.checksum=xor&hex=0505".into())]);
    assert_eq!(state.settings.iter().collect::<Vec<_>>(), [("turag.checksum", "xor")]);
    apply(&mut state, Action::Clear);
    assert_eq!(state.settings, Settings::default());
}

#[test]
fn clearing_notes_can_be_undone() {
    let mut state = after(typed(&[PING]));
    for action in [Action::Annotate("keep".into()), Action::Clear, Action::UndoReplace] {
        apply(&mut state, action);
    }
    assert_eq!((&*state.text, state.document.notes.len()), (PING, 1));
}
