# What has been released stays: see symbols.inc and keys.inc.

foreach(name symbols keys)
  meniscus_program(test_${name} ${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support)
  meniscus_test(abi.${name} test_${name})
endforeach()
target_compile_definitions(test_symbols PRIVATE "VERSION=\"${PROJECT_VERSION}\"")

meniscus_test(abi.exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.sh" $<TARGET_FILE:meniscus>)
