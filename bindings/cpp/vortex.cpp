// A drop stirred by a vortex of force.
#include <meniscus.hpp>

#include <cmath>
#include <iostream>

int main() {
    using namespace meniscus;
    const double right_angle = std::acos(0.0);
    Solver solver(Mesh::drop(Geometry::planar, 1.0, right_angle, 0.1), Geometry::planar);

    const double strength = 20, width = 0.3;
    solver.set_force([=](const Vector &point, double /*time*/) {
        const double x = (point[0] + 0.2) / width, y = (point[1] - 0.5) / width;
        const double swirl = strength * std::exp(-x * x - y * y);
        return Vector{-swirl * y, swirl * x};
    });
    solver.solve();

    const double shift = solver.get("centroid_x"), reference = -0.202061;
    std::cout << "centroid_x is " << shift << "; the reference is " << reference << '\n';
    return std::abs(shift - reference) < 1e-4 ? 0 : 1;
}
