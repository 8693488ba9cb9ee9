/* Every form in which Gmsh saves the half disc gives the reference answer for the vortex, and a
 * boundary's name stays text in every file that is written. */
#include "support.h"

/* The same flow in a drop of any radius. */
static int32_t scaled_vortex(int64_t count, const double *points, double time, double *force,
                             void *user) {
    const double radius = *(const double *)user;
    for (int64_t i = 0; i < 2 * count; i += 2) {
        const double point[2] = {points[i] / radius, points[i + 1] / radius};
        vortex(1, point, time, &force[i], NULL);
        force[i] /= radius * radius;
        force[i + 1] /= radius * radius;
    }
    return 0;
}

static mns_solver *read_drop(const char *path) {
    mns_mesh *mesh;
    mns_solver *solver;
    OK(mns_mesh_read(path, &mesh));
    OK(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);
    return solver;
}

static void check_vortex(mns_solver *solver, double radius) {
    OK(mns_solver_set_force(solver, scaled_vortex, &radius));
    OK(mns_solver_solve(solver));
    const double errors[] = {get(solver, "centroid_x") / radius + 0.202061,
                             get(solver, "centroid_y") / radius - 0.423104,
                             get(solver, "surface_area") / radius - 3.280583,
                             get(solver, "mean_pressure") * radius - 0.971436,
                             get(solver, "rms_speed") - 0.161894};
    for (size_t i = 0; i < COUNT(errors); i++) printf(" %9.1e", errors[i]);
    puts("");
    for (size_t i = 0; i < COUNT(errors); i++) CHECK(fabs(errors[i]) < 1e-3);
    mns_solver_destroy(solver);
}

static void every_form_gives_the_vortex(void) {
    const char *plain[] = {MESH_FOLDER "/clean.msh", MESH_FOLDER "/v22.msh", MESH_FOLDER "/binary.msh",
                           MESH_FOLDER "/clockwise.msh", MESH_FOLDER "/save-all.msh"};
    for (size_t i = 0; i < COUNT(plain); i++) check_vortex(read_drop(plain[i]), 1);
    check_vortex(read_drop(MESH_FOLDER "/metres.msh"), 2.8e-4);

    mns_solver *solver = read_drop(MESH_FOLDER "/numbered-groups.msh");
    FAILS(MNS_ERR_ARGUMENT, "\"1\" has no kind", mns_solver_solve(solver));
    OK(mns_solver_set_boundary(solver, "1", MNS_FREE_SURFACE));
    OK(mns_solver_set_boundary(solver, "2", MNS_WALL));
    check_vortex(solver, 1);

    solver = read_drop(MESH_FOLDER "/first-order.msh");
    OK(mns_solver_set(solver, "target_volume", M_PI_2));
    check_vortex(solver, 1);
}

/* As a Windows editor might save it, with one name in capitals and one that looks like markup. */
static void write_untidy_copy(const char *path) {
    size_t length;
    char *text = read_file(MESH_FOLDER "/clean.msh", &length);
    FILE *file = fopen(path, "wb");
    CHECK(file && fputs("\xef\xbb\xbf", file) >= 0);
    for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
        char *name = strchr(line, '"');
        if (strcmp(line, "$Nodes") == 0) fputs("$Notes\r\nnone\r\n$EndNotes\r\n", file);
        if (strstr(line, "\"wall\"")) memcpy(name, "\"WALL", 5);
        if (strstr(line, "\"surface\""))
            fprintf(file, "%.*s\"=<b>c\xc3\xb4t\xc3\xa9, & --></b>\"\r\n", (int)(name - line), line);
        else
            fprintf(file, "%s \r\n", line);
    }
    fclose(file);
    free(text);
}

static void an_untidy_file_reads_like_the_clean_one(void) {
    const char *paths[] = {"named.svg", "named.vtu", "named.csv"};
    write_untidy_copy("untidy.msh");
    mns_solver *solver = read_drop("untidy.msh");
    OK(mns_solver_set_boundary(solver, "=<B>C\xc3\x94T\xc3\x89, & --></B>", MNS_FREE_SURFACE));
    for (size_t i = 0; i < COUNT(paths); i++) {
        size_t length;
        OK(mns_solver_write(solver, paths[i]));
        char *text = read_file(paths[i], &length);
        /* No tag in XML, and no formula in a spreadsheet. */
        CHECK(i < 2 ? !strstr(text, "<b>") : !strstr(text, "\n=") && !strstr(text, ",=") &&
                                                 !strstr(text, "\"="));
        free(text);
    }
    check_vortex(solver, 1);
}

int main(void) {
    every_form_gives_the_vortex();
    an_untidy_file_reads_like_the_clean_one();
    return 0;
}
