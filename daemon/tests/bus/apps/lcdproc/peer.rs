// SPDX-License-Identifier: MIT

//! A bare client of the protocol.

use crate::rig::PATIENCE;
use std::{
    io::{self, BufRead, BufReader, ErrorKind, Write},
    net::{SocketAddr, TcpStream},
};

pub struct Peer {
    pub socket: TcpStream,
    reader: BufReader<TcpStream>,
}

impl Peer {
    pub fn connect(address: SocketAddr) -> io::Result<Self> {
        let socket = TcpStream::connect(address)?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_nodelay(true)?;
        let reader = BufReader::new(socket.try_clone()?);
        Ok(Self { socket, reader })
    }

    pub fn send(&mut self, line: &str) {
        let line = format!("{line}\n");
        self.socket.write_all(line.as_bytes()).unwrap();
    }

    /// `None` once the server has closed the connection.
    #[track_caller]
    pub fn line(&mut self) -> Option<String> {
        let mut line = String::new();
        match self.reader.read_line(&mut line) {
            Err(error) if error.kind() == ErrorKind::ConnectionReset => None,
            count => (count.unwrap() > 0).then(|| line.trim_end().into()),
        }
    }

    /// The next line that is neither `listen` nor `ignore`.
    #[track_caller]
    pub fn reply(&mut self) -> String {
        loop {
            let line = self.line().expect("the server closed the connection");
            if !line.starts_with("listen ") && !line.starts_with("ignore ") {
                return line;
            }
        }
    }

    #[track_caller]
    pub fn ask(&mut self, line: &str) -> String {
        self.send(line);
        self.reply()
    }

    #[track_caller]
    pub fn tell(&mut self, line: &str) {
        assert_eq!(self.ask(line), "success", "{line}");
    }

    /// Every line up to `last`, with ` / ` between them.
    #[track_caller]
    pub fn lines_until(&mut self, last: &str) -> String {
        let mut lines = vec![self.line().unwrap()];
        while lines.last().unwrap() != last {
            lines.push(self.line().unwrap());
        }
        lines.join(" / ")
    }

    /// All that comes before the server closes the connection.
    #[track_caller]
    pub fn last_words(&mut self) -> String {
        Vec::from_iter(std::iter::from_fn(|| self.line())).join(" / ")
    }
}
