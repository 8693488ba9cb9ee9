//! Lines on the page: joining segments, thinning them, and writing them briefly.

use crate::io::text::put;
use std::collections::BTreeMap;

/// A position on the page, with y downward.
pub(super) type Pixel = nalgebra::Vector2<f64>;
/// A line is closed if it ends where it starts.
pub(super) type Line = Vec<Pixel>;

/// How far a line may move in thinning, in pixels.
const TOLERANCE: f64 = 0.15;

/// Joins directed segments whose ends are exactly equal. Opposite segments cancel.
pub(super) fn join(segments: impl IntoIterator<Item = [Pixel; 2]>) -> Vec<Line> {
    let mut surplus = BTreeMap::new();
    for segment in segments {
        let [from, to] = segment.map(|end| [end.x, end.y].map(|x| (x + 0.0).to_bits()));
        if from != to {
            *surplus.entry((from.min(to), from.max(to))).or_insert(0) +=
                if from < to { 1_i32 } else { -1 };
        }
    }
    // By point: where its segments lead, and how many arrive.
    let mut links = BTreeMap::<[u64; 2], (Vec<[u64; 2]>, usize)>::new();
    for ((low, high), count) in surplus {
        let (from, to) = if count > 0 { (low, high) } else { (high, low) };
        for _ in 0..count.abs() {
            links.entry(from).or_default().0.push(to);
            links.entry(to).or_default().1 += 1;
        }
    }
    let mut starts: Vec<_> =
        links.iter().map(|(&at, (out, arriving))| (out.len() <= *arriving, at)).collect();
    starts.sort_unstable();
    let mut lines = Vec::new();
    for (_, start) in starts {
        loop {
            let onward = |at: &[u64; 2]| links.get_mut(at)?.0.pop();
            let keys = std::iter::successors(Some(start), onward);
            let line: Line = keys.map(|key| Pixel::from(key.map(f64::from_bits))).collect();
            if line.len() < 2 {
                break;
            }
            lines.push(line);
        }
    }
    lines
}

/// Douglas and Peucker's thinning.
pub(super) fn thin(line: &[Pixel]) -> Line {
    let mut kept: Line = line.first().copied().into_iter().collect();
    let mut pending = if line.len() < 2 { vec![] } else { vec![(0, line.len() - 1)] };
    while let Some((first, last)) = pending.pop() {
        let chord = line[last] - line[first];
        let distance = |index: usize| {
            let offset = line[index] - line[first];
            let along = offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
            ((offset - chord * along.clamp(0.0, 1.0)).norm(), index)
        };
        match (first + 1..last).map(distance).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, worst)) if distance > TOLERANCE => {
                pending.extend([(worst, last), (first, worst)]);
            }
            _ => kept.push(line[last]),
        }
    }
    kept
}

/// A path's `d` attribute, in relative steps of a tenth of a pixel. One point makes a dot.
pub(super) fn data<'a>(lines: impl IntoIterator<Item = &'a Line>) -> String {
    let mut text = String::new();
    for line in lines {
        let mut pen = Pixel::zeros();
        for (index, point) in thin(line).iter().enumerate() {
            let tenths = (point * 10.0).map(f64::round);
            let step = (tenths - std::mem::replace(&mut pen, tenths)) / 10.0;
            let gap = |value: f64| if value.is_sign_negative() { "" } else { " " };
            let lead = ["M", "l"].get(index).copied().unwrap_or(gap(step.x));
            put!(text, "{lead}{}{}{}", step.x, gap(step.y), step.y);
        }
        match line.len() {
            1 => text.push_str("h0"),
            3.. if line.first() == line.last() => text.push('z'),
            _ => {}
        }
    }
    text
}

/// A `path` element, or nothing if there are no lines.
pub(super) fn path<'a>(style: &str, lines: impl IntoIterator<Item = &'a Line>) -> String {
    let data = data(lines);
    if data.is_empty() { data } else { format!("<path {style} d=\"{data}\"/>\n") }
}

/// Points along a line, no further apart than `spacing`.
pub(super) fn beads(line: &[Pixel], spacing: f64) -> impl Iterator<Item = Pixel> {
    line.windows(2).flat_map(move |ends| {
        let count = ((ends[1] - ends[0]).norm() / spacing).ceil().max(1.0) as usize;
        (0..=count).map(move |k| ends[0].lerp(&ends[1], k as f64 / count as f64))
    })
}

/// A quarter turn, anticlockwise on the page.
pub(super) fn left_of(direction: &Pixel) -> Pixel {
    Pixel::new(direction.y, -direction.x)
}
