# A folder for each release has programs that were right then, and must stay so. Nothing in one is ever changed.
# tests/golden has the releases' stores, and tests/plugin/kuzu their Cypher calls. tests/plugin runs the Python and SQL.
foreach(release 8e01a71 77a747d)
  add_executable(released_c_${release} ${release}/client.c)
  target_include_directories(released_c_${release} BEFORE PRIVATE ${release}/include)
  target_link_libraries(released_c_${release} PRIVATE tvgraph::c)
  add_executable(released_cpp_${release} ${release}/client.cc)
  set_target_properties(released_cpp_${release} PROPERTIES CXX_STANDARD 17)
  target_link_libraries(released_cpp_${release} PRIVATE tvgraph::tvgraph)
  foreach(language c cpp)
    tvgraph_add_client(released_${language}_${release})
    add_test(NAME Released.${release}.${language} COMMAND released_${language}_${release})
  endforeach()
  add_test(NAME Released.${release}.commands COMMAND ${TVGRAPH_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/record.py check
           ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${release}/surface.json)
endforeach()
