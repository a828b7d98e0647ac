// SPDX-License-Identifier: MIT

//! Controls, and the status.

use super::fake_device::Write;
use super::rig::{done, Rig, KENWOOD};
use crate::device::{Control, Event, Status};
use crate::panel::{error::Error, news::News};
use ccb_protocol::setting::Setting;
use std::io::ErrorKind;

const BLANK: Control = Control::Chip(Setting::Blank);
const PORTS: Control = Control::Chip(Setting::Ports);

#[tokio::test]
async fn a_setting_is_read_back_and_told_before_its_call_is_answered() {
    let mut rig = Rig::new().await;
    let old = rig.panel.status();
    done(rig.panel.set("Blank", "on")).await.unwrap();
    let new = rig.panel.status();
    assert_eq!(new.controls[&BLANK], 1);
    // The news of the light going out follows.
    assert_eq!(rig.news()[0], News::Status { old, new });
}

#[tokio::test]
async fn only_the_last_of_several_values_is_written_and_all_are_answered() {
    let rig = Rig::new().await;
    let calls = ["10", "20", "30"].map(|ms| rig.panel.set("refresh-ms", ms));
    for call in calls {
        done(call).await.unwrap();
    }
    assert_eq!(rig.writes(), [Write::Set(Control::RefreshMs, 30)]);
}

#[tokio::test]
async fn what_the_chip_cannot_take_never_reaches_it() {
    let rig = Rig::new().await;
    assert!(matches!(
        rig.panel.set("contrast", "1"),
        Err(Error::NotSupported(_))
    ));
    assert!(matches!(
        rig.panel.set("bias", "7"),
        Err(Error::InvalidArgument(_))
    ));
    rig.settle().await;
    assert_eq!(rig.writes(), []);
}

#[tokio::test]
async fn a_setting_that_something_else_holds_is_busy() {
    let rig = Rig::new().await;
    rig.fail_with(Some(ErrorKind::ResourceBusy));
    assert!(matches!(
        done(rig.panel.set("ports", "1")).await,
        Err(Error::Busy(_))
    ));
    assert_eq!(rig.panel.status(), Status::default());
}

#[tokio::test]
async fn a_status_that_changes_unasked_is_told() {
    let mut rig = Rig::new().await;
    let old = rig.panel.status();
    let new = Status {
        key_fault: true,
        ..old.clone()
    };
    rig.device.contents().status = new.clone();
    rig.send(Event::StatusChanged).await;
    assert_eq!(rig.next_news().await, News::Status { old, new });
}

#[tokio::test]
async fn named_ports_that_are_set_together_keep_each_other_and_another_writers() {
    let rig = Rig::new().await;
    let profile = "format = 1\nchip = { name = 'lc75883', ports = 4 }\nports = { a = 1, b = 2 }";
    let file = rig.profile_folder.path().join(format!("{KENWOOD}.toml"));
    std::fs::write(file, profile).unwrap();
    rig.panel.reload_profile().await;
    rig.device.contents().status.controls.insert(PORTS, 0b1000);
    for call in ["a", "b"].map(|name| rig.panel.set(name, "on")) {
        done(call).await.unwrap();
    }
    assert_eq!(rig.writes(), [Write::Set(PORTS, 0b1011)]);
}

#[tokio::test]
async fn a_value_that_the_device_refuses_is_not_saved() {
    let rig = Rig::new().await;
    rig.fail_with(Some(ErrorKind::Other));
    let outcome = rig.panel.set_and_save("bias", "2").await;
    assert!(matches!(outcome, Err(Error::DeviceFailed(_))));
    assert_eq!(rig.state_folder.path().read_dir().unwrap().count(), 0);
    assert!(rig.panel.summary().saved.is_empty());
}

#[tokio::test]
async fn only_so_many_calls_may_wait_to_save() {
    let rig = Rig::new().await;
    let turn = rig.panel.keeper().turn().await.unwrap();
    let mut calls = tokio::task::JoinSet::new();
    for _ in 0..65 {
        let panel = rig.panel.clone();
        calls.spawn(async move { panel.forget("").await });
    }
    let first = calls.join_next().await.unwrap().unwrap();
    assert!(matches!(first, Err(Error::LimitExceeded(_))));
    drop(turn);
    assert_eq!(calls.join_all().await, vec![Ok(()); 64]);
}
