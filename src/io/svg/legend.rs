//! Captions, scale bars and the colour scale.

use super::numbers::{digits_for, label, round_below};
use super::palette::Palette;
use super::path::{Pixel, path};
use super::view::View;
use super::{INK, WIDTH};
use crate::io::text::put;

/// The size of the colour bar, in pixels.
const BAR: Pixel = Pixel::new(360.0, 14.0);
/// The longest scale bar, in pixels.
const RULER: f64 = 140.0;

pub(super) fn text(at: Pixel, anchor: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    format!(
        "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{INK}\">{content}</text>\n",
        at.x, at.y
    )
}

/// A round length that starts at a pixel. A stretched view says so.
pub(super) fn scale_bar(view: &View, start: Pixel, remark: &str) -> String {
    let length = round_below(RULER.min(view.size.x.max(0.5 * RULER)) / view.scale.x);
    let (end, tick) = (start + Pixel::x() * (length * view.scale.x), Pixel::y() * 5.0);
    let lines = [vec![start - tick, start + tick], vec![start, end], vec![end - tick, end + tick]];
    let mut bar = path(&format!("class=\"scale\" stroke=\"{INK}\" stroke-width=\"1.6\""), &lines);
    bar += &text((start + end) * 0.5 - tick * 2.0, "middle", &label(length, 1));
    bar += &text(end + Pixel::new(8.0, 5.0), "start", remark);
    if view.scale.x != view.scale.y {
        let which = if view.scale.y > view.scale.x { "heights" } else { "widths" };
        let factor = label(view.scale.max() / view.scale.min(), 1);
        bar += &text(start + tick * 5.0, "start", &format!("{which} × {factor}"));
    }
    bar
}

/// A bar centred on a row of the page. An end is pointed if values lie beyond it.
pub(super) fn colour_bar(palette: &Palette, row: f64) -> String {
    let ([low, high], half) = (palette.range, Pixel::y() * (0.5 * BAR.y));
    let at = |share: f64| Pixel::new(0.5 * WIDTH + (share - 0.5) * BAR.x, row);
    let mut bar = String::new();
    for band in 0..palette.bands {
        let (from, to) = (at(band as f64 / palette.bands as f64), at(1.0));
        let corners = vec![from - half, to - half, to + half, from + half];
        bar += &path(&format!("fill=\"{}\"", palette.colour(band)), [&corners]);
    }
    let above = at(0.5) - half * 2.2;
    if palette.bands == 1 {
        return bar + &text(above, "middle", &format!("uniform pressure {}", label(low, 5)));
    }
    for end in (0..2).filter(|&end| palette.is_clipped[end]) {
        let (base, out) = (at(end as f64), Pixel::x() * (2.0 * end as f64 - 1.0));
        let tip = vec![
            base - half - out,
            base - half,
            base + out * BAR.y,
            base + half,
            base + half - out,
        ];
        bar += &path(&format!("fill=\"{}\"", palette.colour(end * (palette.bands - 1))), [&tip]);
    }
    let digits = digits_for(low.abs().max(high.abs()), 0.25 * (high - low));
    for share in [0.0, 0.5, 1.0] {
        let value = low + (high - low) * share;
        let value = if value.abs() < 1e-3 * (high - low) { 0.0 } else { value };
        let tick = vec![at(share) + half, at(share) + half * 1.6];
        put!(bar, "{}", path(&format!("stroke=\"{INK}\""), [&tick]));
        bar += &text(at(share) + half * 4.0, "middle", &label(value, digits));
    }
    bar + &text(above, "middle", "pressure")
}
