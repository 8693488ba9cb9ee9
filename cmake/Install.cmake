# What `cmake --install` and CPack deliver. No installed file holds the prefix, so it can be moved.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/meniscus")

install(TARGETS meniscus meniscus_static EXPORT meniscus-targets)
install(FILES "${meniscus_archive}" TYPE LIB)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/meniscus")

install(EXPORT meniscus-targets NAMESPACE meniscus:: DESTINATION "${package_folder}")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/meniscus-config-version.cmake"
  COMPATIBILITY SameMajorVersion)
install(FILES cmake/meniscus-config.cmake "${PROJECT_BINARY_DIR}/meniscus-config-version.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH include_from_lib
  "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN meniscus_system_libraries " " private_libraries)
configure_file(cmake/meniscus.pc.in meniscus.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/meniscus.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(PROJECT_IS_TOP_LEVEL)
  if(WIN32)
    set(CPACK_GENERATOR ZIP)
  else()
    set(CPACK_GENERATOR TGZ)
  endif()
  set(CPACK_SYSTEM_NAME "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
  include(CPack)
endif()
