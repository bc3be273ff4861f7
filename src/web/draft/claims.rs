//! Which diagnostic of a row gets the offer to explain and repair.

use std::fmt::Arguments;

use crate::analysis::RowView;
use crate::model::{
    ChecksumClaim, Diagnostic, DiagnosticDef, Field, LengthClaim, Role, Row, Severity, Sink, Span, Wants,
};

/// If a checksum or length is wrong: the first error on such a field or, failing that, the first of all.
pub fn explainable(view: RowView<'_>, row: &Row) -> Option<usize> {
    let mut has_wrong_claim = WrongClaim(false);
    view.dissect(&mut has_wrong_claim);
    let is_error = |diagnostic: &Diagnostic| has_wrong_claim.0 && diagnostic.severity == Severity::Error;
    let is_on_claim = |diagnostic: &Diagnostic| {
        let field = Field::at(&row.fields, &Field::path_to_byte(&row.fields, diagnostic.offset));
        field.is_some_and(|field| matches!(field.role, Role::Checksum | Role::Length))
    };
    let on_claim = row.diagnostics.iter().position(|diagnostic| is_error(diagnostic) && is_on_claim(diagnostic));
    on_claim.or_else(|| row.diagnostics.iter().position(is_error))
}

struct WrongClaim(bool);

impl Sink for WrongClaim {
    fn wants(&self) -> Wants {
        Wants { claims: true, ..Wants::NOTHING }
    }

    fn diagnostic(&mut self, _: &'static DiagnosticDef, _: Span, _: Arguments<'_>) {}

    fn checksum(&mut self, claim: &ChecksumClaim<'_>) {
        self.0 |= claim.found != claim.expected;
    }

    fn length(&mut self, claim: &LengthClaim) {
        self.0 |= claim.found != claim.expected;
    }
}
