# What has been released stays: see symbols.inc and keys.inc.

foreach(name symbols keys)
  meniscus_program(test_${name} ${name}.c)
  target_link_libraries(test_${name} PRIVATE test_support)
endforeach()
target_compile_definitions(test_symbols PRIVATE "VERSION=\"${PROJECT_VERSION}\"")

meniscus_test(abi.symbols test_symbols)
meniscus_test(abi.keys "${CMAKE_CURRENT_SOURCE_DIR}/keys.sh" $<TARGET_FILE:test_keys>)
meniscus_test(abi.exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.sh" $<TARGET_FILE:meniscus>)
