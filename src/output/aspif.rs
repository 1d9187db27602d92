//! The aspif format.

use smallvec::SmallVec;

use super::{Block, Statement, Theory, TheoryTerm};
use crate::program::Bracket;
use crate::term::{Term, Terms};

/// Appends a number and a space.
#[inline(always)]
fn number(out: &mut Vec<u8>, value: i32) {
    let magnitude = value.unsigned_abs();
    if value as u32 <= 9 {
        return out.extend_from_slice(&[b'0' + value as u8, b' ']);
    }
    if magnitude >= 10_000_000 {
        out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
        return out.push(b' ');
    }
    // All digits at once: split the word into halves, then quarters, then bytes. With a zero as
    // the eighth digit, the space after the number comes for free.
    let scaled = u64::from(magnitude) * 10;
    let halves = (scaled / 10_000) | ((scaled % 10_000) << 32);
    let hundreds = (halves * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let quarters = hundreds | (halves - hundreds * 100) << 16;
    let tens = (quarters * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (quarters - tens * 10) << 8;
    let zeros = digits.trailing_zeros() / 8;
    let text = (digits | u64::from_le_bytes(*b"0000000 ")) >> (zeros * 8);
    let (start, sign) = (out.len(), usize::from(value < 0));
    out.extend_from_slice(
        &if value < 0 { u128::from(text) << 8 | u128::from(b'-') } else { text.into() }.to_le_bytes(),
    );
    out.truncate(start + sign + 8 - zeros as usize);
}

#[inline(always)]
fn line(out: &mut Vec<u8>, numbers: impl IntoIterator<Item = i32>) {
    for value in numbers {
        number(out, value);
    }
    if let Some(space) = out.last_mut() {
        *space = b'\n';
    }
}

/// Returns the number of statements.
pub(crate) fn render_aspif(block: &Block, terms: &Terms, out: &mut Vec<u8>) -> u64 {
    let (mut count, mut text) = (0, Vec::new());
    for words in block.statements() {
        count += 1;
        if Statement::is_numeric(words) {
            line(out, words.iter().copied());
            continue;
        }
        text.clear();
        let literal = match Statement::decode(words) {
            Statement::ShowAtom { literal, signature, args } => {
                let args: SmallVec<[Term; 8]> = args.iter().map(|&bits| Term::from_bits(bits as u32)).collect();
                terms.print_atom(signature, &args, &mut text);
                literal
            }
            Statement::ShowTerm { literal, term } => {
                terms.print(term, &mut text);
                literal
            }
            _ => unreachable!("all other statements are numeric"),
        };
        out.extend_from_slice(b"4 ");
        out.extend_from_slice(itoa::Buffer::new().format(text.len()).as_bytes());
        out.push(b' ');
        out.extend_from_slice(&text);
        if literal == 0 {
            out.extend_from_slice(b" 0\n");
        } else {
            out.extend_from_slice(b" 1 ");
            line(out, [literal]);
        }
    }
    count
}

/// Returns the number of statements.
pub(crate) fn render_theory(theory: &Theory, out: &mut Vec<u8>) -> u64 {
    let counted = |list: &[i32]| std::iter::once(list.len() as i32).chain(list.to_vec());
    for (id, term) in (0..).zip(&theory.terms) {
        match term {
            TheoryTerm::Number(value) => line(out, [9, 0, id, *value]),
            TheoryTerm::Symbol(text) => out.extend_from_slice(format!("9 1 {id} {} {text}\n", text.len()).as_bytes()),
            TheoryTerm::Apply(name, args) => line(out, [9, 2, id, *name].into_iter().chain(counted(args))),
            TheoryTerm::Group(bracket, args) => {
                let kind = match bracket {
                    Bracket::Round => -1,
                    Bracket::Curly => -2,
                    Bracket::Square => -3,
                };
                line(out, [9, 2, id, kind].into_iter().chain(counted(args)));
            }
        }
    }
    for (id, (tuple, condition)) in (0..).zip(&theory.elements) {
        line(out, [9, 4, id].into_iter().chain(counted(tuple)).chain(counted(condition)));
    }
    for (atom, id) in &theory.atoms {
        let start = [9, if atom.guard.is_some() { 6 } else { 5 }, *id, atom.name];
        line(out, start.into_iter().chain(counted(&atom.elements)).chain(atom.guard.into_iter().flatten()));
    }
    theory.len() as u64
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_print_as_the_standard_library_prints_them() {
        let edges = (0..10).flat_map(|power| [-1, 0, 1].map(|offset| 10i32.pow(power) + offset));
        for value in (0..10_000_000).step_by(997).chain(edges).flat_map(|it| [it, -it]).chain([i32::MIN, i32::MAX]) {
            let mut out = b"x".to_vec();
            super::number(&mut out, value);
            assert_eq!(String::from_utf8(out).unwrap(), format!("x{value} "));
        }
    }
}
