//! The two cautionary results of Schindler, Talkner and Hänggi: see `docs/paper-study.md`.
//!
//! `cargo run --release --example paper-study [FOLDER]` prints the figures, and draws two pictures
//! in the folder.

mod figure;
mod first_order;
mod second_order;
#[cfg(test)]
mod tests;

use figure::Panel;
use first_order::{Chain, Point};
use std::f64::consts::PI;
use std::path::Path;

/// The step size of the explicit update.
const TAU: f64 = 0.05;
/// The pressure, and so the curvature, of a half circle of radius 1/2.
const PRESSURE: f64 = 2.0;
/// The sine is y = α sin βx.
const ALPHA: f64 = 0.25;
const BETA: f64 = 4.0 * PI;

/// The curvature of the sine.
fn sine_pressure(point: Point) -> f64 {
    let (sin, cos) = (BETA * point.x).sin_cos();
    ALPHA * BETA * BETA * sin / (1.0 + (ALPHA * BETA * cos).powi(2)).powf(1.5)
}

fn explicit_arc(sides: usize, steps: usize, tau: f64) -> Chain {
    Chain::half_circle(sides).updated(steps, tau, &|_| PRESSURE)
}

fn curvature_error(curvature: f64) -> f64 {
    (curvature / PRESSURE - 1.0).abs()
}

/// The relative error in the height of the sine's highest crest.
fn first_order_sine_error(sides: usize) -> f64 {
    (Chain::flat(sides).balanced(&sine_pressure).top() / ALPHA - 1.0).abs()
}

fn second_order_sine_error(sides: usize) -> meniscus::Result<f64> {
    let nodes = second_order::balanced(sides, sine_pressure)?;
    Ok((Chain(second_order::curve(&nodes, 1000)).top() / ALPHA - 1.0).abs())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("Explicit update: the longest side over the shortest");
    for (sides, steps) in [(14, 500), (15, 500), (16, 500), (52, 12), (52, 16), (52, 20)] {
        let unevenness = explicit_arc(sides, steps, TAU).unevenness();
        println!("  {sides} sides, {steps} steps: {unevenness:.6}");
    }
    println!("Arc: relative error of the curvature");
    for steps in [500, 20_000] {
        let error = curvature_error(explicit_arc(14, steps, TAU).curvature());
        println!("  14 first-order sides, {steps} steps: {error:.2e}");
    }
    println!("  5 second-order sides: {:.2e}", curvature_error(second_order::arc_curvature(5)?));
    println!("Sine: relative error of the crest");
    for sides in [40, 80, 120] {
        let (first, second) = (first_order_sine_error(sides), second_order_sine_error(sides)?);
        println!("  {sides} sides: first order {first:.2e}, second order {second:.2e}");
    }
    std::env::args_os().nth(1).map_or(Ok(()), |folder| draw(folder.as_ref()))
}

fn draw(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let straight = |title, Chain(nodes)| Panel { title, curve: nodes.clone(), nodes };
    let arcs = [
        straight("14 sides after 500 steps", explicit_arc(14, 500, TAU)),
        straight("52 sides after 12 steps", explicit_arc(52, 12, TAU)),
    ];
    let circle = Chain::half_circle(100).0;
    std::fs::write(folder.join("explicit-update.svg"), figure::draw(&arcs, &circle))?;

    let nodes = second_order::balanced(40, sine_pressure)?;
    let sines = [
        straight("40 first-order sides", Chain::flat(40).balanced(&sine_pressure)),
        Panel { title: "40 second-order sides", curve: second_order::curve(&nodes, 8), nodes },
    ];
    let mut sine = Chain::flat(200).0;
    sine.iter_mut().for_each(|point| point.y = ALPHA * (BETA * point.x).sin());
    Ok(std::fs::write(folder.join("element-order.svg"), figure::draw(&sines, &sine))?)
}
