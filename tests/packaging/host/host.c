/* Valid as C and as C++. A half disc of radius 0.5 has the Laplace pressure 2. */
#include <meniscus.h>
#include <stdio.h>

int main(void) {
    mns_mesh *mesh = NULL;
    mns_solver *solver = NULL;
    double pressure = 0;
    if (mns_mesh_create_drop(MNS_PLANAR, 0.5, 1.5707963267948966, 0.1, 0, &mesh) ||
        mns_solver_create(mesh, MNS_PLANAR, &solver) || mns_solver_solve(solver) ||
        mns_solver_get(solver, "mean_pressure", &pressure)) {
        puts(mns_last_error());
    }
    mns_solver_destroy(solver);
    mns_mesh_destroy(mesh);
    printf("meniscus %s gives the pressure %f\n", mns_version(), pressure);
    return !(pressure > 1.999 && pressure < 2.001);
}
