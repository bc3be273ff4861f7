//! Adds and removes the optional parts of a frame: its packet, wrappers, channels and arguments.

use super::frame::MAX_WRAPPERS;
use super::{codes, commands, data, field, fields, tree_of};
use crate::model::text::Printable;
use crate::model::{Field, FieldDef};
use crate::protocol::{Change, Reshape};

/// Each wrapper with made-up values.
const WRAPPERS: &[&[u8]] = &[
    b"\x09\x80\x75\xe8\x30",
    b"\x0c\x00\xa8\xda\x76\x9b\x01\x00\x00",
    b"\x07\xe8\x03\x00\x00",
    b"\x10\x3c\x00\x00\x00",
    b"\x0b\x04Site",
    b"\x0d\x02P1",
    b"\x06\x01\x00\x04\x0d",
    b"\x08\x01\x00\x04\x0d\x40",
    b"\x11\x01",
    b"\x0f",
];

const PACKETS: [(&str, &[u8]); 2] =
    [("BaySerial packet", b"\x7e\x01\x01\x04\xfa"), ("XBee TX16 packet", b"\x7e\x00\x06\x01\x01\x00\x01\x00\x04\xf8")];

fn is(field: &Field, def: &FieldDef) -> bool {
    field.id == def.id
}

fn code_of(field: &Field) -> Option<u8> {
    field.value.as_integer()?.try_into().ok()
}

/// The first field of the tree of `bytes`: a packet's header or a wrapper.
fn first_field(bytes: &[u8]) -> Field {
    tree_of(bytes).fields.swap_remove(0)
}

struct Shapes<'a> {
    tree: &'a [Field],
    /// Where the content ends, before any checksums.
    content_end: usize,
    found: Vec<Reshape>,
}

pub fn reshapes(tree: &[Field]) -> Vec<Reshape> {
    // Acknowledgements and the radio's own packets hold no frame, and have no optional parts.
    let Some(content) = tree.iter().position(|field| is(field, &fields::TYPE)) else { return Vec::new() };
    let is_trailer = |field: &Field| is(field, &fields::CHECKSUM) || is(field, &fields::LINK_CHECKSUM);
    let content_end = tree[content..].iter().position(is_trailer).map_or(tree.len(), |at| content + at);
    let mut shapes = Shapes { tree, content_end, found: Vec::new() };
    match code_of(&tree[content]) {
        Some(codes::DATA) => shapes.channels(),
        Some(codes::COMMAND) => shapes.arguments(content),
        _ => {}
    }
    shapes.wrappers();
    shapes.packet();
    shapes.found
}

