// SPDX-License-Identifier: MIT

//! A stand-in for MPD whose status never changes. The real one's libraries would fill the guest.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    thread,
};

pub const TITLE: &str = "Radio 1";

pub const PLAYING: &str = "volume: 50\nrepeat: 0\nrandom: 0\nsingle: 0\nconsume: 0\nplaylist: 2\n\
    playlistlength: 1\nstate: play\nsong: 0\nsongid: 1\nelapsed: 1.000\n";
pub const EMPTY: &str = "volume: 50\nplaylistlength: 0\nstate: stop\n";

/// Returns its port.
pub fn start(status: &'static str) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for client in listener.incoming().flatten() {
            thread::spawn(move || serve(&client, status));
        }
    });
    port
}

fn serve(mut client: &TcpStream, status: &str) -> io::Result<()> {
    client.write_all(b"OK MPD 0.24.0\n")?;
    let mut is_in_list = false;
    for command in BufReader::new(client).lines() {
        let command = command?;
        let reply = match command.split(' ').next().unwrap_or_default() {
            "idle" => continue,
            "command_list_ok_begin" => {
                is_in_list = true;
                continue;
            }
            "command_list_end" => {
                is_in_list = false;
                "OK\n".into()
            }
            name if is_in_list => fields(name, status) + "list_OK\n",
            name => fields(name, status) + "OK\n",
        };
        client.write_all(reply.as_bytes())?;
    }
    Ok(())
}

fn fields(command: &str, status: &str) -> String {
    match command {
        "status" => status.into(),
        "currentsong" => format!("file: radio.ogg\nTitle: {TITLE}\nPos: 0\nId: 1\n"),
        _ => String::new(),
    }
}
