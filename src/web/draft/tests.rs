use super::*;
use crate::model::text::Spaced;
use crate::model::{Row, Value, Wire};
use crate::protocol::{Change, PROTOCOLS, by_id};
use crate::testkit::hex;
use crate::web::state::{Action, State};

/// From 1 to 2, "Hi", with an 8-bit sum.
const SUMMED: &str = "FB 81 A1 B2 FD 48 69 FC 17 0E FE";

struct Bench {
    state: State,
    drafts: Drafts,
    selected: Option<usize>,
}

impl Bench {
    fn new(protocol: &str, text: &str) -> Self {
        let mut bench = Self { state: State::default(), drafts: Drafts::default(), selected: None };
        bench.state.apply(Action::ChooseProtocol(by_id(protocol)));
        bench.paste(text);
        bench
    }

    fn build(protocol: &str, title: &str) -> Self {
        let mut bench = Self::new("auto", "");
        bench.start_from(protocol, title);
        bench
    }

    fn start_from(&mut self, protocol: &str, title: &str) {
        let protocol = by_id(protocol).unwrap();
        self.apply(Edit::Build(protocol, protocol.templates.iter().find(|it| it.title == title).unwrap()));
    }

    /// Selects the last row.
    fn paste(&mut self, text: &str) {
        self.state.apply(Action::Type(text.into()));
        while self.state.work() {}
        self.selected = self.state.document.index.len().checked_sub(1);
    }

    fn apply(&mut self, edit: Edit) {
        self.drafts.apply(edit, &self.state.document, self.selected);
    }

    fn draft(&self) -> &Draft {
        self.drafts.shown().unwrap()
    }

    fn row(&self) -> Row {
        let captured = || self.state.document.view(self.selected.unwrap()).unwrap().to_row();
        self.drafts.shown().map_or_else(captured, |draft| (*draft.row).clone())
    }

    fn hex(&self) -> String {
        Spaced(&self.draft().row.bytes).to_string()
    }

    fn path(&self, id: &str) -> Vec<usize> {
        let fields = self.row().fields;
        paths(&fields).into_iter().find(|path| Field::at(&fields, path).unwrap().id == id).expect(id)
    }

    /// Opens the field and types the text, a key at a time.
    fn type_in(&mut self, id: &str, text: &str) {
        self.apply(Edit::Open(self.path(id)));
        (0..=text.len()).for_each(|end| self.apply(Edit::Type(text[..end].into())));
    }

    fn set(&mut self, id: &str, text: &str) {
        self.type_in(id, text);
        assert_eq!(self.draft().refusal, None);
        self.apply(Edit::Accept);
    }

    fn overtype(&mut self, offset: usize, byte: u8) {
        [byte >> 4, byte & 0xf].into_iter().for_each(|digit| self.apply(Edit::Overtype(offset, digit)));
    }

    fn control(&self, id: &str) -> Option<Control> {
        Control::at(&self.row().fields, &self.path(id), &self.draft().source.encoder)
    }
}

fn paths(fields: &[Field]) -> Vec<Vec<usize>> {
    let below = |(at, field): (usize, &Field)| {
        std::iter::once(Vec::new()).chain(paths(&field.children)).map(move |path| [vec![at], path].concat())
    };
    fields.iter().enumerate().flat_map(below).collect()
}

/// A KEN-A frame around `covered`, which ends with the checksum flag, and the sum of those bytes.
fn summed(covered: &str) -> String {
    let sum = hex(covered).into_iter().fold(0, u8::wrapping_add);
    format!("FB {covered} 1{:X} 0{:X} FE", sum >> 4, sum & 0xf)
}

#[test]
fn an_edit_gets_a_fresh_checksum_and_leaves_the_capture_alone() {
    let mut bench = Bench::new("kena", SUMMED);
    assert_eq!(summed("81 A1 B2 FD 48 69 FC"), SUMMED);
    bench.set("kena.from", "100");
    assert_eq!(bench.hex(), summed("81 AF 64 B2 FD 48 69 FC"));
    assert_eq!(bench.state.document.capture().bytes(), hex(SUMMED));
}

