// SPDX-License-Identifier: MIT

//! What each command does and answers. Refusals are worded as LCDd's, since clients log them.

use crate::client::{Client, ClientId, Ending, Stage};
use crate::keys::{Keys, Sharing};
use crate::limits::{ALL_TEXT_BYTES, SCREENS, WIDGETS};
use crate::options::{Options, CELL_HEIGHT, CELL_WIDTH};
use crate::screen::Screen;
use crate::widget::{Kind, Placed, Widget};
use crate::words::{self, echo, Refusal};

type Outcome = Result<(), Refusal>;

const SCREEN_SET_USAGE: &str = "screen_set <id> [-name <name>] [-wid <width>] [-hgt <height>] \
    [-priority <prio>] [-duration <int>] [-timeout <int>] [-heartbeat <type>] \
    [-backlight <type>] [-cursor <type>] [-cursor_x <xpos>] [-cursor_y <ypos>]";

/// A client, with all that its commands can reach.
pub struct Caller<'a> {
    pub id: ClientId,
    pub client: &'a mut Client,
    pub keys: &'a mut Keys,
    pub display: &'a Options,
    pub charset: &'a words::Charset,
}

/// Carries a command out, and replies unless it returns a refusal.
type Command<'a> = fn(&mut Caller<'a>, &[&str]) -> Outcome;

fn usage(form: &str) -> Outcome {
    Err(format!("Usage: {form}"))
}

/// Any web page can make a browser send its own lines to a loopback port, but only after a request
/// line or a TLS handshake.
fn is_other_protocol(line: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    line.iter().any(is_binary) || line.windows(6).any(|part| part == b" HTTP/")
}

impl<'a> Caller<'a> {
    pub fn obey(&mut self, line: &[u8]) {
        if self.client.stage != Stage::Greeted && is_other_protocol(line) {
            return self.client.end(Ending::OtherProtocol);
        }
        let Some(words) = self.with_loose_text(line).or_else(|| words::split(line)) else {
            return self.client.refuse("Could not parse command");
        };
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let Some((&name, arguments)) = words.split_first() else {
            return;
        };
        let is_allowed = self.client.stage == Stage::Greeted || matches!(name, "hello" | "bye");
        let outcome = match Self::command(name) {
            Some(command) if is_allowed => command(self, arguments),
            Some(_) => Err(format!("Function returned error \"{name}\"")),
            None => Err(format!("Invalid command \"{}\"", echo(name))),
        };
        if let Err(why) = outcome {
            self.client.refuse(&why);
        }
    }

    /// The words of a `widget_set` whose text runs from the first quotation mark to the last.
    fn with_loose_text(&mut self, line: &[u8]) -> Option<Vec<String>> {
        let quoted = line.trim_ascii_end().ends_with(b"\"").then_some(line)?;
        let (mut words, rest) = words::split_first(quoted, 3)?;
        let screen = self.client.screen(&words[1]);
        let screen = screen.filter(|_| words[0] == "widget_set")?;
        let count = screen.widget(&words[2])?.kind.arguments_before_text()?;
        let (arguments, rest) = words::split_first(rest, count)?;
        words.extend(arguments);
        words.push(words::loosely_quoted(rest)?);
        Some(words)
    }

