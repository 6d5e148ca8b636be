use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::*;
use crate::format::text::{Content, Input, byte_lines, lines};

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same lines in other encodings and with other line ends.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut variants = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        for text in [format!("\u{FEFF}{text}"), text] {
            variants.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()]);
        }
    }
    let (front, back) = text.as_bytes().split_at(text.len() / 2);
    variants.extend([gzip(text.as_bytes()), gzip(&variants[6]), [gzip(front), gzip(back)].concat()]);
    variants
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    let original = automaton("@NFA\n%Alphabet z\n%Initial p\n%Final p q\np a q\nq é p\nq 語 q");
    let others = [
        "@NFA-bits\n%Initial q0\n%Final q1\nq0 (a & !b) q1\nq1 (a & !b) q0\n",
        "@NFA-intervals\n%Final q0\nq0 [a-é] q0\n",
    ];
    let readable = Format::ALL.iter().filter(|format| format.is_readable());
    for file in readable.map(|&format| written(&original, format).unwrap()).chain(others.map(String::from)) {
        let clean = automaton(&file);
        let layouts = [
            file.trim_end().to_owned(),
            format!("\n \n{}", file.replace('\n', "\n\n")),
            file.replace('\n', " \t \n"),
            file.replace('\n', "\n  "),
            file.replace(' ', "\t"),
            file.replace('\t', "   "),
        ];
        for variant in encodings(&file).into_iter().chain(layouts.map(String::into_bytes)) {
            let shown = String::from_utf8_lossy(&variant);
            assert_eq!(
                load(&variant).unwrap_or_else(|error| panic!("{error}\n{shown}")).automaton,
                clean,
                "{shown}"
            );
        }
    }
}

#[test]
fn lines_come_whole_across_the_ends_of_blocks() {
    let random = &mut fastrand::Rng::with_seed(1);
    let mut expected: Vec<String> =
        (0..40_000).map(|_| "é語x".chars().take(random.usize(..4)).collect()).collect();
    expected.insert(20_000, "long ".repeat(50_000));
    expected.insert(0, "first line".into());
    let budget = Budget::unlimited();
    for variant in encodings(&(expected.join("\n") + "\n")) {
        let open = || Input::of_bytes("file", &variant, Content::Text, &budget).unwrap();
        let mut count = 0;
        let visit = |number: usize, line: &str| {
            assert!(line == expected[number - 1], "line {number}");
            count += 1;
            Ok(())
        };
        open().for_each_line(visit).unwrap();
        assert_eq!(count, expected.len());
        assert!(lines(&open().into_text().unwrap()).map(|(_, line)| line).eq(&expected));
    }
}

#[test]
fn utf16_without_a_mark_or_latin_letters_shows_in_its_line_ends() {
    let (text, budget) = ("日本語\n中文字符\n", Budget::unlimited());
    for bytes in [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
        assert_eq!(
            Input::of_bytes("file", &bytes, Content::Text, &budget).unwrap().into_text().unwrap(),
            text
        );
    }
}

#[test]
fn raw_bytes_need_not_be_text() {
    let budget = Budget::unlimited();
    for file in [b"a\0\xFF\r\n\nb\0".to_vec(), gzip(b"a\0\xFF\n\nb\0\n")] {
        let bytes = Input::of_bytes("file", &file, Content::Bytes, &budget).unwrap().into_bytes().unwrap();
        assert!(byte_lines(&bytes).eq([(1, &b"a\0\xFF"[..]), (2, b""), (3, b"b\0")]));
    }
}

#[test]
fn a_legacy_byte_is_refused_only_outside_comments() {
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    for text in [
        "# é\n@NFA-explicit # é\n%Initial p # é\n%Final !p #é\np ? q # é",
        "@NFA\n%Alphabet ? #é\np ? q#é",
        "@NFA-explicit\n%Alphabet-enum #?",
        "@NFA-bits\n%Initial p\np x q? # é",
        "# é\nOps ?:1\nAutomaton A\nStates\nFinal States\nTransitions",
        "# é\ndes (0,1,1)\n(0,?,0)",
        "% é\nx,p->q?\n%é",
        "<!-- é -->\n<structure><type>fa</type><!--é--><state id='?'/></structure>",
        "// é\ndigraph { /* é */ \"\" -> p\n# é\np -> p [label=\"?\"] }",
    ] {
        assert_eq!(load(latin(text)).unwrap().automaton, automaton(text), "{text}");
        let line = text[..text.find('?').unwrap()].split('\n').count();
        super::bad_input::assert_fault(latin(&text.replace('?', "ü")), Some(line), "0xFC is not UTF-8");
    }
}
