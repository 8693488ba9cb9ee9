# The examples and tests of include/meniscus.hpp.
