//! What could be typed next at a place in a filter.

use std::ops::Range;

use super::names::{self, Name};
use super::parse::{AND, NOT, OPERATORS, OR, fits};
use super::token::{Shape, Token, tokens};
use super::write::as_value;
use crate::protocol::PROTOCOLS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// Ready to insert, with quotes where it needs them.
    pub text: String,
    /// One line of explanation, which may be empty.
    pub help: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The bytes of the filter that a chosen completion replaces.
    pub replaces: Range<usize>,
    /// Those that start with what was typed, then those that contain it.
    pub items: Vec<Completion>,
}

/// What the grammar allows after some tokens.
#[derive(Clone, Copy)]
enum Next {
    Name,
    Operator(Option<Name>),
    Value(Option<Name>),
    InSet(Option<Name>),
    Joint,
}

/// `cursor` counts bytes.
pub fn complete(text: &str, cursor: usize) -> Completions {
    let cursor = (0..=cursor.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
    let tokens = tokens(text);
    let is_being_typed = |token: &&Token<'_>| match token.shape {
        Shape::Word | Shape::Unclosed => token.start < cursor && cursor <= token.end(),
        Shape::Quoted => token.start < cursor && cursor < token.end(),
        Shape::Symbol | Shape::End => false,
    };
    let replaces = tokens.iter().find(is_being_typed).map_or(cursor..cursor, |token| token.start..token.end());
    let before = tokens.iter().filter(|token| token.shape != Shape::End && token.start < replaces.start);
    let bare = |text: &str| text.trim_start_matches(['"', '\'']).to_ascii_lowercase();
    let typed = bare(&text[replaces.start..cursor]);
    let (mut items, mut containing) = (Vec::new(), Vec::new());
    for candidate in candidates(before.fold(Next::Name, after)) {
        match bare(&candidate.text).find(&typed) {
            Some(0) => items.push(candidate),
            Some(_) => containing.push(candidate),
            None => {}
        }
    }
    items.append(&mut containing);
    Completions { replaces, items }
}

fn after(next: Next, token: &Token<'_>) -> Next {
    match next {
        Next::InSet(_) if token.is(&["}"]) => Next::Joint,
        Next::InSet(_) => next,
        Next::Value(name) if token.is(&["{"]) => Next::InSet(name),
        Next::Value(_) => Next::Joint,
        _ if token.is(AND) || token.is(OR) || token.is(NOT) || token.is(&["("]) => Next::Name,
        Next::Name => Next::Operator(names::find(token.text)),
        Next::Operator(name) if token.is(OPERATORS) => Next::Value(name),
        Next::Operator(_) if !token.is(&[")"]) => next,
        Next::Operator(_) | Next::Joint => Next::Joint,
    }
}

fn candidates(next: Next) -> Vec<Completion> {
    let plain = |text: &str, help: &str| Completion { text: text.into(), help: help.into() };
    let joints = [plain("&&", "And"), plain("||", "Or")];
    match next {
        Next::Name => {
            let protocols = PROTOCOLS.iter().map(|protocol| plain(protocol.id, protocol.about));
            let mut all: Vec<_> = names::all().map(|name| plain(name.id, name.help)).collect();
            let first_field = all.iter().position(|name| name.text.contains('.')).unwrap_or(0);
            all.splice(first_field..first_field, protocols);
            all
        }
        Next::Operator(Some(name)) => {
            let fitting = OPERATORS.iter().filter(|operator| fits(&name, operator));
            fitting.map(|operator| plain(operator, "")).chain(joints).collect()
        }
        Next::Value(Some(name)) | Next::InSet(Some(name)) => {
            let labels = name.codes().iter().map(|(code, label)| plain(&as_value(label), &format!("Code {code}")));
            labels.chain(name.choices().into_iter().map(|(choice, help)| plain(choice, help))).collect()
        }
        Next::Operator(None) | Next::Joint => joints.into(),
        Next::Value(None) | Next::InSet(None) => Vec::new(),
    }
}
