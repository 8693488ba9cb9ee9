//! The map between a plane of space and a box of the page.

use super::numbers::round_below;
use super::path::Pixel;
use crate::fem::Point;

/// A shape that would be thinner than this share of its length is stretched across.
const THINNEST: f64 = 1.0 / 16.0;
/// The share that it is stretched to, at most.
const STRETCHED: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct View {
    /// The point shown at `centre`.
    pub origin: Point,
    /// Unit vectors to the right and upward.
    pub axes: [Point; 2],
    /// Pixels per unit of length along each axis.
    pub scale: Pixel,
    pub centre: Pixel,
    /// The pixels that the shape covers.
    pub size: Pixel,
}

impl View {
    /// The largest view of some points that fits the room. Its plane passes through `anchor`.
    pub fn fit(points: &[Point], anchor: Point, axes: [Point; 2], room: Pixel) -> Self {
        let (mut low, mut high) = (Pixel::repeat(f64::INFINITY), Pixel::repeat(f64::NEG_INFINITY));
        for point in points {
            let flat = Pixel::from(axes.map(|axis| axis.dot(&(point - anchor))));
            (low, high) = (low.inf(&flat), high.sup(&flat));
        }
        let (extent, middle) = (high - low, (low + high) * 0.5);
        let stretch = extent.map(|side| match side / extent.max() {
            share if share > 0.0 && share < THINNEST => round_below(STRETCHED / share),
            _ => 1.0,
        });
        let scale = stretch * room.component_div(&extent.component_mul(&stretch)).min();
        let origin = anchor + axes[0] * middle.x + axes[1] * middle.y;
        let size = extent.component_mul(&scale).inf(&room).sup(&Pixel::zeros());
        Self { origin, axes, scale, centre: Pixel::zeros(), size }
    }

    /// The pixels of a displacement.
    pub fn project(&self, vector: &Point) -> Pixel {
        Pixel::new(self.axes[0].dot(vector), -self.axes[1].dot(vector)).component_mul(&self.scale)
    }

    pub fn pixel(&self, point: &Point) -> Pixel {
        self.centre + self.project(&(point - self.origin))
    }

    pub fn point(&self, pixel: &Pixel) -> Point {
        let flat = (pixel - self.centre).component_div(&self.scale);
        self.origin + self.axes[0] * flat.x - self.axes[1] * flat.y
    }

    /// How far a point is in front of the plane.
    pub fn height(&self, point: &Point) -> f64 {
        self.normal().dot(&(point - self.origin))
    }

    pub fn normal(&self) -> Point {
        self.axes[0].cross(&self.axes[1])
    }

    /// The image in the vertical line through the centre.
    pub fn mirror(&self, pixel: &Pixel) -> Pixel {
        Pixel::new(2.0 * self.centre.x - pixel.x, pixel.y)
    }
}
