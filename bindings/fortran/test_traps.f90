! Built with -ffpe-trap=invalid,zero,overflow: no success or failure may spring a trap, and the
! traps must be back on in callbacks and afterwards.
module trap_watcher
  use, intrinsic :: ieee_arithmetic
  use test_support
  implicit none

  type, extends(mns_vector_field) :: watchful_force
    real(dp) :: size = 1
  contains
    procedure :: evaluate
  end type

contains

  subroutine expect_traps()
    logical :: halts(3)
    call ieee_get_halting_mode(ieee_usual, halts)
    call expect(all(halts), "the traps are on")
  end subroutine

  integer function evaluate(self, points, time, values) result(status)
    class(watchful_force), intent(inout) :: self
    real(dp), intent(in) :: points(:, :), time
    real(dp), intent(out) :: values(:, :)
    call expect_traps()
    values = 0
    where (points(2, :) > 0.5_dp) values(1, :) = self%size
    status = 0
  end function
end module

program test_traps
  use trap_watcher
  implicit none
  type(mns_solver) :: solver
  type(watchful_force), target :: force

  call expect_traps()
  call make_drop(solver, MNS_PLANAR, 0.4_dp)
  call ok(solver%set_force(force))
  call ok(solver%set("load", 0.2_dp))
  call ok(solver%solve())
  call ok(solver%time_step(0.1_dp))
  call ok(solver%write("traps.svg"))

  force%size = ieee_value(1.0_dp, ieee_quiet_nan)
  call fails(MNS_ERR_CALLBACK, "finite", solver%solve())
  call fails(MNS_ERR_ARGUMENT, "viscosity", solver%set("viscosity", force%size))

  ! The squares of this force overflow inside the library.
  force%size = 1e300_dp
  call fails(MNS_ERR_NO_CONVERGENCE, "", solver%solve())

  call ok(solver%set_force())
  call ok(solver%set_gravity([0.0_dp, 50.0_dp]))
  call fails(MNS_ERR_NO_CONVERGENCE, "load", solver%solve())
  call solver%destroy()
  call expect_traps()
end program
