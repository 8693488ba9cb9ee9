# A drop stirred by a vortex of force.
using Meniscus

solver = Solver(drop(PLANAR, 1, pi / 2, 0.1), PLANAR)
set_force!(solver) do point, time
    x, y = (point .- (-0.2, 0.5)) ./ 0.3
    swirl = 20 * exp(-x^2 - y^2)
    (-swirl * y, swirl * x)
end
solve!(solver)

shift, reference = get(solver, "centroid_x"), -0.202061
println("centroid_x is $(shift); the reference is $(reference)")
@assert abs(shift - reference) < 1e-4
