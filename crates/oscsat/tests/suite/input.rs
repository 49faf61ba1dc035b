//! Files as people save them.

use oscsat::{Builder, ErrorKind};

use crate::support::{fixture, run};

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean =
        format!("; café\n{}", fixture("paper/paxos-simple").replace("proposal", "|propos\u{e9}|"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(") (", ")\u{a0}(").replace(" v", "\u{a0}v").into_bytes(),
        format!("{clean}\u{1a}").into_bytes(),
        clean.chars().map(|c| c as u8).collect(),
        utf16(&format!("\u{feff}{}", clean.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
    ];
    let expected = run("--semantics wf --explain", &clean);
    assert!(expected.stdout.contains("proposé(r, v)"));
    for (number, bytes) in variants.iter().enumerate() {
        assert_eq!(run("--semantics wf --explain", bytes), expected, "variant {number}");
    }
}

#[test]
fn a_truncated_script_never_gets_a_verdict() {
    let script = fixture("paper/paxos-simple");
    let last = script.rfind("(assert").unwrap();
    for end in (last + 1..script.find("\n\n(check-sat)").unwrap()).step_by(9) {
        let result = run("", format!("{}\n(check-sat)", &script[..end]));
        assert_eq!(result.status, Some(1));
        assert!(
            result.stdout.lines().all(|line| line.starts_with("(error") || line == "unknown"),
            "{result:?}"
        );
    }
}

#[test]
fn a_builder_reports_its_misuse() {
    let misuses: [fn(&Builder); 5] = [
        |b| b.assert(b.variable("p", b.boolean())),
        |b| b.assert(b.apply(b.function("c", &[], b.sort("S")), &[])),
        |b| b.assert(b.apply(b.function("p", &[b.sort("S")], b.boolean()), &[])),
        |b| b.assert(Builder::default().and(&[])),
        |b| _ = [b.sort("S"), b.sort("S")],
    ];
    for misuse in misuses {
        let builder = Builder::default();
        misuse(&builder);
        assert_eq!(builder.finish().unwrap_err().kind(), ErrorKind::Input);
    }
}
