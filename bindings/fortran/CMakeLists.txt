# The target meniscus::fortran: the module, as a static library on top of the shared C one.

set(module_folder "${CMAKE_CURRENT_BINARY_DIR}/modules")
add_library(meniscus_fortran STATIC src/raw.f90 src/support.f90 src/meshes.f90 src/states.f90
  src/callbacks.f90 src/solvers.f90 src/meniscus.f90)
add_library(meniscus::fortran ALIAS meniscus_fortran)
target_link_libraries(meniscus_fortran PUBLIC meniscus::meniscus)
target_include_directories(meniscus_fortran INTERFACE "$<BUILD_INTERFACE:${module_folder}>")
set_target_properties(meniscus_fortran PROPERTIES
  EXPORT_NAME fortran
  Fortran_MODULE_DIRECTORY "${module_folder}"
  POSITION_INDEPENDENT_CODE ON)

install(TARGETS meniscus_fortran EXPORT meniscus-targets)
install(DIRECTORY "${module_folder}/" TYPE INCLUDE FILES_MATCHING PATTERN "*.mod")

set(strict_options "")
if(MENISCUS_TESTS AND CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  # A callback need not use all that its interface gives it.
  set(strict_options -std=f2008 -Wall -Wextra -pedantic -Werror -Wno-unused-dummy-argument)
endif()
target_compile_options(meniscus_fortran PRIVATE ${strict_options})

function(fortran_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE meniscus::fortran)
  target_compile_options(${name} PRIVATE ${strict_options})
  set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY "${name}-modules")
endfunction()

if(MENISCUS_EXAMPLES)
  fortran_program(fortran_vortex vortex.f90)
  meniscus_test(example.fortran_vortex fortran_vortex)
endif()

if(MENISCUS_TESTS)
  fortran_program(fortran_calls test_support.f90 test_calls.f90)
  meniscus_test(fortran.calls fortran_calls "${PROJECT_SOURCE_DIR}/tests/meshes")
  meniscus_valgrind_test(fortran_calls "${PROJECT_SOURCE_DIR}/tests/meshes")
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    fortran_program(fortran_traps test_support.f90 test_traps.f90)
    target_compile_options(fortran_traps PRIVATE -ffpe-trap=invalid,zero,overflow)
    meniscus_test(fortran.traps fortran_traps)
  endif()
endif()
