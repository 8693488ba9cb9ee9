# ctest runs each example as it stands, and under valgrind on a coarse mesh.
meniscus_example(first_drop.c)

meniscus_example(saw_drop.c NO_VALGRIND)
meniscus_valgrind_test(saw_drop "${PROJECT_SOURCE_DIR}/tests/meshes/first-order.msh")

foreach(name hanging_drop thermocapillary_drop spreading_drop mixing_drop)
  meniscus_example(${name}.c NO_VALGRIND)
  meniscus_valgrind_test(${name} 0.2)
endforeach()

meniscus_example(saw_drop_3d.c NO_VALGRIND)
meniscus_valgrind_test(saw_drop_3d 0.5)

meniscus_example(swelling_jet.c NO_VALGRIND)
meniscus_valgrind_test(swelling_jet 0.6)
meniscus_example(dip_coating.c NO_VALGRIND)

meniscus_example(striped_drop.c NO_VALGRIND)
meniscus_valgrind_test(striped_drop 0.3)
meniscus_example(window_drop.c NO_VALGRIND)
