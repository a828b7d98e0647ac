// SPDX-License-Identifier: MIT

//! The many characters that people write for one symbol.

/// What has a glyph, and the characters that are shown as it.
const SYNONYMS: &[(&str, &str)] = &[
    ("°", "º˚ᵒ∘"),
    ("°C", "℃"),
    ("°F", "℉"),
    ("Ω", "\u{2126}"),
    ("#", "№♯"),
    ("·", "∙⋅‧・"),
    ("-", "–—―−‐‑‒"),
    ("←", "⬅⇐⟵"),
    ("→", "➡➔➜⇒⟶"),
    ("↑", "⬆⇑"),
    ("↓", "⬇⇓"),
    ("▶", "►▸▷⏵"),
    ("◀", "◄◂◁⏴"),
    ("▲", "▴△⏶🔼🔺"),
    ("▼", "▾▽⏷🔽🔻"),
    ("⏸", "‖∥"),
    ("■", "⏹◼◾▪⬛"),
    ("●", "⏺⚫⬤🔴"),
    ("🔁", "🔂🔄↻⟳"),
    ("🔀", "⤮⤨"),
    ("🔊", "🔈🔉"),
    ("♪", "♩🎵"),
    ("♫", "♬🎶🎼"),
    ("♥", "♡❤💓💕💖💗💙💚💛💜🖤🤍🧡"),
    ("★", "☆⭐🌟✨"),
    ("✓", "✔☑✅"),
    ("✗", "✘✕✖❌"),
    ("!", "❗❕"),
    ("?", "❓❔"),
    ("⏰", "⏱⏲🕐🕒"),
    ("☀", "☼🌞🌣"),
    ("☾", "☽🌙🌛🌜"),
    ("☁", "🌥"),
    ("⛅", "🌤"),
    ("🌧", "🌦⛆"),
    ("☂", "☔"),
    ("❄", "❅❆🌨☃⛄"),
    ("⚡", "⛈🌩☈"),
    ("🌫", "🌁"),
    ("💧", "💦"),
    ("~", "💨🌬≈"),
    ("b", "♭"),
    ("ß", "ẞ"),
];

/// What to show for a character that is only another way to write it.
pub(crate) fn usual_form(c: char) -> Option<&'static str> {
    let found = SYNONYMS.iter().find(|(_, others)| others.contains(c));
    found.map(|&(usual, _)| usual)
}
