use super::*;
use crate::model::{Field, Value};
use crate::protocol;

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
fn too_many_rows_or_lines_are_refused() {
    // Three lines have four edges.
    let refusal = |rows, marks| {
        let mut state = after(typed(&[PING; 3]));
        assert_eq!(state.refuse_past(rows, marks), state.document.capture().is_empty());
        state.notice.map(|notice| notice.text)
    };
    assert_eq!(refusal(3, 4), None);
    assert!(refusal(2, 4).unwrap().contains("more than 2 rows"));
    assert!(refusal(3, 3).unwrap().contains("more than 3 lines"));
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
fn the_next_bad_row_is_found_far_away_and_only_among_those_on_show() {
    let mut lines = vec![PING; 140_000];
    (lines[5], lines[70_000], lines[70_002], lines[139_999]) = ("FB AF FE", "FB F6 52 FE", "FB AF FE", "FB AF FE");
    let mut state = after(typed(&lines).into_iter().chain([Action::Filter("length == 3".into())]));
    let visited = [true, true, true, true, false, false].map(|backwards| {
        apply(&mut state, Action::NextBadRow { backwards });
        state.selection.index().unwrap()
    });
    assert_eq!(visited, [139_999, 70_002, 5, 139_999, 5, 70_002]);
}

#[test]
fn a_range_selects_only_rows_that_pass_the_filter() {
    let mut state = after(typed(&[PING, "FB AF FE", PING, PING]));
    for action in
        [Action::Filter("valid".into()), Action::SelectRow(0, Extend::No), Action::SelectRow(3, Extend::Range)]
    {
        apply(&mut state, action);
    }
    assert_eq!(state.selection.rows, [0, 2, 3]);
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

#[test]
fn notes_follow_their_rows_through_edits_and_a_lost_one_can_be_undone() {
    let mut state = after(typed(&[PING, "FB A1 FD 41 FE"]));
    apply(&mut state, Action::SelectRow(1, Extend::No));
    apply(&mut state, Action::Annotate("odd".into()));
    let edited = "# title\nFB FA FE\nFB F5 FE\nFB A1 FD 42 FE";
    for text in ["FB FA FE\nFB F5 FE\nFB A1 FD 41 FE", edited] {
        apply(&mut state, Action::Type(text.into()));
        assert_eq!(state.document.notes, [(6, "odd".into())].into());
    }
    apply(&mut state, Action::Type(PING.into()));
    assert!(state.document.notes.is_empty());
    apply(&mut state, Action::UndoReplace);
    assert_eq!((&*state.text, state.document.notes.len()), (edited, 1));
}

fn file(bytes: &[u8]) -> Action {
    let loaded = crate::analysis::open::open(crate::input::Source { bytes, name: None }, None).unwrap();
    Action::OpenFile(Origin::File("file".into()), Box::new(loaded), None)
}

#[test]
fn a_links_choices_leave_with_it_and_come_back_with_undo() {
    let link = "protocol=turag&turag.address-bytes=2&filter=turag&hex=230165&hex=238143";
    let steps =
        [Action::Set("turag.checksum", "xor".into()), Action::OpenLink(link.into()), Action::Annotate("x".into())];
    let mut state = after(steps);
    let row = state.selection.row.clone();
    assert!(row.as_ref().unwrap().valid);

    apply(&mut state, file(PING.as_bytes()));
    assert_eq!((state.protocol, &*state.filter_text), (None, ""));
    assert_eq!(state.settings.iter().collect::<Vec<_>>(), [("turag.checksum", "xor")]);
    apply(&mut state, Action::UndoReplace);
    assert_eq!(state.selection.row, row);
}

#[test]
fn a_saved_capture_is_not_decoded_with_the_users_settings() {
    let sender = after([Action::Type("05 97\n85 B1\n05 97\n85 B1".into())]);
    let document = &sender.document;
    let mut writer = crate::analysis::saved::Writer::new(Vec::new(), &document.detection.plan).unwrap();
    document.index.views(document.capture()).for_each(|row| writer.row(document.capture(), &row).unwrap());
    let state = after([Action::Set("turag.address-bytes", "2".into()), file(&writer.finish().unwrap())]);
    assert_eq!(state.selection.row, sender.selection.row);
}

#[test]
fn reading_a_file_again_keeps_its_notes() {
    let state = after([file(PING.as_bytes()), Action::Annotate("keep".into()), file(PING.as_bytes())]);
    assert_eq!((state.document.notes.len(), state.notice), (1, None));
}

#[test]
fn a_link_says_where_rows_were_left_out() {
    let mut sender = after(typed(&[PING, PING, PING, "FB FA FE"]));
    apply(&mut sender, Action::SelectRow(3, Extend::Toggle));
    let receiver = after([Action::OpenLink(sender.link(Scope::SelectedRows).unwrap())]);
    assert_eq!(receiver.document.view(1).unwrap().to_row().summary, "2 rows left out of this link");
    assert_eq!(receiver.selection.row.unwrap().bytes, [0xfb, 0xfa, 0xfe]);
}

#[test]
fn a_file_of_the_same_name_and_bytes_shows_its_own_notes() {
    let mut state = after([file(PING.as_bytes()), Action::Annotate("mine".into())]);
    let annotated = Loaded { notes: vec![(0, "theirs".into())], ..state.document.loaded.clone() };
    apply(&mut state, Action::OpenFile(Origin::File("file".into()), Box::new(annotated), None));
    assert_eq!(state.document.notes, [(0, "theirs".into())].into());
    apply(&mut state, Action::UndoReplace);
    assert_eq!(state.document.notes, [(0, "mine".into())].into());
}
