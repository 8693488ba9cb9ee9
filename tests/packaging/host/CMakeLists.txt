# A user's project, which knows meniscus only as a package or a git URL.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES C CXX)

if(MENISCUS_URL)
  include(FetchContent)
  # A fresh clone's dates would make cargo compile again what it has just compiled.
  FetchContent_Declare(meniscus GIT_REPOSITORY "${MENISCUS_URL}" GIT_TAG main
    PATCH_COMMAND find . -exec touch -t 200001010000 {} +)
  FetchContent_MakeAvailable(meniscus)
else()
  find_package(meniscus 0.1 REQUIRED)
endif()

add_executable(shared_host host.c)
target_link_libraries(shared_host PRIVATE meniscus::meniscus)

add_executable(static_host host.c)
target_link_libraries(static_host PRIVATE meniscus::meniscus_static)

configure_file(host.c host.cpp COPYONLY)
add_executable(cpp_host "${PROJECT_BINARY_DIR}/host.cpp")
target_link_libraries(cpp_host PRIVATE meniscus::meniscus)
target_compile_options(cpp_host PRIVATE -Wall -Wextra -Wpedantic -Werror)
