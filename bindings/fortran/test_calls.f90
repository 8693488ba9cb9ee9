! Every call of the module, on small meshes. The one argument is the folder of the test meshes.
program test_calls
  use test_support
  implicit none
  type(mns_solver), target :: solver

  call meshes()
  call dry_walls_and_fields()
  call couette_flow_and_tracers()
  call surface_loads()
  call wetting_and_folds()
  call motion_and_files()
  call three_dimensions()
  call callbacks()
  call doubtful_results()
  call order_and_stability()
  call solver%destroy()
  call fails(MNS_ERR_ARGUMENT, "solver", solver%solve())

contains

  subroutine meshes()
    real(dp), parameter :: corners(2, 3) = reshape([0, 0, 2, 0, 0, 1], [2, 3])
    type(mns_mesh) :: mesh
    character(:), allocatable :: name
    character(4096) :: folder
    real(dp) :: area
    name = mns_version()
    call expect(verify(name, "0123456789.") == 0 .and. len(name) >= 5, "a version")
    call ok(mesh%create(corners, reshape([1, 2, 3], [3, 1])))
    call fails(MNS_ERR_SHAPE, "dim-by-n", mesh%add_boundary("rim", reshape([1, 2, 3], [3, 1])))
    call ok(mesh%add_boundary("rim   ", reshape([1, 2, 2, 3, 3, 1], [2, 3])))
    call ok(mesh%boundary_name(1, name))
    call ok(mesh%get("volume", area))
    call expect(name == "rim" .and. len(name) == 3 .and. abs(area - 1) < 1e-12_dp, "a triangle")
    call get_command_argument(1, folder)
    call ok(mesh%read(trim(folder)//"/clean.msh"))
    call fails(MNS_ERR_IO, "absent.msh", mesh%read("absent.msh"))
    call mesh%destroy()
  end subroutine

  subroutine dry_walls_and_fields()
    real(dp), parameter :: corners(2, 4) = reshape([0, 0, 1, 0, 0, 1, 0, 0], [2, 4])
    real(dp), parameter :: dry(2, 3) = reshape([10, 0, 12, 0, 12, -10], [2, 3]) / 10.0_dp
    type(mns_outline) :: outline
    type(mns_mesh) :: mesh
    type(ramp), target :: angle
    real(dp), allocatable :: line(:, :)
    character(4096) :: folder
    call ok(outline%create())
    call ok(outline%add_polygon("wall", corners(:, 1:2)))
    call ok(outline%add_polygon("surface", corners(:, 2:3)))
    call ok(outline%add_polygon("axis", corners(:, 3:4)))
    call ok(outline%add_dry_polygon("wall", dry(:, 1:2)))
    call ok(outline%add_dry_curve("wall", dry(:, 2:3)))
    call ok(mesh%from_outline(outline, 0.25_dp))
    call ok(solver%create(mesh, MNS_PLANAR))
    call outline%destroy()
    angle%offset = 0.3_dp
    call ok(solver%set_boundary_field("wall", "contact_angle", angle))
    call ok(solver%solve())
    call ok(solver%query_contact_line("wall", "position", line))
    call expect(abs(line(1, 1) - 1.2_dp) < 1e-8_dp, "a line on an edge")

    call get_command_argument(1, folder)
    call ok(mesh%create_drop(MNS_3D, 1.0_dp, 1.0_dp, 0.5_dp))
    call ok(mesh%read_wall("wall", trim(folder)//"/floor.stl"))
    call fails(MNS_ERR_MESH, "STL", mesh%read_wall("wall", trim(folder)//"/clean.msh"))
    call mesh%destroy()
  end subroutine

  subroutine couette_flow_and_tracers()
    real(dp), parameter :: corners(2, 5) = reshape([0, 0, 1, 0, 1, 1, 0, 1, 0, 0], [2, 5])
    real(dp), parameter :: places(2, 2) = reshape([0.1_dp, 0.5_dp, 3.0_dp, 3.0_dp], [2, 2])
    type(mns_outline) :: outline
    type(mns_mesh) :: mesh
    type(shear), target :: flow
    real(dp), allocatable :: nodes(:, :), vectors(:, :), scalars(:)
    integer, allocatable :: cells(:, :)
    logical, allocatable :: inside(:)
    real(dp) :: rate
    call ok(outline%create())
    call ok(outline%add_polygon("wall", corners(:, 1:2)))
    call ok(outline%add_curve("right", corners(:, 2:3)))
    call ok(outline%add_polygon("rest", corners(:, 3:5)))
    call ok(mesh%from_outline(outline, 0.5_dp))
    call ok(solver%create(mesh, MNS_PLANAR))
    call outline%destroy()
    call mesh%destroy()
    call ok(solver%set_boundary("right", MNS_INFLOW))
    call ok(solver%set_boundary("rest", MNS_INFLOW))
    call ok(solver%set_boundary_velocity("right", flow))
    call ok(solver%set_boundary_velocity("rest", flow))
    call ok(solver%solve())

    call ok(solver%query_mesh("position", nodes))
    call ok(solver%query_mesh("velocity", vectors))
    call expect(all(abs(vectors(1, :) - nodes(2, :)) < 1e-8_dp), "u = y at the nodes")
    call fails(MNS_ERR_SHAPE, "rank 1", solver%query_mesh("pressure", vectors))
    call ok(solver%query_mesh("pressure", scalars))
    call ok(solver%query_cells(cells))
    call expect(size(cells, 1) == 6 .and. minval(cells) == 1 .and. maxval(cells) == size(scalars), &
                "cells count their nodes from 1")
    call ok(solver%get_boundary_value("right", "flow_rate", rate))
    call expect(abs(rate - 0.5_dp) < 1e-8_dp, "the flow rate")
    call ok(solver%sample("velocity", places, vectors, inside))
    call expect(abs(vectors(1, 1) - 0.5_dp) < 1e-8_dp, "a sampled velocity")
    call expect(inside(1) .and. .not. inside(2), "which points are inside")

    call fails(MNS_ERR_SHAPE, "dim-by-n", solver%add_tracers(transpose(corners)))
    call ok(solver%add_tracers(places(:, 1:1), group=7))
    call ok(solver%advect_tracers(1.0_dp))
    call ok(solver%query_tracers("position", vectors))
    call ok(solver%query_tracers("group", scalars))
    call expect(abs(vectors(1, 1) - 0.6_dp) < 1e-6_dp .and. nint(scalars(1)) == 7, "a tracer")
    call ok(solver%clear_tracers())
    call ok(solver%query_tracers("position", vectors))
    call expect(all(shape(vectors) == [2, 0]), "no tracers")
  end subroutine

  subroutine surface_loads()
    type(ramp), target :: tension, gas, potential
    type(shear), target :: wind
    real(dp), allocatable :: pressure(:)
    real(dp) :: tilted, error
    logical :: converged
    tension%offset = 2
    gas%offset = 3
    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%set_tension(tension))
    call ok(solver%set_surface_pressure(gas))
    converged = .false.
    do while (.not. converged)
      call ok(solver%step(converged))
    end do
    call ok(solver%sample("pressure", reshape([0.0_dp, 0.5_dp], [2, 1]), pressure))
    call expect(size(pressure) == 1 .and. abs(pressure(1) - 5) < 5e-3_dp, "Laplace's pressure")

    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call fails(MNS_ERR_SHAPE, "gravity", solver%set_gravity([0.5_dp]))
    call ok(solver%set_gravity([0.5_dp, 0.0_dp]))
    call ok(solver%solve())
    tilted = number(solver, "centroid_x")
    call ok(solver%estimate_error("centroid_x", error))
    call expect(error > 0 .and. error < 1e-2_dp, "a small error")

    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%set_potential(potential))
    potential%slope(1) = -0.5_dp
    call ok(solver%solve())
    call expect(abs(number(solver, "centroid_x") - tilted) < 1e-8_dp, "a potential acts as gravity")
    wind%rate = -0.2_dp
    call ok(solver%set_potential())
    call ok(solver%set_traction(wind))
    call ok(solver%solve())
    call expect(number(solver, "centroid_x") < -0.01_dp, "the wind blows it back")
  end subroutine

  subroutine wetting_and_folds()
    real(dp), allocatable :: angle(:), before(:, :), after(:, :)
    logical :: at_fold
    call make_drop(solver, MNS_AXISYMMETRIC, 0.4_dp)
    call ok(solver%set_boundary_value("wall", "contact_angle", 1.2_dp))
    call ok(solver%solve())
    call ok(solver%query_contact_line("wall", "angle", angle))
    call expect(abs(angle(1) - 1.2_dp) < 0.02_dp, "the contact angle")
    call ok(solver%query_contact_line("wall", "position", before))
    call ok(solver%unset_boundary_value("wall", "contact_angle"))
    call ok(solver%set_gravity([0.0_dp, -1.0_dp]))
    call ok(solver%solve())
    call ok(solver%query_contact_line("wall", "position", after))
    call expect(all(abs(after - before) < 1e-8_dp), "a pinned line")

    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%set_gravity([0.0_dp, 1.0_dp]))
    call ok(solver%follow(5.0_dp, at_fold))
    call expect(abs(number(solver, "load") - 3.209133_dp) < 0.02_dp, "the fold's load")
    call expect(at_fold, "it stopped on the fold")
  end subroutine

  subroutine motion_and_files()
    type(shear) :: start
    type(recorder), target :: camera
    complex(dp) :: rates(2)
    real(dp), allocatable :: displacement(:), before(:, :), after(:, :)
    character(:), allocatable :: svg
    integer :: bytes
    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%growth_rates(rates))
    call expect(real(rates(2)) < real(rates(1)) .and. real(rates(1)) < 0, "a stable drop")
    call ok(solver%query_mode(2, "displacement", displacement))
    call ok(solver%query_mode(1, "velocity", before))
    call expect(size(before, 2) == nint(number(solver, "nodes")), "a mode's velocity")

    call ok(camera%series%create())
    call ok(solver%set("inertia", 1.0_dp))
    call ok(solver%set_initial_velocity(start))
    call ok(solver%set_progress(camera))
    call ok(solver%time_step(0.01_dp))
    call ok(solver%advance(0.02_dp))
    call expect(number(solver, "centroid_x") > 1e-3_dp, "the drop coasts")
    call ok(camera%series%write("run.pvd"))
    call camera%series%destroy()

    call ok(solver%write("drop.svg"))
    call ok(solver%picture(svg))
    inquire (file="drop.svg", size=bytes)
    call expect(index(svg, "</svg>") > 0 .and. len(svg) == bytes, "the picture is the file")
    call ok(solver%query_surface("position", before))
    call ok(solver%save("drop.checkpoint"))
    call ok(solver%load("drop.checkpoint"))
    call ok(solver%query_surface("position", after))
    call expect(all(abs(after - before) <= 0), "the loaded surface")
  end subroutine

  subroutine three_dimensions()
    type(ramp), target :: height
    real(dp), allocatable :: normals(:, :), curvature(:)
    integer, allocatable :: facets(:, :)
    height%slope(3) = 1
    call make_drop(solver, MNS_3D, 0.8_dp)
    call ok(solver%set_potential(height))
    call ok(solver%solve())
    call expect(abs(number(solver, "centroid_z") - 0.361_dp) < 0.011_dp, "the drop sags")
    call ok(solver%query_surface("normal", normals))
    call ok(solver%query_surface("curvature", curvature))
    call ok(solver%query_surface_facets(facets))
    call expect(all(abs(norm2(normals, 1) - 1) < 1e-8_dp), "unit normals")
    call expect(size(facets, 1) == 6 .and. maxval(facets) == size(curvature), "curved facets")
  end subroutine

  subroutine callbacks()
    type(shear), target :: force
    type(last_line), target :: log
    type(recorder), target :: meddler
    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%set_force(force))
    force%answer = -1
    call fails(MNS_ERR_CALLBACK, "force", solver%solve())
    force%answer = 0

    call ok(meddler%series%create())
    meddler%owner => solver
    meddler%answer = 1
    call ok(solver%set_progress(meddler))
    call fails(MNS_ERR_CANCELLED, "cancelled", solver%solve())
    call ok(solver%set_progress())
    call meddler%series%destroy()

    call ok(solver%set_log(log))
    call ok(solver%solve())
    call expect(len(log%text) > 0 .and. index(log%text, achar(0)) == 0, "a log line")
  end subroutine

  subroutine doubtful_results()
    character(:), allocatable :: text
    call make_drop(solver, MNS_PLANAR, 0.4_dp)
    call ok(solver%solve())
    call fails(MNS_ERR_ARGUMENT, "no warning", solver%warning(1, text))
    call expect(.not. allocated(text), "no text after a failure")

    call ok(solver%set("hold_volume", 0.0_dp))
    call ok(solver%set("pressure_offset", 0.8_dp))
    call ok(solver%set("target_volume", 1.5_dp))
    call ok(solver%solve())
    call expect(nint(number(solver, "warnings")) == 1, "one warning")
    call ok(solver%warning(1, text))
    call expect(index(text, '"target_volume"') > 0 .and. index(text, "ignored") > 0, "its text")
    call expect(index(text, achar(0)) == 0, "a text without C's NUL")
    call fails(MNS_ERR_ARGUMENT, "negative", solver%warning(0, text))
  end subroutine

  ! An arc past the half circle is stable at a given volume, but not at a given pressure.
  subroutine order_and_stability()
    type(mns_mesh) :: mesh
    character(:), allocatable :: text
    real(dp) :: stable
    call ok(mesh%create_drop(MNS_PLANAR, 1.0_dp, 2.0_dp, 0.4_dp))
    call ok(solver%create(mesh, MNS_PLANAR))
    call mesh%destroy()
    call ok(solver%set("order", 4.0_dp))
    call ok(solver%set("check_stability", 1.0_dp))
    call fails(MNS_ERR_STATE, "not known", solver%get("stable", stable))
    call ok(solver%solve())
    call expect(abs(number(solver, "mean_pressure") - sin(2.0_dp)) < 1e-8_dp, "Laplace's law")
    call expect(nint(number(solver, "stable")) == 1, "a stable state")

    call ok(solver%set("hold_volume", 0.0_dp))
    call ok(solver%set("pressure_offset", sin(2.0_dp)))
    call ok(solver%solve())
    call expect(nint(number(solver, "stable")) == 0, "an unstable state")
    call ok(solver%warning(1, text))
    call expect(index(text, "unstable") > 0, "its warning")
  end subroutine

end program
