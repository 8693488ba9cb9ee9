# Each way of getting the library, tried by a separate host project.

foreach(way moved_prefix pkg_config fetch_content cpack_archive cargo_package)
  meniscus_test(packaging.${way} "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${way}
    "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}" "${MENISCUS_CARGO_TARGET_DIR}"
    ${MENISCUS_CARGO_PROFILE})
endforeach()
# Installing writes a manifest into the build folder.
set_tests_properties(packaging.moved_prefix packaging.pkg_config packaging.cpack_archive
  PROPERTIES RESOURCE_LOCK install)
