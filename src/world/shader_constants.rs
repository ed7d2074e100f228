//! Reads constants out of the shaders in `glsl/` at compile time.
//!
//! A number that both a shader and Rust need is written once, in the shader, so that the shader stays whole for
//! whoever ports it. Its declaration needs a line of its own, and plain literals:
//!
//! ```glsl
//! const float LEVEL_NOISE = 0.3; // a comment may follow
//! const vec3 DRY_SHIFT = vec3(1.2, 0.3, 0.0);
//! const int ROWS = 6;
//! ```
//!
//! The conversion of decimals is the fast path of Clinger, "How to Read Floating Point Numbers Accurately" (1990).

/// The value of a constant in a file of `glsl/`: `shader_constant!("material.glsl", LEVEL_NOISE: f32)`.
///
/// A `float` is read as `f32` or `f64`, a `vec3` as `Vector3<f32>`, and an `int` as `usize`. The value is exactly
/// what the same literal gives in Rust. The build fails if the file does not declare the name once, with that type.
#[rustfmt::skip]
macro_rules! shader_constant {
    ($file:literal, $name:ident: f64) => {
        const {
            use $crate::world::shader_constants as reader;
            let [value] = reader::shader_constant!(@numbers $file, "float", $name, 1);
            value
        }
    };
    ($file:literal, $name:ident: f32) => {
        const {
            use $crate::world::shader_constants as reader;
            let [value] = reader::shader_constant!(@numbers $file, "float", $name, 1);
            reader::narrow(value)
        }
    };
    ($file:literal, $name:ident: Vector3<f32>) => {
        const {
            use $crate::world::shader_constants as reader;
            let [x, y, z] = reader::shader_constant!(@numbers $file, "vec3", $name, 3);
            nalgebra::Vector3::new(reader::narrow(x), reader::narrow(y), reader::narrow(z))
        }
    };
    ($file:literal, $name:ident: usize) => {
        const {
            use $crate::world::shader_constants as reader;
            let [value] = reader::shader_constant!(@numbers $file, "int", $name, 1);
            assert!(value >= 0.0, "the shader's constant is negative");
            value as usize
        }
    };
    (@numbers $file:literal, $glsl_type:literal, $name:ident, $count:literal) => {
        $crate::world::shader_constants::numbers::<$count>(
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/", $file)),
            concat!("const ", $glsl_type, " ", stringify!($name), " = "),
        )
    };
}
pub(crate) use shader_constant;

/// The greatest power of ten that an `f64` holds exactly.
const GREATEST_EXACT_POWER: u32 = 22;

/// The `N` numbers that follow `head`, such as `const float NAME = `, in a shader's `source`.
///
/// Panics unless exactly one line starts with `head`, and goes on with one literal or with `vec3(` and three.
pub(crate) const fn numbers<const N: usize>(source: &str, head: &str) -> [f64; N] {
    let mut cursor = after_head(source, head);
    let is_vector = cursor.skip("vec3(");
    let mut numbers = [0.0; N];
    let mut index = 0;
    while index < N {
        assert!(index == 0 || cursor.skip(", "), "the shader's constant has too few components");
        numbers[index] = cursor.number();
        index += 1;
    }
    assert!(cursor.skip(if is_vector { ");" } else { ";" }), "the shader's constant is not a plain literal");
    numbers
}

/// The `f32` nearest to the decimal that `value` was read from.
///
/// Rounding twice can go wrong only if the first rounding lands halfway between two `f32`s, so that case panics.
pub(crate) const fn narrow(value: f64) -> f32 {
    let lost_bits = f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS;
    let is_halfway = value.to_bits().trailing_zeros() == lost_bits - 1;
    assert!(!is_halfway, "the shader's constant lies halfway between two floats");
    value as f32
}

/// The place after `head` on the only line of `source` that starts with `head`. The line may be indented.
const fn after_head<'a>(source: &'a str, head: &str) -> Cursor<'a> {
    let mut cursor = Cursor { rest: source.as_bytes() };
    let mut found = None;
    while !cursor.rest.is_empty() {
        cursor.rest = cursor.rest.trim_ascii_start();
        if cursor.skip(head) {
            assert!(found.is_none(), "the shader declares the constant twice");
            found = Some(cursor);
        }
        cursor.skip_line();
    }
    found.expect("the shader declares no constant of this name and type")
}

/// A place in a shader's text.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    /// The text that is still unread.
    rest: &'a [u8],
}

