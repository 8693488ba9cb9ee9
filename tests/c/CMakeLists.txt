# Tests of the C API. They use POSIX and glibc to watch the library from outside.

find_package(Threads REQUIRED)
add_library(test_support STATIC support.c tour.c)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC meniscus::meniscus Threads::Threads ${CMAKE_DL_LIBS} m)
target_compile_definitions(test_support PUBLIC
  _GNU_SOURCE "MESH_FOLDER=\"${PROJECT_SOURCE_DIR}/tests/meshes\"")
target_compile_options(test_support PRIVATE -Wall -Wextra -Wshadow -Werror)

foreach(name bad_input callbacks cycles failed_write float_environment fork heartbeat locale
             mesh_files order_and_stability queries random_calls small_stack threads untouched
             warnings)
  meniscus_program(test_${name} ${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support)
  meniscus_test(c.${name} test_${name})
endforeach()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  meniscus_program(test_out_of_memory out_of_memory.c)
  target_link_libraries(test_out_of_memory PRIVATE test_support)
  meniscus_test(c.out_of_memory test_out_of_memory)
endif()
meniscus_valgrind_test(test_cycles)
meniscus_valgrind_test(test_callbacks)

# It puts its own pthread_create in front of the C library's.
set_target_properties(test_untouched PROPERTIES ENABLE_EXPORTS ON)

set(locales "${CMAKE_CURRENT_BINARY_DIR}/locales")
file(MAKE_DIRECTORY "${locales}")
meniscus_test(c.make_locale localedef -i de_DE -f ISO-8859-1 "${locales}/de_DE")
set_tests_properties(c.make_locale PROPERTIES FIXTURES_SETUP comma_locale)
set_tests_properties(c.locale PROPERTIES
  FIXTURES_REQUIRED comma_locale ENVIRONMENT "LOCPATH=${locales}")
