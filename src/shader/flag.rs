//! The names of shader flags. Horde3D tells flags apart by the number in a name such as `_F01_Name`.

/// The highest number of a flag. Flags count from 1, and each has one bit of a `u32`.
pub(super) const MAX_FLAG: u8 = 32;

/// The number in a name such as `_F01_Name` or `_F01`. `None` if `name` is not the name of a flag.
pub(crate) fn flag_number(name: &str) -> Option<u8> {
    let [b'_', b'F' | b'f', tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = name.as_bytes() else {
        return None;
    };
    let number = (tens - b'0') * 10 + (ones - b'0');
    let number_ends_here = matches!(rest, [] | [b'_', ..]);
    if number_ends_here && (1..=MAX_FLAG).contains(&number) { Some(number) } else { None }
}
