# The targets meniscus::meniscus (shared) and meniscus::meniscus_static.

set(include_folders
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

set(installed_archive "${CMAKE_INSTALL_LIBDIR}/${meniscus_archive_name}")
if(NOT IS_ABSOLUTE "${installed_archive}")
  set(installed_archive "$<INSTALL_PREFIX>/${installed_archive}")
endif()
add_library(meniscus_static INTERFACE)
add_library(meniscus::meniscus_static ALIAS meniscus_static)
add_dependencies(meniscus_static meniscus_cargo)
target_include_directories(meniscus_static INTERFACE ${include_folders})
target_link_libraries(meniscus_static INTERFACE
  "$<BUILD_INTERFACE:${meniscus_archive}>"
  "$<INSTALL_INTERFACE:${installed_archive}>"
  ${meniscus_system_libraries})

# CMake links the shared library from the archive, and so gives it the platform's own SONAME,
# install name or import library. Some generators want a source file for that.
file(CONFIGURE OUTPUT shared.c CONTENT "#include <meniscus.h>\n")
add_library(meniscus SHARED "${PROJECT_BINARY_DIR}/shared.c")
add_library(meniscus::meniscus ALIAS meniscus)
target_include_directories(meniscus PUBLIC ${include_folders})
target_link_libraries(meniscus PRIVATE meniscus_static)
set_target_properties(meniscus PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})

# The header's functions are what the linker must take from the archive, and all it may export.
set(header "${PROJECT_SOURCE_DIR}/include/meniscus.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(STRINGS "${header}" declarations REGEX "^[a-z].*mns_[a-z0-9_]+\\(")
string(REGEX MATCHALL "mns_[a-z0-9_]+\\(" symbols "${declarations}")
string(REPLACE "(" "" symbols "${symbols}")

if(WIN32)
  list(JOIN symbols "\n" lines)
  file(CONFIGURE OUTPUT meniscus.def CONTENT "EXPORTS\n${lines}\n")
  target_sources(meniscus PRIVATE "${PROJECT_BINARY_DIR}/meniscus.def")
elseif(APPLE)
  list(TRANSFORM symbols PREPEND "LINKER:-exported_symbol,_" OUTPUT_VARIABLE exports)
  target_link_options(meniscus PRIVATE ${exports} LINKER:-dead_strip)
else()
  file(CONFIGURE OUTPUT meniscus.map CONTENT "{ global: mns_*; local: *; };\n")
  list(TRANSFORM symbols PREPEND "LINKER:--undefined=" OUTPUT_VARIABLE exports)
  target_link_options(meniscus PRIVATE ${exports}
    "LINKER:--version-script=${PROJECT_BINARY_DIR}/meniscus.map"
    LINKER:--gc-sections,--strip-debug,--no-undefined,--as-needed)
endif()