    fn command(name: &str) -> Option<Command<'a>> {
        Some(match name {
            "hello" => Self::hello,
            "bye" => Self::bye,
            "noop" => |caller, _| caller.reply("noop complete"),
            "info" => Self::info,
            "client_set" => Self::client_set,
            "client_add_key" => Self::client_add_key,
            "client_del_key" => Self::client_del_key,
            "screen_add" => Self::screen_add,
            "screen_del" => Self::screen_del,
            "screen_set" => Self::screen_set,
            "widget_add" => Self::widget_add,
            "widget_del" => Self::widget_del,
            "widget_set" => Self::widget_set,
            "backlight" => Self::backlight,
            "output" => Self::output,
            "menu_add_item" | "menu_del_item" | "menu_set_item" | "menu_set_main" | "menu_goto" => {
                |caller, _| caller.succeed()
            }
            _ => return None,
        })
    }

    fn reply(&mut self, line: &str) -> Outcome {
        self.client.send(line);
        Ok(())
    }

    fn succeed(&mut self) -> Outcome {
        self.reply("success")
    }

    /// Clients match this line word by word, and some take only these two versions.
    fn hello(&mut self, arguments: &[&str]) -> Outcome {
        self.client.stage = Stage::Greeted;
        if !arguments.is_empty() {
            self.client.refuse("extra parameters ignored");
        }
        let Options { width, height, .. } = self.display;
        self.reply(&format!(
            "connect LCDproc 0.5.9 protocol 0.3 lcd wid {width} hgt {height} \
             cellwid {CELL_WIDTH} cellhgt {CELL_HEIGHT}"
        ))
    }

    fn bye(&mut self, _: &[&str]) -> Outcome {
        self.client.end(Ending::Bye);
        Ok(())
    }

    fn info(&mut self, arguments: &[&str]) -> Outcome {
        if !arguments.is_empty() {
            self.client.refuse("Extra arguments ignored...");
        }
        self.reply("ccb-panel")
    }

    fn client_set(&mut self, arguments: &[&str]) -> Outcome {
        let &[option, _name] = arguments else {
            return usage("client_set -name <name>");
        };
        match words::option(option) {
            "name" => self.succeed(),
            other => Err(format!("invalid parameter ({})", echo(other))),
        }
    }

    /// Each key that is refused gets a `huh?`, and `success` ends the list.
    fn client_add_key(&mut self, arguments: &[&str]) -> Outcome {
        let (sharing, keys) = match arguments {
            [] => return usage("client_add_key [-exclusively|-shared] {<key>}+"),
            ["-exclusively", keys @ ..] => (Sharing::Exclusive, keys),
            ["-shared", keys @ ..] => (Sharing::Shared, keys),
            [option, keys @ ..] if option.starts_with('-') => {
                let why = format!("Invalid option: {}", echo(option));
                self.client.refuse(&why);
                (Sharing::Shared, keys)
            }
            keys => (Sharing::Shared, keys),
        };
        for key in keys {
            if let Err(why) = self.keys.reserve(self.id, key, sharing) {
                self.client.refuse(&why);
            }
        }
        self.succeed()
    }

    fn client_del_key(&mut self, keys: &[&str]) -> Outcome {
        if keys.is_empty() {
            return usage("client_del_key {<key>}+");
        }
        for key in keys {
            self.keys.release(self.id, key);
        }
        self.succeed()
    }

    fn screen_add(&mut self, arguments: &[&str]) -> Outcome {
        let &[name] = arguments else {
            return usage("screen_add <screenid>");
        };
        if self.client.screen(name).is_some() {
            return Err("Screen already exists".into());
        }
        if self.client.screens.len() == SCREENS {
            return Err(format!("A client has at most {SCREENS} screens"));
        }
        let screen = Screen::new(words::name(name)?, self.display);
        self.client.add_screen(screen);
        self.succeed()
    }

    fn screen_del(&mut self, arguments: &[&str]) -> Outcome {
        let &[name] = arguments else {
            return usage("screen_del <screenid>");
        };
        self.client.screen(name).ok_or("Unknown screen id")?;
        self.client.screens.retain(|_, screen| screen.name != name);
        self.succeed()
    }

    /// Each option gets a reply of its own.
    fn screen_set(&mut self, arguments: &[&str]) -> Outcome {
        let (name, mut options) = match arguments {
            [] => return usage(SCREEN_SET_USAGE),
            [_] => return Err("What do you want to set?".into()),
            [name, options @ ..] => (name, options.iter().copied()),
        };
        while let Some(option) = options.next() {
            let screen = self.client.screen(name).ok_or("Unknown screen id")?;
            let outcome = screen.set(words::option(option), &mut options);
            self.client.answer(outcome);
        }
        Ok(())
    }

    fn widget_add(&mut self, arguments: &[&str]) -> Outcome {
        let (&[screen, name, kind], place @ ([] | [_] | [_, _])) =
            arguments.split_at(arguments.len().min(3))
        else {
            return usage("widget_add <screenid> <widgetid> <widgettype> [-in <id>]");
        };
        let is_full = self.client.widgets().count() == WIDGETS;
        let screen = self.client.screen(screen).ok_or("Invalid screen id")?;
        let kind = Kind::named(kind).ok_or("Invalid widget type")?;
        let frame = match *place {
            ["-in" | "in"] => return Err("Specify a frame to place widget in".into()),
            ["-in" | "in", frame] => screen.check_frame(frame).map(|()| Some(frame.into()))?,
            _ => None,
        };
        // LCDd takes a name twice, and then only ever finds the first.
        if screen.widget(name).is_none() {
            if is_full {
                return Err(format!("A client has at most {WIDGETS} widgets"));
            }
            screen.widgets.push(Widget {
                name: words::name(name)?,
                kind,
                frame,
                placed: None,
            });
        }
        self.succeed()
    }

    fn widget_del(&mut self, arguments: &[&str]) -> Outcome {
        let &[screen, name] = arguments else {
            return usage("widget_del <screenid> <widgetid>");
        };
        let screen = self.client.screen(screen).ok_or("Invalid screen id")?;
        screen.widget(name).ok_or("Invalid widget id")?;
        screen.delete_widget(name);
        self.succeed()
    }

    fn widget_set(&mut self, arguments: &[&str]) -> Outcome {
        let &[screen, name, _, ..] = arguments else {
            return usage("widget_set <screenid> <widgetid> <widget-SPECIFIC-data>");
        };
        let all_text: usize = self.client.widgets().map(|it| it.text().len()).sum();
        let screen = self.client.screen(screen).ok_or("Unknown screen id")?;
        let widget = screen.widget_mut(name).ok_or("Unknown widget id")?;
        let placed = Placed::parse(widget.kind, &arguments[2..], self.charset)?;
        if all_text - widget.text().len() + placed.text().len() > ALL_TEXT_BYTES {
            return Err(format!(
                "A client has at most {ALL_TEXT_BYTES} bytes of text"
            ));
        }
        widget.set(placed);
        self.succeed()
    }

    fn backlight(&mut self, arguments: &[&str]) -> Outcome {
        match arguments {
            [_] => self.succeed(),
            _ => usage("backlight {on|off|toggle|blink|flash}"),
        }
    }

    fn output(&mut self, arguments: &[&str]) -> Outcome {
        match arguments {
            ["on" | "off"] => self.succeed(),
            [number] if words::unsigned(words::option(number)).is_some() => self.succeed(),
            [_] => Err("invalid parameter...".into()),
            _ => usage("output {on|off|<num>}"),
        }
    }
}
