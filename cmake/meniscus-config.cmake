# Gives meniscus::meniscus (shared) and meniscus::meniscus_static.
include("${CMAKE_CURRENT_LIST_DIR}/meniscus-targets.cmake")
