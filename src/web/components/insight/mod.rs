//! Views of a whole capture: plot, statistics and export.

mod export;
mod field_actions;
mod plot;
mod scan;
mod statistics;

pub use export::ExportMenu;
pub use field_actions::field_actions;
pub use plot::PlotPanel;
pub use statistics::StatisticsPanel;
