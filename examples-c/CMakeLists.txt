# One line an example. ctest runs each, also under valgrind unless the line says NO_VALGRIND.
meniscus_example(first_drop.c)
meniscus_example(saw_drop.c)
