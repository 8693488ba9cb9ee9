//! A solver's state as named arrays. A setting or counter that a file lacks has its default.

use super::container::{Reader, Writer, damaged, require};
use super::{Parsed, hints, solution, version1};
use crate::analysis::stationary::Report;
use crate::analysis::{Mode, Readings};
use crate::fem::{Geometry, Point};
use crate::mesh::{Border, DryForm, DryPart, Facet, Guides};
use crate::physics::problem::{BoundaryKind, Field, Source, Units, WallField};
use crate::post::tracers::Tracers;
use crate::session::{Condition, KEYS, State};
use crate::space::highest_order;
use crate::work::Work;
use std::sync::Arc;

const BORDERS: [&str; 2] = ["guides/joints", "guides/seams"];
const MODE_PARTS: [&str; 4] = ["displacement", "displacement_imag", "velocity", "velocity_imag"];

pub(super) fn write(to: &mut Writer, state: &State) {
    to.number("geometry", state.geometry as u8);
    to.points("units/origin", &[state.units.origin]);
    to.number("units/length", state.units.length);
    to.number("units/tension", state.units.tension);
    to.number("units/viscosity", state.units.viscosity);
    for key in KEYS {
        to.numbers(&format!("settings/{}", key.name), state.settings.get(key.name));
    }
    state.given.iter().for_each(|key| to.bytes(&format!("given/{key}"), &[]));
    to.points("gravity", &[state.gravity]);
    write_boundaries(to, state);
    for (name, source) in callback_entries(state.conditions.len()) {
        if state.sources.contains(&source) {
            to.bytes(&name, &[]);
        }
    }
    solution::write(to, "body", &state.solution);
    to.number("has_computed", state.has_computed);
    // No hint: where a line with hysteresis ends up depends on where its search began.
    state.hints.search.iter().for_each(|it| solution::write(to, "search/origin", &it.origin));
    hints::write(to, &state.hints);
    write_results(to, state);
    to.points("tracers/positions", &state.tracers.positions);
    to.indices("tracers/groups", state.tracers.groups.iter().map(|group| group.cast_unsigned()));
    to.number("tracers/draws", state.tracers.draws as f64);
}

pub(super) fn read(from: &Reader) -> Parsed<State> {
    let geometries = [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD];
    let geometry =
        *geometries.get(from.count("geometry")? as usize).ok_or_else(|| damaged("geometry"))?;
    let units = Units {
        origin: from.point("units/origin")?,
        length: from.number("units/length")?,
        tension: from.number("units/tension")?,
        viscosity: from.number("units/viscosity")?,
    };
    units.check().map_err(|_| damaged("units"))?;
    let (names, conditions) = read_conditions(from)?;
    let guides = || Guides::from_numbers(&from.numbers("guides")?).ok_or_else(|| damaged("guides"));
    let with_borders = |guides: Guides| {
        let [joints, seams] = BORDERS.map(|name| from.optional(name, |name| from.numbers(name)));
        let [joints, seams] = [joints?, seams?].map(Option::unwrap_or_default);
        guides
            .with_borders([&joints, &seams], geometry.dim(), names.len())
            .ok_or_else(|| damaged(&BORDERS.join(" or ")))
    };
    let guides = from.has("guides").then(|| guides().and_then(with_borders)).transpose()?;
    let has_patch = |facet: &Facet| {
        let is_free = conditions[facet.boundary as usize].kind == Some(BoundaryKind::FreeSurface);
        guides.as_ref().is_none_or(|it| {
            if is_free {
                facet.patch == u32::MAX
            } else {
                (facet.patch as usize) < it.patch_count()
            }
        })
    };
    let outline =
        solution::Outline { dim: geometry.dim(), boundary_names: &names, has_patch: &has_patch };
    let mut state = State::blank(geometry, units, solution::read(from, "body", &outline)?);
    read_settings(from, &mut state)?;
    read_results(from, &mut state)?;
    let border =
        |name: &str| Border::from_numbers(&from.numbers(name)?).ok_or_else(|| damaged(name));
    state.border = Arc::new(from.optional("border", border)?.unwrap_or_default());
    state.dry = read_dry_parts(from, geometry.dim(), names.len())?.into();
    state.sources =
        callback_entries(names.len()).filter(|it| from.has(&it.0)).map(|it| it.1).collect();
    (state.guides, state.conditions) = (guides.clone().map(Arc::new), conditions.clone());
    (state.start_outline, state.tracers) =
        (read_start_outline(from, names.len())?, read_tracers(from)?);
    let origin =
        from.optional("search/origin/cells", |_| solution::read(from, "search/origin", &outline))?;
    state.hints = hints::read(from, &outline, &state.solution, origin);
    if from.version == 1 {
        version1::migrate(from, &mut state)?;
    } else {
        state.has_computed = from.flag("has_computed")?;
    }
    Ok(state)
}

