//! Numbers and booleans as people type them.

/// The attributes of a `<Uniform>` that hold its four numbers.
pub(crate) const COMPONENTS: [&str; 4] = ["a", "b", "c", "d"];

/// The typographic minus, which comes with numbers that are copied from web pages and documents.
const MINUS_SIGN: char = '\u{2212}';

/// Reads `1.5`, `1.5f`, ` .5 `, `1e3` and `1,5`. The number must fit an `f32`.
/// The error says why `written` is no such number.
pub(crate) fn parse_number(written: &str) -> Result<f64, String> {
    let text = written.trim().replace(MINUS_SIGN, "-");
    let digits = text.strip_suffix(['f', 'F']).unwrap_or(&text);
    if text.is_empty() {
        return Err("the value is empty; it needs a number".to_owned());
    }
    if let Some((whole, fraction)) = digits.split_once(',')
        && could_be_thousands(whole, fraction)
    {
        return Err(format!(
            "`{text}` is ambiguous: the comma may mark decimals or thousands; \
             write {whole}.{fraction} or {whole}{fraction}"
        ));
    }
    match digits.replacen(',', ".", 1).parse::<f64>() {
        Ok(value) if (value as f32).is_finite() => Ok(value),
        Ok(value) if value.is_finite() => Err(format!("`{text}` is too large; the limit is 3.4e38")),
        Ok(_) => Err(format!("`{text}` is not a finite number")),
        Err(_) if digits.contains(',') => {
            Err(format!("`{text}` is not a number; write one number, with no thousands separator"))
        }
        Err(_) => Err(format!("`{text}` is not a number")),
    }
}

/// Whether a comma between these two parts may be a thousands separator, as in `1,500` but not in `0,500`.
fn could_be_thousands(whole: &str, fraction: &str) -> bool {
    let whole = whole.trim_start_matches(['-', '+']);
    (1..=3).contains(&whole.len())
        && fraction.len() == 3
        && !whole.starts_with('0')
        && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
}

/// Reads `true`, `false`, `1` or `0`, in any letter case.
pub(crate) fn parse_boolean(written: &str) -> Result<bool, String> {
    match written.trim().to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(format!("`{written}` is not true, false, 1 or 0")),
    }
}
