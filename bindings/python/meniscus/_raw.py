"""Generated from include/meniscus.h by scripts/generate. Do not edit."""

MNS_OK = 0
MNS_ERR_ARGUMENT = -1
MNS_ERR_MESH = -2
MNS_ERR_IO = -3
MNS_ERR_CALLBACK = -4
MNS_ERR_NO_CONVERGENCE = -5
MNS_ERR_LIMIT = -6
MNS_ERR_STATE = -7
MNS_ERR_CANCELLED = -8
MNS_ERR_INTERNAL = -9
MNS_PLANAR = 0
MNS_AXISYMMETRIC = 1
MNS_3D = 2
MNS_WALL = 0
MNS_FREE_SURFACE = 1
MNS_SYMMETRY = 2
MNS_INFLOW = 3
MNS_OUTFLOW = 4
MNS_METHOD_NEWTON = 0
MNS_METHOD_ALTERNATING = 1

DECLARATIONS = """
typedef struct mns_mesh mns_mesh;
typedef struct mns_outline mns_outline;
typedef struct mns_series mns_series;
typedef struct mns_solver mns_solver;
typedef void (*mns_log_fn)(const char *line, void *user);
typedef int32_t (*mns_progress_fn)(const mns_solver *view, void *user);
typedef int32_t (*mns_field_fn)(int64_t count, const double *points, double time, double *values, void *user);
const char *mns_version(void);
const char *mns_last_error(void);
int32_t mns_outline_create(mns_outline **outline);
int32_t mns_outline_add_polygon(mns_outline *outline, const char *name, int64_t count, const double *points);
int32_t mns_outline_add_curve(mns_outline *outline, const char *name, int64_t count, const double *points);
int32_t mns_outline_add_dry_polygon(mns_outline *outline, const char *name, int64_t count, const double *points);
int32_t mns_outline_add_dry_curve(mns_outline *outline, const char *name, int64_t count, const double *points);
void mns_outline_destroy(mns_outline *outline);
int32_t mns_mesh_create_drop(int32_t geometry, double base_radius, double contact_angle, double cell_size, double contact_cell_size, mns_mesh **mesh);
int32_t mns_mesh_create(int32_t dim, int64_t node_count, const double *coordinates, int64_t cell_count, int32_t nodes_per_cell, const int64_t *cells, mns_mesh **mesh);
int32_t mns_mesh_from_outline(const mns_outline *outline, double cell_size, double corner_cell_size, mns_mesh **mesh);
int32_t mns_mesh_read(const char *path, mns_mesh **mesh);
int32_t mns_mesh_read_wall(mns_mesh *mesh, const char *boundary, const char *path);
int32_t mns_mesh_add_boundary(mns_mesh *mesh, const char *name, int64_t facet_count, const int64_t *facets);
int32_t mns_mesh_get(const mns_mesh *mesh, const char *key, double *value);
int32_t mns_mesh_boundary_name(const mns_mesh *mesh, int64_t index, int64_t capacity, char *text, int64_t *length);
void mns_mesh_destroy(mns_mesh *mesh);
int32_t mns_solver_create(const mns_mesh *mesh, int32_t geometry, mns_solver **solver);
void mns_solver_destroy(mns_solver *solver);
int32_t mns_solver_set(mns_solver *solver, const char *key, double value);
int32_t mns_solver_set_boundary(mns_solver *solver, const char *boundary, int32_t kind);
int32_t mns_solver_set_boundary_value(mns_solver *solver, const char *boundary, const char *key, double value);
int32_t mns_solver_unset_boundary_value(mns_solver *solver, const char *boundary, const char *key);
int32_t mns_solver_set_log(mns_solver *solver, mns_log_fn log, void *user);
int32_t mns_solver_set_progress(mns_solver *solver, mns_progress_fn progress, void *user);
int32_t mns_solver_set_force(mns_solver *solver, mns_field_fn force, void *user);
int32_t mns_solver_set_potential(mns_solver *solver, mns_field_fn potential, void *user);
int32_t mns_solver_set_gravity(mns_solver *solver, const double *gravity);
int32_t mns_solver_set_tension(mns_solver *solver, mns_field_fn tension, void *user);
int32_t mns_solver_set_surface_pressure(mns_solver *solver, mns_field_fn pressure, void *user);
int32_t mns_solver_set_traction(mns_solver *solver, mns_field_fn traction, void *user);
int32_t mns_solver_set_boundary_velocity(mns_solver *solver, const char *boundary, mns_field_fn velocity, void *user);
int32_t mns_solver_set_boundary_field(mns_solver *solver, const char *boundary, const char *key, mns_field_fn field, void *user);
int32_t mns_solver_set_initial_velocity(mns_solver *solver, mns_field_fn velocity, void *user);
int32_t mns_solver_step(mns_solver *solver, int32_t *converged);
int32_t mns_solver_solve(mns_solver *solver);
int32_t mns_solver_follow(mns_solver *solver, double end_load, int32_t *at_fold);
int32_t mns_solver_advance(mns_solver *solver, double end_time);
int32_t mns_solver_time_step(mns_solver *solver, double duration);
int32_t mns_solver_growth_rates(mns_solver *solver, int32_t count, double *real, double *imag);
int32_t mns_solver_estimate_error(mns_solver *solver, const char *key, double *error);
int32_t mns_solver_get(const mns_solver *solver, const char *key, double *value);
int32_t mns_solver_get_boundary_value(const mns_solver *solver, const char *boundary, const char *key, double *value);
int32_t mns_solver_warning(const mns_solver *solver, int64_t index, int64_t capacity, char *text, int64_t *length);
int32_t mns_solver_query_surface(const mns_solver *solver, const char *field, int64_t capacity, double *values, int64_t *length);
int32_t mns_solver_query_surface_facets(const mns_solver *solver, int64_t capacity, int64_t *indices, int64_t *length);
int32_t mns_solver_query_mesh(const mns_solver *solver, const char *field, int64_t capacity, double *values, int64_t *length);
int32_t mns_solver_query_cells(const mns_solver *solver, int64_t capacity, int64_t *indices, int64_t *length);
int32_t mns_solver_query_contact_line(const mns_solver *solver, const char *boundary, const char *field, int64_t capacity, double *values, int64_t *length);
int32_t mns_solver_query_mode(const mns_solver *solver, int32_t index, const char *field, int64_t capacity, double *values, int64_t *length);
int32_t mns_solver_sample(const mns_solver *solver, const char *field, int64_t count, const double *points, double *values, int32_t *inside);
int32_t mns_solver_add_tracers(mns_solver *solver, int64_t count, const double *points, int32_t group);
int32_t mns_solver_clear_tracers(mns_solver *solver);
int32_t mns_solver_advect_tracers(mns_solver *solver, double duration);
int32_t mns_solver_query_tracers(const mns_solver *solver, const char *field, int64_t capacity, double *values, int64_t *length);
int32_t mns_solver_write(const mns_solver *solver, const char *path);
int32_t mns_solver_picture(const mns_solver *solver, int64_t capacity, char *text, int64_t *length);
int32_t mns_solver_save(const mns_solver *solver, const char *path);
int32_t mns_solver_load(const char *path, mns_solver **solver);
int32_t mns_series_create(mns_series **series);
int32_t mns_series_add(mns_series *series, const mns_solver *solver);
int32_t mns_series_write(const mns_series *series, const char *path);
void mns_series_destroy(mns_series *series);
"""  # noqa: E501
