// Two-way coupling to a host that has its own grid.
//
// A sound beam shines along x through a drop. The liquid absorbs it and takes up its momentum:
// f = a I exp(-a s), where s is the depth of liquid that the beam has crossed. That depth depends
// on the shape, and the shape on the force, so the host recomputes its grid after each time step.
//
//     grid_coupling [CELL_SIZE]
#include <meniscus.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

using meniscus::Vector;

namespace {

constexpr double absorption = 1.5, intensity = 4, beam_height = 0.45, beam_width = 0.2;

/// The host's model: the force along x, at the nodes of a square grid.
class Beam {
public:
    /// Recomputes the force for a surface, given as x0 y0 x1 y1 ... in order along it.
    void shine_through(const std::vector<double> &surface) {
        for (size_t row = 0; row < rows; row++) {
            const double y = bottom + spacing * static_cast<double>(row);
            const double offset = (y - beam_height) / beam_width;
            const double arriving = intensity * std::exp(-offset * offset);
            const double entry = first_crossing(surface, y);
            for (size_t column = 0; column < columns; column++) {
                const double depth = left + spacing * static_cast<double>(column) - entry;
                force_[row * columns + column] =
                    absorption * arriving * std::exp(-absorption * std::max(depth, 0.0));
            }
        }
    }

    /// Interpolates bilinearly. A trial shape may leave the grid; the solver then steps shorter.
    Vector force_at(const Vector &point) const {
        const double u = (point[0] - left) / spacing, v = (point[1] - bottom) / spacing;
        if (u < 0 || v < 0 || u >= columns - 1 || v >= rows - 1) throw meniscus::Retry{};
        const double *corner = &force_[static_cast<size_t>(v) * columns + static_cast<size_t>(u)];
        const double s = u - std::floor(u), t = v - std::floor(v);
        return {(1 - t) * ((1 - s) * corner[0] + s * corner[1]) +
                t * ((1 - s) * corner[columns] + s * corner[columns + 1])};
    }

private:
    static constexpr size_t columns = 161, rows = 81;
    static constexpr double left = -2, bottom = -0.1, spacing = 0.025;

    /// Where the ray at height y enters the liquid; the grid's right edge if it misses.
    static double first_crossing(const std::vector<double> &surface, double y) {
        double entry = left + spacing * (columns - 1);
        for (size_t i = 0; i + 3 < surface.size(); i += 2) {
            const double *ends = &surface[i];
            if ((ends[1] > y) == (ends[3] > y)) continue;
            const double share = (y - ends[1]) / (ends[3] - ends[1]);
            entry = std::min(entry, ends[0] + share * (ends[2] - ends[0]));
        }
        return entry;
    }

    std::vector<double> force_ = std::vector<double>(rows * columns);
};

} // namespace

int main(int argc, char **argv) try {
    using namespace meniscus;
    const double cell_size = argc > 1 ? std::stod(argv[1]) : 0.1;
    Solver solver(Mesh::drop(Geometry::planar, 1.0, std::acos(0.0), cell_size), Geometry::planar);

    // The callback refers to the grid, so it is set once and sees every update.
    Beam beam;
    solver.set_force([&beam](const Vector &point, double) { return beam.force_at(point); });

    for (int step = 1; step <= 15; step++) {
        beam.shine_through(solver.query_surface("position"));
        solver.time_step(1.0);
        std::printf("t = %2.0f  centroid_x = %.5f\n", solver.get("time"), solver.get("centroid_x"));
    }
    const double reached = solver.get("centroid_x");

    // The run has settled if its end is the stationary state of the force that this end causes.
    beam.shine_through(solver.query_surface("position"));
    solver.solve();
    solver.write("grid_coupling.svg");
    const double stationary = solver.get("centroid_x");
    std::printf("stationary centroid_x = %.5f. See grid_coupling.svg.\n", stationary);
    return reached > 0 && std::abs(reached - stationary) < 0.01 * stationary ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
