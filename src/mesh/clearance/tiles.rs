//! Curved facets cut into flat tiles: line segments or triangles.

use crate::fem::Point;
use crate::mesh::measures::bounds_of;
use crate::mesh::{Facet, Mesh};

/// A segment repeats its end as its third corner. Tiles that meet have identical corners.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub corners: [Point; 3],
    /// Of unit length and out of the liquid; zero if the tile has collapsed.
    pub normal: Point,
}

/// A facet as four tiles.
pub(super) struct Tiled<'a> {
    pub facet: &'a Facet,
    pub is_free: bool,
    pub tiles: [Tile; 4],
    pub low: Point,
    pub high: Point,
    /// The unit mean of the tiles' normals.
    pub normal: Point,
}

impl<'a> Tiled<'a> {
    pub fn all(mesh: &'a Mesh, free: &[bool]) -> Vec<Self> {
        mesh.facets.iter().map(|f| Self::new(mesh, f, free[f.boundary as usize])).collect()
    }

    fn new(mesh: &Mesh, facet: &'a Facet, is_free: bool) -> Self {
        let at = |local: usize| mesh.points[facet.nodes[local] as usize];
        let (points, layout) = if mesh.dim == 2 {
            let quarter = |near, far| at(2) + (3.0 * (at(near) - at(2)) - (at(far) - at(2))) / 8.0;
            let points = [at(0), quarter(0, 1), at(2), quarter(1, 0), at(1), at(1)];
            (points, [[0, 1, 1], [1, 2, 2], [2, 3, 3], [3, 4, 4]])
        } else {
            (std::array::from_fn(at), [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
        };
        let unit = |vector: Point| vector.try_normalize(0.0).unwrap_or_default();
        let tiles = layout.map(|corners| {
            let [a, b, c] = corners.map(|corner| points[corner]);
            let second = if mesh.dim == 2 { Point::z() } else { c - a };
            Tile { corners: [a, b, c], normal: unit((b - a).cross(&second)) }
        });
        let (low, high) = bounds_of(&points);
        let normal = unit(tiles.iter().map(|tile| tile.normal).sum());
        Self { facet, is_free, tiles, low, high, normal }
    }

    pub fn vertices(&self, dim: usize) -> &[u32] {
        &self.facet.nodes[..dim]
    }

    pub fn adjoins(&self, other: &Self, dim: usize) -> bool {
        self.vertices(dim).iter().any(|vertex| other.vertices(dim).contains(vertex))
    }

    /// The square of a lower bound on the distance between two facets.
    #[inline]
    pub fn separation_squared(&self, other: &Self) -> f64 {
        let along = |k: usize| (self.low[k] - other.high[k]).max(other.low[k] - self.high[k]);
        (0..3).map(|k| along(k).max(0.0).powi(2)).sum()
    }
}

impl Tile {
    /// The edges, of which a segment has one.
    pub fn edges(&self) -> impl Iterator<Item = [&Point; 2]> {
        let count = if self.is_segment() { 1 } else { 3 };
        (0..count).map(|k| [&self.corners[k], &self.corners[(k + 1) % 3]])
    }

    /// The least barycentric coordinate of a point's projection: negative beside the tile.
    pub fn depth(&self, point: &Point) -> f64 {
        let [a, b, c] = self.corners;
        if self.is_segment() {
            let share = (point - a).dot(&(b - a)) / (b - a).norm_squared();
            return share.min(1.0 - share);
        }
        let area = |a: &Point, b: &Point, c: &Point| (b - a).cross(&(c - a)).dot(&self.normal);
        let least = self.edges().map(|[a, b]| area(a, b, point)).fold(f64::INFINITY, f64::min);
        least / area(&a, &b, &c)
    }

    pub fn height(&self, point: &Point) -> f64 {
        self.normal.dot(&(point - self.corners[0]))
    }

    pub fn nearest(&self, point: &Point) -> Point {
        if self.depth(point) >= 0.0 {
            return point - self.height(point) * self.normal;
        }
        let on_edge = |[a, b]: [&Point; 2]| {
            a + ((point - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0) * (b - a)
        };
        let is_nearer =
            |a: &Point, b: &Point| (a - point).norm_squared() < (b - point).norm_squared();
        let feet = self.edges().map(on_edge);
        feet.fold(self.corners[0], |best, foot| if is_nearer(&foot, &best) { foot } else { best })
    }

    fn is_segment(&self) -> bool {
        self.corners[1] == self.corners[2]
    }
}
