//! Works out the condition of an `#if` or an `#elif`, by precedence climbing.

use super::macros::Macros;
use crate::error::Diagnostic;
use crate::files::text::Origin;
use crate::shader::cursor::Cursor;
use crate::shader::limits::{MAX_NESTING, too_deep};
use crate::shader::token::{Kind, Token, precedence};

/// Whether the condition made of `tokens` is true. `origin` is where the directive stands.
pub(super) fn holds(macros: &mut Macros, origin: &Origin, tokens: &[Token]) -> Result<bool, Diagnostic> {
    // `defined` goes first, since the name that follows it must not be expanded.
    let resolved = resolve_defined(macros, origin, tokens)?;
    let mut cursor = Cursor::new(macros.expand(resolved)?, origin);
    let value = binary(&mut cursor, 0, 0)?;
    if !cursor.is_done() {
        return Err(cursor.unexpected("an operator"));
    }
    Ok(value != 0)
}

/// Replaces each `defined NAME` and `defined(NAME)` with 1 or 0.
fn resolve_defined(macros: &Macros, origin: &Origin, tokens: &[Token]) -> Result<Vec<Token>, Diagnostic> {
    let mut cursor = Cursor::new(tokens.to_vec(), origin);
    let mut resolved = Vec::new();
    while !cursor.is_done() {
        if cursor.eat("defined") {
            let in_brackets = cursor.eat("(");
            let name = cursor.take(Kind::Word, "a macro's name")?;
            if in_brackets {
                cursor.expect(")")?;
            }
            let digit = if macros.is_defined(&name.text) { "1" } else { "0" };
            resolved.push(Token { kind: Kind::Number, text: digit.to_owned(), ..name });
        } else {
            resolved.push(cursor.tokens[cursor.position].clone());
            cursor.position += 1;
        }
    }
    Ok(resolved)
}

/// Works out an expression, as far as its operators have a precedence above `outer_precedence`.
fn binary(cursor: &mut Cursor, outer_precedence: u8, depth: usize) -> Result<i64, Diagnostic> {
    let mut left = operand(cursor, depth)?;
    while let Some(level) = precedence(cursor.peek(0))
        && level > outer_precedence
    {
        let operator = cursor.take(Kind::Symbol, "an operator")?;
        let right = binary(cursor, level, depth + 1)?;
        left = apply(left, &operator.text, right);
    }
    Ok(left)
}

/// The value of `left operator right`, where true is 1 and false is 0.
fn apply(left: i64, operator: &str, right: i64) -> i64 {
    match operator {
        "||" => (left != 0 || right != 0).into(),
        "^^" => ((left != 0) != (right != 0)).into(),
        "&&" => (left != 0 && right != 0).into(),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        // Both sides of `&&` are always worked out, so the division in `N != 0 && 8 / N` must not fail.
        "/" => left.checked_div(right).unwrap_or(0),
        // Only `%` is left.
        _ => left.checked_rem(right).unwrap_or(0),
    }
}

/// Works out a number, a name or an expression in brackets, with any unary operators in front.
fn operand(cursor: &mut Cursor, depth: usize) -> Result<i64, Diagnostic> {
    if depth > MAX_NESTING {
        return Err(too_deep(cursor.origin()));
    }
    if cursor.eat("(") {
        let value = binary(cursor, 0, depth + 1)?;
        cursor.expect(")")?;
        Ok(value)
    } else if cursor.eat("!") {
        Ok((operand(cursor, depth + 1)? == 0).into())
    } else if cursor.eat("~") {
        Ok(!operand(cursor, depth + 1)?)
    } else if cursor.eat("-") {
        Ok(operand(cursor, depth + 1)?.wrapping_neg())
    } else if cursor.eat("+") {
        operand(cursor, depth + 1)
    } else if cursor.is(0, Kind::Word) {
        // A name that is not a macro counts as 0.
        cursor.position += 1;
        Ok(0)
    } else {
        whole_number(cursor)
    }
}

/// Reads a decimal, octal or hexadecimal number, which may end in `u`.
fn whole_number(cursor: &mut Cursor) -> Result<i64, Diagnostic> {
    let token = cursor.take(Kind::Number, "a whole number")?;
    let text = token.text.to_ascii_lowercase();
    let digits = text.trim_end_matches('u');
    let parsed = if let Some(hexadecimal) = digits.strip_prefix("0x") {
        i64::from_str_radix(hexadecimal, 16)
    } else if digits.starts_with('0') {
        i64::from_str_radix(digits, 8)
    } else {
        digits.parse()
    };
    parsed.map_err(|_| token.unexpected("a whole number"))
}
