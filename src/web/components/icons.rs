//! Line icons on a grid of 16.

use super::markup::{Child, Markup, tag};
use crate::model::Severity;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Icon {
    Paste,
    Open,
    Serial,
    Broker,
    Play,
    Settings,
    Link,
    Download,
    Theme,
    Keys,
    Close,
    Chevron,
    Filter,
    Check,
    Error,
    Warning,
    Note,
    Pencil,
}

impl From<Severity> for Icon {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Note => Icon::Note,
            Severity::Warning => Icon::Warning,
            Severity::Error => Icon::Error,
        }
    }
}

impl Child for Icon {
    fn append_to(self, parent: Markup) -> Markup {
        parent.child(line_icon(self.path()))
    }
}

impl Icon {
    fn path(self) -> &'static str {
        match self {
            Icon::Paste => "M5.5 3H3.5v11h9V3h-2M5.5 2h5v2.5h-5zM6 8h4M6 11h3",
            Icon::Open => "M2 12.5V3.5h4l1.5 1.5H13v2M2 12.5 3.8 7h10.7l-1.8 5.5z",
            Icon::Serial => "M1.5 11H4V5h3v6h2V5h3.5v6h2",
            Icon::Broker => "M3 8a5 5 0 0 1 5 5M3 3.5a9.5 9.5 0 0 1 9.5 9.5M3.3 12.7h.1",
            Icon::Play => "M5 3v10l8-5z",
            Icon::Settings => "M2 5h6m3 0h3M2 11h3m3 0h6M8 3.5h3v3H8zM5 9.5h3v3H5z",
            Icon::Link => "M6.5 9.5l3-3M7 4.5l1-1a3 3 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3 3 0 0 1 3.5 8l1-1",
            Icon::Download => "M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10",
            Icon::Theme => "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a4.7 4.7 0 0 0 7 7z",
            Icon::Keys => "M1.5 4h13v8.5h-13zM4.5 6.8h.1m2.2 0h.1m2.2 0h.1m2.2 0h.1M5.5 9.8h5",
            Icon::Close => "M4 4l8 8M12 4l-8 8",
            Icon::Chevron => "M6 4l4 4-4 4",
            Icon::Filter => "M2.5 3.5h11L9.3 8.5v4l-2.6 1v-5z",
            Icon::Check => "M3.5 8.5l3 3 6-7",
            Icon::Error => "M5.5 2h5L14 5.5v5L10.5 14h-5L2 10.5v-5zM6 6l4 4m0-4l-4 4",
            Icon::Warning => "M8 2.2 14.5 13.5h-13zM8 6.5v3M8 11.5v.1",
            Icon::Note => "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 7.5V11M8 5.2v.1",
            Icon::Pencil => "M3 13l.7-3L11 2.7 13.3 5 6 12.3z",
        }
    }
}

/// An icon from an SVG path.
pub fn line_icon(path: &'static str) -> Markup {
    tag("svg").class("icon").attr("viewBox", "0 0 16 16").attr("aria-hidden", true).child(tag("path").attr("d", path))
}
