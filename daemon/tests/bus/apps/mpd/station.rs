// SPDX-License-Identifier: MIT

//! An internet radio station: endless silence, with a name and titles in the ICY manner.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

/// A twentieth of a second of the stream lies between two titles.
const BLOCK_BYTES: usize = 8820;
const BLOCK_TIME: Duration = Duration::from_millis(50);

pub struct Station {
    title: Arc<Mutex<Vec<u8>>>,
    port: u16,
}

impl Station {
    pub fn on_air(name: &'static str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let station = Self {
            title: Arc::default(),
            port: listener.local_addr().unwrap().port(),
        };
        let title = station.title.clone();
        thread::spawn(move || {
            for call in listener.incoming().flatten() {
                let title = title.clone();
                thread::spawn(move || broadcast(call, name, &title));
            }
        });
        station
    }

    /// Only the path `live` is found.
    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}/{path}", self.port)
    }

    pub fn announce(&self, title: &[u8]) {
        *self.title.lock().unwrap() = title.into();
    }
}

fn broadcast(mut listener: TcpStream, name: &str, title: &Mutex<Vec<u8>>) -> io::Result<()> {
    let lines = BufReader::new(&listener).split(b'\n').map_while(Result::ok);
    let request = Vec::from_iter(lines.take_while(|line| line != b"\r"));
    if !request.concat().starts_with(b"GET /live") {
        return listener.write_all(b"HTTP/1.0 404 Not Found\r\n\r\n");
    }
    write!(
        listener,
        "HTTP/1.0 200 OK\r\nContent-Type: audio/L16;rate=44100;channels=2\r\n\
         icy-name: {name}\r\nicy-metaint: {BLOCK_BYTES}\r\n\r\n"
    )?;
    let mut announced = Vec::new();
    loop {
        listener.write_all(&[0; BLOCK_BYTES])?;
        let title = title.lock().unwrap().clone();
        let mut news = Vec::new();
        if title != announced {
            news = [b"StreamTitle='", &title[..], b"';"].concat();
            news.resize(news.len().next_multiple_of(16), 0);
            announced = title;
        }
        listener.write_all(&[(news.len() / 16) as u8])?;
        listener.write_all(&news)?;
        thread::sleep(BLOCK_TIME);
    }
}
