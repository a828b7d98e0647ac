// SPDX-License-Identifier: MIT

//! The calls that wait during a flood. Their senders take turns, and each one's keep their order.

use super::call::sender;
use std::collections::VecDeque;
use zbus::Message;

/// Counted with what zbus keeps beside each message.
const MAX_BYTES: usize = 16 << 20;
const OVERHEAD_BYTES: usize = 256;

#[derive(Default)]
pub struct Backlog {
    /// A queue for each sender. None is empty.
    queues: VecDeque<(String, VecDeque<Message>)>,
    bytes: usize,
}

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.queues.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.bytes >= MAX_BYTES
    }

    /// Returns how many calls of its sender now wait.
    pub fn push(&mut self, call: Message) -> usize {
        self.bytes += call.data().len() + OVERHEAD_BYTES;
        let sender = sender(&call.header()).to_owned();
        match self.queues.iter_mut().find(|(name, _)| *name == sender) {
            Some((_, queue)) => {
                queue.push_back(call);
                queue.len()
            }
            None => {
                self.queues.push_back((sender, [call].into()));
                1
            }
        }
    }

    pub fn pop(&mut self) -> Option<Message> {
        let (sender, mut queue) = self.queues.pop_front()?;
        let call = queue.pop_front()?;
        if !queue.is_empty() {
            self.queues.push_back((sender, queue));
        }
        self.bytes -= call.data().len() + OVERHEAD_BYTES;
        Some(call)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(sender: &str, member: &str) -> Message {
        let builder = Message::method_call("/", member).unwrap();
        builder.sender(sender).unwrap().build(&()).unwrap()
    }

    #[test]
    fn senders_take_turns_and_keep_their_order() {
        let mut backlog = Backlog::default();
        for (sender, member, waiting) in [
            (":1.1", "A", 1),
            (":1.1", "B", 2),
            (":1.1", "C", 3),
            (":1.2", "X", 1),
            (":1.2", "Y", 2),
        ] {
            assert_eq!(backlog.push(call(sender, member)), waiting);
        }
        let calls = std::iter::from_fn(|| backlog.pop());
        let members = String::from_iter(calls.map(|it| it.header().member().unwrap().to_string()));
        assert_eq!(members, "AXBYC");
    }

    #[test]
    fn it_fills_and_empties() {
        let (mut backlog, call) = (Backlog::default(), call(":1.1", "A"));
        let mut count = 0;
        while !backlog.is_full() {
            backlog.push(call.clone());
            count += 1;
        }
        assert!((20_000..70_000).contains(&count), "{count}");
        backlog.pop().unwrap();
        assert!(!backlog.is_full());
    }
}
