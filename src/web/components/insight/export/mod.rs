//! The Export menu.

mod job;

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::{button, element, join, text};
use crate::analysis::export::Format;
use crate::model::text::Grouped;
use crate::web::components::icons::{Icon, icon};
use crate::web::components::popover::{Popover, set_to};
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

#[derive(Clone, PartialEq)]
enum Stage {
    Closed,
    Choosing,
    /// In thousandths.
    Writing(u32),
    /// Nothing is downloaded until the user agrees.
    HoldsPassword(Rc<File>),
}

#[derive(Clone)]
struct Menu {
    store: Store,
    stage: UseStateHandle<Stage>,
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
        file.download(&self.store).unwrap_or_else(|why| self.fail(&why));
    }

    async fn export(self, product: Product, filtered: bool) {
        let attempt = self.attempt.get();
        let is_wanted = || self.attempt.get() == attempt;
        let report = |done: f64| {
            if is_wanted() {
                self.stage.set(Stage::Writing((done * 1000.0) as u32));
            }
            is_wanted()
        };
        match (Job { store: &self.store, report: &report }).make(product, filtered).await {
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

    fn choices(&self, wants_filtered: &UseStateHandle<bool>) -> Html {
        let state = self.store.state();
        let (document, mut parts) = (&state.document, Vec::new());
        let filtered = document.is_filtered() && **wants_filtered;
        if document.is_filtered() {
            let scope = |own: bool, name: &str, rows: usize| {
                let label = format!("{name} ({})", Grouped(rows as u64));
                button("small", "", Some(own == filtered), set_to(wants_filtered, own), label.into())
            };
            let scopes =
                [scope(true, "Filtered rows", document.shown_len()), scope(false, "All rows", document.index.len())];
            parts.push(element("div", "scope", join(&scopes)));
        }
        let choice = |&(product, label): &(Product, &'static str)| {
            let onclick = self.on(move |menu| spawn_local(menu.clone().export(product, filtered)));
            let content = join(&[label.into(), text("span", "hint", &format!(" .{}", product.extension()))]);
            button("quiet", "", None, onclick, content)
        };
        for products in [&OF_ROWS[..], &OF_VIEW[usize::from(state.selection.row.is_none())..]] {
            parts.push(element("div", "products", products.iter().map(choice).collect()));
        }
        join(&parts)
    }
}

#[component]
pub fn ExportMenu() -> Html {
    let attempt = use_memo((), |()| Cell::new(0));
    let menu = Menu { store: use_store(), stage: use_state_eq(|| Stage::Closed), attempt };
    let wants_filtered = use_state_eq(|| true);
    let cancel = || button("", "", None, menu.on(Menu::close), "Cancel".into());
    let (step, content) = match &*menu.stage {
        Stage::Closed => (0, None),
        Stage::Choosing => (1, Some(menu.choices(&wants_filtered))),
        Stage::Writing(done) => {
            let progress = html! { <progress aria-label="Writing the file" max="1000" value={done.to_string()} /> };
            (2, Some(element("div", "writing", join(&[progress, cancel()]))))
        }
        Stage::HoldsPassword(file) => {
            let file = file.clone();
            let agree = menu.on(move |menu| menu.hand_over(&file));
            let warning = [
                element("h2", "warning", join(&[icon(Icon::Warning), "This would include a password".into()])),
                text("p", "", "Anyone who gets the file can read it. Nothing has been downloaded."),
                element(
                    "div",
                    "buttons",
                    join(&[button("", "", None, agree, "Download with the password".into()), cancel()]),
                ),
            ];
            (3, Some(join(&warning)))
        }
    };
    let toggle = if content.is_some() { menu.on(Menu::close) } else { set_to(&menu.stage, Stage::Choosing) };
    // Each step is a popover of its own, so that it takes the focus from the button that has just gone.
    let popover =
        |content| html! { <Popover key={step} label="Export" on_close={menu.on(Menu::close)}>{content}</Popover> };
    html! {
        <div class="anchor export">
            <button
                class="quiet" aria-expanded={content.is_some().to_string()} onclick={toggle}
                disabled={menu.store.state().document.capture().is_empty()}
            >
                {icon(Icon::Download)}<span>{"Export"}</span>
            </button>
            if let Some(content) = content { {popover(content)} }
        </div>
    }
}
