//! Every field, by the part of the protocol that it belongs to.

/// Defines fields as `NAME: id, label, role, wire, help, refinements…;` and lists them in the constant `$list`.
macro_rules! fields {
    ($list:ident; $($name:ident: $id:literal, $label:literal, $role:ident, $wire:expr, $help:literal
        $(, $refine:ident($($argument:expr)?))*;)+) => {
        fields!($($name: $id, $label, $role, $wire, $help $(, $refine($($argument)?))*;)+);
        pub(super) const $list: &[&FieldDef] = &[$(&$name),+];
    };
    ($($name:ident: $id:literal, $label:literal, $role:ident, $wire:expr, $help:literal
        $(, $refine:ident($($argument:expr)?))*;)+) => {$(
        pub static $name: FieldDef =
            FieldDef::new(concat!("wilow.", $id), $label, Role::$role, $wire, $help)$(.$refine($($argument)?))*;
    )+};
}

mod configuration;
mod envelope;
mod measurement;
mod network;
pub mod packet;

pub use configuration::*;
pub use envelope::*;
pub use measurement::*;
pub use network::*;

use crate::model::FieldDef;

type Codes = &'static [(u64, &'static str)];

/// For a whole byte that stands for a boolean.
const NO_YES: Codes = &[(0, "no"), (1, "yes")];

const LISTS: [&[&FieldDef]; 5] = [ENVELOPE, CONFIGURATION, NETWORK, MEASUREMENT, packet::PACKET];

pub static ALL: [&FieldDef; LISTS[0].len() + LISTS[1].len() + LISTS[2].len() + LISTS[3].len() + LISTS[4].len()] = {
    let mut all = [&KIND; LISTS[0].len() + LISTS[1].len() + LISTS[2].len() + LISTS[3].len() + LISTS[4].len()];
    let (mut filled, mut list) = (0, 0);
    while list < LISTS.len() {
        let (part, _) = all.split_at_mut(filled).1.split_at_mut(LISTS[list].len());
        part.copy_from_slice(LISTS[list]);
        (filled, list) = (filled + part.len(), list + 1);
    }
    all
};

/// Whether `def` is one of `defs`.
#[inline]
pub fn is_any(def: &FieldDef, defs: &[&FieldDef]) -> bool {
    defs.iter().any(|other| std::ptr::eq(def, *other))
}
