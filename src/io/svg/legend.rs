//! Captions, scale bars and the colour scale.

use super::dots::Dots;
use super::numbers::{digits_for, label, round_below, ticks};
use super::palette::Palette;
use super::path::{Pixel, path};
use super::section::top_speed;
use super::view::View;
use super::{INK, WIDTH};
use crate::io::text::put;
use crate::post::Snapshot;

/// The size of the colour bar, in pixels.
const BAR: Pixel = Pixel::new(360.0, 14.0);
/// The longest scale bar, in pixels.
const RULER: f64 = 140.0;
/// The room for an entry of the key, in pixels.
const KEY: Pixel = Pixel::new(160.0, 26.0);
const KEYS_IN_ROW: usize = 5;

pub(super) fn text(at: Pixel, anchor: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    format!(
        "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{INK}\">{content}</text>\n",
        at.x, at.y
    )
}

/// What the lines and dots mean, centred on a row of the page.
pub(super) fn key(frames: &[&Snapshot], dots: &Dots, row: f64) -> String {
    // The name of each entry, and the style and the path of its sign.
    let mut entries = Vec::new();
    if frames.iter().any(|frame| !frame.start_outline.is_empty()) {
        let style = format!("stroke=\"{INK}\" stroke-width=\"1.3\" stroke-dasharray=\"6 6\"");
        entries.push(("start shape".to_owned(), style, "h-30"));
    }
    if frames.iter().any(|frame| top_speed(frame) > 0.0) {
        let style = "stroke=\"#8a919c\" fill=\"#8a919c\"".to_owned();
        entries.push(("streamline".to_owned(), style, "h-30m20 0l-9 3.4 2-3.4-2-3.4z"));
    }
    for (group, colour) in dots.key() {
        let style = format!("stroke=\"#8a919c\" stroke-width=\".5\" fill=\"{colour}\"");
        entries.push((format!("group {group}"), style, "a4 4 0 0 0-8 0a4 4 0 0 0 8 0"));
    }
    let mut key = String::new();
    for (line, entries) in entries.chunks(KEYS_IN_ROW).enumerate() {
        for (index, (name, style, sign)) in entries.iter().enumerate() {
            let across = (index as f64 - 0.5 * entries.len() as f64 + 0.33) * KEY.x;
            let at = Pixel::new(0.5 * WIDTH + across, row + line as f64 * KEY.y);
            put!(key, "<path {style} d=\"M{:.0} {:.0}{sign}\"/>\n", at.x, at.y);
            key += &text(at + Pixel::new(8.0, 5.0), "start", name);
        }
    }
    key
}

/// The height of the key's rows.
pub(super) fn key_height(dots: &Dots) -> f64 {
    (2 + dots.key().count()).div_ceil(KEYS_IN_ROW) as f64 * KEY.y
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
    let mut values = ticks(palette.range);
    if values.len() > 3 && values.iter().any(|&value| label(value, digits).chars().count() > 6) {
        values = values.into_iter().step_by(2).collect();
    }
    for value in values {
        let share = (value - low) / (high - low);
        let tick = vec![at(share) + half, at(share) + half * 1.6];
        put!(bar, "{}", path(&format!("stroke=\"{INK}\""), [&tick]));
        bar += &text(at(share) + half * 4.0, "middle", &label(value, digits));
    }
    bar + &text(above, "middle", "pressure")
}
