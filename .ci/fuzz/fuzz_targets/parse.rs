//! Any bytes must be decoded, parsed and reported on without a panic.
//!
//! The modules are included by path, because the public API would also ground what parses.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../../src/syntax/decode.rs"]
mod decode;
#[path = "../../../src/diagnostics/mod.rs"]
mod diagnostics;
#[path = "../../../src/limits.rs"]
mod limits;
#[path = "../../../src/pool/mod.rs"]
mod pool;
#[path = "../../../src/syntax/mod.rs"]
mod syntax;
#[path = "../../../src/term/mod.rs"]
mod term;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decode::Decoded { text, guess } = decode::decode(bytes.to_vec());
    assert!(guess.is_none_or(|(offset, _)| text.is_char_boundary(offset)));
    // A random file name could be a device or standard input.
    if text.contains("#include") && text.contains('"') {
        return;
    }
    let (mut terms, mut sources) = (term::Terms::new(), diagnostics::Sources::default());
    let watch = limits::Watch::new(None, None, limits::Cancel::default());
    let mut reader = syntax::Reader::new(&mut terms, &mut sources, &watch);
    reader.read_text("input", &text).unwrap();
    reader.read_constant(&text).unwrap();
    let (parsed, diagnostics) = reader.finish();
    for statement in parsed.parts.iter().flat_map(|part| &part.statements) {
        assert!(!sources.excerpt(statement.span).is_empty());
    }
    for diagnostic in diagnostics {
        let message = diagnostic.render(&sources, false);
        assert!(message.ends_with('\n'));
        assert!(message.chars().all(|character| matches!(character, '\n' | '\t') || !character.is_control()));
    }
});
