//! Builds Yew's virtual DOM through method calls.
//!
//! `html!` sets up a whole `VTag` in line for each element, which is several times the code. It is used for components
//! only.

use std::fmt::{Arguments, Display};
use std::rc::Rc;

use wasm_bindgen::JsCast;
use yew::prelude::*;
use yew::virtual_dom::{Listener, ListenerKind, VList, VTag, VText};

/// An element, or a fragment of several. Boxed, so that a chain of calls passes one pointer along.
pub struct Markup(Box<Parts>);

struct Parts {
    /// `None` for a fragment.
    element: Option<VTag>,
    class: String,
    children: Vec<Html>,
}

impl Markup {
    fn new(name: Option<&'static str>) -> Self {
        Self(Box::new(Parts { element: name.map(VTag::new), class: String::new(), children: Vec::new() }))
    }

    fn with(mut self, change: impl FnOnce(&mut VTag)) -> Self {
        self.0.element.iter_mut().next().map(change);
        self
    }
}

pub fn fragment() -> Markup {
    Markup::new(None)
}

pub fn tag(name: &'static str) -> Markup {
    Markup::new(Some(name))
}

pub fn div(class: &str) -> Markup {
    tag("div").class(class)
}

pub fn span(class: &str) -> Markup {
    tag("span").class(class)
}

pub fn p(class: &str) -> Markup {
    tag("p").class(class)
}

pub fn section(class: &str) -> Markup {
    tag("section").class(class)
}

pub fn button(class: &str) -> Markup {
    tag("button").class(class)
}

pub fn input(kind: &'static str) -> Markup {
    tag("input").attr("type", kind)
}

/// Attributes.
impl Markup {
    pub fn class(mut self, name: &str) -> Self {
        if !self.0.class.is_empty() && !name.is_empty() {
            self.0.class.push(' ');
        }
        self.0.class.push_str(name);
        self
    }

    pub fn class_if(self, holds: bool, name: &str) -> Self {
        if holds { self.class(name) } else { self }
    }

    /// A value of `None` leaves the attribute out.
    pub fn attr(self, name: &'static str, value: impl Attribute) -> Self {
        value.put(self, name)
    }

    /// An attribute that says all by being there, such as `disabled`.
    pub fn flag(self, name: &'static str, is_set: bool) -> Self {
        self.attr(name, is_set.then_some(name))
    }

    pub fn id(self, id: impl Attribute) -> Self {
        self.attr("id", id)
    }

    pub fn role(self, role: &'static str) -> Self {
        self.attr("role", role)
    }

    pub fn label(self, label: impl Attribute) -> Self {
        self.attr("aria-label", label)
    }

    pub fn title(self, title: impl Attribute) -> Self {
        self.attr("title", title)
    }

    pub fn style(self, style: Arguments<'_>) -> Self {
        self.attr("style", style)
    }

    /// Names the descendant with the id `{prefix}-{number}` as the one that has the cursor.
    pub fn active_descendant(self, prefix: &str, number: Option<usize>) -> Self {
        match number {
            Some(number) => self.attr("aria-activedescendant", format_args!("{prefix}-{number}")),
            None => self,
        }
    }

    /// Keeps the browser from correcting and completing what is typed.
    pub fn verbatim(self) -> Self {
        self.attr("spellcheck", false).attr("autocomplete", "off").attr("autocapitalize", "off")
    }

    /// What an input or text area holds.
    pub fn value(self, value: &str) -> Self {
        self.with(|element| element.set_value(value.to_owned()))
    }

    pub fn checked(self, is_checked: bool) -> Self {
        self.with(|element| element.set_checked(is_checked))
    }

    pub fn key(self, key: impl Display) -> Self {
        self.with(|element| element.key = Some(key.to_string().into()))
    }

    pub fn bind(self, node: &NodeRef) -> Self {
        self.with(|element| element.node_ref = node.clone())
    }