#[test]
fn all_the_keys_of_one_value_are_one_step() {
    let mut bench = Bench::new("kena", "FB A1 FD 48 FE");
    bench.set("kena.text", r"ok\r\n");
    bench.set("kena.from", "0x0C");
    bench.apply(Edit::Undo);
    assert_eq!(bench.hex(), "FB A1 FD 6F 6B 0D 0A FE");
    bench.apply(Edit::Undo);
    assert_eq!((bench.hex().as_str(), bench.draft().can_undo()), ("FB A1 FD 48 FE", false));
    bench.apply(Edit::Redo);
    bench.set("kena.from", "3");
    assert_eq!((bench.hex().as_str(), bench.draft().can_redo()), ("FB A3 FD 6F 6B 0D 0A FE", false));
}

#[test]
fn a_refused_value_stays_as_typed_and_no_part_of_it_is_taken() {
    let mut bench = Bench::new("kena", SUMMED);
    let from = bench.path("kena.from");
    bench.type_in("kena.from", "300");
    bench.apply(Edit::Accept);
    bench.apply(Edit::Select(vec![0]));
    let message = "300 is outside the range 0 to 127".into();
    assert_eq!(bench.draft().refusal, Some(Refusal { path: from, message }));
    assert_eq!((bench.draft().editing.as_ref().unwrap().text.as_str(), bench.hex().as_str()), ("300", SUMMED));
    bench.apply(Edit::Cancel);
    assert!(bench.drafts.all.is_empty());
}

#[test]
fn a_forbidden_combination_is_refused_on_the_field_at_fault() {
    let mut bench = Bench::new("kena", "FB A1 FD 48 FE");
    bench.apply(Edit::Open(bench.path("kena.data_type")));
    bench.apply(Edit::Type(0xf8.to_string()));
    assert_eq!(bench.draft().refusal.as_ref().unwrap().path, bench.path("kena.text"));
}

#[test]
fn a_wrong_checksum_is_kept_on_request_and_worked_out_again_after() {
    let mut bench = Bench::new("kena", SUMMED);
    bench.apply(Edit::Begin);
    bench.apply(Edit::KeepComputed(true));
    bench.set("kena.to", "3");
    assert_eq!((bench.hex(), bench.row().valid), (SUMMED.replace("B2", "B3"), false));
    bench.apply(Edit::KeepComputed(false));
    assert_eq!(bench.hex(), summed("81 A1 B3 FD 48 69 FC"));

    bench.set("kena.checksum", "0x12");
    assert!(bench.hex().ends_with("FC 11 02 FE") && bench.draft().keeps_computed());
    bench.apply(Edit::Undo);
    assert!(bench.row().valid && !bench.draft().keeps_computed());
}

#[test]
fn overtyping_mends_the_checksum_unless_it_is_the_checksum() {
    let mut bench = Bench::new("kena", SUMMED);
    bench.overtype(5, 0x4f);
    assert_eq!(bench.hex(), summed("81 A1 B2 FD 4F 69 FC"));
    bench.apply(Edit::Undo);
    assert_eq!(bench.hex(), SUMMED);
    bench.overtype(9, 0x00);
    assert_eq!((bench.hex(), bench.draft().keeps_computed()), (SUMMED.replace("0E", "00"), true));
}

#[test]
fn any_overtyped_byte_stands() {
    for (protocol, frame) in [("kena", SUMMED), ("bayeos", "7E 03 01 01 24 09 D0"), ("turag", "05 00 01 99")] {
        let mut bench = Bench::new(protocol, frame);
        for (offset, byte) in (0..hex(frame).len()).flat_map(|at| [0, 0x41, 0x7e, 0xd5, 0xfe].map(|byte| (at, byte))) {
            bench.overtype(offset, byte);
            assert_eq!(bench.row().bytes[offset], byte, "{} from {frame}", bench.hex());
            bench.apply(Edit::Undo);
        }
    }
}

