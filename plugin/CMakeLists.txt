# The code of the two interfaces, which a database extension links in whole, so as to be one file.
add_library(tvgraph_cpp_objects OBJECT core/graph_store.cc cpp/result.cc cpp/stored_graph.cc cpp/wording.cc)
tvgraph_configure(tvgraph_cpp_objects)
target_link_libraries(tvgraph_cpp_objects PUBLIC tvgraph_algorithms)
target_compile_definitions(tvgraph_cpp_objects PRIVATE TVGRAPH_VERSION="${PROJECT_VERSION}")

add_library(tvgraph_c_objects OBJECT c/c_api.cc c/guard.cc c/settings.cc)
tvgraph_configure(tvgraph_c_objects)
target_link_libraries(tvgraph_c_objects PUBLIC tvgraph_algorithms)

# Limits what a shared object exports to the symbols of a version script.
function(tvgraph_export_only target script)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  # TBB's and RocksDB's threads outlive a job, so the code must stay mapped once it is loaded.
  target_link_options(${target} PRIVATE LINKER:--version-script=${script} LINKER:-z,nodelete LINKER:--as-needed)
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${script})
endfunction()

add_library(tvgraph SHARED cpp/files.cc)
target_link_libraries(tvgraph PRIVATE tvgraph_cpp_objects tvgraph_formats)
target_compile_features(tvgraph INTERFACE cxx_std_17)
tvgraph_export_only(tvgraph cpp/exports.map)
# The C++ structs may grow with each minor release. The C interface only ever gains functions.
set_target_properties(tvgraph PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

add_library(tvgraph_c SHARED)
target_link_libraries(tvgraph_c PRIVATE tvgraph_c_objects tvgraph_cpp_objects)
tvgraph_export_only(tvgraph_c c/exports.map)
set_target_properties(tvgraph_c PROPERTIES SOVERSION 0 EXPORT_NAME c)

foreach(library tvgraph tvgraph_c)
  tvgraph_configure(${library})
  set_target_properties(${library} PROPERTIES VERSION ${PROJECT_VERSION})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  add_dependencies(tvgraph_product ${library})
endforeach()
add_library(tvgraph::tvgraph ALIAS tvgraph)
add_library(tvgraph::c ALIAS tvgraph_c)

# Node cannot load a sanitized library.
if(NOT TVGRAPH_SANITIZE)
  add_subdirectory(kuzu)
endif()
