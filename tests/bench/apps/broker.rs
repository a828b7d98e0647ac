// SPDX-License-Identifier: MIT

//! A stand-in for an MQTT 5 broker, which accepts a client and answers what needs an answer.

use std::{
    io::{self, Read, Write},
    net::{TcpListener, TcpStream},
    thread,
};

/// Returns its port.
pub fn start() -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        listener
            .incoming()
            .flatten()
            .for_each(|it| drop(serve(&it)))
    });
    port
}

fn serve(mut client: &TcpStream) -> io::Result<()> {
    const CONNECT: u8 = 1;
    const PING: u8 = 12;
    let mut byte = [0];
    loop {
        client.read_exact(&mut byte)?;
        let (kind, mut length) = (byte[0] >> 4, 0);
        for shift in [0, 7, 14, 21] {
            client.read_exact(&mut byte)?;
            length |= usize::from(byte[0] & 0x7f) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        client.read_exact(&mut vec![0; length])?;
        client.write_all(match kind {
            CONNECT => &[0x20, 3, 0, 0, 0],
            PING => &[0xd0, 0],
            _ => &[],
        })?;
    }
}
