//! Each request gets one frame, whatever surrounds it.

use root_extract_engine::Code;
use root_extract_engine::internal::{DEPTH, Id, REQUEST_BYTES, Splitter, parse, split};
use serde_json::Value;

pub fn good(id: impl std::fmt::Display) -> String {
    format!(
        r#"{{"id": {id}, "op": "solve", "p": "7", "curve": {{"montgomery": [0]}}, "equations": [{}, {0}]}}"#,
        r#"{"point": ["1", "6*i"], "coefficients": [2, -4]}"#
    )
}

/// With sorted keys, so that `op` comes after the nested objects.
fn pretty(id: u32) -> String {
    format!("{:#}", good(id).parse::<Value>().unwrap())
}

/// As Python's `json.dumps(indent=0)` prints it.
fn flat(id: u32) -> String {
    pretty(id).replace("  ", "")
}

/// On one line, with sorted keys.
fn compact(id: u32) -> String {
    flat(id).replace('\n', "")
}

/// The ids in order, with `!` before those of errors.
fn summary(bytes: impl AsRef<[u8]>) -> String {
    let id = |id: Option<Id>| id.map_or(String::new(), |id| id.as_json().to_owned());
    let word = |frame| match parse::frame(frame) {
        Ok(request) => id(request.id),
        Err(refusal) => format!("!{}", id(refusal.id)),
    };
    split(bytes.as_ref()).iter().map(word).collect::<Vec<_>>().join(" ")
}

fn assert_one_error_between(text: &str) {
    let found = summary(text);
    let words: Vec<_> = found.split(' ').collect();
    assert!(matches!(words[..], ["1", "!" | "!2", "3", "4"]), "{found} from {text:?}");
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn layouts() {
    let (a, b) = (good(1), good(2));
    for text in [
        format!("{a}\n{b}"),
        format!("\r\n\r\n{a}\r\n \r\n{b}\r\n\u{1A}"),
        format!("{a}\r{b}\r"),
        format!("{a}{b}"),
        format!("\u{FEFF}{a}\u{FEFF}{b}\n\u{FEFF}"),
        format!("[{a}, {b}]"),
        format!("[\n{a}\n]\n[]\n[{b}]"),
        format!("{}\n{}", pretty(1), pretty(2)),
        format!("[\n{},\n{}\n]", pretty(1), pretty(2)).replace("  ", ""),
        format!("{}\n{b}", a.replace("6*i", "1\\\r\n  3*i")),
    ] {
        assert_eq!(summary(&text), "1 2", "{text}");
    }
}

#[test]
fn encodings_even_when_concatenated() {
    let id = "\"é𝔽\u{0A0D}\"";
    let mut files = Vec::new();
    for mark in ["", "\u{FEFF}"] {
        let text = format!("{mark}{}\r\n", good(id));
        files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()]);
    }
    for first in &files {
        for second in &files {
            assert_eq!(summary([&first[..], second].concat()), format!("{id} {id}"));
        }
    }
    assert_eq!(summary(b"\xFF\xFE") + &summary(b"\xFE\xFF\0\r\0\n"), "");
}

#[test]
fn a_frame_comes_with_its_last_byte() {
    let text = format!("[{}", good(1));
    for bytes in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()] {
        let mut splitter = Splitter::default();
        let counts: Vec<_> = bytes.iter().map(|&byte| splitter.push(&[byte]).len()).collect();
        assert_eq!(counts.iter().position(|&count| count == 1), Some(bytes.len() - 1));
    }
    assert_eq!(Splitter::default().push(pretty(1).as_bytes()).len(), 1);
    for line in ["x\n", "{\"op\": \"so\n", "{\"point\": [1}\r"] {
        assert_eq!(Splitter::default().push(line.as_bytes()).len(), 1, "{line}");
    }
}

#[test]
fn a_request_cut_anywhere_costs_one_error() {
    for write in [good, pretty, flat, compact] {
        for whole in [good(2), pretty(2), flat(2)] {
            for cut in (1..whole.len()).map(|length| &whole[..length]) {
                assert_one_error_between(&format!(
                    "{}\n{cut}\n{}\n{}\n",
                    write(1),
                    write(3),
                    write(4)
                ));
            }
        }
    }
}

