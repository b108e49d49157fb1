cmake_minimum_required(VERSION 3.25)
project(tvgraph VERSION 0.2.0 DESCRIPTION "Labels for every node of a graph, from the labels of a few" LANGUAGES C CXX)

option(TVGRAPH_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TVGRAPH_BUILD_BENCH "Build tvgraph-bench, if GraphBLAS is installed" ${PROJECT_IS_TOP_LEVEL})
option(TVGRAPH_INSTALL "Make the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(TVGRAPH_BUILD_MPI "Build tvgraph-mpi, if MPI is installed" ${PROJECT_IS_TOP_LEVEL})
option(TVGRAPH_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)
option(TVGRAPH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/settings.cmake)

# What a user needs: everything but the tests and the benchmarks.
add_custom_target(tvgraph_product)

# Inside another project, only what that project links is built.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT TVGRAPH_INSTALL)
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

tvgraph_precompile(HOT)
tvgraph_precompile(COLD)
add_subdirectory(storage)
add_subdirectory(algorithms)
add_subdirectory(plugin)
add_subdirectory(tools)
if(TVGRAPH_INSTALL)
  include(cmake/install.cmake)
endif()
if(TVGRAPH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
