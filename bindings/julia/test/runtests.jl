# Every call, on small meshes.
using Meniscus
using Test

small_drop(geometry=PLANAR, cell_size=0.4) = Solver(drop(geometry, 1, pi / 2, cell_size), geometry)
shear(point, time) = (point[2], 0)
near(a, b, tolerance=1e-8) = all(abs.(a .- b) .<= tolerance)

struct Trouble <: Exception end

function code_of(call)
    try
        call()
    catch failure
        failure isa MeniscusError || rethrow()
        return failure.code
    end
    return Meniscus.MNS_OK
end

@testset "meshes" begin
    @test Meniscus.version() == pkgversion(Meniscus)
    mesh = Mesh([0 2 0; 0 0 1], reshape([1, 2, 3], 3, 1))
    @test_throws DimensionMismatch add_boundary!(mesh, "rim", [1 2 3])
    add_boundary!(mesh, "côté", [1 2 3; 2 3 1])
    @test near(get(mesh, "volume"), 1)
    @test boundary_names(mesh) == ["côté"]
    close(mesh)
    @test code_of(() -> get(mesh, "volume")) == Meniscus.MNS_ERR_ARGUMENT
    file = joinpath(@__DIR__, "../../../tests/meshes/clean.msh")
    @test "surface" in boundary_names(read(file, Mesh))
    @test code_of(() -> read("absent.msh", Mesh)) == Meniscus.MNS_ERR_IO
end

@testset "dry walls and fields" begin
    outline = Outline()
    add_polygon!(outline, "wall", [0 1; 0 0])
    add_polygon!(outline, "surface", [1 0; 0 1])
    add_polygon!(outline, "axis", [0 0; 1 0])
    add_dry_polygon!(outline, "wall", [1 1.2; 0 0])
    add_dry_curve!(outline, "wall", [1.2 1.2; 0 -1])
    solver = Solver(from_outline(outline, 0.25), PLANAR)
    set_boundary_field!((point, time) -> 0.3, solver, "wall", "contact_angle")
    solve!(solver)
    @test near(query_contact_line(solver, "wall", "position"), [1.2, 0])

    mesh, folder = drop(THREE_D, 1, 1, 0.5), joinpath(@__DIR__, "../../../tests/meshes")
    read_wall!(mesh, "wall", joinpath(folder, "floor.stl"))
    @test code_of(() -> read_wall!(mesh, "wall", joinpath(folder, "clean.msh"))) ==
          Meniscus.MNS_ERR_MESH
end

@testset "Couette flow and tracers" begin
    outline = Outline()
    add_polygon!(outline, "wall", [0 1; 0 0])
    add_curve!(outline, "right", [1 1; 0 1])
    add_polygon!(outline, "rest", [1 0 0; 1 1 0])
    solver = Solver(from_outline(outline, 0.5), PLANAR)
    for boundary in ("right", "rest")
        set_boundary!(solver, boundary, INFLOW)
        set_boundary_velocity!(shear, solver, boundary)
    end
    solve!(solver)
    @test near(query_mesh(solver, "velocity")[1, :], query_mesh(solver, "position")[2, :])
    @test extrema(query_cells(solver)) == (1, get(solver, "nodes"))
    @test near(get_boundary_value(solver, "right", "flow_rate"), 0.5)
    velocity, inside = Meniscus.sample(solver, "velocity", [0.5 3; 0.25 3])
    @test near(velocity, [0.25 0; 0 0]) && inside == [true, false]

    add_tracers!(solver, reshape([0.1, 0.5], 2, 1); group=7)
    advect_tracers!(solver, 1)
    @test near(query_tracers(solver, "position"), [0.6, 0.5], 1e-6)
    @test query_tracers(solver, "group") == [7]
    clear_tracers!(solver)
    @test size(query_tracers(solver, "position")) == (2, 0)
end

@testset "surface loads" begin
    solver = small_drop()
    set_tension!((point, time) -> 2, solver)
    set_surface_pressure!(Batched((output, points, time) -> fill!(output, 3)), solver)
    @test any(_ -> step!(solver), 1:50)
    @test near(get(solver, "mean_pressure"), 5, 5e-3)

    pushed, tilted = small_drop(), small_drop()
    set_potential!((point, time) -> -0.5 * point[1], pushed)
    set_gravity!(tilted, (0.5, 0))
    foreach(solve!, (pushed, tilted))
    @test near(get(pushed, "centroid_x"), get(tilted, "centroid_x"))
    @test 0 < estimate_error!(tilted, "centroid_x") < 1e-2
    set_potential!(nothing, pushed)
    set_traction!((point, time) -> (-0.1, 0), pushed)
    solve!(pushed)
    @test get(pushed, "centroid_x") < -0.01
end

@testset "wetting and folds" begin
    solver = small_drop(AXISYMMETRIC)
    set_boundary_value!(solver, "wall", "contact_angle", 1.2)
    solve!(solver)
    @test near(query_contact_line(solver, "wall", "angle"), 1.2, 0.02)
    line = query_contact_line(solver, "wall", "position")
    unset_boundary_value!(solver, "wall", "contact_angle")
    set_gravity!(solver, [0, -1])
    solve!(solver)
    @test near(query_contact_line(solver, "wall", "position"), line)

    hanging = small_drop()
    set_gravity!(hanging, (0, 1))
    @test follow!(hanging, 5)
    @test near(get(hanging, "load"), 3.209133, 0.02)
end