fn read_settings(from: &Reader, state: &mut State) -> Parsed<()> {
    for key in KEYS {
        let name = format!("settings/{}", key.name);
        if let Some(value) = from.optional(&name, |name| from.number(name))? {
            require(&name, key.range.check(key.name, value).is_ok())?;
            state.settings.put(key, value);
        }
        state.given.extend(from.has(&format!("given/{}", key.name)).then_some(key.name));
    }
    state.gravity = from.point("gravity")?;
    require("settings/order", state.settings.order as usize <= highest_order(state.dim()))
}

fn read_results(from: &Reader, state: &mut State) -> Parsed<()> {
    let nodes = state.solution.points().len();
    state.readings = Arc::new(Readings {
        pressure: from.counted_numbers("readings/pressure", nodes)?,
        viscous: from.counted_points("readings/viscous", nodes)?,
        capillary: from.counted_points("readings/capillary", nodes)?,
    });
    state.report = Report {
        iterations: from.count("report/iterations")?,
        residual: from.number("report/residual")?,
        load_carried: from.number("report/load_carried")?,
        released: from.optional("report/released", |name| from.points(name))?.unwrap_or_default(),
    };
    require(
        "report/released",
        state.report.released.iter().all(|it| (it.norm() - 1.0).abs() < 1e-9),
    )?;
    state.is_converged = from.flag("report/is_converged")?;
    state.is_stable = from.optional("report/is_stable", |name| from.flag(name))?;
    let names = (0..).map(|index| format!("report/warning/{index}")).take_while(|it| from.has(it));
    state.warnings = names.map(|name| from.text(&name)).collect::<Parsed<_>>()?;
    state.work = read_work(from)?;
    state.modes = read_modes(from, state.solution.space.mesh.points.len(), state.dim())?;
    Ok(())
}

/// For each callback, the empty entry that says that it was set.
fn callback_entries(boundary_count: usize) -> impl Iterator<Item = (String, Source)> {
    let fields = [
        ("force", Field::Force),
        ("potential", Field::Potential),
        ("tension", Field::Tension),
        ("surface_pressure", Field::SurfacePressure),
        ("traction", Field::Traction),
    ];
    let fields = fields.map(|(name, field)| (format!("callback/{name}"), Source::Field(field)));
    let velocity = |index| (format!("callback/velocity/{index}"), Source::Velocity(index));
    let of_wall = |index| {
        WallField::ALL
            .map(|(field, key)| (format!("callback/{key}/{index}"), Source::Wall(index, field)))
    };
    fields
        .into_iter()
        .chain((0..boundary_count).map(velocity))
        .chain((0..boundary_count).flat_map(of_wall))
}

fn write_boundaries(to: &mut Writer, state: &State) {
    for (index, (name, condition)) in
        state.solution.space.mesh.boundary_names.iter().zip(&state.conditions).enumerate()
    {
        to.bytes(&format!("boundary/{index}/name"), name.as_bytes());
        let values = Condition::keys().map(|key| (key, condition.value(key)));
        for (key, value) in
            values.chain([("kind", condition.kind.map(|kind| f64::from(kind as u8)))])
        {
            value
                .into_iter()
                .for_each(|value| to.number(&format!("boundary/{index}/{key}"), value));
        }
    }
    if let Some(guides) = &state.guides {
        to.numbers("guides", guides.to_numbers());
        for (name, numbers) in
            BORDERS.into_iter().zip(guides.border_numbers()).filter(|it| !it.1.is_empty())
        {
            to.numbers(name, numbers);
        }
    }
    for (index, part) in state.dry.iter().enumerate() {
        to.indices(&format!("dry/{index}"), [part.boundary, part.form as u32]);
        to.points(&format!("dry/{index}/points"), &part.points);
    }
    if *state.border != Border::default() {
        to.numbers("border", state.border.to_numbers());
    }
    to.indices("start/boundaries", state.start_outline.iter().map(|side| side.0));
    to.points(
        "start/sides",
        &state.start_outline.iter().flat_map(|side| side.1).collect::<Vec<_>>(),
    );
}

