//! Refusing set-ups that have no solution, or in which a setting would be ignored.

use super::callbacks::Callbacks;
use super::state::State;
use crate::fem::{Geometry, Point};
use crate::mesh::{Joint, Mesh, components};
use crate::physics::problem::BoundaryKind::{FreeSurface, Inflow, Outflow, Symmetry, Wall};
use crate::physics::problem::{Field, Model, Source, WallField};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Regime {
    Stationary,
    Transient,
    /// The equations of time, of which only the sign of a growth rate is wanted. That needs no
    /// slip length, and no law for a volume that is not held.
    Stability,
}

/// Beyond this, a scaled load or density leaves no digits for anything else.
const LARGEST_RATIO: f64 = 1e30;

fn refuse(message: impl Into<String>) -> Result<()> {
    Err(Error::Argument(message.into()))
}

impl Model {
    pub(super) fn check(&self, state: &State, host: &Callbacks, regime: Regime) -> Result<()> {
        self.check_scales()?;
        self.check_volume(state, regime)?;
        self.check_surface_has_shape(host, regime)?;
        let surface_fields = [Field::Tension, Field::SurfacePressure, Field::Traction];
        if let Some(field) =
            surface_fields.iter().find(|&&it| host.has_field(it) && !self.has(FreeSurface))
        {
            return refuse(format!("The {field:?} callback is set, but there is no free surface."));
        }
        (0..self.boundaries.len()).try_for_each(|index| self.check_boundary(state, index, regime))
    }

    /// By boundary: whether a contact line lies on it, and whether part of one can slide there.
    fn contact_lines(&self, mesh: &Mesh) -> Vec<(bool, bool)> {
        let (mut on_surface, mut pinned) =
            (vec![false; mesh.points.len()], vec![false; mesh.points.len()]);
        for facet in &mesh.facets {
            let boundary = &self.boundaries[facet.boundary as usize];
            let marks = match boundary.kind {
                FreeSurface => &mut on_surface,
                _ if boundary.wetting.is_none() => &mut pinned,
                _ => continue,
            };
            mesh.facet_nodes(facet).iter().for_each(|&node| marks[node as usize] = true);
        }
        let mut lines = vec![(false, false); self.boundaries.len()];
        for facet in mesh.facets.iter().filter(|facet| !self.free[facet.boundary as usize]) {
            for &node in mesh.facet_nodes(facet).iter().filter(|&&node| on_surface[node as usize]) {
                let line = &mut lines[facet.boundary as usize];
                *line = (true, line.1 || !pinned[node as usize]);
            }
        }
        lines
    }

    pub(super) fn check_travel(&self, state: &State) -> Result<()> {
        let is_held = |it: &Point| {
            self.rigid.held.iter().map(|held| held.shift.dot(it).powi(2)).sum::<f64>() > 0.99
        };
        let is_border = |it: &Joint| {
            it.boundaries[0] != it.boundaries[1]
                && it.boundaries.iter().all(|&wall| self.is_wall(wall as usize))
        };
        let is_of_wall = |it: &Source| {
            matches!(*it, Source::Wall(wall, field) if self.is_wall(wall) && field != WallField::Shape)
                || matches!(*it, Source::Velocity(wall) if self.is_wall(wall))
        };
        let is_bend = |it: &Joint| {
            self.guides
                .ahead(it.patches[0], true, |wall| self.is_wall(wall))
                .is_some_and(|it| it.turn.abs() > 1e-9)
        };
        let reason = if !self.has(Wall) {
            "with no wall, nothing sets the speed"
        } else if self.travel.is_empty() {
            "no direction runs along all walls. For a bubble in a tube, make the tube's ends inflows"
        } else if state.sources.iter().any(is_of_wall)
            || !self.guides.seams().is_empty()
            || self.guides.joints().iter().any(|it| is_border(it) || is_bend(it))
        {
            "the walls vary from place to place, so no frame is steady"
        } else if !self.travel.iter().all(is_held) {
            "the liquid cannot move as a whole: a line is pinned, or there is an outflow, or no drop or bubble"
        } else {
            return Ok(());
        };
        refuse(format!("\"travel\" is 1, but {reason}."))
    }

    fn check_scales(&self) -> Result<()> {
        // Absurd settings are the host's mistake, but a callback's load may just have run away.
        let per_tension = if self.tension > 0.0 { self.tension.recip() } else { 1.0 };
        if per_tension >= LARGEST_RATIO && self.weight.0.amax() < LARGEST_RATIO * self.tension {
            return Err(Error::NoConvergence(format!(
                "The load is over {LARGEST_RATIO:e} times the surface tension, so no state can be \
                 found. Check that their units agree."
            )));
        }
        let volume = self.volume.unwrap_or(1.0);
        let ratios = [
            self.density,
            self.weight.0.amax(),
            self.offset.abs(),
            volume,
            volume.recip(),
            per_tension,
        ];
        if ratios.iter().all(|&it| it < LARGEST_RATIO) {
            return Ok(());
        }
        refuse(
            "The mesh's size, viscosity, surface tension, density, gravity, pressure and volume \
             are too many orders of magnitude apart. Check that their units agree.",
        )
    }

    fn check_surface_has_shape(&self, host: &Callbacks, regime: Regime) -> Result<()> {
        let is_loaded = self.weight.0.amax() > 0.0
            || [Field::Force, Field::Potential, Field::SurfacePressure, Field::Traction]
                .iter()
                .any(|&it| host.has_field(it));
        let is_carried = self.has(Outflow) || self.boundaries.iter().any(|it| it.is_driven);
        if self.tension > 0.0 || regime == Regime::Transient || is_loaded || is_carried {
            return Ok(());
        }
        refuse(
            "With a \"surface_tension\" of 0, and no gravity, force or through-flow, nothing gives \
             the surface a stationary shape.",
        )
    }

