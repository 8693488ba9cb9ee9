/* meniscus: an embeddable finite-element solver for free-surface flow. MIT OR Apache-2.0.
 *
 * Conventions
 * - A call returns MNS_OK or a negative code, which mns_last_error explains. After a failure,
 *   outputs are untouched and the handle keeps its last valid state.
 * - Only int32_t, int64_t, double, pointers and NUL-terminated UTF-8 strings cross the boundary.
 * - Inputs are copied; outputs go to the caller's buffers. Indices start at 0.
 * - A pointer may be NULL only where its function says so, or for an array of no items. Any other
 *   NULL is an error. Arrays must have their stated lengths, and a destroyed handle is not used.
 * - A query takes (capacity, buffer, length). *length receives the number of items; with the
 *   buffer NULL that is all that happens. A capacity below that number is MNS_ERR_ARGUMENT.
 * - Vectors are interleaved (x0 y0 x1 y1 ...): a Fortran or Julia dim-by-n array.
 * - Any consistent units. Angles are radians, measured through the liquid.
 * - Pressure is physical (it includes the potential), relative to the gas outside.
 * - One handle is used by one thread at a time. Handles share nothing.
 * - Callbacks run on the calling thread only, under the host's floating-point settings, and get
 *   back the user pointer that was set with them. They must return: no exception, no longjmp.
 *   A call on a solver from one of its own callbacks gets MNS_ERR_STATE.
 */

#ifndef MENISCUS_H
#define MENISCUS_H

/* Generated from src/capi by scripts/generate. Do not edit. */

#include <stdint.h>

/**
 * The call succeeded.
 */
#define MNS_OK 0

/**
 * A pointer, value, key or combination of settings is not allowed, or a buffer is too short.
 */
#define MNS_ERR_ARGUMENT -1

/**
 * A mesh, or a mesh file's content, is broken or unsupported.
 */
#define MNS_ERR_MESH -2

/**
 * A file could not be read or written, or a checkpoint is damaged.
 */
#define MNS_ERR_IO -3

/**
 * A field callback asked to stop or gave a value that is not usable.
 */
#define MNS_ERR_CALLBACK -4

/**
 * No valid, converged state was found.
 */
#define MNS_ERR_NO_CONVERGENCE -5

/**
 * A size or memory limit would be passed.
 */
#define MNS_ERR_LIMIT -6

/**
 * The call does not fit the handle's present state, or the handle is busy.
 */
#define MNS_ERR_STATE -7

/**
 * The progress callback asked to stop. Repeat the call to resume.
 */
#define MNS_ERR_CANCELLED -8

/**
 * A fault in the library. Please report it, and destroy the handle.
 */
#define MNS_ERR_INTERNAL -9

/**
 * Geometry: points are (x, y), and all quantities are per unit depth.
 */
#define MNS_PLANAR 0

/**
 * Geometry: points are (r, z), with true three-dimensional volumes and areas.
 */
#define MNS_AXISYMMETRIC 1

/**
 * Geometry: points are (x, y, z).
 */
#define MNS_3D 2

/**
 * Boundary kind: a solid wall.
 */
#define MNS_WALL 0

/**
 * Boundary kind: the surface between the liquid and the gas.
 */
#define MNS_FREE_SURFACE 1

/**
 * Boundary kind: a plane of symmetry, or the axis.
 */
#define MNS_SYMMETRY 2

/**
 * Boundary kind: an opening where the velocity is given.
 */
#define MNS_INFLOW 3

/**
 * Boundary kind: an opening where the pressure is given.
 */
#define MNS_OUTFLOW 4

/**
 * Value of "method": Newton-Krylov iteration on flow and shape together, the default.
 */
#define MNS_METHOD_NEWTON 0

/**
 * Value of "method": flow and shape in turn, damped by "step_size".
 */
#define MNS_METHOD_ALTERNATING 1

/**
 * The liquid's starting shape, as triangles or tetrahedra with named boundaries.
 */
typedef struct mns_mesh mns_mesh;

/**
 * The border of a plane region, in named parts that join end to end into closed loops.
 */
typedef struct mns_outline mns_outline;

