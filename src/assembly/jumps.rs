//! Finding where a host's field jumps along a path, from its values alone.

use crate::failure::Attempt;
use crate::fem::Point;

/// Each round cuts an interval into so many, and keeps that over which the field changes most.
const SECTIONS: usize = 8;

/// A field with two components, at many points at once.
pub(super) type Pairs<'a> = dyn FnMut(&[Point]) -> Attempt<Vec<[f64; 2]>> + 'a;

/// A stretch of a path, with the field at its ends.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub path: usize,
    pub ends: [f64; 2],
    pub values: [[f64; 2]; 2],
}

impl Bracket {
    fn change(&self) -> f64 {
        (self.values[1][0] - self.values[0][0]).abs()
            + (self.values[1][1] - self.values[0][1]).abs()
    }
}

/// The jumps of the field on `count` paths, at most one between each two `stops`, to 8^−`rounds` of
/// that distance. A jump keeps its size as its interval shrinks, and a smooth change does not.
pub(super) fn find_jumps(
    field: &mut Pairs,
    (count, path): (usize, &dyn Fn(usize, f64) -> Point),
    stops: &[f64],
    rounds: usize,
) -> Attempt<Vec<Bracket>> {
    let points: Vec<Point> =
        (0..count).flat_map(|k| stops.iter().map(move |&at| path(k, at))).collect();
    let values = field(&points)?;
    let mut brackets = Vec::new();
    for (path, values) in values.chunks_exact(stops.len()).enumerate() {
        // A smooth field changes about as much between the next stops.
        let all: Vec<Bracket> = between(path, stops, values).collect();
        let beside = |k: usize| all.get(k).map_or(0.0, Bracket::change);
        let least =
            |k: usize| f64::EPSILON.sqrt().max(1.5 * beside(k.wrapping_sub(1)).min(beside(k + 1)));
        brackets.extend((0..all.len()).filter(|&k| all[k].change() > least(k)).map(|k| all[k]));
    }
    for _ in 0..rounds {
        if brackets.is_empty() {
            break;
        }
        let cuts = |it: &Bracket| -> [f64; SECTIONS + 1] {
            std::array::from_fn(|k| {
                it.ends[0] + (it.ends[1] - it.ends[0]) * k as f64 / SECTIONS as f64
            })
        };
        let points: Vec<Point> =
            brackets.iter().flat_map(|it| cuts(it).map(|at| path(it.path, at))).collect();
        let values = field(&points)?;
        let narrowed =
            brackets.iter().zip(values.chunks_exact(SECTIONS + 1)).filter_map(|(it, values)| {
                let steepest = between(it.path, &cuts(it), values)
                    .max_by(|a, b| a.change().total_cmp(&b.change()));
                steepest.filter(|part| part.change() > 0.5 * it.change())
            });
        brackets = narrowed.collect();
    }
    Ok(brackets)
}

fn between(path: usize, stops: &[f64], values: &[[f64; 2]]) -> impl Iterator<Item = Bracket> {
    let pairs = stops.windows(2).zip(values.windows(2));
    pairs.map(move |(at, it)| Bracket { path, ends: [at[0], at[1]], values: [it[0], it[1]] })
}
