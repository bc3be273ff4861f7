//! Live capture: serial ports, brokers and the simulated device.

use yew::prelude::*;

#[component]
pub fn LivePanel() -> Html {
    Html::default()
}
