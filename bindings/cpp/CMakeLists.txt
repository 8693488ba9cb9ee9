# The examples and tests of include/meniscus.hpp.

meniscus_example(vortex.cpp)

meniscus_example(grid_coupling.cpp NO_VALGRIND)
meniscus_valgrind_test(grid_coupling 0.4)

if(MENISCUS_TESTS)
  meniscus_program(cpp_calls test_calls.cpp)
  meniscus_test(cpp.calls cpp_calls "${PROJECT_SOURCE_DIR}/tests/meshes")
  meniscus_valgrind_test(cpp_calls "${PROJECT_SOURCE_DIR}/tests/meshes")
endif()

# Only on request: even a quiet search fails the configuration where MPI has no headers.
if(MENISCUS_MPI_EXAMPLE)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  meniscus_program(mpi_sweep mpi_sweep.cpp)
  target_link_libraries(mpi_sweep PRIVATE MPI::MPI_CXX)
  # Open MPI's options for two ranks on this machine, which talk through shared memory alone.
  set(two_ranks "${MPIEXEC_EXECUTABLE}" -n 2 --oversubscribe --bind-to none --allow-run-as-root
    --mca pml ob1 --mca btl self,vader --mca plm isolated --mca oob_tcp_if_include lo)
  meniscus_test(example.mpi_sweep ${two_ranks} $<TARGET_FILE:mpi_sweep>)
  if(MENISCUS_VALGRIND)
    meniscus_test(valgrind.mpi_sweep ${two_ranks} "${MENISCUS_VALGRIND}" --quiet --error-exitcode=99
      --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all --num-callers=50
      --keep-debuginfo=yes "--suppressions=${CMAKE_CURRENT_SOURCE_DIR}/open-mpi.supp"
      $<TARGET_FILE:mpi_sweep> 2)
  endif()
endif()