#[test]
fn an_integer_and_its_bit_fields_can_each_be_edited() {
    let mut bench = Bench::new("kena", "FB F2 0D FE");
    bench.set("kena.features", "0x70");
    assert_eq!(bench.hex(), "FB F2 70 FE");
    bench.set("kena.features.sequence", "true");
    assert_eq!(bench.hex(), "FB F2 72 FE");
}

#[test]
fn a_derived_field_is_editable_only_if_the_encoder_reads_it() {
    let bench = Bench::build("kena", "Nibble values");
    assert_eq!(bench.control("kena.nibble_digits"), Some(Control::Number));
    assert_eq!((bench.control("kena.protocol_type"), bench.control("kena.header")), (None, None));
}

#[test]
fn a_time_is_typed_as_a_date() {
    let mut bench = Bench::new("bayeos", "09 00 00 00 00 01 24 09");
    let fields = bench.row().fields;
    let id = &Field::at(&fields, &Field::path_to_byte(&fields, 1)).unwrap().id;
    bench.apply(Edit::Open(bench.path(id)));
    assert_eq!(bench.draft().editing.as_ref().unwrap().text, "2000-01-01T00:00:00");
    // A day and a minute are 86,460 seconds.
    bench.set(id, "2000-01-02T00:01");
    assert_eq!(bench.row().bytes[1..5], 86_460u32.to_le_bytes());
    for (text, why) in [("1999-12-31T23:59", "starts at 2000"), ("2001-01-01T00:00:00.5", "steps"), ("", "full date")] {
        bench.type_in(id, text);
        assert!(bench.draft().refusal.as_ref().unwrap().message.contains(why), "{text}");
    }
}