#[test]
fn a_lost_or_doubled_delimiter_costs_one_error() {
    for write in [good, pretty, flat, compact] {
        let whole = write(2);
        for (at, delimiter) in whole.match_indices(['{', '}', '[', ']', '"', ',', ':']) {
            let lost = format!("{}{}", &whole[..at], &whole[at + 1..]);
            let doubled = format!("{}{delimiter}{}", &whole[..at], &whole[at..]);
            let is_outer = at == 0 || at == whole.len() - 1;
            for broken in [lost, doubled].iter().take(if is_outer { 1 } else { 2 }) {
                let requests = [write(1), broken.clone(), write(3), write(4)];
                assert_one_error_between(&requests.join("\n"));
                assert_one_error_between(&format!("[\n{}\n]", requests.join(",\n")));
                assert_one_error_between(&format!("[{}]", requests.join(", ")));
            }
        }
    }
}

#[test]
fn each_line_of_garbage_costs_one_error() {
    let lines: [&[u8]; 11] = [
        b"\0a\0b",
        b"hello world",
        b"42",
        b"\"text\"",
        b"[1, 2]",
        b"[INFO] x",
        b"}",
        b"\xFF\xFE\xFD",
        b"\0\0\0",
        b"{\"op\": \"\xFF\"}",
        b"{'op': 'basis'}",
    ];
    for line in lines {
        let text = [good(1).as_bytes(), line, good(2).as_bytes()].join(&b'\n');
        assert_eq!(summary(text), "1 ! 2", "{}", line.escape_ascii());
        assert_eq!(summary([b"x", line].join(&b'\n')), "! !", "{}", line.escape_ascii());
    }
    assert_eq!(summary(format!("{{\"id\": 1, \"op\":\n{{\"id\": 2, \"o\n{}", good(3))), "!1 !2 3");
    assert_eq!(
        summary(format!("[{}, 5, [6, 7], {{\"id\": 2}}, {}]", good(1), good(3))),
        "1 ! ! !2 3"
    );
    assert_eq!(summary(format!("[{},", good(1))), "1 !");
    assert_eq!(summary(format!("{{\"request\": {}}}", good(1))), "!");
}

#[test]
fn ids_are_echoed_exactly() {
    for id in [
        "null",
        "1.50e3",
        "123456789012345678901234567890",
        r#""\u00e9\ud800""#,
        r#"{"op": [1,  "}"]}"#,
    ] {
        assert_eq!(summary(good(id)), id);
        assert_eq!(summary(format!("{{\"p\": oops, \"id\": {id}}}")), format!("!{id}"));
        assert_eq!(summary(format!("{{\"id\": {id}, \"p\": \"7")), format!("!{id}"));
    }
    assert_eq!(summary(good("[\n  {\n  \"op\": \" a \"\n}]")), "[{\"op\": \" a \"}]");
}

#[test]
fn a_request_past_a_limit_is_too_large() {
    let padded =
        |length| good(1).replace("\"7\"", &format!("\"7{}\"", " ".repeat(length - good(1).len())));
    let nested = |depth: usize| good(format!("{}{}", "[".repeat(depth - 1), "]".repeat(depth - 1)));
    for text in [padded(REQUEST_BYTES), nested(64)] {
        assert!(crate::parse_text(&text).is_ok());
    }
    let id_last = format!("{{\"k\": \"{}\", \"id\": 1}}", "1".repeat(2 * REQUEST_BYTES));
    let unclosed = format!("{{\"id\": 1, \"k\": {}", "[".repeat(100_000));
    for text in [padded(REQUEST_BYTES + 1), id_last, unclosed] {
        assert_eq!(summary(format!("{text}\n{}", good(2))), "!1 2");
        assert_eq!(crate::parse_text(&text).unwrap_err().error.code, Code::TooLarge);
    }
    assert_eq!(crate::parse_text(&nested(65)).unwrap_err().error.code, Code::TooLarge);
}

