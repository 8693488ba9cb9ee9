! A drop stirred by a vortex of force.
module forces
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use meniscus
  implicit none

  type, extends(mns_vector_field) :: vortex
    real(dp) :: strength, centre(2), width
  contains
    procedure :: evaluate
  end type

contains

  integer function evaluate(self, points, time, values) result(status)
    class(vortex), intent(inout) :: self
    real(dp), intent(in) :: points(:, :), time
    real(dp), intent(out) :: values(:, :)
    real(dp) :: r(2)
    integer :: i
    do i = 1, size(points, 2)
      r = (points(:, i) - self%centre)/self%width
      values(:, i) = self%strength*exp(-sum(r**2))*[-r(2), r(1)]
    end do
    status = 0
  end function
end module

program stirred_drop
  use forces
  implicit none
  real(dp), parameter :: right_angle = acos(0.0_dp), reference = -0.202061_dp
  type(vortex), target :: force = vortex(20.0_dp, [-0.2_dp, 0.5_dp], 0.3_dp)
  type(mns_mesh) :: mesh
  type(mns_solver) :: solver
  real(dp) :: shift

  call check(mesh%create_drop(MNS_PLANAR, 1.0_dp, right_angle, cell_size=0.1_dp))
  call check(solver%create(mesh, MNS_PLANAR))
  call check(solver%set_force(force))
  call check(solver%solve())
  call check(solver%get("centroid_x", shift))
  call solver%destroy()
  call mesh%destroy()

  print "(2(a, f9.6))", "centroid_x is ", shift, "; the reference is ", reference
  if (abs(shift - reference) > 1e-4_dp) error stop

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == MNS_OK) return
    print "(a)", mns_message(status)
    error stop
  end subroutine
end program
