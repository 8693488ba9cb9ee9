! meniscus for Fortran 2008. This is the one module that a host uses.
!
! mns_solver_set_force is solver%set_force, and so on: meniscus.h documents each call and key.
! Each call is a function that returns MNS_OK or an error code, which mns_message explains.
! Points and vectors are dim-by-n arrays, numbers of nodes start at 1, and strings are trimmed.
module meniscus
  use meniscus_callbacks, only: mns_log, mns_progress, mns_scalar_field, mns_vector_field
  use meniscus_constants
  use meniscus_meshes, only: mns_mesh, mns_outline
  use meniscus_solvers, only: mns_solver
  use meniscus_states, only: mns_series, mns_state
  use meniscus_support, only: MNS_ERR_SHAPE, mns_message, mns_version => version
  implicit none
end module
