# Compiles the crate. Gives the target meniscus_cargo, the path meniscus_archive of the static
# library, and the list meniscus_system_libraries that the archive needs.

find_program(MENISCUS_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT MENISCUS_CARGO)
  message(FATAL_ERROR "meniscus needs Rust: install it, or set MENISCUS_CARGO to cargo's path.")
endif()
cmake_path(GET MENISCUS_CARGO PARENT_PATH cargo_folder)
find_program(MENISCUS_RUSTC rustc HINTS "${cargo_folder}" REQUIRED)

set(default_target_dir "${PROJECT_BINARY_DIR}/cargo")
if(DEFINED ENV{CARGO_TARGET_DIR})
  set(default_target_dir "$ENV{CARGO_TARGET_DIR}")
endif()
set(MENISCUS_CARGO_TARGET_DIR "${default_target_dir}" CACHE PATH
  "Where cargo builds; builds that share it compile the crate once")
# Not tied to CMAKE_BUILD_TYPE: a host that debugs its own code still wants a fast solver.
set(MENISCUS_CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(MENISCUS_RUST_TARGET "" CACHE STRING "The Rust target triple, if not the toolchain's own")

if(MENISCUS_RUST_TARGET)
  set(target_option --target ${MENISCUS_RUST_TARGET})
else()
  set(target_option "")
endif()
string(REGEX REPLACE "^dev$" debug profile_folder "${MENISCUS_CARGO_PROFILE}")
cmake_path(ABSOLUTE_PATH MENISCUS_CARGO_TARGET_DIR OUTPUT_VARIABLE target_dir)
if(MSVC)
  # The DLL's import library takes the name meniscus.lib.
  set(cargo_archive_name meniscus.lib)
  set(meniscus_archive_name meniscus_static.lib)
else()
  set(cargo_archive_name libmeniscus.a)
  set(meniscus_archive_name libmeniscus.a)
endif()
cmake_path(APPEND target_dir ${MENISCUS_RUST_TARGET} ${profile_folder} ${cargo_archive_name}
  OUTPUT_VARIABLE cargo_archive)
set(meniscus_archive "${PROJECT_BINARY_DIR}/${meniscus_archive_name}")

# Cargo knows best what is stale, so it always runs. The copy changes only if the archive does.
add_custom_target(meniscus_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS "RUSTC=${MENISCUS_RUSTC}"
          "${MENISCUS_CARGO}" build --lib --locked --profile ${MENISCUS_CARGO_PROFILE}
          --target-dir "${target_dir}" ${target_option}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${cargo_archive}" "${meniscus_archive}"
  BYPRODUCTS "${meniscus_archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

# Only Rust's standard library links to the system, so an empty crate needs what ours does.
file(WRITE "${PROJECT_BINARY_DIR}/probe.rs" "")
execute_process(
  COMMAND "${MENISCUS_RUSTC}" --crate-type staticlib --print native-static-libs --color never
          ${target_option} -o probe.a probe.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
  ERROR_VARIABLE probe_notes)
file(REMOVE "${PROJECT_BINARY_DIR}/probe.rs" "${PROJECT_BINARY_DIR}/probe.a")
if(NOT probe_notes MATCHES "native-static-libs: ([^\r\n]+)")
  message(FATAL_ERROR "${MENISCUS_RUSTC} cannot build a static library:\n${probe_notes}")
endif()
string(REPLACE " " ";" meniscus_system_libraries "${CMAKE_MATCH_1}")
# The host's compiler picks the C runtime and the unwinder, which differ in a fully static link.
list(FILTER meniscus_system_libraries EXCLUDE REGEX "^(-lc|-lgcc_s|/defaultlib:.*|msvcrt.lib)$")
