tvgraph_add_tests(tools_test
  SOURCES commands_test.cc errors_test.cc golden_test.cc machine_test.cc process_test.cc reference_test.cc
  LIBRARIES tvgraph_test_program)

if(TARGET tvgraph-mpi)
  tvgraph_add_tests(mpi_test SOURCES mpi_test.cc LIBRARIES tvgraph_test_program)
  add_dependencies(mpi_test tvgraph-mpi)
endif()

tvgraph_add_tests(results_test SOURCES advice_test.cc files_test.cc manual_test.cc output_test.cc report_test.cc
                  LIBRARIES tvgraph_test_program tvgraph_cli)
add_dependencies(results_test tvgraph-paper)

if(EXISTS ${PROJECT_SOURCE_DIR}/third_party/ladybug/node_modules AND NOT TVGRAPH_SANITIZE)
  find_program(NODE_PROGRAM node REQUIRED)
  add_test(NAME Ladybug COMMAND ${NODE_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/ladybug.test.mjs)
  set_tests_properties(Ladybug PROPERTIES TIMEOUT 600 ENVIRONMENT TVGRAPH_BUILD=${PROJECT_BINARY_DIR})
endif()
