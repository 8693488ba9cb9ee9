//! What a solver knows of its walls apart from the mesh, brought up to date before each call.

use super::call::Call;
use super::callbacks::FieldFn;
use super::engine::Engine;
use crate::analysis::cover;
use crate::assembly::Host;
use crate::error::suggestion;
use crate::fem::Point;
use crate::linalg::ensure_memory;
use crate::mesh::{DryForm, Guides, Mesh, Relief, TriangleWall};
use crate::physics::problem::BoundaryKind::{FreeSurface, Wall};
use crate::physics::problem::{Model, Source, WallField};
use crate::space::Walls;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::collections::btree_map::Entry;
use std::sync::Arc;

/// A wetted wall may miss its shape by this share of a cell, as a flat facet of a curved wall does.
const MOST_MISS: f64 = 0.2;
/// Its nodes are moved onto the shape if one misses it by more than this.
const LEAST_MISS: f64 = 1e-7;
/// Triangles this near a plane or a quadric are that wall, in single precision.
const SAME_WALL: f64 = 3e-4;
/// A sampled shape that misses the true one by this much at a contact line is worth a warning.
const NOTABLE_MISS: f64 = 3e-4;

/// A bound on what a corner of a wall's triangles takes while they are joined.
const BYTES_PER_CORNER: usize = 400;

impl Engine {
    pub fn set_boundary_field(
        &mut self,
        boundary: &str,
        key: &str,
        callback: Option<FieldFn>,
    ) -> Result<()> {
        let (state, keys) = (&mut self.state, WallField::ALL.map(|it| it.1));
        let index = state.solution.space.mesh.find_boundary(boundary)?;
        let Some((field, _)) = WallField::ALL.into_iter().find(|it| it.1 == key) else {
            return Err(Error::Argument(format!(
                "A boundary has no field \"{key}\".{}",
                suggestion(key, keys)
            )));
        };
        if callback.is_some() {
            let has = |it| it == field || state.sources.contains(&Source::Wall(index, it));
            state.check_axis(key, 1.0)?;
            state.conditions[index].with_fields(has).check(boundary)?;
            state.conditions[index].check_shaped(boundary, field == WallField::Shape)?;
        }
        self.set_callback(Source::Wall(index, field), callback);
        Ok(())
    }

    /// Fits the guides if there are none, and joins the walls that a line may pass between.
    pub(super) fn fit_walls(&mut self) -> Result<()> {
        let (free, state) = (&self.state.boundaries_of(FreeSurface), &mut self.state);
        let sliding: Vec<bool> = (0..free.len())
            .map(|it| state.condition(it).angles("").is_ok_and(|it| it.is_some()))
            .collect();
        let slides = |wall: u32| sliding[wall as usize];
        let (mut mesh, is_new) = (state.solution.mesh(), state.guides.is_none());
        let mut guides = state.guides.as_deref().cloned().unwrap_or_else(|| {
            if state.solution.space.order > 2 {
                // A cubic side has no node in its middle, and a quadric is told by exact points.
                state.border.snap_walls(&mut mesh, free);
            }
            let guides = Guides::fit(&mut mesh, free, &state.border);
            guides.snap(&mut mesh);
            guides
        });
        guides.note_joints(&mesh);
        let unjoined = if is_new { guides.add_dry_parts(&mesh, &state.dry) } else { None };
        self.callbacks.triangles.retain(|&wall, _| sliding[wall]);
        // Triangles matter to a line that slides, unless they only repeat a plane or a quadric.
        for part in
            state.dry.iter().filter(|it| it.form == DryForm::Triangles && slides(it.boundary))
        {
            let wetted = || mesh.facets.iter().filter(|it| it.boundary == part.boundary);
            let is_fitted = wetted().next().is_some_and(|facet| {
                part.points.iter().all(|at| {
                    guides.nearest(facet.patch, at).is_some_and(|it| it.distance.abs() < SAME_WALL)
                })
            });
            if !is_fitted
                && let Entry::Vacant(entry) = self.callbacks.triangles.entry(part.boundary as usize)
            {
                ensure_memory(BYTES_PER_CORNER * part.points.len(), "a wall's triangles")?;
                TriangleWall::new(&part.points, &mesh, wetted()).map(|it| entry.insert(it));
            }
        }
        let has_shape =
            |wall: u32| self.callbacks.has(Source::Wall(wall as usize, WallField::Shape));
        let joins = |pair: [u32; 2]| {
            let is_plain =
                |it: u32| state.conditions[it as usize].kind == Some(Wall) && !has_shape(it);
            pair.into_iter().all(is_plain) && pair.into_iter().any(slides)
        };
        let has_pairs = state.conditions.iter().filter(|it| it.kind == Some(Wall)).count() > 1;
        let has_joined = has_pairs && guides.join_walls(&mut mesh, joins);
        if unite_shaped_walls(&mut mesh, has_shape) || has_joined || is_new {
            state.solution.rebase_on(&mesh, Walls { free, guides: &guides });
            state.forget_readings();
        }
        state.guides = Some(Arc::new(guides));
        if let Some(name) = unjoined.map(|it| &mesh.boundary_names[it as usize]) {
            self.warn(format!(
                "A dry part of \"{name}\" is ignored, since it does not start at a contact point."
            ));
        }
        Ok(())
    }

