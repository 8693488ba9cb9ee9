//! The parameters of one call, in the solver's units.

use super::boundary::Boundary;
use super::boundary::BoundaryKind::{self, FreeSurface, Wall};
use super::fields::OFFSET;
use super::rigid::RigidMotions;
use super::units::Units;
use crate::fem::{Geometry, Point};
use crate::linalg::Workers;
use crate::mesh::{Guides, Joint};
use crate::space::{Solution, Walls};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub geometry: Geometry,
    pub units: Units,
    pub guides: Arc<Guides>,
    pub boundaries: Vec<Boundary>,
    /// By boundary, whether it is a free surface.
    pub free: Vec<bool>,
    /// The surface tension, or the usual value of one that varies.
    pub tension: f64,
    /// The largest that the settings and callbacks suggest.
    pub stress: f64,
    /// Zero without inertia.
    pub density: f64,
    /// Gravity's force per volume, and its potential at the solver's origin.
    pub weight: (Point, f64),
    /// The time that callbacks see, in the host's unit.
    pub time: f64,
    /// The parameter of the homotopy: the part of all the driving that acts.
    pub share: f64,
    /// If p₀ holds the volume, then at this value.
    pub volume: Option<f64>,
    /// p₀ otherwise.
    pub offset: f64,
    /// If not, the liquid is known to be at rest, and only its surface is solved for.
    pub has_flow: bool,
    /// Whether the flow fixes its pressure only up to a constant.
    pub needs_gauge: bool,
    pub rigid: RigidMotions,
    /// The orthonormal directions in which the frame may move with the liquid.
    pub travel: Vec<Point>,
    pub stage: Option<Stage>,
    /// Makes the load an unknown.
    pub arclength: Option<Arclength>,
    pub workers: Workers,
    pub memory_limit: f64,
}

/// An implicit stage of a step in time: the rate of change of a value is rate · (value − base).
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub rate: f64,
    pub base: Solution,
    /// The rate that the rows are scaled for. It changes no solution.
    pub scaling_rate: f64,
    /// `None` in pseudo-time, where nodes and contact lines obey the stationary rules.
    pub ties: Option<Ties>,
}

/// In true time, nodes keep their places along the surface, and a line slides from its base.
#[derive(Clone, Debug)]
pub(crate) struct Ties {
    /// Of the spring that ties surface nodes to their base, against drift along the surface.
    pub anchoring: f64,
    /// By boundary node, the force of the rubber band that counts as balanced.
    pub band_offset: Arc<[Point]>,
}

/// Σ direction · (position − its value here) + load_weight · (load − its value here) = 0.
#[derive(Clone, Debug)]
pub(crate) struct Arclength {
    /// Each surface node with its direction and its position.
    pub nodes: Vec<(usize, Point, Point)>,
    pub load_weight: f64,
    pub load: f64,
    /// The change of load that counts as much as a motion by the liquid's size.
    pub load_span: f64,
}

impl Stage {
    pub fn new(rate: f64, base: Solution, ties: Option<Ties>) -> Self {
        Self { rate, base, scaling_rate: rate, ties }
    }
}

impl Model {
    pub fn dim(&self) -> usize {
        self.geometry.dim()
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.geometry == Geometry::Axisymmetric
    }

    pub fn has(&self, kind: BoundaryKind) -> bool {
        self.boundaries.iter().any(|boundary| boundary.kind == kind)
    }

    pub fn has_hysteresis(&self) -> bool {
        self.boundaries.iter().filter_map(|it| it.wetting).any(|wetting| wetting.has_hysteresis)
    }

    /// Whether a contact line may be caught on its way, so that its place depends on that way.
    pub fn can_catch_line(&self) -> bool {
        self.has_hysteresis()
            || self.has_pattern()
            || self.boundaries.iter().any(|it| it.has_shape)
            || self.passed_joints().next().is_some()
    }

    /// Whether a line may meet other angles on its way.
    pub fn has_pattern(&self) -> bool {
        self.boundaries.iter().any(|it| it.varies && it.wetting.is_some())
            || self.passed_joints().any(|it| {
                it.boundaries[0] != it.boundaries[1]
                    && it
                        .boundaries
                        .iter()
                        .all(|&wall| self.boundaries[wall as usize].wetting.is_some())
            })
            || !self.guides.seams().is_empty()
    }

    fn passed_joints(&self) -> impl Iterator<Item = &Joint> {
        self.guides.joints().iter().filter(|it| {
            let walls = it.boundaries.map(|wall| &self.boundaries[wall as usize]);
            walls.iter().all(|it| it.kind == Wall) && walls.iter().any(|it| it.wetting.is_some())
        })
    }

    pub fn is_wall(&self, boundary: usize) -> bool {
        self.boundaries[boundary].kind == Wall
    }

    pub fn walls(&self) -> Walls<'_> {
        Walls { free: &self.free, guides: &self.guides }
    }

    pub fn rate(&self) -> f64 {
        self.stage.as_ref().map_or(0.0, |stage| stage.rate)
    }

    /// The time in which the liquid relaxes or swings under its largest stress.
    pub fn response_time(&self) -> f64 {
        self.density.sqrt().max(1.0)
    }

    /// The time in which viscosity damps the longest waves.
    pub fn viscous_time(&self) -> f64 {
        0.1 * self.density
    }

    /// The problem that is `share` of the way to this one from an undriven liquid with the volume,
    /// the pressure and the contact angles of `start`.
    pub fn ramped(&self, start: &Solution, share: f64) -> Self {
        let mut model = Self { share, ..self.clone() };
        if share == 1.0 {
            return model;
        }
        model.has_flow &= share > 0.0 || !self.needs_gauge || !self.has(FreeSurface);
        // With no tension, an undriven surface would have no shape.
        if self.tension == 0.0 {
            model.tension = (1.0 - share).powi(2);
        }
        let (volume, offset) = (start.volume(self.geometry), start.global(OFFSET));
        model.volume = self.volume.map(|target| volume * (target / volume).powf(share));
        model.offset = offset + share * (self.offset - offset);
        let surface = start.area_normals(|boundary| self.free[boundary]);
        let mean_cosine = |keep: &dyn Fn(usize) -> bool| {
            let cosine =
                |(a, b): (&Point, Point)| Some(-a.try_normalize(0.0)?.dot(&b.try_normalize(0.0)?));
            let cosines: Vec<f64> =
                surface.iter().zip(start.area_normals(keep)).filter_map(cosine).collect();
            (!cosines.is_empty()).then(|| cosines.iter().sum::<f64>() / cosines.len() as f64)
        };
        for (index, boundary) in model.boundaries.iter_mut().enumerate() {
            if let Some(wetting) = boundary.wetting.as_mut().filter(|_| boundary.kind == Wall) {
                let own = mean_cosine(&|it| it == index);
                wetting.first_cosine =
                    own.or_else(|| mean_cosine(&|it| self.is_wall(it))).unwrap_or(0.0);
            }
        }
        model
    }
}
