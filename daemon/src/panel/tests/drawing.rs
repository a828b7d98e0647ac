// SPDX-License-Identifier: MIT

//! Updates of the base layer, a wire that fails, and other writers.

use super::fake_device::Write;
use super::rig::{done, picture, profile, Rig, Setup, KENWOOD};
use crate::device::Event;
use crate::panel::{error::Error, news::News, options::OptionValue, scene::BASE, update::Update};
use ccb_api::MAX_TEXT_BYTES;
use ccb_protocol::segments::{Change, Segments};
use std::{fs, io::ErrorKind};

fn light(d: u16) -> Change {
    Change::new(Segments::from_iter([d]), Segments::EMPTY)
}

#[tokio::test]
async fn a_call_is_answered_after_its_write_and_its_news() {
    let mut rig = Rig::new().await;
    rig.text("a", BASE, "HELLO").await.unwrap();
    assert_eq!(rig.glass(), picture("HELLO"));
    assert_eq!(rig.news(), [News::Framebuffer(picture("HELLO"))]);
}

#[tokio::test]
async fn calls_that_come_together_make_one_write() {
    let rig = Rig::new().await;
    let calls = ["ONE", "TWO", "THREE"].map(|text| rig.ask_for_text("a", BASE, text));
    for call in calls {
        done(call).await.unwrap();
    }
    assert_eq!(rig.writes().len(), 1);
    assert_eq!(rig.glass(), picture("THREE"));
}

#[tokio::test]
async fn a_named_segment_is_written_even_if_it_looks_unchanged() {
    let mut rig = Rig::new().await;
    for _ in 0..2 {
        done(rig.panel.draw("a", BASE, light(33))).await.unwrap();
    }
    assert_eq!(
        rig.writes(),
        [Write::Draw(light(33)), Write::Draw(light(33))]
    );
    assert_eq!(rig.news(), [News::Framebuffer(light(33).lit)]);
}

#[tokio::test]
async fn an_update_with_one_bad_part_changes_nothing() {
    let rig = Rig::new().await;
    let with_text = || Update {
        texts: [("", "HELLO")].into(),
        ..Update::default()
    };
    let error = |update| rig.panel.update("a", BASE, &update).unwrap_err();

    let icons = [("nonesuch", true)].into();
    assert!(matches!(
        error(Update {
            icons,
            ..with_text()
        }),
        Error::UnknownName(_)
    ));
    let meters = [("level", 1)].into();
    assert_eq!(
        error(Update {
            meters,
            ..with_text()
        }),
        Error::UnknownName("there is no meter 'level'; this panel has none".into())
    );
    let options = vec![("blink", OptionValue::Word("yes"))];
    assert!(matches!(
        error(Update {
            options,
            ..with_text()
        }),
        Error::InvalidArgument(_)
    ));

    rig.settle().await;
    assert_eq!(rig.writes(), []);
}

#[tokio::test]
async fn a_text_has_a_limit() {
    let rig = Rig::new().await;
    let longest = "A".repeat(MAX_TEXT_BYTES);
    assert_eq!(rig.text("a", BASE, &longest).await, Ok(()));
    let outcome = rig.text("a", BASE, &(longest + "A")).await;
    assert!(matches!(outcome, Err(Error::LimitExceeded(_))));
}

#[tokio::test]
async fn segments_need_no_profile_but_text_does() {
    let rig = Rig::with(Setup {
        label: "unknown",
        ..Setup::default()
    })
    .await;
    assert!(matches!(
        rig.text("a", BASE, "A").await,
        Err(Error::NoProfile(_))
    ));
    done(rig.panel.draw("a", BASE, light(33))).await.unwrap();
    assert_eq!(rig.glass(), light(33).lit);
}

#[tokio::test]
async fn an_update_that_the_wire_refuses_is_undone() {
    let mut rig = Rig::new().await;
    rig.text("a", BASE, "KEPT").await.unwrap();
    rig.news();
    rig.fail_with(Some(ErrorKind::BrokenPipe));
    assert!(matches!(
        rig.text("a", BASE, "LOST").await,
        Err(Error::DeviceFailed(_))
    ));
    rig.fail_with(None);
    rig.settle().await;
    assert_eq!(rig.glass(), picture("KEPT"));
    assert_eq!(rig.news(), []);
}

#[tokio::test]
async fn another_writers_segment_is_told_and_left_alone() {
    let mut rig = Rig::new().await;
    let theirs = profile().icon("ST").unwrap().segments();
    rig.device.contents().framebuffer = theirs;
    rig.send(Event::FramebufferChanged).await;
    assert_eq!(rig.next_news().await, News::Framebuffer(theirs));
    rig.text("a", BASE, "HELLO").await.unwrap();
    assert_eq!(rig.glass(), picture("HELLO") | theirs);
}

#[tokio::test]
async fn a_faulty_profile_is_told_and_the_last_good_one_stays() {
    let mut rig = Rig::new().await;
    let file = rig.profile_folder.path().join(format!("{KENWOOD}.toml"));
    fs::write(file, "format =").unwrap();
    rig.panel.reload_profile().await;
    let chosen = rig.panel.chosen();
    assert!(chosen.error.contains(".toml:1:"), "{}", chosen.error);
    assert_eq!(rig.news(), [News::Profile(chosen)]);
    rig.text("a", BASE, "HELLO").await.unwrap();
    assert_eq!(rig.glass(), picture("HELLO"));
}
