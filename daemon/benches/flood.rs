// SPDX-License-Identifier: MIT

//! How long a client waits behind another's unread property writes. `scripts/bench flood` runs this
//! on a session bus, since the system bus lets no client await so many replies.

use ccb_api::names::{BUS_NAME, CONTROL, PROPERTIES};
use nix::{
    sys::signal::{kill, SIGCONT, SIGSTOP},
    unistd::Pid,
};
use std::{
    error::Error,
    process::ExitCode,
    time::{Duration, Instant},
};
use tokio::{process::Command, runtime::Builder, time::sleep};
use zbus::{
    fdo::{DBusProxy, PropertiesProxy},
    zvariant::Value,
    Connection, Message,
};

const PANEL: &str = "/org/ccbpanel/ccb0";
const WRITES: u32 = 20_000;
const FIRST_MS: u32 = 10_000;
const LIMIT: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_millis(20);

/// Returns once the bus holds every write.
async fn write_many() -> zbus::Result<Connection> {
    let writer = Connection::session().await?;
    for refresh_ms in FIRST_MS..FIRST_MS + WRITES {
        let call = Message::method_call(PANEL, "Set")?;
        let call = call.destination(BUS_NAME)?.interface(PROPERTIES)?;
        let body = (CONTROL, "RefreshMs", Value::U32(refresh_ms));
        writer.send(&call.build(&body)?).await?;
    }
    DBusProxy::new(&writer).await?.get_id().await?;
    Ok(writer)
}

async fn refresh_ms(panel: &PropertiesProxy<'_>) -> zbus::Result<u32> {
    let value = panel.get(CONTROL.try_into()?, "RefreshMs").await?;
    Ok(value.try_into()?)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    // A connection reads only while its runtime runs, so the writer has one of its own.
    let new_runtime = || Builder::new_current_thread().enable_all().build();
    let (runtime, writer_runtime) = (new_runtime()?, new_runtime()?);
    let _inside = runtime.enter();
    let state = tempfile::tempdir()?;
    let daemon = Command::new(env!("CARGO_BIN_EXE_ccb-paneld"))
        .args(["--session", "--simulate", "kenwood-kdc-mp6090r", "--state"])
        .arg(state.path())
        .kill_on_drop(true)
        .spawn()?;
    let pid = Pid::from_raw(daemon.id().ok_or("the daemon has ended")?.try_into()?);
    let panel = runtime.block_on(async {
        sleep(Duration::from_secs(2)).await;
        let panel = PropertiesProxy::new(&Connection::session().await?, BUS_NAME, PANEL).await?;
        refresh_ms(&panel).await.map(|_| panel)
    })?;

    // Stopped, the daemon finds the whole flood ahead of the other client's first call.
    kill(pid, SIGSTOP)?;
    let _writer = writer_runtime.block_on(write_many())?;
    kill(pid, SIGCONT)?;
    let (mut worst, mut written_ms) = (Duration::ZERO, 0);
    while written_ms != FIRST_MS + WRITES - 1 {
        let start = Instant::now();
        written_ms = runtime.block_on(refresh_ms(&panel))?;
        worst = worst.max(start.elapsed());
        std::thread::sleep(PAUSE);
    }
    let what = format!("A call behind {WRITES} unread property writes, worst");
    let verdict = if worst > LIMIT { "MISSED" } else { "ok" };
    let (seconds, limit) = (worst.as_secs_f64(), LIMIT.as_secs_f64());
    println!("{what:<58}{seconds:>10.3} s    at most {limit:<8.2} {verdict}");
    Ok(ExitCode::from(u8::from(worst > LIMIT)))
}
