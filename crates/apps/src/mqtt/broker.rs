// SPDX-License-Identifier: MIT

//! One connection to the broker.

use super::discovery::event_type;
use super::topics::{Topics, AVAILABILITY, OFFLINE, ONLINE};
use super::Settings;
use crate::context::{Context, Failure};
use crate::{network::look_up, password::Password};
use rumqttc::v5::mqttbytes::v5::{ConnectReturnCode, LastWill, Packet};
use rumqttc::v5::mqttbytes::{Error as WireError, QoS::AtMostOnce};
use rumqttc::v5::{AsyncClient, ConnectionError, Event, EventLoop, MqttOptions, StateError};
use std::{collections::BTreeMap, convert::Infallible, net::IpAddr, time::Duration};

const KEEP_ALIVE: Duration = Duration::from_secs(60);
/// The broker is told to hold back any larger packet, which would end the connection.
const MAX_PACKET_BYTES: u32 = 64 * 1024;
const MAX_REQUESTS: u16 = 16;

pub async fn run(
    settings: &Settings,
    context: &Context,
    topics: &Topics,
) -> Result<Infallible, Failure> {
    let session = async {
        let (client, events) = connect(settings, topics).await?;
        log!(
            "mqtt: connected to {} as {}",
            settings.broker,
            settings.id.0
        );
        tokio::select! {
            failed = receive(events, topics) => failed,
            failed = send_states(&client, topics) => failed,
            failed = send_keys(&client, context, topics) => failed,
        }
    };
    let Err(cause) = session.await;
    Err(format!("{}: {cause}", settings.broker).into())
}

async fn connect(
    settings: &Settings,
    topics: &Topics,
) -> Result<(AsyncClient, EventLoop), Failure> {
    // It is read each time, so that a corrected file needs no restart.
    let password = settings.password_file.as_deref().map(Password::read);
    let password = password.transpose()?;
    let mut cause = String::new();
    for ip in look_up(&settings.broker.host).await? {
        let mut options = options(settings, topics, ip);
        if let Some(username) = &settings.username {
            options.set_credentials(&username.0, password.as_ref().map_or("", Password::reveal));
        }
        let (client, mut events) = AsyncClient::new(options, MAX_REQUESTS.into());
        match events.poll().await {
            Ok(_accepted) => return Ok((client, events)),
            Err(error @ (ConnectionError::Io(_) | ConnectionError::Timeout(_))) => {
                cause = describe(error);
            }
            Err(error) => return Err(describe(error).into()),
        }
    }
    Err(cause.into())
}

fn options(settings: &Settings, topics: &Topics, ip: IpAddr) -> MqttOptions {
    let host = match ip {
        IpAddr::V4(ip) => ip.to_string(),
        IpAddr::V6(ip) => format!("[{ip}]"),
    };
    let client_id = format!("ccb-panel-{}", settings.id.0);
    let mut options = MqttOptions::new(client_id, host, settings.broker.port);
    let will = LastWill::new(topics.own(AVAILABILITY), OFFLINE, AtMostOnce, true, None);
    let mut network = options.network_options();
    network.set_tcp_nodelay(true);
    options
        .set_network_options(network)
        .set_keep_alive(KEEP_ALIVE)
        .set_last_will(will)
        .set_max_packet_size(Some(MAX_PACKET_BYTES))
        // By default it sets memory aside for 65,535.
        .set_outgoing_inflight_upper_limit(MAX_REQUESTS);
    options
}

fn describe(error: ConnectionError) -> String {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    match error {
        ConnectionError::Io(error)
        | ConnectionError::MqttState(StateError::Deserialization(WireError::Io(error))) => {
            error.to_string()
        }
        ConnectionError::Timeout(_) | ConnectionError::MqttState(StateError::AwaitPingResp) => {
            "it does not answer".into()
        }
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            "it refuses the login; check username and password-file".into()
        }
        ConnectionError::MqttState(StateError::ConnectionAborted) => {
            "it closed the connection".into()
        }
        // The library would quote the answer, and an echo of our greeting has the password.
        ConnectionError::NotConnAck(_)
        | ConnectionError::MqttState(StateError::Deserialization(_)) => {
            "it does not speak plain MQTT 5".into()
        }
        ConnectionError::MqttState(error) => error.to_string(),
        error => error.to_string(),
    }
}

/// This also writes what the other two loops send, and the keep-alive.
async fn receive(mut events: EventLoop, topics: &Topics) -> Result<Infallible, Failure> {
    loop {
        if let Event::Incoming(Packet::Publish(message)) = events.poll().await.map_err(describe)? {
            if let Some(inbox) = topics.inboxes().find(|it| it.topic == message.topic) {
                inbox.put(&message.payload, message.retain);
            }
        }
    }
}

/// Subscribes first, so that whoever sees `online` is heard.
async fn send_states(client: &AsyncClient, topics: &Topics) -> Result<Infallible, Failure> {
    for inbox in topics.inboxes() {
        client.subscribe(&inbox.topic, AtMostOnce).await?;
    }
    let (mut retained, mut sent) = (topics.retained.subscribe(), BTreeMap::new());
    loop {
        let wanted = retained.borrow_and_update().clone();
        for (topic, payload) in &wanted {
            if sent.get(topic) != Some(payload) {
                client
                    .publish(topic, AtMostOnce, true, payload.clone())
                    .await?;
            }
        }
        sent = wanted;
        tokio::select! {
            changed = retained.changed() => changed?,
            () = home_assistant_starts(topics) => sent.clear(),
        }
    }
}

async fn home_assistant_starts(topics: &Topics) {
    match &topics.home_assistant {
        Some(status) => while status.next().await != ONLINE {},
        None => std::future::pending().await,
    }
}

/// Keys are heard only while connected, so no old press is ever sent.
async fn send_keys(
    client: &AsyncClient,
    context: &Context,
    topics: &Topics,
) -> Result<Infallible, Failure> {
    let mut keys = context.panel.keys();
    loop {
        let key = keys.next().await?;
        let event = serde_json::json!({ "event_type": event_type(key.action), "name": key.name });
        client
            .publish(topics.of_key(key.kd), AtMostOnce, false, event.to_string())
            .await?;
    }
}
