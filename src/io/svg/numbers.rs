//! Numbers for people to read.

/// The largest of 1, 2 and 5 times a power of ten that does not pass a positive value.
pub(super) fn round_below(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    power * [5.0, 2.0].into_iter().find(|&digit| digit * power <= value).unwrap_or(1.0)
}

/// The multiples of a round step in a range: from two to five of them.
pub(super) fn ticks([low, high]: [f64; 2]) -> Vec<f64> {
    let step = round_below(0.5 * (high - low));
    let multiples = (0..5).map(|k| ((low / step).ceil() + f64::from(k)) * step);
    multiples.filter(|&value| value <= high).collect()
}

/// A number to some significant digits, as SVG text: 0.25, or 2.5 × 10⁻⁷ if very small or large.
pub(super) fn label(value: f64, digits: usize) -> String {
    let scientific = format!("{:.*e}", digits.max(1) - 1, value + 0.0);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let shortest = |text: &str| text.parse().unwrap_or(value).to_string().replace('-', "−");
    if (-3..5).contains(&exponent.parse().unwrap_or(0)) {
        return shortest(&scientific);
    }
    format!(
        "{}×10<tspan dy=\"-6\" font-size=\"75%\">{}</tspan><tspan dy=\"6\">&#8203;</tspan>",
        shortest(mantissa),
        shortest(exponent)
    )
}

/// The significant digits that tell apart values of some size that differ by `step`.
pub(super) fn digits_for(size: f64, step: f64) -> usize {
    ((size / step).log10().ceil() + 1.0).clamp(3.0, 15.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_short_and_round() {
        assert_eq!(label(0.30000000000000004, 3), "0.3");
        assert_eq!(label(-1234.5, 3), "−1230");
        assert_eq!(label(-0.0, 3), "0");
        assert_eq!(label(101_325.0e-3, digits_for(101.0, 0.02)), "101.33");
        assert!(label(round_below(2.9e-8), 3).starts_with("2×10<tspan"));
        assert_eq!([0.99, 1.0, 4.9, 720.0].map(round_below), [0.5, 1.0, 2.0, 500.0]);
        assert_eq!(ticks([-162.0, 672.0]), [0.0, 200.0, 400.0, 600.0]);
    }
}
