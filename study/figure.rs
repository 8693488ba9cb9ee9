//! Surfaces side by side as SVG, each over its dashed exact shape.

use crate::first_order::Point;

/// The pixels of a unit of length, and the width of a panel.
const SCALE: f64 = 320.0;
const PANEL: f64 = 480.0;

pub struct Panel {
    pub title: &'static str,
    pub curve: Vec<Point>,
    pub nodes: Vec<Point>,
}

pub fn draw(panels: &[Panel], exact: &[Point]) -> String {
    let heights = || panels.iter().flat_map(|it| &it.curve).chain(exact).map(|point| point.y);
    let (low, high) = (heights().fold(0.0, f64::min), heights().fold(0.0, f64::max));
    let (width, height) = (PANEL * panels.len() as f64, ((high - low) * SCALE + 80.0).ceil());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" fill=\"none\" stroke-linejoin=\"round\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"16\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
    );
    for (index, Panel { title, curve, nodes }) in panels.iter().enumerate() {
        let middle = PANEL * (index as f64 + 0.5);
        let pixel = |at: &Point| {
            format!("{:.1},{:.1}", middle + (at.x - 0.5) * SCALE, 55.0 + (high - at.y) * SCALE)
        };
        let [exact, curve] =
            [exact, curve].map(|line| line.iter().map(pixel).collect::<Vec<_>>().join(" "));
        let dots: String = nodes.iter().map(|node| format!("M{}h0", pixel(node))).collect();
        svg += &format!(
            "<text x=\"{middle}\" y=\"28\" text-anchor=\"middle\" fill=\"#1b1f27\">{title}</text>\n\
             <polyline points=\"{curve}\" stroke=\"#0b6aa8\" stroke-width=\"1.6\"/>\n\
             <polyline points=\"{exact}\" stroke=\"#d1600a\" stroke-dasharray=\"5 4\"/>\n\
             <path d=\"{dots}\" stroke=\"#0b6aa8\" stroke-width=\"5\" stroke-linecap=\"round\"/>\n"
        );
    }
    svg + "</svg>\n"
}
