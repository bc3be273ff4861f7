//! What the empty page says.

use super::markup::{Markup, button, div, list, p, section, tag};
use crate::protocol::{Example, PROTOCOLS, Protocol};
use crate::web::state::{Action, Tab};
use crate::web::store::Store;

pub fn introduction() -> Markup {
    div("introduction").child(tag("h2").text("See what every byte means.")).child(
        p("").text("Paste bytes in any notation, drop a capture or connect a device; nothing leaves your machine."),
    )
}

pub fn examples(store: Store) -> Markup {
    let card = |name: &str, about: &str, links: Markup| {
        section("card").child(tag("h3").text(name)).child(p("").text(about)).child(tag("ul").child(links))
    };
    let link = |title: &str, onclick| tag("li").child(button("link").onclick(onclick).text(title));
    let example = |example: &'static Example| link(example.title, store.on(move |_| Action::ShowExample(example)));
    let of_protocol = |protocol: &&'static Protocol| {
        card(protocol.name, protocol.about, list(protocol.examples.iter().map(example)))
            .label(format_args!("{} examples", protocol.name))
    };
    let own = card(
        "Your own frame",
        "Start from a template; lengths and checksums are worked out for you",
        link("Build a frame", store.on(|_| Action::ShowTab(Tab::Build))),
    );
    div("examples")
        .child(tag("h2").text("Or start from an example"))
        .child(div("cards").children(PROTOCOLS.iter().map(of_protocol)).child(own.label("Your own frame")))
}
