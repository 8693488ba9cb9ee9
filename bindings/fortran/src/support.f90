! Strings and messages.
module meniscus_support
  use, intrinsic :: iso_c_binding
  use meniscus_raw, only: mns_last_error, mns_version
  implicit none
  private
  public :: MNS_ERR_SHAPE, mns_message, version, c_text, from_c

  ! An array's shape does not fit. Only Fortran can see that, so the code is not one of C's.
  integer, parameter :: MNS_ERR_SHAPE = -100

contains

  ! Explains the status that this thread's last failed call returned.
  function mns_message(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text
    if (status == 0) then
      text = ""
    else if (status == MNS_ERR_SHAPE) then
      text = "An array has the wrong shape. Points, normals, velocities and facets are dim-by-n, &
             &gravity has dim values, and any other field has rank 1."
    else
      call read_text(mns_last_error(), text)
    end if
  end function

  function version() result(text)
    character(:), allocatable :: text
    call read_text(mns_version(), text)
  end function

  ! The length is not deferred: gfortran keeps such a length in a static, which threads would share.
  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text
    c_text = trim(text)//c_null_char
  end function

  subroutine from_c(bytes, text)
    character(kind=c_char), intent(in) :: bytes(*)
    character(:), allocatable, intent(out) :: text
    integer :: length
    length = 0
    do while (bytes(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate (character(length) :: text)
    text = transfer(bytes(:length), text)
  end subroutine

  subroutine read_text(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer, contiguous :: bytes(:)
    call c_f_pointer(address, bytes, [huge(0)])
    call from_c(bytes, text)
  end subroutine

end module