    /// Gives the model the walls whose shapes are fields, and puts the mesh on them.
    pub(super) fn sample_shapes(&mut self, model: &mut Model) -> Result<()> {
        if !model.boundaries.iter().any(|it| it.has_shape) {
            return Ok(());
        }
        let (mut mesh, sizes) =
            (self.state.solution.mesh(), self.state.solution.space.sizes.clone());
        // In 2D a patch between two joints is known as it is, corners and all.
        let is_inner = |patch: u32| {
            model.guides.joints().iter().filter(|it| it.patches.contains(&patch)).count() == 2
        };
        let shaped = mesh
            .facets
            .iter()
            .filter(|it| model.boundaries[it.boundary as usize].has_shape && !is_inner(it.patch));
        let shaped: BTreeSet<(usize, u32)> =
            shaped.map(|it| (it.boundary as usize, it.patch)).collect();
        for (boundary, patch) in shaped {
            let call = Call::new(&mut self.state, None);
            let (mut host, source) =
                (call.host(&mut self.callbacks), Source::Wall(boundary, WallField::Shape));
            // The host may answer differently from one call to the next. One point a tile shows most changes.
            let mut relief = self.reliefs.remove(&patch).unwrap_or_else(|| Relief::new(mesh.dim));
            let (points, values): (Vec<Point>, Vec<f64>) = relief.witnesses().unzip();
            if host.evaluate(source, model.time, &points)? != values {
                relief = Relief::new(mesh.dim);
            }
            Arc::make_mut(&mut model.guides).set_relief(patch, relief);
            let facets = mesh.facets.iter().filter(|it| it.patch == patch);
            let nodes = facets.flat_map(|it| {
                mesh.facet_nodes(it)
                    .iter()
                    .map(|&node| (mesh.points[node as usize], 0.5 * sizes[it.nodes[0] as usize]))
            });
            cover(&mut host, model, boundary, patch, nodes.collect())?;
            self.reliefs.extend(model.guides.relief(patch).map(|it| (patch, it.clone())));
            check_shape(model, &mesh, boundary, patch)?;
        }
        let mut miss = 0.0_f64;
        for (node, patches) in mesh.node_patches() {
            if patches.iter().any(|&it| model.guides.relief(it).is_some())
                && (mesh.dim == 3 || patches.len() == 1)
            {
                let foot = model.guides.project_on_all(&patches, &mesh.points[node]);
                miss = miss.max((std::mem::replace(&mut mesh.points[node], foot) - foot).norm());
            }
        }
        if miss > LEAST_MISS && mesh.min_quality() > 0.0 {
            self.state.solution.rebase_on(&mesh, model.walls());
            self.state.forget_readings();
        } else if miss > NOTABLE_MISS {
            self.warn("The mesh is too coarse to be put on its wall's \"shape\", and stays off it. Use smaller cells.".to_owned());
        }
        Ok(())
    }

