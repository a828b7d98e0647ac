// SPDX-License-Identifier: MIT

//! Titles as people should read them. Stations pass on whatever their playout software gives them.

use crate::picture::cut_to_limit;
use encoding_rs::WINDOWS_1252;

const ENTITIES: &str =
    "amp& lt< gt> quot\" apos' nbsp\u{a0} lsquo‘ rsquo’ ldquo“ rdquo” ndash– mdash— hellip… \
    aumlä oumlö uumlü AumlÄ OumlÖ UumlÜ eumlë iumlï szligß aacuteá eacuteé iacuteí oacuteó uacuteú \
    EacuteÉ agraveà egraveè acircâ ecircê ocircô ccedilç ntildeñ atildeã aringå oslashø aeligæ";
const LONGEST_ENTITY: usize = "#x10ffff".len();

/// `Artist, Artist - Title`, or the title alone.
pub fn with_artists<'a>(artists: impl Iterator<Item = &'a str>, title: &str) -> Option<String> {
    let title = clean(title)?;
    let mut artists = Vec::from_iter(artists.filter_map(clean));
    artists.dedup();
    Some(match artists.is_empty() {
        true => title,
        false => cut_to_limit(&format!("{} - {title}", artists.join(", "))).into(),
    })
}

/// `None` if it says nothing. Between songs, some stations send just " - ".
pub fn clean(title: &str) -> Option<String> {
    let title = cut_to_limit(title.trim()).replace('\0', " ");
    let title = without_attributes(&title).unwrap_or(title);
    // Some encode twice.
    let title = without_entities(&without_entities(&title));
    let title = decoded_again(&title).unwrap_or(title);
    let says_something = title.chars().any(|c| c != '-' && !c.is_whitespace());
    says_something.then_some(title)
}

fn without_entities(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('&') {
        plain += before;
        let named = after
            .split_once(';')
            .filter(|(name, _)| name.len() <= LONGEST_ENTITY);
        let known = named.and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = known.unwrap_or(('&', after));
        plain.push(character);
        text = rest;
    }
    plain + text
}

fn entity(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        let is_this =
            |entry: &&str| entry.trim_end_matches(|c: char| !c.is_ascii_alphabetic()) == name;
        return ENTITIES.split(' ').find(is_this)?.chars().last();
    };
    let code = match number.strip_prefix(['x', 'X']) {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?).filter(|it| !it.is_control())
}

/// From `Band - text="Tune" song_spot="M"`, or `title="Tune",artist="Band",url="..."`.
fn without_attributes(title: &str) -> Option<String> {
    let starts = ["text", "title", "artist"].map(|name| Some(attribute(title, name)?.0));
    let start = starts.into_iter().flatten().min()?;
    if title.matches("=\"").count() < 2 {
        return None;
    }
    let value = |name| Some(attribute(title, name)?.1.trim());
    let before = title[..start].trim_matches([' ', '-']);
    let parts = [
        value("artist").unwrap_or(before),
        value("text").or(value("title"))?,
    ];
    Some(Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join(" - "))
}

/// Where `name="` starts a word, and what stands in its quotes.
fn attribute<'a>(title: &'a str, name: &str) -> Option<(usize, &'a str)> {
    let opening = format!("{name}=\"");
    let starts_a_word = |at: &usize| *at == 0 || title[..*at].ends_with([' ', ',']);
    let at = title
        .match_indices(&opening)
        .map(|it| it.0)
        .find(starts_a_word)?;
    let rest = &title[at + opening.len()..];
    // The value may have quotes of its own, so it ends at the last one before the next attribute.
    let up_to_next = rest.split("=\"").next()?;
    Some((at, up_to_next.rsplit_once('"')?.0))
}

/// For UTF-8 that was taken for Latin-1 or Windows-1252, and encoded again.
fn decoded_again(title: &str) -> Option<String> {
    let byte_of = |c: char| {
        let mut room = [0; 4];
        let (bytes, _, failed) = WINDOWS_1252.encode(c.encode_utf8(&mut room));
        u8::try_from(c).ok().or((!failed).then(|| bytes[0]))
    };
    let decoded = String::from_utf8(title.chars().map(byte_of).collect::<Option<_>>()?).ok()?;
    // "CAFÉ’S" is such a sequence too, but for a letter that no title has.
    let is_likely =
        |c| matches!(c, ' '..='~' | '\u{a0}'..='\u{17f}' | '\u{370}'..='\u{6ff}' | '\u{2000}'..);
    decoded.chars().all(is_likely).then_some(decoded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stations_markup_is_taken_out() {
        for (sent, shown) in [
            ("A&amp;B&#039;s", "A&B's"),
            ("Bj&ouml;rk &amp;amp; &#x41;", "Björk & A"),
            (
                r#"Band - text="Tune" song_spot="M" MediaBaseId="1""#,
                "Band - Tune",
            ),
            (
                r#"title="The "Hit"",artist="Band",url="song_spot="F"""#,
                r#"Band - The "Hit""#,
            ),
            ("NoÃ«l", "Noël"),
            ("Donâ€™t", "Don’t"),
            ("Ð\u{9b}ÐµÑ\u{82}Ð¾", "Лето"),
            ("b\0c", "b c"),
        ] {
            assert_eq!(clean(sent).as_deref(), Some(shown));
        }
        assert_eq!(clean(r#" - text="" song_spot="T""#), None);
        assert_eq!(
            with_artists(["Al", "Bo"].into_iter(), "Hi").unwrap(),
            "Al, Bo - Hi"
        );
    }

    #[test]
    fn an_ordinary_title_is_never_changed() {
        let words = "R&B & Q&A; AT&T rock; E=mc² x=\"1\" \"Heroes\" CAFÉ’S Noël SÃO Björk Größe Мумий 東京 \
            Ænima don't #1 - (live) 100% text title naïve «Été» ¿Qué? &c; Ça";
        let words = Vec::from_iter(words.split(' '));
        let mut random = fastrand::Rng::with_seed(27);
        for _ in 0..5000 {
            let title = (0..random.usize(1..7)).map(|_| *random.choice(&words).unwrap());
            let title = format!("A {}", Vec::from_iter(title).join(" "));
            assert_eq!(clean(&title), Some(title));
        }
    }
}