    fn set(self, name: &'static str, value: AttrValue) -> Self {
        self.with(|element| element.add_attribute(name, value))
    }
}

pub trait Attribute {
    fn put(self, markup: Markup, name: &'static str) -> Markup;
}

impl Attribute for &'static str {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        markup.set(name, AttrValue::Static(self))
    }
}

impl Attribute for Arguments<'_> {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        markup.set(name, self.to_string().into())
    }
}

impl Attribute for bool {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        markup.attr(name, if self { "true" } else { "false" })
    }
}

impl Attribute for usize {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        markup.attr(name, format_args!("{self}"))
    }
}

impl Attribute for &String {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        markup.attr(name, format_args!("{self}"))
    }
}

impl<T: Attribute> Attribute for Option<T> {
    fn put(self, markup: Markup, name: &'static str) -> Markup {
        match self {
            Some(value) => value.put(markup, name),
            None => markup,
        }
    }
}

/// Content. Each call takes one place, whatever it adds, so that what follows is matched up with its earlier self.
impl Markup {
    pub fn child(self, child: impl Child) -> Self {
        child.append_to(self)
    }

    pub fn children(self, children: impl IntoIterator<Item = Markup>) -> Self {
        self.child(list(children))
    }

    pub fn text(self, text: impl Display) -> Self {
        self.displayed(&text)
    }

    fn displayed(self, text: &dyn Display) -> Self {
        self.child(Html::VText(VText::new(text.to_string())))
    }
}

pub fn list(items: impl IntoIterator<Item = Markup>) -> Markup {
    let mut list = fragment();
    for item in items {
        list = list.child(item);
    }
    list
}

pub trait Child {
    fn append_to(self, parent: Markup) -> Markup;
}

impl Child for Html {
    fn append_to(self, mut parent: Markup) -> Markup {
        parent.0.children.push(self);
        parent
    }
}

impl Child for Markup {
    fn append_to(self, parent: Markup) -> Markup {
        parent.child(Html::from(self))
    }
}

impl<T: Child> Child for Option<T> {
    fn append_to(self, parent: Markup) -> Markup {
        match self {
            Some(child) => parent.child(child),
            None => parent.child(fragment()),
        }
    }
}

impl From<Markup> for Html {
    fn from(markup: Markup) -> Self {
        let Parts { element, class, mut children } = *markup.0;
        let Some(mut element) = element else { return VList::from(children).into() };
        if !class.is_empty() {
            element.add_attribute("class", AttrValue::from(class));
        }
        if let Some(content) = element.children_mut() {
            *content = if children.len() == 1 { children.remove(0) } else { VList::from(children).into() };
        }
        element.into()
    }
}

struct Handler<E>(ListenerKind, Callback<E>);

impl<E: JsCast> Listener for Handler<E> {
    fn kind(&self) -> ListenerKind {
        self.0.clone()
    }

    fn handle(&self, event: Event) {
        self.1.emit(event.unchecked_into());
    }

    fn passive(&self) -> bool {
        matches!(self.0, ListenerKind::onscroll)
    }
}

impl Markup {
    fn listen<E: JsCast + 'static>(self, kind: ListenerKind, handle: Callback<E>) -> Self {
        self.with(|element| _ = element.add_listener(Rc::new(Handler(kind, handle))))
    }
}

macro_rules! events {
    ($($event:ty: $($name:ident),+;)+) => {
        impl Markup {
            $($(pub fn $name(self, handle: impl Into<Callback<$event>>) -> Self {
                self.listen(ListenerKind::$name, handle.into())
            })+)+
        }
    };
}

events! {
    Event: onblur, oncancel, onchange, onfocus, oninput, onscroll, onsubmit, ontransitionend;
    KeyboardEvent: onkeydown;
    MouseEvent: onclick, ondblclick, onmousedown, onmouseenter, onmouseleave, onmouseover;
    PointerEvent: onpointercancel, onpointerdown, onpointerleave, onpointermove, onpointerup;
    WheelEvent: onwheel;
}
