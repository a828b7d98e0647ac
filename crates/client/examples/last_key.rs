// SPDX-License-Identifier: MIT

//! Shows the name of the last key that was pressed, through any restart of the daemon.

use ccb_client::{Bus, Client, KeyAction, Panel, Update};

#[tokio::main(flavor = "current_thread")]
async fn main() -> ccb_client::Result {
    let client = Client::connect(Bus::Session).await?;
    let panel = Panel::wait_for(&client, None).await?;
    let mut keys = panel.keys();
    let screen = panel.open_screen(0).await?;
    screen.update(Update::new().text("", "Press a key")).await?;
    loop {
        let key = keys.next().await?;
        if key.action == KeyAction::Pressed {
            screen.update(Update::new().text("", &key.name)).await?;
        }
    }
}