@testset "motion and files" begin
    solver, series, folder = small_drop(), Series(), mktempdir()
    rates = growth_rates!(solver, 2)
    @test real(rates[2]) < real(rates[1]) < 0
    @test size(query_mode(solver, 2, "displacement")) == size(query_surface(solver, "curvature"))

    set!(solver, "inertia", true)
    set_initial_velocity!(shear, solver)
    set_progress!(state -> add!(series, state), solver)
    time_step!(solver, 0.01)
    advance!(solver, 0.02)
    @test get(solver, "centroid_x") > 1e-3
    write(joinpath(folder, "run.pvd"), series)
    @test isfile(joinpath(folder, "run.pvd"))

    write(joinpath(folder, "drop.svg"), solver)
    @test picture(solver) == read(joinpath(folder, "drop.svg"), String)
    @test repr("image/svg+xml", solver) == picture(solver)
    Meniscus.save(solver, joinpath(folder, "checkpoint"))
    loaded = Meniscus.load(joinpath(folder, "checkpoint"))
    @test query_mesh(loaded, "velocity") == query_mesh(solver, "velocity")
end

@testset "three dimensions" begin
    solver = small_drop(THREE_D, 0.8)
    set_potential!((point, time) -> point[3], solver)
    solve!(solver)
    @test 0.35 < get(solver, "centroid_z") < 0.372
    @test size(query_surface(solver, "normal"), 1) == 3
    @test size(query_surface_facets(solver), 1) == 6
end

@testset "callbacks" begin
    solver, lines = small_drop(), String[]
    set_force!((point, time) -> 1, solver)
    @test_throws DimensionMismatch solve!(solver)
    set_force!(shear, solver)
    for setter in (set_potential!, set_log!, set_progress!)
        setter((arguments...) -> throw(Trouble()), solver)
        @test_throws Trouble solve!(solver)
        setter(nothing, solver)
    end
    set_progress!(state -> true, solver)
    @test code_of(() -> solve!(solver)) == Meniscus.MNS_ERR_CANCELLED
    set_progress!(state -> close(solver), solver)
    @test code_of(() -> solve!(solver)) == Meniscus.MNS_ERR_STATE
    set_progress!(nothing, solver)

    refused = Ref(false)
    set_log!(line -> push!(lines, line), solver)
    set_force!(solver) do point, time
        if !isempty(lines) && !refused[]
            refused[] = true
            throw(Retry())
        end
        (-point[2], 0)
    end
    GC.gc()
    solve!(solver)
    @test refused[] && get(solver, "converged") == 1
end

@testset "warnings" begin
    solver, file = small_drop(), joinpath(mktempdir(), "checkpoint")
    set_force!(shear, solver)
    @test_logs solve!(solver)
    @test warnings(solver) == String[]
    Meniscus.save(solver, file)
    for compute! in (solve!, step!, it -> follow!(it, 0.9), it -> advance!(it, 0.01),
                     it -> time_step!(it, 0.01), it -> growth_rates!(it, 1),
                     it -> estimate_error!(it, "centroid_y"))
        loaded = Meniscus.load(file)
        @test_logs (:warn, r"force callback") compute!(loaded)
        @test occursin("force callback", only(warnings(loaded)))
    end

    solver, seen = small_drop(), String[]
    set!(solver, "hold_volume", 0)
    set!(solver, "pressure_offset", 0.8)
    set!(solver, "target_volume", 1.5)
    set_progress!(state -> (append!(seen, warnings(state)); false), solver)
    @test_logs (:warn, r"target_volume") step!(solver)
    @test_logs solve!(solver)
    @test unique(seen) == warnings(solver) && occursin("ignored", only(warnings(solver)))
end

# An arc past the half circle is stable at a given volume, but not at a given pressure.
@testset "order and stability" begin
    solver = Solver(drop(PLANAR, 1, 2, 0.4), PLANAR)
    set!(solver, "order", 4)
    set!(solver, "check_stability", 1)
    @test code_of(() -> get(solver, "stable")) == Meniscus.MNS_ERR_STATE
    @test_logs solve!(solver)
    @test near(get(solver, "mean_pressure"), sin(2)) && get(solver, "stable") == 1
    set!(solver, "hold_volume", 0)
    set!(solver, "pressure_offset", sin(2))
    @test_logs (:warn, r"unstable") solve!(solver)
    @test get(solver, "stable") == 0
end

@testset "handles" begin
    solver = small_drop()
    @test repr(solver) == "Solver($(Int(get(solver, "cells"))) cells)"
    @test_throws ArgumentError deepcopy([solver])
    close(solver)
    @test repr(solver) == "Solver(closed)"

    # A sweep that makes no garbage of its own still frees its solvers as it goes.
    mesh, freed = drop(PLANAR, 1, pi / 2, 0.05), Threads.Atomic{Int}(0)
    GC.gc()
    for _ in 1:200
        finalizer(_ -> Threads.atomic_add!(freed, 1), Solver(mesh, PLANAR))
    end
    @test freed[] > 100
end

@testset "tasks that yield and collect in callbacks" begin
    function stirred()
        solver = small_drop()
        set_force!(shear, solver)
        set_log!(line -> (GC.gc(false); yield()), solver)
        solve!(solver)
        return get(solver, "centroid_x")
    end
    @test fetch.([Threads.@spawn(stirred()) for _ in 1:8]) == fill(stirred(), 8)
end

@testset "Ctrl-C" begin
    solver = small_drop()
    set_force!(shear, solver)
    Base.exit_on_sigint(false)
    set_log!(solver) do line
        @ccall kill(getpid()::Cint, 2::Cint)::Cint
        Libc.systemsleep(1)
    end
    @test_throws InterruptException solve!(solver)
    set_log!(nothing, solver)
    solve!(solver)
    @test get(solver, "converged") == 1
end

@testset "the example" begin
    include("../vortex.jl")
    @test near(shift, reference, 1e-4)
end
