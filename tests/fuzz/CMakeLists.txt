# The property tests use this too, so that every build checks the promises that the fuzzers hold the readers to.
add_library(tvgraph_exercise STATIC exercise.cc)
tvgraph_configure(tvgraph_exercise)
target_link_libraries(tvgraph_exercise PUBLIC tvgraph_formats PRIVATE LibArchive::LibArchive)

if(NOT TVGRAPH_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR NOT TVGRAPH_SANITIZE)
  message(FATAL_ERROR "TVGRAPH_FUZZ needs -DCMAKE_CXX_COMPILER=clang++ and -DTVGRAPH_SANITIZE=ON")
endif()


add_custom_target(fuzzers)
file(GLOB kinds RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/seeds CONFIGURE_DEPENDS seeds/*)
foreach(kind IN LISTS kinds)
  add_executable(fuzz-${kind} fuzzer.cc)
  tvgraph_configure(fuzz-${kind})
  target_compile_definitions(fuzz-${kind} PRIVATE TVGRAPH_FUZZ_KIND="${kind}")
  target_link_options(fuzz-${kind} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz-${kind} PRIVATE tvgraph_exercise)
  add_dependencies(fuzzers fuzz-${kind})
endforeach()