    /// Warns where a contact line lies on detail of a shape that its samples miss.
    pub(super) fn check_sampled_shapes(&mut self) -> Result<()> {
        let state = &self.state;
        if self.reliefs.is_empty() {
            return Ok(());
        }
        let (mesh, mut worst) = (state.solution.mesh(), (NOTABLE_MISS, None));
        let is_free = mesh.free_nodes(&state.boundaries_of(FreeSurface));
        for (&patch, relief) in &self.reliefs {
            let facets = || mesh.facets.iter().filter(|it| it.patch == patch);
            let Some(wall) = facets().next().map(|it| it.boundary as usize) else { continue };
            let nodes =
                facets().flat_map(|it| mesh.facet_nodes(it)).filter(|&&it| is_free[it as usize]);
            let points: Vec<Point> = nodes.map(|&it| mesh.points[it as usize]).collect();
            let steepness =
                relief.witnesses().filter_map(|it| relief.steepness(&it.0)).fold(0.0, f64::max);
            let values = self.callbacks.evaluate(
                Source::Wall(wall, WallField::Shape),
                (&state.units, mesh.dim, state.settings.time),
                &points,
            )?;
            for (point, value) in points.iter().zip(values) {
                let miss = value.abs() / relief.steepness(point).unwrap_or(steepness);
                if miss > worst.0 {
                    worst = (miss, Some((wall, *point, relief.spacing())));
                }
            }
        }
        if let (miss, Some((wall, point, spacing))) = worst {
            self.warn(format!(
                "The contact line is {:.1e} off the \"shape\" of wall \"{}\" near {}. A shape is sampled every {:.1e}, which rounds finer detail, and it may not move.",
                miss * state.units.length,
                mesh.boundary_names[wall],
                state.units.place(&point, mesh.dim),
                spacing * state.units.length
            ));
        }
        Ok(())
    }
}

/// In 3D, gives each wall that has a shape one patch. Returns whether one had more.
fn unite_shaped_walls(mesh: &mut Mesh, has_shape: impl Fn(u32) -> bool) -> bool {
    let (mut firsts, mut has_changed) = (vec![None; mesh.boundary_names.len()], false);
    for facet in mesh.facets.iter_mut().filter(|it| mesh.dim == 3 && has_shape(it.boundary)) {
        let first = *firsts[facet.boundary as usize].get_or_insert(facet.patch);
        has_changed |= std::mem::replace(&mut facet.patch, first) != first;
    }
    has_changed
}

/// Refuses a shape that is not that of the wetted wall.
fn check_shape(model: &Model, mesh: &Mesh, boundary: usize, patch: u32) -> Result<()> {
    let mut alignment = 0.0;
    let name = &mesh.boundary_names[boundary];
    for facet in mesh.facets.iter().filter(|it| it.patch == patch) {
        let corners = &facet.nodes[..mesh.dim];
        let size = corners
            .iter()
            .map(|&it| (mesh.points[it as usize] - mesh.points[corners[0] as usize]).norm())
            .fold(0.0, f64::max);
        for (local, point) in
            mesh.facet_nodes(facet).iter().map(|&it| &mesh.points[it as usize]).enumerate()
        {
            let spacing = model.guides.relief(patch).map_or(0.0, Relief::spacing);
            let Some(foot) = model
                .guides
                .nearest(patch, point)
                .filter(|it| it.distance.abs() < (MOST_MISS * size).max(0.5 * spacing))
            else {
                return Err(Error::Argument(format!(
                    "The \"shape\" of wall \"{name}\" is not zero at {}, where the liquid wets that wall. A field must be zero on the wall and rise into the liquid, and triangles must be in the mesh's units.",
                    model.units.place(point, mesh.dim)
                )));
            };
            alignment += foot.normal.dot(&mesh.facet_normal(facet, local));
        }
    }
    if alignment < 0.0 {
        return Err(Error::Argument(format!(
            "The \"shape\" of wall \"{name}\" has the wrong sign: it must be positive on the liquid's side."
        )));
    }
    Ok(())
}