/**
 * The frames of a run, kept in memory until they are written.
 */
typedef struct mns_series mns_series;

/**
 * A liquid with its settings, callbacks and present state.
 */
typedef struct mns_solver mns_solver;

/**
 * Receives one line, without a newline, for each iteration or time step, and one that starts
 * "warning: " for each warning. line is valid only during the call.
 */
typedef void (*mns_log_fn)(const char *line, void *user);

/**
 * Is called after each iteration of mns_solver_solve, each state of mns_solver_follow and each
 * time step. So that any long call can be cancelled, it is also called with the last state again
 * whenever about 0.8 s have passed without a new one; "iterations", "load" and "time" then stay
 * the same. view is a read-only handle, valid only during the call, for any function that takes
 * a const mns_solver *. Returns 0 to go on; anything else stops with MNS_ERR_CANCELLED and
 * leaves a state that resumes.
 */
typedef int32_t (*mns_progress_fn)(const mns_solver *view, void *user);

/**
 * Fills values at count points. points holds count * dim doubles; values has room for count
 * scalars or count * dim components, as the call that takes the callback says. Both are valid
 * only during the call. Returns 0 for success, > 0 for "cannot evaluate there, try a shorter
 * step", and < 0 to stop with MNS_ERR_CALLBACK. The host may change what it returns between
 * calls into the library.
 */
