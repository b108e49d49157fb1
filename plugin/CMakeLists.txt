# The core and the two interfaces. They are objects, so that each library and extension is one file that has them all.
find_package(Boost 1.74 CONFIG REQUIRED)
tvgraph_sources(sources core cpp)
add_library(tvgraph_core OBJECT ${sources})
tvgraph_configure(tvgraph_core)
target_link_libraries(tvgraph_core PUBLIC tvgraph_algorithms tvgraph_formats PRIVATE Boost::headers nlohmann_json::nlohmann_json)

set_source_files_properties(core/version.cc PROPERTIES COMPILE_DEFINITIONS TVGRAPH_VERSION="${PROJECT_VERSION}")
tvgraph_compile_with(-Og core/options.cc core/summaries.cc)  # large, and never hot

tvgraph_sources(sources c)
add_library(tvgraph_c_objects OBJECT ${sources})
tvgraph_configure(tvgraph_c_objects)
target_link_libraries(tvgraph_c_objects PUBLIC tvgraph_algorithms)

add_library(tvgraph SHARED)
target_link_libraries(tvgraph PRIVATE tvgraph_core)
target_compile_features(tvgraph INTERFACE cxx_std_17)
tvgraph_export_only(tvgraph cpp/exports.map)
# The C++ structs may grow with each minor release. The C interface only ever gains functions.
set_target_properties(tvgraph PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

add_library(tvgraph_c SHARED)
target_link_libraries(tvgraph_c PRIVATE tvgraph_c_objects tvgraph_core)
tvgraph_export_only(tvgraph_c c/exports.map)
set_target_properties(tvgraph_c PROPERTIES SOVERSION 0 EXPORT_NAME c)

foreach(library tvgraph tvgraph_c)
  tvgraph_set_flags(${library})
  set_target_properties(${library} PROPERTIES VERSION ${PROJECT_VERSION})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  add_dependencies(tvgraph_product ${library})
endforeach()
add_library(tvgraph::tvgraph ALIAS tvgraph)
add_library(tvgraph::c ALIAS tvgraph_c)

add_subdirectory(python)
# Neither Node nor PostgreSQL can load a sanitized library.
if(NOT TVGRAPH_SANITIZE)
  if(TVGRAPH_BUILD_KUZU)
    add_subdirectory(kuzu)
  endif()
  add_subdirectory(postgres)
endif()