#[test]
fn text_that_spells_no_value_is_refused() {
    let bad = [(Control::Number, " "), (Control::Number, "1e999"), (Control::Hex, "7"), (Control::Ipv4, "1.2.3")];
    for (control, text) in bad.into_iter().chain([r"a\", r"\q", r"\x8F", r"\xä"].map(|text| (Control::Text, text))) {
        assert!(control.value_of(text).is_err(), "{text}");
    }
    assert_eq!(Control::Password.value_of(r"a\n"), Ok(Value::from(r"a\n")));
}

#[test]
fn a_field_that_vanishes_while_it_is_typed_stays_in_the_tree() {
    let mut bench = Bench::new("kena", "FB A1 48 FE");
    let text = bench.path("kena.text");
    bench.type_in("kena.text", "");
    assert_eq!(bench.hex(), "FB A1 FE");
    assert_eq!(Field::at(&bench.draft().tree().fields, &text).unwrap().id, "kena.text");
}

#[test]
fn a_draft_outlives_its_selection_and_its_document_with_its_context() {
    let mut bench = Bench::new("turag", "05 00 01 99\n85 1F 18 00 00 9E");
    // Only the request says that these bytes are ticks.
    let uptime = "turag.ticks";
    bench.set(uptime, "1");
    bench.apply(Edit::Show(None));
    bench.paste("05 97");
    bench.overtype(0, 0x06);
    assert_eq!(bench.drafts.all.len(), 2);

    bench.apply(Edit::Show(Some(1)));
    bench.set(uptime, "2");
    assert!(bench.hex().starts_with("85 02 00 00 00") && bench.row().valid);
    assert_eq!(Field::find(&bench.row().fields, uptime).unwrap().value, Value::from(2));
}

#[test]
fn untouched_templates_do_not_pile_up() {
    let mut bench = Bench::build("kena", "Text");
    bench.start_from("kena", "Ping");
    assert_eq!((bench.drafts.all.len(), bench.hex().as_str()), (1, "FB A1 B2 F5 FE"));
}

#[test]
fn a_template_takes_the_checksum_of_the_bus() {
    let mut bench = Bench::new("turag", "05 05");
    bench.state.apply(Action::Set("turag.checksum", "xor".into()));
    bench.start_from("turag", "Uptime");
    assert_eq!(bench.row().bytes, [5, 0, 1, 5 ^ 1]);
}

#[test]
fn parts_come_and_go() {
    let mut bench = Bench::build("kena", "Ping");
    for (change, part) in [(Change::Remove, "To address"), (Change::Add, "Sequence number")] {
        let offered = (by_id("kena").unwrap().reshapes)(&bench.row().fields);
        bench.apply(Edit::Reshape(
            offered.into_iter().find(|it| it.change == change && it.part == part).unwrap().fields,
        ));
    }
    assert_eq!(bench.hex(), "FB 91 A1 F5 FE");
}

/// Each field is tried once, in the first template that has it.
#[test]
fn every_template_opens_as_written_and_its_controls_give_back_its_values() {
    let (mut bench, mut tried) = (Bench::new("auto", ""), std::collections::BTreeSet::new());
    for (protocol, template) in PROTOCOLS.iter().flat_map(|it| it.templates.iter().map(move |template| (it, template)))
    {
        bench.apply(Edit::Build(protocol, template));
        let row = bench.row();
        assert!(row.valid && row.bytes == hex(template.hex.lines().last().unwrap()), "{}", template.title);
        for path in paths(&row.fields) {
            let field = Field::at(&row.fields, &path).unwrap();
            if !tried.insert(field.id.clone()) {
                continue;
            }
            bench.apply(Edit::Open(path));
            let Some(editing) = bench.draft().editing.clone() else {
                assert!(matches!(field.wire, Some(Wire::Group | Wire::Derived)), "{} is read-only", field.id);
                continue;
            };
            assert!(!field.is_secret() || editing.control != Control::Text, "{} is not masked", field.id);
            bench.apply(Edit::Type(editing.text));
            assert_eq!((&bench.draft().refusal, &bench.draft().row.bytes), (&None, &row.bytes), "{}", field.id);
            bench.apply(Edit::Cancel);
        }
    }
}

#[test]
fn changes_are_marked_on_their_bytes_and_fields() {
    let mut bench = Bench::new("kena", "FB A1 B2 FD 48 FE");
    bench.set("kena.from", "100");
    let (row, changes) = (bench.row(), Changes::between(&bench.draft().source.original, &bench.row()));
    assert_eq!((0..7).filter(|offset| changes.has_byte(*offset)).collect::<Vec<_>>(), [1, 2]);
    let was =
        ["kena.from", "kena.from_extended", "kena.to"].map(|id| changes.was(Field::find(&row.fields, id).unwrap()));
    assert_eq!(was, [Some("was 1".into()), Some("new".into()), None]);
}

#[test]
fn only_a_wrong_checksum_or_length_is_offered_an_explanation() {
    let wrong_sum = SUMMED.replace("0E", "0F");
    for (frame, is_offered) in [(&*wrong_sum, true), ("FB D3 FD 48 69 FE", true), ("FB F5 FA FE", false)] {
        let bench = Bench::new("kena", frame);
        let (view, row) = (bench.state.document.view(0).unwrap(), bench.row());
        assert_eq!((row.valid, explainable(view, &row).is_some()), (false, is_offered), "{frame}");
    }
}

#[test]
fn each_notation_spells_the_bytes() {
    let spelled = NOTATIONS.map(|(_, spell)| spell(b"\xfb\"\xfe"));
    assert_eq!(
        spelled,
        ["FB 22 FE", "const uint8_t frame[3] = {\n    0xFB, 0x22, 0xFE,\n};", r#"b"\xfb\x22\xfe""#, "+yL+"]
    );
}