    /// Whether the surface ends on each connected piece of a boundary.
    fn has_rim_on_each_piece(&self, mesh: &Mesh, boundary: usize) -> bool {
        let own = || mesh.facets.iter().filter(|it| it.boundary as usize == boundary);
        let links = own().flat_map(|it| {
            it.nodes[1..mesh.dim].iter().map(|&to| [it.nodes[0] as usize, to as usize])
        });
        let (pieces, on_surface) =
            (components(mesh.vertex_count, links), mesh.free_nodes(&self.free));
        let mut has_rim = vec![false; mesh.vertex_count];
        pieces.iter().zip(on_surface).for_each(|(&piece, is_on)| has_rim[piece] |= is_on);
        own().all(|it| has_rim[pieces[it.nodes[0] as usize]])
    }

    fn check_volume(&self, state: &State, regime: Regime) -> Result<()> {
        let settings = &state.settings;
        if !self.needs_gauge {
            if ["hold_volume", "target_volume"].iter().any(|it| state.given.contains(it))
                && settings.hold_volume == 1.0
            {
                return refuse(
                    "The volume cannot be held while liquid comes and goes freely through an \
                     opening. Set \"hold_volume\" to 0.",
                );
            }
            if settings.pressure_offset != 0.0 {
                return refuse(
                    "\"pressure_offset\" has no effect where an opening sets the pressure. Set it \
                     to 0, and give an outflow its \"pressure\".",
                );
            }
        } else if regime == Regime::Transient && self.has(FreeSurface) && self.volume.is_none() {
            return refuse(
                "In time, a closed body of liquid keeps its volume, so \"hold_volume\" must be 1. \
                 To feed it at a given pressure, make a boundary an outflow.",
            );
        }
        Ok(())
    }

    fn check_boundary(&self, state: &State, index: usize, regime: Regime) -> Result<()> {
        let (mesh, boundary) = (&state.solution.space.mesh, &self.boundaries[index]);
        let name = &mesh.boundary_names[index];
        let facets = || mesh.facets.iter().filter(|facet| facet.boundary as usize == index);
        let is_on_axis =
            |facet| mesh.facet_nodes(facet).iter().all(|&n| mesh.points[n as usize].x == 0.0);
        if self.geometry == Geometry::Axisymmetric
            && boundary.kind != Symmetry
            && facets().any(is_on_axis)
        {
            return refuse(format!(
                "Boundary \"{name}\" runs along the axis r = 0 as {}. Give that part a boundary of \
                 its own, of the symmetry kind.",
                boundary.kind.noun()
            ));
        }
        match boundary.kind {
            Symmetry if !facets().all(|facet| self.guides.is_plane(facet.patch)) => {
                return refuse(format!(
                    "Boundary \"{name}\" is curved, so it cannot be a symmetry plane. Make it a \
                     wall with a long \"slip_length\"."
                ));
            }
            Inflow if !boundary.is_driven && !state.conditions[index].has_velocity() => {
                return refuse(format!(
                    "The inflow \"{name}\" has no velocity. Set its \"velocity_x\" and so on, or \
                     call mns_solver_set_boundary_velocity."
                ));
            }
            Outflow if boundary.follows_surface && !self.has_rim_on_each_piece(mesh, index) => {
                return refuse(format!(
                    "The outflow \"{name}\" follows the surface, but no free surface ends on it, or \
                     on one of its pieces. Unset \"follows_surface\", and give it a \"pressure\"."
                ));
            }
            FreeSurface | Symmetry | Outflow if boundary.is_driven => {
                return refuse(format!(
                    "Boundary \"{name}\" is {}, so its velocity cannot be given. Remove its \
                     velocity callback.",
                    boundary.kind.noun()
                ));
            }
            _ => {}
        }
        let own = state.condition(index);
        if own.angles(name)?.is_none() {
            return match ["line_friction", "cox_voinov"]
                .into_iter()
                .find(|it| own.value(it).is_some())
            {
                Some(key) => refuse(format!(
                    "The line on \"{name}\" is pinned, so \"{key}\" has no effect. Give it a contact angle."
                )),
                None => Ok(()),
            };
        }
        // A line may yet come over from another wall.
        let mut borders = self
            .guides
            .joints()
            .iter()
            .map(|it| it.boundaries)
            .chain(self.guides.seams().iter().map(|it| it.boundaries));
        let has_neighbour = |pair: [u32; 2]| {
            pair[0] != pair[1]
                && pair.contains(&(index as u32))
                && pair.iter().all(|&it| self.is_wall(it as usize))
        };
        let lines = self.contact_lines(mesh);
        let some_line_slides = lines.iter().enumerate().any(|(k, it)| it.1 && self.is_wall(k));
        let may_come = some_line_slides || facets().next().is_none() || self.dim() == 3;
        if !(lines[index].1 || (may_come && borders.any(has_neighbour))) {
            return refuse(format!(
                "Boundary \"{name}\" has a contact angle, but no free surface ends on it, or \
                 another boundary pins all of the line. Unset the angle."
            ));
        }
        if !boundary.has_shape && !facets().all(|it| self.guides.is_known(it.patch)) {
            return refuse(format!(
                "Boundary \"{name}\" is no plane, sphere, cylinder, cone or other quadric, so its dry \
                 part is unknown. Give it a \"shape\", or pin the line."
            ));
        }
        let must_slide = regime == Regime::Transient || boundary.is_driven;
        if boundary.kind == Wall && boundary.sticks() && must_slide {
            return refuse(format!(
                "A contact line cannot move over the no-slip wall \"{name}\": the force to move it \
                 is infinite. Give the wall a \"slip_length\", or unset its contact angle."
            ));
        }
        Ok(())
    }
}
