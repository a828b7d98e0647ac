// SPDX-License-Identifier: MIT

//! `screens`: who draws over the base layer.

use crate::output::{d_numbers, print_table, say};
use crate::{failure::Result, globals::Globals, overview};
use serde_json::{json, Value};

pub async fn run(globals: &Globals) -> Result {
    let bus = globals.connect().await?;
    let panel = bus.panel(globals.panel.as_deref()).await?;
    let mut rows = vec![["PRIORITY", "OWNER", "SHOWN", "COVERS"].map(String::from)];
    let mut objects = Vec::new();
    for screen in overview::screens(&panel).await? {
        let owner = screen.owner(&bus).await;
        objects.push(json!({
            "screen": screen.number,
            "priority": screen.priority,
            "owner": owner,
            "client": screen.client,
            "shown": screen.is_shown,
            "covers": screen.names,
            "segments": d_numbers(&screen.segments),
        }));
        let shown = if screen.is_shown { "yes" } else { "no" };
        rows.push([
            screen.priority.to_string(),
            owner,
            shown.into(),
            screen.covers(&panel),
        ]);
    }
    if globals.json {
        say!("{}", Value::from(objects));
    } else if objects.is_empty() {
        eprintln!("There is no screen; the glass shows the base layer.");
    } else {
        print_table(&rows)?;
    }
    Ok(())
}
