//! The Export menu.

mod job;

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use crate::analysis::export::Format;
use crate::model::text::Grouped;
use crate::web::components::hooks::{Local, use_local};
use crate::web::components::icons::Icon;
use crate::web::components::markup::{Markup, button, div, fragment, p, span, tag};
use crate::web::components::popover::popover;
use crate::web::components::status::progress_bar;
use crate::web::state::Action;
use crate::web::store::{Store, use_store};
use job::{File, Job, Product};

const OF_ROWS: [(Product, &str); 6] = [
    (Product::Saved, "Save the capture, with settings and notes"),
    (Product::Rows(Format::Csv), "Samples, one to a line"),
    (Product::Rows(Format::WideCsv), "Samples, a column for each channel"),
    (Product::Rows(Format::Jsonl), "Rows as JSON lines"),
    (Product::Rows(Format::Hex), "Hex text"),
    (Product::Rows(Format::Raw), "Raw bytes"),
];
const OF_VIEW: [(Product, &str); 2] = [(Product::Tree, "Selected frame as text"), (Product::Image, "Plot as an image")];

#[derive(Clone)]
enum Stage {
    Closed,
    Choosing,
    /// With the share that is done.
    Writing(f64),
    /// Nothing is downloaded until the user agrees.
    HoldsPassword(Rc<File>),
}

#[derive(Clone)]
struct Menu {
    store: Store,
    stage: Local<Stage>,
    /// Counts up to cancel the job that is running.
    attempt: Rc<Cell<u32>>,
}

impl Menu {
    fn close(&self) {
        self.attempt.set(self.attempt.get() + 1);
        self.stage.set(Stage::Closed);
    }

    fn fail(&self, why: &std::io::Error) {
        self.store.dispatch(Action::Fault(format!("Nothing was exported: {why}.")));
    }

    fn hand_over(&self, file: &File) {
        self.close();
        file.download(self.store).unwrap_or_else(|why| self.fail(&why));
    }

    async fn export(self, product: Product, filtered: bool) {
        let attempt = self.attempt.get();
        let is_wanted = || self.attempt.get() == attempt;
        let report = |done: f64| {
            if is_wanted() {
                self.stage.set(Stage::Writing(done));
            }
            is_wanted()
        };
        match (Job { store: self.store, report: &report }).make(product, filtered).await {
            _ if !is_wanted() => {}
            Ok(file) if file.holds_password => self.stage.set(Stage::HoldsPassword(file.into())),
            Ok(file) => self.hand_over(&file),
            Err(why) => {
                self.close();
                self.fail(&why);
            }
        }
    }

    fn on<E>(&self, handle: impl Fn(&Self) + 'static) -> Callback<E> {
        let menu = self.clone();
        Callback::from(move |_| handle(&menu))
    }

    fn choices(&self, wants_filtered: &Local<bool>) -> Markup {
        let state = self.store.state();
        let document = &state.document;
        let filtered = document.is_filtered() && wants_filtered.get();
        let scope = |own: bool, name: &str, rows: usize| {
            let choice = button("small").attr("aria-pressed", own == filtered).onclick(wants_filtered.set_to(own));
            choice.text(format_args!("{name} ({})", Grouped(rows as u64)))
        };
        let scopes = || {
            div("scope").child(scope(true, "Filtered rows", document.shown_len())).child(scope(
                false,
                "All rows",
                document.index.len(),
            ))
        };
        let choice = |&(product, label): &(Product, &str)| {
            let onclick = self.on(move |menu| spawn_local(menu.clone().export(product, filtered)));
            button("quiet").onclick(onclick).text(label).child(span("hint").text(" .").text(product.extension()))
        };
        let choices = |products: &[(Product, &str)]| div("products").children(products.iter().map(choice));
        fragment()
            .child(document.is_filtered().then(scopes))
            .child(choices(&OF_ROWS))
            .child(choices(&OF_VIEW[usize::from(state.selection.row.is_none())..]))
    }
}

#[component]
pub fn ExportMenu() -> Html {
    let menu = Menu { store: use_store(), stage: use_local(Stage::Closed), attempt: use_ref(|| Cell::new(0)) };
    let wants_filtered = use_local(true);
    let cancel = || button("").onclick(menu.on(Menu::close)).text("Cancel");
    let step = |number: u32, content: Markup| Some(popover("Export", number, menu.on(Menu::close), content));
    let panel = match menu.stage.get() {
        Stage::Closed => None,
        Stage::Choosing => step(1, menu.choices(&wants_filtered)),
        Stage::Writing(done) => step(2, div("writing").child(progress_bar("Writing the file", done)).child(cancel())),
        Stage::HoldsPassword(file) => {
            let agree =
                button("").onclick(menu.on(move |menu| menu.hand_over(&file))).text("Download with the password");
            let warning = fragment()
                .child(tag("h2").class("warning").child(Icon::Warning).text("This would include a password"))
                .child(p("").text("Anyone who gets the file can read it. Nothing has been downloaded."))
                .child(div("buttons").child(agree).child(cancel()));
            step(3, warning)
        }
    };
    let opener = button("quiet")
        .attr("aria-expanded", panel.is_some())
        .onclick(if panel.is_some() { menu.on(Menu::close) } else { menu.stage.set_to(Stage::Choosing) })
        .flag("disabled", menu.store.state().document.capture().is_empty())
        .child(Icon::Download)
        .child(span("").text("Export"));
    div("anchor export").child(opener).child(panel).into()
}