impl Cursor<'_> {
    /// Moves past `expected` if that comes next, and returns whether it did.
    const fn skip(&mut self, expected: &str) -> bool {
        let expected = expected.as_bytes();
        let Some((next, rest)) = self.rest.split_at_checked(expected.len()) else { return false };
        let mut index = 0;
        while index < expected.len() {
            if next[index] != expected[index] {
                return false;
            }
            index += 1;
        }
        self.rest = rest;
        true
    }

    const fn skip_line(&mut self) {
        while let [byte, rest @ ..] = self.rest {
            self.rest = rest;
            if *byte == b'\n' {
                return;
            }
        }
    }

    /// Appends the digits that come next to `number`, and returns how many there were.
    const fn digits(&mut self, number: &mut u64) -> i32 {
        let mut count = 0;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            *number = *number * 10 + (*digit - b'0') as u64;
            assert!(*number < 1 << f64::MANTISSA_DIGITS, "the shader's constant has too many digits");
            self.rest = rest;
            count += 1;
        }
        count
    }

    /// Reads a literal such as `6`, `-0.25` or `1e-10`.
    ///
    /// The digits and the power of ten are both exact in an `f64`, so their product or quotient is correctly rounded.
    const fn number(&mut self) -> f64 {
        let sign = if self.skip("-") { -1.0 } else { 1.0 };
        let mut significand = 0;
        assert!(self.digits(&mut significand) > 0, "the shader's constant is not a plain literal");
        let mut exponent = 0;
        if self.skip(".") {
            exponent -= self.digits(&mut significand) as i64;
        }
        if self.skip("e") {
            let exponent_sign = if self.skip("-") { -1 } else { 1 };
            let mut written = 0;
            self.digits(&mut written);
            exponent += exponent_sign * written as i64;
        }
        let zeros = exponent.unsigned_abs();
        assert!(zeros <= GREATEST_EXACT_POWER as u64, "the shader's constant is too large or too small");
        let power = 10u128.pow(zeros as u32) as f64;
        sign * if exponent < 0 { significand as f64 / power } else { significand as f64 * power }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use nalgebra::Vector3;

    use super::*;

    const HEAD: &str = "const float A = ";

    #[test]
    fn literals_are_read_exactly_as_rust_reads_them() {
        for digits in ["0.0", "0.3", "-0.15", "7.3", "128.0", "0.999999", "6.2831853", "0.00583715", "1"] {
            for exponent in ["", "e-14", "e-10", "e-4", "e3", "e22"] {
                let literal = format!("{digits}{exponent}");
                let [value] = numbers(&format!("{HEAD}{literal};"), HEAD);
                assert_eq!(value, literal.parse::<f64>().unwrap(), "{literal}");
                assert_eq!(narrow(value), literal.parse::<f32>().unwrap(), "{literal}");
            }
        }
    }

    #[test]
    fn only_a_declaration_of_the_whole_name_counts() {
        let source =
            "// const float A = 1.0;\r\nconst float AB = 2.0;\r\n    const float A = 3.0; // 4.0\r\n";
        assert_eq!(numbers(source, HEAD), [3.0]);
        assert_eq!(numbers("const vec3 V = vec3(1.5, -2.0, 0.0);", "const vec3 V = "), [1.5, -2.0, 0.0]);
    }

    #[test]
    fn what_cannot_be_read_exactly_is_refused() {
        for source in [
            "const float B = 1.0;",
            "const int A = 1;",
            "const float A = 1.0;\nconst float A = 2.0;",
            "const float A = 1.0 - B;",
            "const float A = B;",
            "const float A = 1e-36;",
            "const float A = 0.12345678901234567;",
            "const float A = 16777217.0;",
        ] {
            assert!(catch_unwind(|| narrow(numbers::<1>(source, HEAD)[0])).is_err(), "{source}");
        }
    }

    #[test]
    fn the_macro_reads_each_type() {
        assert_eq!(shader_constant!("panorama.frag", PI: f32), std::f32::consts::PI);
        assert_eq!(shader_constant!("detiling.glsl", PERIOD: f64), 64.0);
        assert_eq!(shader_constant!("octaves.glsl", GREEN: usize), 1);
        assert_eq!(shader_constant!("water.frag", LUMA: Vector3<f32>), Vector3::new(0.3, 0.59, 0.11));
    }

    #[test]
    fn water_mirrors_the_gradient_that_the_sky_has() {
        let of_the_sky = shader_constant!("sky.vert", HORIZON_FALLOFF: f32);
        assert_eq!(shader_constant!("water.frag", HORIZON_FALLOFF: f32), of_the_sky);
    }
}
