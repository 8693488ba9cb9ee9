//! The true shape of an outline: its straight sides and its splines.

use crate::fem::Point;
use crate::mesh::spline::{Place, Spline};
use crate::mesh::tree::Tree;
use crate::mesh::{Facet, Mesh};

/// The most that the direction may jump within a guide. Splines that are meant to join smoothly
/// miss by less; at a greater kink, nodes could not slide smoothly along the wall.
const MAX_KINK: f64 = 0.02;

/// One side of a polygon, or one curve.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::mesh) enum Strand {
    Side([Point; 2]),
    Curve(Spline),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Strands {
    strands: Vec<Strand>,
    tree: Tree,
}

/// The part of a strand between the corners of a facet.
pub(super) enum Stretch<'a> {
    Side(&'a [Point; 2]),
    /// The ends count segments. On a closed curve, the second may be a lap more or less.
    Curve(&'a Spline, [f64; 2]),
}

impl Strands {
    pub fn new(strands: Vec<Strand>) -> Self {
        Self { tree: Tree::of_hulls(strands.iter().map(Strand::hull)), strands }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Strand> {
        self.strands.iter()
    }

    /// The largest coordinate.
    pub fn reach(&self) -> f64 {
        self.iter().flat_map(Strand::hull).map(|point| point.amax()).fold(0.0, f64::max)
    }

    /// The image under a shift and a scaling. `None` if a curve's points are no longer distinct.
    pub fn mapped(&self, map: impl Fn(&Point) -> Point) -> Option<Self> {
        let image = |strand: &Strand| match strand {
            Strand::Side(ends) => Some(Strand::Side(ends.each_ref().map(&map))),
            Strand::Curve(spline) => {
                let points = spline.points().iter().map(&map).collect();
                Spline::of_segments(points, spline.slopes().to_vec()).map(Strand::Curve)
            }
        };
        self.iter().map(image).collect::<Option<_>>().map(Self::new)
    }

    pub fn stretch_under(&self, mesh: &Mesh, facet: &Facet, blur: f64) -> Option<Stretch<'_>> {
        self.find(mesh, facet, blur).map(|(_, stretch)| stretch)
    }

    /// The whole strands under consecutive facets, joined. `None` if a facet is on none, if they
    /// meet at a corner, or if all are straight: such a polygon stands for a smooth wall.
    pub fn spline_along(&self, mesh: &Mesh, facets: &[&Facet], blur: f64) -> Option<Spline> {
        let mut run = Vec::new();
        for facet in facets {
            let (index, stretch) = self.find(mesh, facet, blur)?;
            let [from, to] = [0, 1].map(|end| mesh.points[facet.nodes[end] as usize]);
            let is_forward = match stretch {
                Stretch::Side([start, end]) => (end - start).dot(&(to - from)) > 0.0,
                Stretch::Curve(_, [start, end]) => start < end,
            };
            run.push((index, is_forward));
        }
        run.dedup();
        // A closed chain of facets may start in the middle of a strand.
        if run.len() > 1 && run.first() == run.last() {
            run.pop();
        }
        run.iter().find(|(index, _)| matches!(self.strands[*index], Strand::Curve(_)))?;
        let (mut points, mut slopes) = (Vec::new(), Vec::<[Point; 2]>::new());
        for (index, is_forward) in run {
            let (more_points, more_slopes) = self.strands[index].segments(is_forward);
            if points.pop().is_some_and(|joint| joint != more_points[0]) {
                return None;
            }
            points.extend(more_points);
            slopes.extend(more_slopes);
        }
        let spline = Spline::of_segments(points, slopes)?;
        let slopes = spline.slopes();
        let onward = slopes[1..].iter().chain(slopes.first().filter(|_| spline.is_closed()));
        let is_smooth = slopes.iter().zip(onward).all(|(a, b)| a[1].angle(&b[0]) <= MAX_KINK);
        is_smooth.then_some(spline)
    }

    /// The strand through a facet's corners. If there are two, the middle node decides.
    fn find(&self, mesh: &Mesh, facet: &Facet, blur: f64) -> Option<(usize, Stretch<'_>)> {
        if mesh.dim != 2 {
            return None;
        }
        let nodes @ [start, _, middle] = [0, 1, 2].map(|k| mesh.points[facet.nodes[k] as usize]);
        let mut found = Vec::new();
        self.tree.visit_nearest(&start, |index| {
            found.extend(self.strands[index].stretch(&nodes, blur).map(|it| (index, it)));
            blur * blur
        });
        let misfit = |stretch: &Stretch| (stretch.project(&middle) - middle).norm();
        found.into_iter().min_by(|a, b| misfit(&a.1).total_cmp(&misfit(&b.1)))
    }
}

impl Strand {
    fn hull(&self) -> Vec<Point> {
        match self {
            Self::Side(ends) => ends.to_vec(),
            Self::Curve(spline) => spline.control_points().collect(),
        }
    }

    /// Its points and each segment's slopes, as given or from the other end.
    fn segments(&self, is_forward: bool) -> (Vec<Point>, Vec<[Point; 2]>) {
        let (mut points, mut slopes) = match self {
            Self::Side([from, to]) => (vec![*from, *to], vec![[(to - from).normalize(); 2]]),
            Self::Curve(spline) => (spline.points().to_vec(), spline.slopes().to_vec()),
        };
        if !is_forward {
            points.reverse();
            slopes = slopes.iter().rev().map(|[start, end]| [-end, -start]).collect();
        }
        (points, slopes)
    }

    /// The stretch between the corners of a facet with these nodes, if they are on this strand.
    fn stretch(&self, nodes: &[Point; 3], blur: f64) -> Option<Stretch<'_>> {
        match self {
            // The middle counts too: a facet that a guide has bent has left its straight side.
            Self::Side(ends) => {
                let side = Stretch::Side(ends);
                nodes.iter().all(|node| (side.project(node) - node).norm() <= blur).then_some(side)
            }
            Self::Curve(spline) => {
                let [start, end] = [0, 1].map(|corner| {
                    let place = spline.nearest(&nodes[corner]);
                    (place.distance <= blur).then_some(place.segment as f64 + place.t)
                });
                let (start, end, count) = (start?, end?, spline.slopes().len() as f64);
                if !spline.is_closed() {
                    return Some(Stretch::Curve(spline, [start, end]));
                }
                // Knots may be spaced unevenly, so the way round is the one past the middle node.
                let middle = spline.nearest(&nodes[2]);
                let ahead = |place: f64| (place - start).rem_euclid(count);
                let is_forward = ahead(middle.segment as f64 + middle.t) < ahead(end);
                let span = if is_forward { ahead(end) } else { ahead(end) - count };
                Some(Stretch::Curve(spline, [start, start + span]))
            }
        }
    }
}

impl Stretch<'_> {
    pub fn project(&self, point: &Point) -> Point {
        match *self {
            // A side along an axis keeps its other coordinate exactly.
            Self::Side([from, to]) => {
                let chord = to - from;
                from + chord * ((point - from).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0)
            }
            Self::Curve(spline, [start, end]) => {
                let (low, high) = (start.min(end), start.max(end));
                let count = spline.slopes().len() as i64;
                let within = |segment: i64| {
                    let range = [low, high].map(|end| (end - segment as f64).clamp(0.0, 1.0));
                    spline.nearest_within(segment.rem_euclid(count) as usize, range, point)
                };
                let first = low.floor() as i64;
                let others = (first + 1..high.ceil() as i64).map(within);
                spline.foot_from(others.fold(within(first), Place::nearer), point)
            }
        }
    }
}
