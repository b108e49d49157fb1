find_package(Boost 1.74 CONFIG REQUIRED)

# Through the shared libraries, so that a symbol that is not exported fails the build.
tvgraph_add_tests(plugin_tests SOURCES arrow_test.cc boost_graph_test.cc c_api_test.cc library_test.cc same_answers_test.cc
                          table_stream_test.cc
                  LIBRARIES tvgraph::tvgraph tvgraph::c Boost::headers tvgraph_test_program)
add_executable(review ${PROJECT_SOURCE_DIR}/examples/library/review.c)
target_link_libraries(review PRIVATE tvgraph::c)
tvgraph_add_client(review)
add_dependencies(plugin_tests review)
target_compile_definitions(plugin_tests PRIVATE TVGRAPH_REVIEW="$<TARGET_FILE:review>")

if(TARGET tvgraph_kuzu)
  find_program(NODE_PROGRAM node REQUIRED)
  foreach(subject calls features graphs host reference relations released stores tasks)
    add_test(NAME Kuzu.${subject} COMMAND ${NODE_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/kuzu/${subject}.test.mjs)
    set_tests_properties(Kuzu.${subject} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "TVGRAPH_BUILD=${PROJECT_BINARY_DIR};TVGRAPH_TEST_PYTHON=${TVGRAPH_TEST_PYTHON}")
  endforeach()
  set_tests_properties(Kuzu.reference PROPERTIES SKIP_REGULAR_EXPRESSION "skipped [1-9]")
endif()

if(NOT TVGRAPH_SANITIZE)  # which Python cannot load
  set(python ${PROJECT_SOURCE_DIR}/build-python/bin/python)
  if(NOT EXISTS ${python})
    set(python ${TVGRAPH_TEST_PYTHON})
  endif()
  set(python_path ${PROJECT_SOURCE_DIR}/plugin/python:${PROJECT_SOURCE_DIR}/tests/support)
  foreach(subject estimator habits inputs manual parquet process reference released store types values)
    set(file tests/plugin/python/${subject}_test.py)
    if(subject STREQUAL released)
      set(file tests/released/77a747d/python_test.py)
    endif()
    add_test(NAME Python.${subject} COMMAND ${python} -m pytest -q -rs ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    # 5 is pytest's status when the system lacks a library that the whole file needs.
    set_tests_properties(Python.${subject} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 5 ENVIRONMENT
      "TVGRAPH_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${python_path}")
  endforeach()
  set_tests_properties(Python.reference PROPERTIES SKIP_REGULAR_EXPRESSION "\n[0-9] skipped in")
endif()

if(TARGET tvgraph_postgres AND TVGRAPH_INSTALL)
  # The servers run the extension as it is installed, under a root of its own.
  set(stage ${CMAKE_CURRENT_BINARY_DIR}/postgres-stage)
  add_test(NAME Postgres.install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --component postgres)
  set_tests_properties(Postgres.install PROPERTIES ENVIRONMENT DESTDIR=${stage} FIXTURES_SETUP postgres)
  set(server TVGRAPH_PG_CONFIG=${PG_CONFIG} TVGRAPH_STAGE=${stage} TVGRAPH_PROGRAM=$<TARGET_FILE:tvgraph_program>)
  foreach(subject age bank calls clusters cora encodings guest manual released rights stores tables tasks)
    set(tests -v ${subject}_test)
    if(subject STREQUAL released)
      set(tests discover -v -s ${PROJECT_SOURCE_DIR}/tests/released/77a747d -p sql_test.py)
    endif()
    add_test(NAME Postgres.${subject} COMMAND ${TVGRAPH_TEST_PYTHON} -m unittest ${tests}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/postgres)
    set_tests_properties(Postgres.${subject} PROPERTIES TIMEOUT 600 FIXTURES_REQUIRED postgres ENVIRONMENT "${server}")
  endforeach()
  if(python)
    add_test(NAME Postgres.sources COMMAND ${python} -B -m unittest -v sources_test WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/postgres)
    set_tests_properties(Postgres.sources PROPERTIES TIMEOUT 600 FIXTURES_REQUIRED postgres SKIP_REGULAR_EXPRESSION "OK \\(skipped="
      ENVIRONMENT "${server};TVGRAPH_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${python_path}")
  endif()
  set_tests_properties(Postgres.age Postgres.cora PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endif()
