find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
# Debian's packages for Python belong to its own, which need not be the first on the path.
find_program(TVGRAPH_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
include(GoogleTest)

tvgraph_precompile(TEST <gtest/gtest.h> <gmock/gmock.h>)
target_link_libraries(tvgraph_headers_TEST PRIVATE GTest::gtest)

add_library(tvgraph_test_support STATIC support/scratch.cc)
tvgraph_configure(tvgraph_test_support TEST)
target_link_libraries(tvgraph_test_support PUBLIC tvgraph_base GTest::gtest GTest::gmock rapidcheck)
target_compile_definitions(tvgraph_test_support PUBLIC TVGRAPH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# For tests that run build/tvgraph.
add_library(tvgraph_test_program STATIC support/program.cc)
tvgraph_configure(tvgraph_test_program TEST)
target_compile_definitions(tvgraph_test_program PRIVATE TVGRAPH_PROGRAM_DIR="$<TARGET_FILE_DIR:tvgraph_program>")
target_link_libraries(tvgraph_test_program PUBLIC tvgraph_test_support PRIVATE nlohmann_json::nlohmann_json)
add_dependencies(tvgraph_test_program tvgraph_program)

# tvgraph_add_tests(NAME SOURCES file... LIBRARIES target...) makes one GoogleTest program.
function(tvgraph_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  tvgraph_configure(${name} TEST)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} tvgraph_test_support GTest::gtest_main)
  # Property tests draw the same cases on every run.
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT 600 ENVIRONMENT "RC_PARAMS=seed=20161102")
endfunction()

# Settles a program that is written as a user's would be, against the public headers alone.
function(tvgraph_add_client name)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_compile_options(${name} PRIVATE -O0 -Wall -Wextra -Wpedantic $<$<BOOL:${TVGRAPH_WARNINGS_AS_ERRORS}>:-Werror>)
  target_link_options(${name} PRIVATE $<$<BOOL:${TVGRAPH_SANITIZE}>:-fsanitize=address,undefined>)
endfunction()

foreach(printer IN ITEMS print_aggregates print_features)
  add_executable(${printer} support/${printer}.cc)
  tvgraph_configure(${printer} COLD)
  target_link_libraries(${printer} PRIVATE tvgraph_algorithms)
  set_target_properties(${printer} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()

add_test(NAME Layout COMMAND ${TVGRAPH_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/layout/layout_test.py)
add_subdirectory(released)
add_subdirectory(storage)
add_subdirectory(algorithms)
add_subdirectory(tools)
add_subdirectory(jobs)
add_subdirectory(plugin)
if(TVGRAPH_INSTALL AND NOT TVGRAPH_SANITIZE)
  add_subdirectory(package)
endif()
