! The types that a host extends with its own data, and the C entries that lead to them.
module meniscus_callbacks
  use, intrinsic :: iso_c_binding
  use meniscus_raw, only: mns_field_fn, mns_log_fn, mns_progress_fn
  use meniscus_states, only: mns_state
  use meniscus_support, only: from_c
  implicit none
  private
  public :: entry_of, slot_called, free_slots

  type, public, abstract :: mns_scalar_field
  contains
    procedure(evaluate_scalars), deferred :: evaluate
  end type

  type, public, abstract :: mns_vector_field
  contains
    procedure(evaluate_vectors), deferred :: evaluate
  end type

  type, public, abstract :: mns_log
  contains
    procedure(receive_line), deferred :: receive
  end type

  type, public, abstract :: mns_progress
  contains
    procedure(watch_state), deferred :: watch
  end type

  abstract interface
    ! A field returns 0 for success, > 0 to ask for a shorter step, and < 0 to stop.
    integer function evaluate_scalars(self, points, time, values) result(status)
      import
      class(mns_scalar_field), intent(inout) :: self
      real(c_double), intent(in) :: points(:, :), time
      real(c_double), intent(out) :: values(:)
    end function

    integer function evaluate_vectors(self, points, time, values) result(status)
      import
      class(mns_vector_field), intent(inout) :: self
      real(c_double), intent(in) :: points(:, :), time
      real(c_double), intent(out) :: values(:, :)
    end function

    subroutine receive_line(self, line)
      import
      class(mns_log), intent(inout) :: self
      character(*), intent(in) :: line
    end subroutine

    ! Returns 0 to go on, and anything else to cancel.
    integer function watch_state(self, view) result(status)
      import
      class(mns_progress), intent(inout) :: self
      type(mns_state), intent(in) :: view
    end function
  end interface

  ! What C's `user` points to. At most one of the pointers is set.
  type, public :: callback
    integer :: dim = 0
    class(mns_scalar_field), pointer :: scalar => null()
    class(mns_vector_field), pointer :: vector => null()
    class(mns_log), pointer :: log => null()
    class(mns_progress), pointer :: progress => null()
  end type

  ! A list, since an array that grows would move what the library points to.
  type, public :: slot
    character(:), allocatable :: name
    type(callback) :: kept
    type(slot), pointer :: next => null()
  end type

contains

  function slot_called(name, slots) result(kept)
    character(*), intent(in) :: name
    type(slot), pointer, intent(inout) :: slots
    type(callback), pointer :: kept
    type(slot), pointer :: found
    found => slots
    do while (associated(found))
      if (found%name == name) exit
      found => found%next
    end do
    if (.not. associated(found)) then
      allocate (found)
      found%name = name
      found%next => slots
      slots => found
    end if
    kept => found%kept
  end function

  subroutine free_slots(slots)
    type(slot), pointer, intent(inout) :: slots
    type(slot), pointer :: first
    do while (associated(slots))
      first => slots
      slots => first%next
      deallocate (first)
    end do
  end subroutine

  ! Going through these pointers makes the compiler check each entry against the header.
  type(c_funptr) function entry_of(host)
    type(callback), intent(in) :: host
    procedure(mns_field_fn), pointer :: field
    procedure(mns_log_fn), pointer :: log
    procedure(mns_progress_fn), pointer :: progress
    field => on_field
    log => on_log
    progress => on_progress
    entry_of = c_null_funptr
    if (associated(host%scalar) .or. associated(host%vector)) entry_of = c_funloc(field)
    if (associated(host%log)) entry_of = c_funloc(log)
    if (associated(host%progress)) entry_of = c_funloc(progress)
  end function

  recursive function on_field(count, points, time, values, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(*)
    real(c_double), value :: time
    real(c_double), intent(inout) :: values(*)
    type(c_ptr), value :: user
    integer(c_int32_t) :: status
    type(callback), pointer :: host
    call c_f_pointer(user, host)
    status = int(evaluate_in_shape(host, count, points, time, values, values), c_int32_t)
  end function

  ! Only one of the two views of the values is touched.
  recursive integer function evaluate_in_shape(host, count, points, time, scalars, vectors) &
    result(status)
    type(callback), intent(in) :: host
    integer(c_int64_t), intent(in) :: count
    real(c_double), intent(in) :: points(host%dim, count), time
    real(c_double) :: scalars(*), vectors(host%dim, *)
    if (associated(host%scalar)) then
      status = host%scalar%evaluate(points, time, scalars(:count))
    else
      status = host%vector%evaluate(points, time, vectors(:, :count))
    end if
  end function

  recursive subroutine on_log(line, user) bind(c, name="")
    character(kind=c_char), intent(in) :: line(*)
    type(c_ptr), value :: user
    type(callback), pointer :: host
    character(:), allocatable :: text
    call c_f_pointer(user, host)
    call from_c(line, text)
    call host%log%receive(text)
  end subroutine

  recursive function on_progress(view, user) result(status) bind(c, name="")
    type(c_ptr), value :: view, user
    integer(c_int32_t) :: status
    type(callback), pointer :: host
    call c_f_pointer(user, host)
    status = int(host%progress%watch(mns_state(view)), c_int32_t)
  end function

end module
