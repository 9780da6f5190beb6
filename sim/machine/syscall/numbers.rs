//! Numbers as SPIM (through C's library) and MARS (through Java's) print and read them.

use std::fmt::{Debug, LowerExp};

fn c_non_finite(value: f64) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    format!("{sign}{}", if value.is_nan() { "nan" } else { "inf" })
}

/// C's `%.8f`.
pub fn eight_decimals(value: f32) -> String {
    if value.is_finite() { format!("{value:.8}") } else { c_non_finite(value.into()) }
}

/// C's `%.18g`.
pub fn eighteen_digits(value: f64) -> String {
    fn trimmed(digits: &str) -> &str {
        if digits.contains('.') {
            digits.trim_end_matches('0').trim_end_matches('.')
        } else {
            digits
        }
    }
    let scientific = format!("{value:.17e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return c_non_finite(value) };
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..18 => trimmed(&format!("{value:.*}", (17 - exponent) as usize)).to_owned(),
        exponent => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

/// Java's `toString`: the shortest digits that read back, with an exponent outside 0.001..10⁷.
pub fn java_style<F: Copy + Into<f64> + Debug + LowerExp>(value: F) -> String {
    let wide: f64 = value.into();
    if wide.is_nan() {
        return "NaN".to_owned();
    }
    if wide == 0.0 || (1e-3..1e7).contains(&wide.abs()) {
        return format!("{value:?}");
    }
    match format!("{value:e}").split_once('e') {
        Some((mantissa, exponent)) if mantissa.contains('.') => format!("{mantissa}E{exponent}"),
        Some((mantissa, exponent)) => format!("{mantissa}.0E{exponent}"),
        None if wide < 0.0 => "-Infinity".to_owned(),
        None => "Infinity".to_owned(),
    }
}

/// C's `atol`, with a 64-bit long.
pub fn leading_integer(text: &str) -> i64 {
    let (sign, digits) = match text.strip_prefix('-') {
        Some(digits) => (-1, digits),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    digits.bytes().take_while(u8::is_ascii_digit).fold(0, |value: i64, digit| {
        value.saturating_mul(10).saturating_add(sign * i64::from(digit - b'0'))
    })
}

/// C's `atof`.
pub fn leading_float(text: &str) -> f64 {
    (1..=text.len()).rev().find_map(|end| text.get(..end)?.parse().ok()).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn c_formats_follow_printf() {
        assert_eq!(eight_decimals(0.1), "0.10000000");
        assert_eq!(eighteen_digits(0.1), "0.100000000000000006");
        assert_eq!(eighteen_digits(1e18), "1e+18");
        assert_eq!(eighteen_digits(100.0), "100");
        assert_eq!(eighteen_digits(0.00001), "1.00000000000000008e-05");
        assert_eq!(eighteen_digits(f64::NEG_INFINITY), "-inf");
    }

    #[test]
    fn java_formats_follow_to_string() {
        assert_eq!(java_style(2.5f32), "2.5");
        assert_eq!(java_style(100.0), "100.0");
        assert_eq!(java_style(1e7), "1.0E7");
        assert_eq!(java_style(0.00012f32), "1.2E-4");
        assert_eq!(java_style(f64::NEG_INFINITY), "-Infinity");
    }
}
