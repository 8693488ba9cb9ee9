cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" crate_version "${version_line}")
project(meniscus
  VERSION ${crate_version}
  DESCRIPTION "An embeddable finite-element solver for free-surface flow"
  LANGUAGES C)

option(MENISCUS_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(MENISCUS_TESTS "Build the tests, and run them and the examples in ctest" OFF)
option(MENISCUS_FORTRAN "Build the Fortran module if there is a Fortran compiler" ON)
option(MENISCUS_MPI_EXAMPLE "Build the MPI example too" OFF)

include(GNUInstallDirs)
include(cmake/Cargo.cmake)
include(cmake/Libraries.cmake)
include(cmake/Programs.cmake)

if(MENISCUS_FORTRAN AND EXISTS "${PROJECT_SOURCE_DIR}/bindings/fortran/CMakeLists.txt")
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    add_subdirectory(bindings/fortran)
  endif()
endif()

if(MENISCUS_EXAMPLES)
  add_subdirectory(examples-c)
  include(CheckLanguage)
  check_language(CXX)
  if(CMAKE_CXX_COMPILER)
    enable_language(CXX)
    add_subdirectory(bindings/cpp)
  endif()
endif()

if(MENISCUS_TESTS)
  add_subdirectory(tests/abi)
  add_subdirectory(tests/c)
  add_subdirectory(tests/packaging)
endif()

include(cmake/Install.cmake)