typedef int32_t (*mns_field_fn)(int64_t count,
                                const double *points,
                                double time,
                                double *values,
                                void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, as "major.minor.patch". Do not free it.
 */
const char *mns_version(void);

/**
 * What this thread's last failed call could not do, why, and what to try; "" before any.
 * The text stays until this thread's next failure. Never NULL; do not free it.
 */
const char *mns_last_error(void);

/**
 * Makes an empty outline. Add its parts, then pass it to mns_mesh_from_outline.
 */
int32_t mns_outline_create(mns_outline **outline);

/**
 * Adds straight sides through count points (2 * count doubles) to the boundary called name.
 */
int32_t mns_outline_add_polygon(mns_outline *outline,
                                const char *name,
                                int64_t count,
                                const double *points);

/**
 * Adds a spline through count points (2 * count doubles) to the boundary called name.
 */
int32_t mns_outline_add_curve(mns_outline *outline,
                              const char *name,
                              int64_t count,
                              const double *points);

/**
 * Adds straight sides through count points to the wall called name, beyond the liquid. They start or
 * end at a contact point, or at the end of an earlier dry part. The name may be a new one.
 */
int32_t mns_outline_add_dry_polygon(mns_outline *outline,
                                    const char *name,
                                    int64_t count,
                                    const double *points);

/**
 * The same as mns_outline_add_dry_polygon, for a spline.
 */
int32_t mns_outline_add_dry_curve(mns_outline *outline,
                                  const char *name,
                                  int64_t count,
                                  const double *points);

/**
 * Frees an outline. NULL is fine. Meshes made from it stay valid.
 */
void mns_outline_destroy(mns_outline *outline);

/**
 * Makes a circular or spherical cap centred on the origin, on a wall where the last coordinate
 * is 0. Its boundaries are "surface", "wall" and, if axisymmetric, "axis". Sizes are edge
 * lengths; contact_cell_size grades toward the contact line, and 0 means uniform.
 */
int32_t mns_mesh_create_drop(int32_t geometry,
                             double base_radius,
                             double contact_angle,
                             double cell_size,
                             double contact_cell_size,
                             mns_mesh **mesh);

/**
 * Makes a mesh of the host's own triangles (dim 2; 3 or 6 nodes) or tetrahedra (dim 3; 4 or 10
 * nodes), in VTK node order. coordinates holds node_count * dim doubles, and cells holds
 * cell_count * nodes_per_cell node indices. Name its boundaries with mns_mesh_add_boundary.
 */
int32_t mns_mesh_create(int32_t dim,
                        int64_t node_count,
                        const double *coordinates,
                        int64_t cell_count,
                        int32_t nodes_per_cell,
                        const int64_t *cells,
                        mns_mesh **mesh);

/**
 * Fills an outline with triangles. Each name in it becomes a boundary. Sizes are edge lengths;
 * corner_cell_size grades toward the joints of differently named parts, and 0 means uniform.
 */
int32_t mns_mesh_from_outline(const mns_outline *outline,
                              double cell_size,
                              double corner_cell_size,
                              mns_mesh **mesh);

/**
 * Reads a Gmsh MSH file: version 2.2 or 4.1, text or binary, first or second order. Physical
 * groups become boundaries. A group without a name is called by its number; facets in no group,
 * "unnamed".
 */
int32_t mns_mesh_read(const char *path, mns_mesh **mesh);

/**
 * Takes the shape of a wall of a 3D mesh, dry parts included, from an STL file: text or binary, in the
 * mesh's units, with at most 2,000,000 triangles. A "shape" field overrules it.
 */
int32_t mns_mesh_read_wall(mns_mesh *mesh,
                           const char *boundary,
                           const char *path);

/**
 * Gives a name to facets on the mesh's border. Each facet is given by its dim corner nodes, so
 * facets holds facet_count * dim node indices.
 */
int32_t mns_mesh_add_boundary(mns_mesh *mesh,
                              const char *name,
                              int64_t facet_count,
                              const int64_t *facets);

/**
 * Reads a number. Keys: "dim", "nodes", "cells", "volume" (an area if dim is 2), and
 * "boundaries" (how many there are).
 */
int32_t mns_mesh_get(const mns_mesh *mesh, const char *key, double *value);

/**
 * Queries the name of a boundary; index is below the mesh's "boundaries". *length receives the
 * number of bytes, with the final NUL; with text NULL that is all that happens.
 */
int32_t mns_mesh_boundary_name(const mns_mesh *mesh,
                               int64_t index,
                               int64_t capacity,
                               char *text,
                               int64_t *length);

/**
 * Frees a mesh. NULL is fine. Solvers made from it stay valid.
 */
void mns_mesh_destroy(mns_mesh *mesh);

/**
 * Makes a solver for a copy of mesh, whose dim must fit geometry. Boundaries called "wall",
 * "surface" and "axis" get those kinds. Solving with a boundary that has no kind is an error
 * that names it.
 */
int32_t mns_solver_create(const mns_mesh *mesh, int32_t geometry, mns_solver **solver);

/**
 * Frees a solver. NULL is fine. On a view, or from one of the solver's own callbacks, it frees
 * nothing and only sets mns_last_error: destroy the solver once the running call has returned.
 */
void mns_solver_destroy(mns_solver *solver);

/**
 * Changes a setting. An unknown key is an error that suggests the nearest one. Keys (default):
 * - The liquid: "viscosity" (1), "surface_tension" (1), "density" (1), "inertia" (0; 1 is on).
 * - Its amount: "target_volume" (the mesh's), "hold_volume" (1), "pressure_offset" (0: p0 when
 *   the volume is not held; at rest p = p0 - potential).
 * - "load" (1): scales force, potential and gravity.
 * - "travel" (0; with 1 a solve is in the frame of a drop that slides or rises steadily).
 * - Iteration: "method" (MNS_METHOD_NEWTON), "step_size" (1), "tolerance" (1e-10, relative),
 *   "max_iterations" (1000), "check_stability" (0; with 1 a solve warns of an unstable state).
 * - Resolution: "order" (2: the degree of geometry and velocity, up to 4 in 2D and 3 in 3D),
 *   "accuracy" (0: keep the mesh; else the relative error to refine to, for which it also raises
 *   "order" unless that has been set).
 * - Time: "time" (0), "time_tolerance" (1e-4, relative), "max_time_step" (0: no bound).
 * - Resources: "threads" (1), "memory_limit" (8e9 bytes).
 * - Tracers: "tracer_diffusivity" (0), "tracer_seed" (0), "tracer_drift_x", "tracer_drift_y",
 *   "tracer_drift_z" (0).
 */
int32_t mns_solver_set(mns_solver *solver, const char *key, double value);

/**
 * Gives a boundary its kind: MNS_WALL, MNS_FREE_SURFACE, MNS_SYMMETRY, MNS_INFLOW or MNS_OUTFLOW.
 */
int32_t mns_solver_set_boundary(mns_solver *solver, const char *boundary, int32_t kind);

/**
 * Changes a setting of one boundary. Keys (default):
 * - Walls: "contact_angle" (unset: the line is pinned), "advancing_angle" and "receding_angle"
 *   (unset: no hysteresis), "line_friction" (0), "cox_voinov" (0), "slip_length" (0),
 *   "sharp_edge" (0; 1 if the wall ends at the line).
 * - Walls and inflows: "velocity_x", "velocity_y", "velocity_z" (0).
 * - Outflows: "pressure" (0), "follows_surface" (0; 1 if it has the pressure of the jet or film
 *   that leaves through it), "contact_angle" (unset: a right angle), "reservoir" (0; 1 if liquid
 *   enters from rest at that pressure).
 */
int32_t mns_solver_set_boundary_value(mns_solver *solver,
                                      const char *boundary,
                                      const char *key,
                                      double value);

/**
 * Gives a boundary's setting its default back. Unsetting "contact_angle" pins the line again.
 */
int32_t mns_solver_unset_boundary_value(mns_solver *solver, const char *boundary, const char *key);

/**
 * Sets the receiver of log lines. NULL, the default, makes the solver silent.
 */
int32_t mns_solver_set_log(mns_solver *solver, mns_log_fn log, void *user);

/**
 * Sets the callback that watches, and can cancel, long calls. NULL removes it.
 */
int32_t mns_solver_set_progress(mns_solver *solver, mns_progress_fn progress, void *user);

/**
 * Sets a force per volume: dim values a point. NULL removes it. In all, the liquid feels
 * load * (force - grad(potential) + density * gravity).
 */
int32_t mns_solver_set_force(mns_solver *solver, mns_field_fn force, void *user);

/**
 * Sets a potential energy per volume: 1 value a point. NULL removes it. A potential shapes the
 * surface and drives no flow, so give any conservative part of a force this way.
 */
int32_t mns_solver_set_potential(mns_solver *solver, mns_field_fn potential, void *user);

/**
 * Sets the acceleration of gravity: dim values. It starts as zero.
 */
int32_t mns_solver_set_gravity(mns_solver *solver, const double *gravity);

/**
 * Sets a surface tension that varies in space or time, in place of "surface_tension": 1 positive
 * value a point. Its gradient along the surface drives Marangoni flow. NULL removes it.
 */
int32_t mns_solver_set_tension(mns_solver *solver, mns_field_fn tension, void *user);

/**
 * Sets the pressure of the gas on the free surface: 1 value a point. NULL removes it.
 */
int32_t mns_solver_set_surface_pressure(mns_solver *solver, mns_field_fn pressure, void *user);

/**
 * Sets a force per area that acts on the free surface from outside: dim values a point. NULL
 * removes it.
 */
int32_t mns_solver_set_traction(mns_solver *solver, mns_field_fn traction, void *user);

/**
 * Sets the velocity of a moving wall or an inflow, which adds to its "velocity_x" and so on: dim
 * values a point. NULL removes it.
 */
int32_t mns_solver_set_boundary_velocity(mns_solver *solver,
                                         const char *boundary,
                                         mns_field_fn velocity,
                                         void *user);

/**
 * Makes a key of a boundary vary in space and time: 1 value a point, in place of its constant. NULL
 * restores that. The keys are "contact_angle", "advancing_angle", "receding_angle", "line_friction",
 * "cox_voinov", "slip_length", and "velocity_x" and so on. An angle may jump.
 *
 * The key "shape" is a field only: it is zero on the wall, dry parts included, and positive on the
 * liquid's side.
 */
int32_t mns_solver_set_boundary_field(mns_solver *solver,
                                      const char *boundary,
                                      const char *key,
                                      mns_field_fn field,
                                      void *user);

/**
 * Sets the velocity that a run with "inertia" starts from: dim values a point. The callback is
 * used during this call only, and may not be NULL.
 */
int32_t mns_solver_set_initial_velocity(mns_solver *solver, mns_field_fn velocity, void *user);

/**
 * Takes one iteration toward the stationary state, so that the host can own the loop.
 * *converged receives 1 once that state is reached, and 0 before.
 */
int32_t mns_solver_step(mns_solver *solver, int32_t *converged);

/**
 * Finds the stationary shape and flow, starting from the present state. If there is none, it
 * returns MNS_ERR_NO_CONVERGENCE, and "load_carried" tells how much of the load was carried.
 */
int32_t mns_solver_solve(mns_solver *solver);

/**
 * Follows stationary states as "load" moves to end_load, and stops on the first fold.
 * *at_fold receives 1 if it stopped on a fold, whose place is then "load", and 0 if not.
 */
int32_t mns_solver_follow(mns_solver *solver, double end_load, int32_t *at_fold);

/**
 * Integrates in time, with steps of its own choice, exactly to end_time. Tracers move too.
 */
int32_t mns_solver_advance(mns_solver *solver, double end_time);

/**
 * Takes one time step of exactly this duration, with no error control.
 */
int32_t mns_solver_time_step(mns_solver *solver, double duration);

/**
 * Finds the count rightmost growth rates of the stationary state, rigid motions left out, and
 * solves for that state first if need be. real and imag each receive count doubles. A positive
 * real part means that the state is unstable.
 */
int32_t mns_solver_growth_rates(mns_solver *solver, int32_t count, double *real, double *imag);

/**
 * Estimates the absolute discretisation error of a result of mns_solver_get, in its own units.
 */
int32_t mns_solver_estimate_error(mns_solver *solver, const char *key, double *error);

/**
 * Reads a number: any key of mns_solver_set, or a result.
 * - The shape: "volume", "surface_area" (free surface only), "centroid_x", "centroid_y",
 *   "centroid_z".
 * - The flow: "mean_pressure" and "rms_speed" (volume averages), "max_speed".
 * - The mesh: "cells", "nodes", "dim", "geometry", "min_cell_quality".
 * - The frame's velocity: "travel_speed_x", "travel_speed_y", "travel_speed_z".
 * - Convergence: "iterations", "residual", "converged", "load_carried", "warnings".
 * - "stable": 1 or 0 once growth rates are known, and MNS_ERR_STATE until then.
 * - Work done: "time_steps", "remeshings", "factorisations", "back_substitutions",
 *   "callback_points", "seconds_assembly", "seconds_factor", "seconds_solve", "seconds_mesh",
 *   "seconds_callbacks".
 * - Tracers: "tracers", "tracer_steps".
 */
int32_t mns_solver_get(const mns_solver *solver, const char *key, double *value);

/**
 * Reads a number of one boundary: any key of mns_solver_set_boundary_value, or "kind", "area",
 * "flow_rate", "force_x", "force_y", "force_z".
 */
int32_t mns_solver_get_boundary_value(const mns_solver *solver,
                                      const char *boundary,
                                      const char *key,
                                      double *value);

/**
 * Queries the text of a warning of the last call that computed; index is below the result
 * "warnings". Those calls are mns_solver_solve, _step, _follow, _advance, _time_step,
 * _growth_rates and _estimate_error, and each clears the warnings when it starts. *length receives
 * the number of bytes, with the final NUL; with text NULL that is all that happens.
 */
int32_t mns_solver_warning(const mns_solver *solver,
                           int64_t index,
                           int64_t capacity,
                           char *text,
                           int64_t *length);

/**
 * Queries a field at the free surface's nodes (in 2D in order along it): "position", "normal"
 * and "velocity" (dim values a node); "curvature", "pressure", "normal_stress" and "shear_stress".
 * *length receives the number of doubles; with values NULL that is all that happens.
 */
int32_t mns_solver_query_surface(const mns_solver *solver,
                                 const char *field,
                                 int64_t capacity,
                                 double *values,
                                 int64_t *length);

/**
 * Queries the free surface's facets: 3 (in 2D) or 6 (in 3D) indices a facet, in VTK order, into
 * the nodes of mns_solver_query_surface.
 */
int32_t mns_solver_query_surface_facets(const mns_solver *solver,
                                        int64_t capacity,
                                        int64_t *indices,
                                        int64_t *length);

/**
 * Queries a field at every node of the present mesh: "position" and "velocity" (dim values a
 * node), or "pressure". Remeshing changes the nodes, so ask for the length after each solve.
 */
int32_t mns_solver_query_mesh(const mns_solver *solver,
                              const char *field,
                              int64_t capacity,
                              double *values,
                              int64_t *length);

/**
 * Queries the present mesh's cells: 6 (in 2D) or 10 (in 3D) indices a cell, in VTK order, into
 * the nodes of mns_solver_query_mesh.
 */
int32_t mns_solver_query_cells(const mns_solver *solver,
                               int64_t capacity,
                               int64_t *indices,
                               int64_t *length);

/**
 * Queries a field at the nodes where the free surface meets a boundary: "position" (dim values a
 * node) or "angle".
 */
int32_t mns_solver_query_contact_line(const mns_solver *solver,
                                      const char *boundary,
                                      const char *field,
                                      int64_t capacity,
                                      double *values,
                                      int64_t *length);

/**
 * Queries mode number index of the last mns_solver_growth_rates: "displacement" (along the
 * normal, at the surface's nodes), "velocity" (dim values at each of the mesh's nodes), or their
 * imaginary parts "displacement_imag" and "velocity_imag".
 */
int32_t mns_solver_query_mode(const mns_solver *solver,
                              int32_t index,
                              const char *field,
                              int64_t capacity,
                              double *values,
                              int64_t *length);

/**
 * Evaluates "velocity" (dim values a point) or "pressure" (1) at count points of the host's
 * (count * dim doubles). inside receives count flags: inside[i] is 1 in the liquid; outside it
 * is 0, and so are the point's values.
 */
int32_t mns_solver_sample(const mns_solver *solver,
                          const char *field,
                          int64_t count,
                          const double *points,
                          double *values,
                          int32_t *inside);

/**
 * Adds count tracers at points in the liquid (count * dim doubles). group is the host's label
 * for them.
 */
int32_t mns_solver_add_tracers(mns_solver *solver,
                               int64_t count,
                               const double *points,
                               int32_t group);

/**
 * Removes all tracers.
 */
int32_t mns_solver_clear_tracers(mns_solver *solver);

/**
 * Carries the tracers through the present flow for duration. The shape and flow stay as they are.
 */
int32_t mns_solver_advect_tracers(mns_solver *solver, double duration);

/**
 * Queries a field of the tracers: "position" (dim values each) or "group".
 */
int32_t mns_solver_query_tracers(const mns_solver *solver,
                                 const char *field,
                                 int64_t capacity,
                                 double *values,
                                 int64_t *length);

/**
 * Writes the present state, by extension: .vtu (ParaView), .svg (a picture), .csv (the
 * surface) or .stl (a 3D surface). A failed write leaves an existing file whole.
 */
int32_t mns_solver_write(const mns_solver *solver, const char *path);

/**
 * Queries the text of the SVG picture that mns_solver_write would write. *length receives the
 * number of bytes, with the final NUL; with text NULL that is all that happens.
 */
int32_t mns_solver_picture(const mns_solver *solver, int64_t capacity, char *text, int64_t *length);

/**
 * Writes a checkpoint, which holds everything but callbacks. A failed write leaves an existing
 * file whole.
 */
int32_t mns_solver_save(const mns_solver *solver, const char *path);

/**
 * Makes a solver from a checkpoint. Set its callbacks again before going on. A cut or damaged
 * file gives MNS_ERR_IO.
 */
int32_t mns_solver_load(const char *path, mns_solver **solver);

/**
 * Makes a series with no frames.
 */
int32_t mns_series_create(mns_series **series);

/**
 * Adds a copy of the present state of a solver, or of a progress callback's view, as a frame.
 */
int32_t mns_series_add(mns_series *series, const mns_solver *solver);

/**
 * Writes the frames, by extension: .pvd (ParaView, with a .vtu a frame) or .svg (an animation).
 */
int32_t mns_series_write(const mns_series *series, const char *path);

/**
 * Frees a series. NULL is fine.
 */
void mns_series_destroy(mns_series *series);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MENISCUS_H */
