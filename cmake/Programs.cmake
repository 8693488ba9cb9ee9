# How the project's own examples and tests are built and run.

if(MENISCUS_TESTS)
  enable_testing()
  find_program(MENISCUS_VALGRIND valgrind)
  if(NOT MENISCUS_VALGRIND)
    message(WARNING "There is no valgrind, so the memory checks are left out.")
  endif()
endif()

# meniscus_program(NAME SOURCE...): a C99 or C++17 program that links to the shared library.
function(meniscus_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE meniscus::meniscus $<$<BOOL:${UNIX}>:m>)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_STANDARD 17)
  if(MENISCUS_TESTS AND NOT MSVC)
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Werror)
  endif()
  if(WIN32)
    # Windows has no rpath: a program finds the DLL beside itself.
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  endif()
endfunction()

# meniscus_test(NAME COMMAND...): a test that runs in a folder of its own.
function(meniscus_test name)
  if(MENISCUS_TESTS)
    set(folder "${PROJECT_BINARY_DIR}/runs/${name}")
    file(MAKE_DIRECTORY "${folder}")
    add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${folder}")
    # Far above any test's time, so that only a hang reaches it.
    set_tests_properties(${name} PROPERTIES TIMEOUT 900)
  endif()
endfunction()

# meniscus_valgrind_test(TARGET ARGUMENT...): fails on any memory error or unfreed block.
function(meniscus_valgrind_test target)
  if(MENISCUS_VALGRIND)
    meniscus_test(valgrind.${target} "${MENISCUS_VALGRIND}" --quiet --error-exitcode=99
      --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all
      $<TARGET_FILE:${target}> ${ARGN})
  endif()
endfunction()

# meniscus_example(SOURCE [NO_VALGRIND] [ARGUMENT...]): builds it, and runs it in ctest.
function(meniscus_example source)
  cmake_parse_arguments(PARSE_ARGV 1 example NO_VALGRIND "" "")
  cmake_path(GET source STEM name)
  meniscus_program(${name} ${source})
  meniscus_test(example.${name} ${name} ${example_UNPARSED_ARGUMENTS})
  if(NOT example_NO_VALGRIND)
    meniscus_valgrind_test(${name} ${example_UNPARSED_ARGUMENTS})
  endif()
endfunction()
