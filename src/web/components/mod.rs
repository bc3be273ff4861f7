//! The page's components. They read the store and dispatch actions.

mod app;
mod divider;
mod editor;
mod filter_bar;
mod frame_list;
mod hooks;
mod icons;
mod input_panel;
mod insight;
mod inspector;
mod keys;
mod live;
mod markup;
mod popover;
mod protocol_picker;
mod select;
mod share;
mod status;
mod toolbar;
mod virtual_list;
mod welcome;

pub use app::App;
