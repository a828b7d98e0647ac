// SPDX-License-Identifier: MIT

//! A stand-in for MPD that plays one station for ever. The real one's libraries would fill the guest.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    thread,
};

pub const TITLE: &str = "Radio 1";

/// Returns its port.
pub fn start() -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for client in listener.incoming().flatten() {
            thread::spawn(move || serve(&client));
        }
    });
    port
}

fn serve(mut client: &TcpStream) -> io::Result<()> {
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
            name if is_in_list => fields(name) + "list_OK\n",
            name => fields(name) + "OK\n",
        };
        client.write_all(reply.as_bytes())?;
    }
    Ok(())
}

fn fields(command: &str) -> String {
    match command {
        "status" => "volume: 50\nrepeat: 0\nrandom: 0\nsingle: 0\nconsume: 0\nplaylist: 2\n\
                     playlistlength: 1\nstate: play\nsong: 0\nsongid: 1\nelapsed: 1.000\n"
            .into(),
        "currentsong" => format!("file: radio.ogg\nTitle: {TITLE}\nPos: 0\nId: 1\n"),
        _ => String::new(),
    }
}