fn read_conditions(from: &Reader) -> Parsed<(Vec<String>, Vec<Condition>)> {
    let (mut names, mut conditions) = (Vec::new(), Vec::new());
    while from.has(&format!("boundary/{}/name", names.len())) {
        let entry = |key: &str| format!("boundary/{}/{key}", conditions.len());
        let (name, mut condition) = (from.text(&entry("name"))?, Condition::default());
        if from.has(&entry("kind")) {
            let kind = BoundaryKind::ALL.get(from.count(&entry("kind"))? as usize);
            condition.kind = Some(*kind.ok_or_else(|| damaged(&entry("kind")))?);
        }
        for key in Condition::keys().filter(|key| from.has(&entry(key))) {
            require(
                &entry(key),
                condition.set(&name, key, Some(from.number(&entry(key))?)).is_ok(),
            )?;
        }
        names.push(name);
        conditions.push(condition);
    }
    Ok((names, conditions))
}

fn read_dry_parts(from: &Reader, dim: usize, boundary_count: usize) -> Parsed<Vec<DryPart>> {
    let read = |name: String| {
        let [boundary, form] = from.indices(&name)?[..] else { return Err(damaged(&name)) };
        let form = *DryForm::ALL.get(form as usize).ok_or_else(|| damaged(&name))?;
        let part = DryPart { boundary, form, points: from.points(&format!("{name}/points"))? };
        require(&name, part.is_valid(dim, boundary_count)).map(|()| part)
    };
    (0..).map(|index| format!("dry/{index}")).take_while(|it| from.has(it)).map(read).collect()
}

fn read_start_outline(from: &Reader, boundary_count: usize) -> Parsed<Vec<(u32, [Point; 3])>> {
    let boundaries = from.indices("start/boundaries")?;
    require("start/boundaries", boundaries.iter().all(|&it| (it as usize) < boundary_count))?;
    let points = from.counted_points("start/sides", 3 * boundaries.len())?;
    Ok(boundaries.into_iter().zip(points.as_chunks().0.iter().copied()).collect())
}

fn write_results(to: &mut Writer, state: &State) {
    to.numbers("readings/pressure", state.readings.pressure.iter().copied());
    to.points("readings/viscous", &state.readings.viscous);
    to.points("readings/capillary", &state.readings.capillary);
    to.number("report/is_converged", state.is_converged);
    to.number("report/iterations", state.report.iterations);
    to.number("report/residual", state.report.residual);
    to.number("report/load_carried", state.report.load_carried);
    to.points("report/released", &state.report.released);
    state.is_stable.into_iter().for_each(|it| to.number("report/is_stable", it));
    for (index, text) in state.warnings.iter().enumerate() {
        to.bytes(&format!("report/warning/{index}"), text.as_bytes());
    }
    // Clock readings are left out, so that equal states give equal files.
    for (key, total) in
        { state.work }.entries().into_iter().filter(|it| !it.0.starts_with("seconds"))
    {
        to.number(&format!("work/{key}"), *total);
    }
    for (index, mode) in state.modes.iter().enumerate() {
        for (part, values) in MODE_PARTS.iter().zip(mode.displacement.iter().chain(&mode.velocity))
        {
            to.numbers(&format!("mode/{index}/{part}"), values.iter().copied());
        }
    }
}

fn read_work(from: &Reader) -> Parsed<Work> {
    let mut work = Work::default();
    for (name, total) in work.entries().map(|(key, total)| (format!("work/{key}"), total)) {
        *total = if from.has(&name) { from.number(&name)? } else { 0.0 };
    }
    Ok(work)
}

fn read_modes(from: &Reader, nodes: usize, dim: usize) -> Parsed<Vec<Mode>> {
    let name = |index: usize, part: usize| format!("mode/{index}/{}", MODE_PARTS[part]);
    let read = |index| {
        let part = |part, count| from.counted_numbers(&name(index, part), count);
        Ok(Mode {
            displacement: [part(0, nodes)?, part(1, nodes)?],
            velocity: [part(2, dim * nodes)?, part(3, dim * nodes)?],
        })
    };
    (0..).take_while(|&index| from.has(&name(index, 0))).map(read).collect()
}

fn read_tracers(from: &Reader) -> Parsed<Tracers> {
    let groups: Vec<i32> =
        from.indices("tracers/groups")?.into_iter().map(u32::cast_signed).collect();
    let draws = from.number_within("tracers/draws", 0.0, 2.0_f64.powi(53))? as u64;
    Ok(Tracers {
        positions: from.counted_points("tracers/positions", groups.len())?,
        groups,
        draws,
    })
}