impl Shapes<'_> {
    fn offer(&mut self, change: Change, part: &str, edit: &dyn Fn(&mut Vec<Field>)) {
        let mut fields = self.tree.to_vec();
        edit(&mut fields);
        self.found.push(Reshape { change, part: part.into(), fields });
    }

    fn places(&self, def: &FieldDef) -> Vec<usize> {
        (0..self.tree.len()).filter(|at| is(&self.tree[*at], def)).collect()
    }

    fn header_size(&self) -> usize {
        usize::from(is(&self.tree[0], &fields::SERIAL) || is(&self.tree[0], &fields::XBEE))
    }

    fn channels(&mut self) {
        let (tree, end) = (self.tree, self.content_end);
        let code = |def: &FieldDef| code_of(Field::find(tree, def.id)?);
        let Some(value_type) = code(&fields::VALUE_TYPE).filter(|code| data::wire_of(*code).is_some()) else { return };
        let mode = code(&fields::MODE).unwrap_or(value_type >> 4);
        let first = 1 + usize::from(code(&fields::OFFSET).unwrap_or(0));
        let places = [self.places(&fields::VALUE), self.places(&fields::CHANNEL)].concat();
        let name = |(order, at): (usize, &usize)| {
            let key = tree[*at].children.iter().find(|child| is(child, &fields::INDEX) || is(child, &fields::LABEL));
            key.map_or_else(|| (first + order).to_string(), |key| key.value.to_string())
        };
        let names: Vec<String> = places.iter().enumerate().map(name).collect();

        let prefix = if mode == codes::MODE_LABELLED { "ch" } else { "" };
        let mut candidates = (first..).map(|number| format!("{prefix}{number}"));
        let fresh = candidates.find(|name| !names.contains(name)).unwrap_or_default();
        let value = field(&fields::VALUE, 0);
        let added = match mode {
            codes::MODE_INDEXED => Field::group(fields::CHANNEL.id, vec![field(&fields::INDEX, &*fresh), value]),
            codes::MODE_LABELLED => {
                let entry = vec![field(&fields::LABEL_LENGTH, 0), field(&fields::LABEL, &*fresh), value];
                Field::group(fields::CHANNEL.id, entry)
            }
            _ => value,
        };
        self.offer(Change::Add, &format!("Channel {fresh}"), &|fields| fields.insert(end, added.clone()));

        // Where channels go by order, removing any but the last would renumber the others.
        let is_keyed = matches!(mode, codes::MODE_INDEXED | codes::MODE_LABELLED);
        for (at, name) in places.iter().zip(&names).rev().take(if is_keyed { 32 } else { 1 }).rev() {
            let part = format!("Channel {}", Printable(name.as_bytes()));
            self.offer(Change::Remove, &part, &|fields| _ = fields.remove(*at));
        }
    }

    fn arguments(&mut self, content: usize) {
        let end = self.content_end;
        let [command, given @ ..] = &self.tree[content + 1..end] else { return };
        let layout = commands::layouts(code_of(command).unwrap_or_default(), &[]).0;
        let optional = |at: usize| layout.get(at).copied().filter(|def| commands::is_optional(def));
        if !given.iter().zip(layout).all(|(field, def)| is(field, def)) {
            return;
        }
        if let Some(next) = optional(given.len()) {
            self.offer(Change::Add, next.label, &|fields| fields.insert(end, field(next, 0)));
        }
        if let Some(last) = given.len().checked_sub(1).and_then(optional) {
            self.offer(Change::Remove, last.label, &|fields| _ = fields.remove(end - 1));
        }
    }

    /// New wrappers go around all others, as a router would put them.
    fn wrappers(&mut self) {
        let (present, front) = (self.places(&fields::WRAPPER), self.header_size());
        let back = self.places(&fields::LINK_CHECKSUM).pop().unwrap_or(self.tree.len());
        let name = |code: u8| format!("{} wrapper", fields::TYPE.label_of(code.into()).unwrap_or_default());
        for bytes in WRAPPERS.iter().filter(|_| present.len() < MAX_WRAPPERS) {
            self.offer(Change::Add, &name(bytes[0]), &|fields| {
                if bytes[0] == codes::CHECKSUM {
                    fields.insert(back, field(&fields::CHECKSUM, 0));
                }
                fields.insert(front, first_field(bytes));
            });
        }
        let mut checksums = self.places(&fields::CHECKSUM);
        for at in present {
            let code = self.tree[at].children.first().and_then(code_of).unwrap_or_default();
            let checksum = checksums.pop_if(|checksum| code == codes::CHECKSUM && *checksum > at);
            self.offer(Change::Remove, &name(code), &|fields| {
                checksum.into_iter().chain([at]).for_each(|place| _ = fields.remove(place));
            });
        }
    }

    fn packet(&mut self) {
        if self.header_size() == 0 {
            for (part, bytes) in PACKETS {
                self.offer(Change::Add, part, &|fields| {
                    fields.insert(0, first_field(bytes));
                    fields.push(field(&fields::LINK_CHECKSUM, 0));
                });
            }
        } else {
            let part = if is(&self.tree[0], &fields::SERIAL) { PACKETS[0].0 } else { "XBee packet" };
            let parts =
                [&fields::SERIAL, &fields::XBEE, &fields::LINK_CHECKSUM, &fields::ESCAPES, &fields::UNESCAPED_AT];
            self.offer(Change::Remove, part, &|fields| fields.retain(|field| !parts.iter().any(|def| is(field, def))));
        }
    }
}
