# Whole jobs through the program, against NumPy and SciPy.
foreach(job IN ITEMS aggregates columns decisions estimates export features files model multilabel neighbours plenty
                     ranking rare tables time)
  add_test(NAME Jobs.${job} COMMAND ${TVGRAPH_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${job}_test.py)
  set_tests_properties(Jobs.${job} PROPERTIES TIMEOUT 900 ENVIRONMENT
    "TVGRAPH=$<TARGET_FILE:tvgraph_program>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
endforeach()
