// A sweep of the vortex's strength, shared among MPI ranks. The library knows nothing of MPI:
// each rank has one solver, and starts each case from the state of its last.
//
//     mpiexec -n 2 mpi_sweep [CASE_COUNT]
#include <meniscus.hpp>
#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

namespace {

double strength_of(int index, int case_count) { return 20.0 * (index + 1) / case_count; }

void unit_vortex(const meniscus::Batch &batch) {
    for (size_t i = 0; i < batch.count; i++) {
        const double x = (batch.points[2 * i] + 0.2) / 0.3;
        const double y = (batch.points[2 * i + 1] - 0.5) / 0.3;
        batch.values[2 * i] = -y * std::exp(-x * x - y * y);
        batch.values[2 * i + 1] = x * std::exp(-x * x - y * y);
    }
}

/// centroid_x for this rank's cases, and 0 for the others.
std::vector<double> solve_share(int case_count, int rank, int rank_count) {
    using namespace meniscus;
    Solver solver(Mesh::drop(Geometry::planar, 1.0, std::acos(0.0), 0.1), Geometry::planar);
    solver.set_force(unit_vortex);
    std::vector<double> shifts(case_count);
    for (int index = rank; index < case_count; index += rank_count) {
        solver.set("load", strength_of(index, case_count));
        solver.solve();
        shifts[index] = solver.get("centroid_x");
    }
    return shifts;
}

/// Each stronger vortex must push the drop further, up to the reference value at strength 20.
bool report(const std::vector<double> &shifts, int rank_count) {
    const int case_count = static_cast<int>(shifts.size());
    std::puts("strength  centroid_x  rank");
    for (int index = 0; index < case_count; index++)
        std::printf("%8.1f  %10.6f  %4d\n", strength_of(index, case_count), shifts[index],
                    index % rank_count);
    return std::is_sorted(shifts.begin(), shifts.end(), std::greater<>()) &&
           std::abs(shifts.back() + 0.202061) < 1e-4;
}

} // namespace

int main(int argc, char **argv) {
    int rank, rank_count;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);

    const int case_count = argc > 1 ? std::max(std::atoi(argv[1]), 1) : 8;
    std::vector<double> own, all(case_count);
    try {
        own = solve_share(case_count, rank, rank_count);
    } catch (const meniscus::Error &error) {
        // The other ranks would wait for this one for ever.
        std::fprintf(stderr, "Rank %d: %s\n", rank, error.what());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    MPI_Reduce(own.data(), all.data(), case_count, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return rank != 0 || report(all, rank_count) ? 0 : 1;
}