#[test]
fn no_character_of_a_string_or_comment_changes_the_encoding() {
    // In one byte order or the other, each of these holds a line end and the start of a request.
    for word in ["笊丢", "}笊丢", "\u{0A7B}\u{224E}", "上≻a", "笊椢≤›"] {
        let id = format!("\"{word}\"");
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}#{word}\n{}\n\u{3000}\u{3000}{}", good(&id), good(2));
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(summary(utf16(&text, unit)), format!("{id} 2"));
            }
        }
    }
    for appended in [format!("\n{}", good(2)), format!("\r\n{}\n", pretty(2))] {
        assert_eq!(summary([utf16(&good(1), u16::to_le_bytes), appended.into()].concat()), "1 2");
    }
}

#[test]
fn an_id_may_hold_a_request_in_any_layout() {
    for id in [good(7), format!("[{}, {{}}, {{\"id\": 8}}]", good(7))] {
        let request = good(&id).parse::<Value>().unwrap();
        let indented = format!("{request:#}");
        let flat = indented.replace("  ", "");
        let id_last = format!("{{\"op\": \"basis\", \"cyclic\": [8], \"id\":\n{id}}}");
        for text in [flat.replace(": ", ":\n"), flat, indented, request.to_string(), id_last] {
            let frames = split(format!("{{\"op\":\n{text}\n{text}").as_bytes());
            assert_eq!(frames.len(), 3, "{text}");
            for frame in &frames[1..] {
                let echoed = parse::frame(frame).unwrap().id.unwrap();
                assert_eq!(echoed.as_json().parse::<Value>().unwrap(), request["id"]);
            }
        }
    }
}

#[test]
fn a_bad_request_after_a_broken_one_gets_its_own_error() {
    let misspelt = [
        (r#"{"id": 2, "opp": "order", "cyclic": [8], "point": [1]}"#, "!2"),
        (r#"{"point": [1], "cylic": [8]}"#, "!"),
        ("{'op': 'basis'}", "!"),
        ("{}", "!"),
    ];
    for whole in [good(1), pretty(1), flat(1)] {
        for cut in (1..whole.len()).map(|length| &whole[..length]) {
            for ((request, answer), indent) in misspelt.iter().zip(["  ", "\t", " ", ""]) {
                let found = summary(format!("{cut}\n{indent}{request}\n{}", good(3)));
                assert_eq!(found.replace("!1", "!"), format!("! {answer} 3"), "{cut}\n{request}");
            }
        }
    }
    assert_eq!(summary("{\"id\": 1,\n{\"o\n{\"id\": 3"), "!1 ! !3");
    assert_eq!(summary(format!("{{\"op\":\n{}\n{}", good(2), &good(3)[1..])), "! 2 !3");
}

#[test]
fn text_after_an_accepted_request_is_not_dropped() {
    assert_eq!(summary(format!("{}, \"torsion\": 2}}\n{}", good(1), good(2))), "1 ! 2");
    assert_eq!(summary("{\"id\": 1}\n42\n\"id\": 3}\n\"id\": 4}"), "!1 ! !3 !4");
    assert_eq!(summary(format!("say \" {}\nsent: {}", good(1), pretty(2))), "! 1 ! 2");
}

#[test]
fn comments_and_odd_spaces_are_ignored() {
    let (a, b) = (pretty(1), good(2));
    for filler in [" # {\"op\": ]\n", "// it's \"} \\\n", "\n#\n", "\u{A0}\n\u{202F}\u{200B}"] {
        for text in [format!("\n{a}\n{b}\n"), format!("\n[\n{a}\n,\n{b}\n]\n")] {
            let text = text.replace('\n', filler);
            assert_eq!(summary(text.trim_end()), "1 2", "{text}");
        }
    }
    assert_eq!(summary(good("\"# http://x\"")), "\"# http://x\"");
    assert_eq!(summary(good("1/2\n") + "\n/ x"), "!1 !");
    let error = crate::parse_text("# a\n{ // b\n\"op\": solve}").unwrap_err();
    assert!(error.to_string().starts_with("line 3: "), "{error}");
}

#[test]
fn a_chain_of_unfinished_requests_is_answered_as_it_comes() {
    let frames = Splitter::default().push("{\"op\":\n".repeat(1000).as_bytes());
    assert_eq!(frames.len(), 1000 - DEPTH);
    let error = parse::frame(&frames[900]).unwrap_err();
    assert_eq!(error.to_string(), "line 901: the request that starts here is never closed");
}
