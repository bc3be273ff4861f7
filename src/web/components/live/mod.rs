//! Live capture: serial ports, brokers and the simulated device.

use yew::prelude::*;

#[component]
pub fn LivePanel() -> Html {
    Html::default()
}

#[derive(PartialEq, Properties)]
pub struct SendProps {
    /// `None` while there is nothing sound to send.
    pub bytes: Option<Vec<u8>>,
    pub protocol: &'static crate::protocol::Protocol,
}

/// Sends a frame to the open port or broker, and asks first if it erases, resets or flashes a device.
#[component]
pub fn SendButton(_: &SendProps) -> Html {
    Html::default()
}
