! Checks and callbacks for the tests.
module test_support
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use meniscus
  implicit none

  ! value = offset + slope . point
  type, extends(mns_scalar_field) :: ramp
    real(dp) :: offset = 0, slope(3) = 0
  contains
    procedure :: evaluate => evaluate_ramp
  end type

  ! value = (rate y, 0)
  type, extends(mns_vector_field) :: shear
    real(dp) :: rate = 1
    integer :: answer = 0
  contains
    procedure :: evaluate => evaluate_shear
  end type

  type, extends(mns_log) :: last_line
    character(:), allocatable :: text
  contains
    procedure :: receive
  end type

  type, extends(mns_progress) :: recorder
    type(mns_series) :: series
    type(mns_solver), pointer :: owner => null()
    integer :: answer = 0
  contains
    procedure :: watch
  end type

contains

  subroutine expect(holds, claim)
    logical, intent(in) :: holds
    character(*), intent(in) :: claim
    if (holds) return
    print "(2a)", "Not true: ", claim
    error stop
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status
    call expect(status == MNS_OK, "no error, but: "//mns_message(status))
  end subroutine

  subroutine fails(code, words, status)
    integer, intent(in) :: code, status
    character(*), intent(in) :: words
    character(:), allocatable :: message
    message = mns_message(status)
    call expect(status == code .and. index(message, words) > 0, &
                "an error about "//words//", but: "//message)
  end subroutine

  real(dp) function number(state, key)
    class(mns_state), intent(in) :: state
    character(*), intent(in) :: key
    number = 0
    call ok(state%get(key, number))
  end function

  subroutine make_drop(solver, geometry, cell_size)
    type(mns_solver), intent(inout) :: solver
    integer, intent(in) :: geometry
    real(dp), intent(in) :: cell_size
    type(mns_mesh) :: mesh
    call ok(mesh%create_drop(geometry, 1.0_dp, acos(0.0_dp), cell_size))
    call ok(solver%create(mesh, geometry))
    call mesh%destroy()
  end subroutine

  integer function evaluate_ramp(self, points, time, values) result(status)
    class(ramp), intent(inout) :: self
    real(dp), intent(in) :: points(:, :), time
    real(dp), intent(out) :: values(:)
    values = self%offset + matmul(self%slope(:size(points, 1)), points)
    status = 0
  end function

  integer function evaluate_shear(self, points, time, values) result(status)
    class(shear), intent(inout) :: self
    real(dp), intent(in) :: points(:, :), time
    real(dp), intent(out) :: values(:, :)
    values = 0
    values(1, :) = self%rate*points(2, :)
    status = self%answer
  end function

  subroutine receive(self, line)
    class(last_line), intent(inout) :: self
    character(*), intent(in) :: line
    self%text = line
  end subroutine

  integer function watch(self, view) result(status)
    class(recorder), intent(inout) :: self
    type(mns_state), intent(in) :: view
    call ok(self%series%add(view))
    if (associated(self%owner)) then
      call fails(MNS_ERR_STATE, "busy", self%owner%set_progress())
      call self%owner%destroy()
    end if
    status = self%answer
  end function

end module
