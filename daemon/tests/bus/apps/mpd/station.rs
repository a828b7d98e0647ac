// SPDX-License-Identifier: MIT

//! An internet radio station: endless silence, with a name and titles in the ICY manner.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

/// A twentieth of a second of the stream lies between two titles.
const BLOCK_BYTES: usize = 8820;
const BLOCK_TIME: Duration = Duration::from_millis(50);
/// `me:secret`.
const PASSWORD: &str = "Basic bWU6c2VjcmV0";

#[derive(Default)]
struct Studio {
    title: Mutex<Vec<u8>>,
    is_down: AtomicBool,
    is_stalled: AtomicBool,
    /// How often a stream has been started.
    listens: AtomicU32,
}

pub struct Station {
    studio: Arc<Studio>,
    port: u16,
}

impl Station {
    pub fn on_air(name: &'static str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let station = Self {
            studio: Arc::default(),
            port: listener.local_addr().unwrap().port(),
        };
        let studio = station.studio.clone();
        thread::spawn(move || {
            for call in listener.incoming().flatten() {
                let studio = studio.clone();
                thread::spawn(move || broadcast(call, name, &studio));
            }
        });
        station
    }

    /// There are `live`, the lists `live.m3u`, `live.pls`, `hls.m3u` and `long.m3u`, and `locked`, which wants a password.
    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}/{path}", self.port)
    }

    pub fn announce(&self, title: &[u8]) {
        *self.studio.title.lock().unwrap() = title.into();
    }

    /// While it is down its streams end, and it answers 503.
    pub fn set_down(&self, is_down: bool) {
        self.studio.is_down.store(is_down, SeqCst);
    }

    /// While it is stalled its streams stay open and send nothing, as when a router has restarted.
    pub fn set_stalled(&self, is_stalled: bool) {
        self.studio.is_stalled.store(is_stalled, SeqCst);
    }

    pub fn listens(&self) -> u32 {
        self.studio.listens.load(SeqCst)
    }
}

fn broadcast(mut listener: TcpStream, name: &str, studio: &Studio) -> io::Result<()> {
    let lines = BufReader::new(&listener).lines().map_while(Result::ok);
    let request = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join(" ");
    let live = format!("http://{}/live", listener.local_addr()?);
    let other_answer = match request.split([' ', '?', '%']).nth(1).unwrap_or("") {
        _ if studio.is_down.load(SeqCst) => Some("503 Unavailable\r\n\r\n".into()),
        "/live.m3u" => Some(format!("200 OK\r\nContent-Type: audio/x-mpegurl\r\n\r\n{live}\n")),
        "/live.pls" => Some(format!(
            "200 OK\r\nContent-Type: audio/x-scpls\r\n\r\n[playlist]\nNumberOfEntries=1\nFile1={live}\n"
        )),
        "/hls.m3u" => Some("200 OK\r\n\r\n#EXTM3U\n#EXT-X-VERSION:3\n".into()),
        "/long.m3u" => Some(format!("200 OK\r\n\r\n{live}\n{}", "#\n".repeat(32 * 1024))),
        "/locked" if !request.contains(PASSWORD) => Some("401 No\r\nWWW-Authenticate: Basic realm=\"a\"\r\n\r\n".into()),
        "/live" | "/locked" => None,
        _ => Some("404 Not Found\r\n\r\n".into()),
    };
    if let Some(answer) = other_answer {
        return write!(listener, "HTTP/1.0 {answer}");
    }
    studio.listens.fetch_add(1, SeqCst);
    let (kind, block) = match request.contains("GStreamer") {
        // GStreamer takes no titles among bare samples. These are two silent frames at 320 kbit/s.
        true => (
            "mpeg",
            [&[0xff, 0xfb, 0xe0, 0][..], &[0; 1040]].concat().repeat(2),
        ),
        false => ("L16;rate=44100;channels=2", vec![0; BLOCK_BYTES]),
    };
    write!(
        listener,
        "HTTP/1.0 200 OK\r\nContent-Type: audio/{kind}\r\n\
         icy-name: {name}\r\nicy-metaint: {}\r\n\r\n",
        block.len()
    )?;
    let mut announced = Vec::new();
    listener.write_all(&block)?;
    while !studio.is_down.load(SeqCst) {
        let title = studio.title.lock().unwrap().clone();
        let mut news = Vec::new();
        if title != announced {
            news = [b"StreamTitle='", &title[..], b"';"].concat();
            news.resize(news.len().next_multiple_of(16), 0);
            announced = title;
        }
        // MPD 0.24 hangs for good if the last thing that it reads of a stream has no sound in it.
        listener.write_all(&[&[(news.len() / 16) as u8], &news[..], &block].concat())?;
        thread::sleep(BLOCK_TIME);
        while studio.is_stalled.load(SeqCst) {
            thread::sleep(BLOCK_TIME);
        }
    }
    Ok(())
}
