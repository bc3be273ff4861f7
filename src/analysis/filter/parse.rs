//! The grammar. `!` binds tighter than `&&`, and `&&` tighter than `||`.

use std::cmp::Ordering;

use super::check::{Check, Number, Values};
use super::evaluate::NANOS_PER_DAY;
use super::literal::{add_needle, add_value, bound, codes_containing, has_date, upper_bound};
use super::names::{self, Name, Property, Subject, Type};
use super::token::{Fault, Shape, Token, tokens};
use super::{Expression, FilterError, MAX_DEPTH, MAX_LENGTH, MAX_TESTS, Test};
use crate::model::text::{Grouped, Printable};
use crate::protocol::PROTOCOLS;

pub(super) const OR: &[&str] = &["||", "or"];
pub(super) const AND: &[&str] = &["&&", "and"];
pub(super) const NOT: &[&str] = &["!", "not"];
pub(super) const OPERATORS: &[&str] = &["==", "!=", "<", "<=", ">", ">=", "contains", "in"];

type Parsed<'a, T> = Result<T, Fault<'a>>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    tests: Vec<Test>,
}

pub(super) fn parse(text: &str) -> Result<(Vec<Test>, Expression), FilterError> {
    if text.chars().nth(MAX_LENGTH).is_some() {
        let message = format!("a filter has at most {} characters", Grouped(MAX_LENGTH as u64));
        return Err(FilterError { column: MAX_LENGTH + 1, length: 1, message, suggestion: None });
    }
    let mut parser = Parser { text, tokens: tokens(text), next: 0, depth: 0, tests: Vec::new() };
    let expression = parser.filter().map_err(|Fault { token, message, suggestion }| {
        let (column, length) = (text[..token.start].chars().count() + 1, token.text.chars().count());
        FilterError { column, length, message, suggestion }
    })?;
    Ok((parser.tests, expression))
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.shape != Shape::End);
        token
    }

    fn take_if(&mut self, spellings: &[&str]) -> Option<Token<'a>> {
        self.peek().is(spellings).then(|| self.take())
    }

    fn expect(&mut self, symbol: &str, expected: &str) -> Parsed<'a, Token<'a>> {
        self.take_if(&[symbol]).ok_or_else(|| self.peek().instead_of(expected))
    }

    fn filter(&mut self) -> Parsed<'a, Expression> {
        let expression = if self.peek().shape == Shape::End { Expression::Always } else { self.any()? };
        match self.peek() {
            token if token.shape == Shape::End => Ok(expression),
            token if token.is(&[")"]) => Err(token.fault("this ) has no ( before it")),
            token => Err(token.instead_of("&& or ||")),
        }
    }

    fn any(&mut self) -> Parsed<'a, Expression> {
        self.joined(OR, Self::all, Expression::Any)
    }

    fn all(&mut self) -> Parsed<'a, Expression> {
        self.joined(AND, Self::operand, Expression::All)
    }

    fn joined(
        &mut self,
        joint: &[&str],
        part: fn(&mut Self) -> Parsed<'a, Expression>,
        join: fn(Vec<Expression>) -> Expression,
    ) -> Parsed<'a, Expression> {
        let mut parts = vec![part(self)?];
        while self.take_if(joint).is_some() {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn operand(&mut self) -> Parsed<'a, Expression> {
        let token = self.take();
        if !token.is(NOT) && !token.is(&["("]) {
            if self.tests.len() == MAX_TESTS {
                return Err(token.fault(format!("a filter has at most {MAX_TESTS} comparisons; use in {{…}}")));
            }
            let test = self.test(token)?;
            self.tests.push(test);
            return Ok(Expression::Test(self.tests.len() - 1));
        }
        if self.depth == MAX_DEPTH {
            return Err(token.fault(format!("a filter is nested at most {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let expression = if token.is(NOT) { Expression::Not(Box::new(self.operand()?)) } else { self.any()? };
        self.depth -= 1;
        if !token.is(NOT) {
            self.expect(")", "&&, || or )")?;
        }
        Ok(expression)
    }

    fn test(&mut self, token: Token<'a>) -> Parsed<'a, Test> {
        if token.shape != Shape::Word {
            return Err(token.instead_of("a name"));
        }
        if PROTOCOLS.iter().any(|protocol| token.is(&[protocol.id])) {
            let mut values = Values::default();
            add_value(&names::PROTOCOL, token, &mut values)?;
            return Ok(Test { subject: names::PROTOCOL.subject, channel: None, check: Check::OneOf(values) });
        }
        let mut name = names::find(token.text).ok_or_else(|| unknown_name(token))?;
        let mut channel = None;
        if name.subject.is(Property::Sample) && self.take_if(&["["]).is_some() {
            channel = Some(self.value(&mut name)?.spelling()?);
            self.expect("]", "]")?;
        }
        let check = match self.take_if(OPERATORS) {
            Some(operator) => self.comparison(&mut name, operator)?,
            // A frame that names no device has the empty source.
            None if name.subject.is(Property::Source) => {
                Check::NoneOf(Values { texts: vec![Vec::new()], ..Values::default() })
            }
            None if name.holds == Type::Time => {
                name.subject = Subject::Property(Property::TimeOfDay);
                Check::Present
            }
            None if self.peek().shape == Shape::Word && !self.peek().is(AND) && !self.peek().is(OR) => {
                let suggestion = names::nearest(self.peek().text, &mut ["contains", "and"].into_iter());
                return Err(self.peek().instead_of("an operator").suggesting(suggestion.map(Into::into)));
            }
            None => Check::Present,
        };
        Ok(Test { subject: name.subject, channel, check })
    }

    fn comparison(&mut self, name: &mut Name, operator: Token<'a>) -> Parsed<'a, Check> {
        if !fits(name, operator.text) {
            return Err(operator.fault(match name.holds {
                Type::Nothing => format!("{} has no value; name it alone to find the rows that have it", name.id),
                _ => {
                    let fitting: Vec<_> = OPERATORS.iter().copied().filter(|operator| fits(name, operator)).collect();
                    format!("{} does not take {}; use one of {}", name.id, operator.text, fitting.join(" "))
                }
            }));
        }
        if operator.is(&["in"]) {
            return self.set(name).map(Check::OneOf);
        }
        let (token, mut values) = (self.value_or_pairs(name)?, Values::default());
        match operator.text {
            "==" => add_value(name, token, &mut values).map(|()| Check::OneOf(values)),
            "!=" => add_value(name, token, &mut values).map(|()| Check::NoneOf(values)),
            "<" | "<=" | ">" | ">=" => {
                let side = if operator.text.starts_with('<') { Ordering::Less } else { Ordering::Greater };
                let number = if operator.is(&["<=", ">"]) { upper_bound(name, token)? } else { bound(name, token)? };
                Ok(Check::Beyond { side, or_equal: operator.text.ends_with('='), number })
            }
            _ if !name.codes().is_empty() => codes_containing(name, token).map(Check::OneOf),
            _ => add_needle(name, token, &mut values).map(|()| Check::Contains(values)),
        }
    }

    fn set(&mut self, name: &mut Name) -> Parsed<'a, Values> {
        self.expect("{", "a set such as {1, 2, 5..9}")?;
        let (mut values, dated) = (Values::default(), has_date(self.peek()));
        loop {
            let first = self.value(name)?;
            let last = match self.take_if(&[".."]) {
                Some(dots) if !fits(name, "<") => return Err(dots.fault(format!("{} has no ranges", name.id))),
                Some(_) => Some(self.value(name)?),
                None => None,
            };
            if name.holds == Type::Time && [first, last.unwrap_or(first)].map(has_date) != [dated; 2] {
                return Err(first.fault("the times in a set must all have a date, or all have none"));
            }
            match last {
                Some(last) => {
                    let (low, high) = (bound(name, first)?, upper_bound(name, last)?);
                    if !low.exceeds(&high) {
                        values.ranges.push((low, high));
                    } else if name.holds == Type::Time && !dated {
                        // The range runs through midnight.
                        values
                            .ranges
                            .extend([(low, Number::integer(NANOS_PER_DAY.into())), (Number::integer(0), high)]);
                    } else {
                        return Err(last.fault("this range ends before it starts"));
                    }
                }
                None => add_value(name, first, &mut values)?,
            }
            self.take_if(&[","]);
            if !matches!(self.peek().shape, Shape::Word | Shape::Quoted) {
                return self.expect("}", "a value or }").map(|_| values);
            }
        }
    }

    /// A time without a date makes `name` stand for the time of day.
    fn value(&mut self, name: &mut Name) -> Parsed<'a, Token<'a>> {
        let token = self.take();
        if name.holds == Type::Time && !has_date(token) {
            name.subject = Subject::Property(Property::TimeOfDay);
        }
        match token.shape {
            Shape::Word | Shape::Quoted => Ok(token),
            _ => Err(token.instead_of("a value")),
        }
    }

    /// Outside a set, `7E 00 05` is one value.
    fn value_or_pairs(&mut self, name: &mut Name) -> Parsed<'a, Token<'a>> {
        let is_pair = |token: Token<'_>| token.text.len() == 2 && token.text.bytes().all(|c| c.is_ascii_hexdigit());
        let first = self.value(name)?;
        let mut end = first.end();
        while is_pair(first) && is_pair(self.peek()) {
            end = self.take().end();
        }
        Ok(Token { text: &self.text[first.start..end], ..first })
    }
}

/// Whether the operator makes sense for the values of `name`.
pub(super) fn fits(name: &Name, operator: &str) -> bool {
    match name.holds {
        Type::Nothing => false,
        holds if operator.starts_with(['<', '>']) => !matches!(holds, Type::Flag | Type::Choice | Type::Bytes),
        Type::Flag | Type::Number | Type::Time if operator.eq_ignore_ascii_case("contains") => !name.codes().is_empty(),
        _ => true,
    }
}

fn unknown_name(token: Token<'_>) -> Fault<'_> {
    let typed = Printable(token.text.as_bytes());
    if names::diagnostics().any(|def| def.id == token.text) {
        return token.fault(format!("{typed} is a diagnostic")).suggesting(Some(format!("diagnostic == {typed}")));
    }
    let mut known = names::all().map(|name| name.id).chain(PROTOCOLS.map(|protocol| protocol.id));
    token.fault(format!("there is no field {typed}")).suggesting(names::nearest(token.text, &mut known).map(Into::into))
}
