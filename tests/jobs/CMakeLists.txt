# Whole jobs through the program, against NumPy and SciPy. Debian's packages of those belong to its own Python.
find_program(TVGRAPH_SYSTEM_PYTHON python3 HINTS /usr/bin)
foreach(job IN ITEMS features files multilabel neighbours ranking rare)
  add_test(NAME Jobs.${job} COMMAND ${TVGRAPH_SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${job}_test.py)
  set_tests_properties(Jobs.${job} PROPERTIES TIMEOUT 900 ENVIRONMENT "TVGRAPH=$<TARGET_FILE:tvgraph_program>")
endforeach()
