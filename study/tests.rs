use super::*;

#[test]
fn the_explicit_update_is_stable_with_14_sides_and_not_with_52() {
    assert!(explicit_arc(14, 500, TAU).unevenness() < 1.001);
    assert!(explicit_arc(52, 12, TAU).unevenness() > 10.0);
}

/// A zigzag of the nodes meets the stiffness 4 / h, so it grows once τ passes h / 2.
#[test]
fn the_limit_of_the_step_is_half_the_length_of_a_side() {
    for sides in [14, 52] {
        let limit = 0.5 * (0.5 * PI / sides as f64);
        assert!(explicit_arc(sides, 500, 0.95 * limit).unevenness() < 1.01);
        assert!(explicit_arc(sides, 500, 1.05 * limit).unevenness() > 1.05);
    }
}

/// In balance, the n sides are tangent to the exact circle, and each turns by π / (n + 1).
#[test]
fn first_order_sides_miss_the_curvature_of_an_arc_by_half_a_percent() {
    let curvature = explicit_arc(14, 20_000, TAU).curvature();
    assert!((curvature - PRESSURE * (PI / 30.0).cos()).abs() < 1e-8, "{curvature}");
}

#[test]
fn five_second_order_sides_find_it_to_five_digits() {
    let error = curvature_error(second_order::arc_curvature(5).unwrap());
    assert!(error < 1e-5, "{error}");
}

#[test]
fn second_order_sides_find_the_sine_ten_times_better() {
    for (sides, tolerance) in [(40, 7e-3), (80, 2.4e-3)] {
        let (first, second) =
            (first_order_sine_error(sides), second_order_sine_error(sides).unwrap());
        assert!(second < tolerance && first > 10.0 * second, "{sides} sides: {first}, {second}");
    }
}
