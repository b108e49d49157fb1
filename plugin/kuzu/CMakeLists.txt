# Kuzu's npm package holds both the host and the headers. The glob makes CMake run again when it arrives.
file(GLOB kuzu_host CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/node_modules/kuzu/kuzujs.node)
if(NOT kuzu_host)
  if(PROJECT_IS_TOP_LEVEL)
    message(NOTICE "tvgraph: the Kuzu extension is left out, as Kuzu is not installed; `./dev build` installs it "
                   "where there is Node 20 or later, with npm")
  endif()
  return()
endif()
set(kuzu_source ${CMAKE_CURRENT_SOURCE_DIR}/node_modules/kuzu/kuzu-source)

# As in Kuzu's own releases.
set(KUZU_VECTOR_CAPACITY_LOG2 11)
set(KUZU_PAGE_SIZE_LOG2 12)
set(KUZU_NODE_GROUP_SIZE_LOG2 17)
set(KUZU_DEFAULT_REL_STORAGE_DIRECTION BOTH_REL_STORAGE)
configure_file(${kuzu_source}/cmake/templates/system_config.h.in include/common/system_config.h @ONLY)

# Two headers leave out a `typename`, which Clang needs before version 16. Corrected copies come first on the path.
foreach(header storage/index/hash_index.h storage/local_storage/local_hash_index.h)
  file(READ ${kuzu_source}/src/include/${header} text)
  string(REPLACE "Type = InMemHashIndex<T>::" "Type = typename InMemHashIndex<T>::" text "${text}")
  string(REGEX REPLACE "#include \"([a-z_]+\\.h)\"" "#include \"storage/index/\\1\"" text "${text}")
  file(CONFIGURE OUTPUT include/${header} CONTENT "@text@" @ONLY)
endforeach()

# Links nothing of Kuzu's: the host provides those symbols when it loads the file.
tvgraph_sources(sources src)
add_library(tvgraph_kuzu MODULE ${sources})
tvgraph_compile_with(-fno-access-control src/relationship_scan.cc)
tvgraph_configure(tvgraph_kuzu)
set_target_properties(tvgraph_kuzu PROPERTIES OUTPUT_NAME tvgraph PREFIX "" SUFFIX .kuzu_extension)
target_include_directories(tvgraph_kuzu SYSTEM PRIVATE
  ${CMAKE_CURRENT_BINARY_DIR}/include ${kuzu_source}/src/include
  ${kuzu_source}/third_party/alp/include ${kuzu_source}/third_party/fast_float/include)
# Without NDEBUG, Kuzu's inline casts need type information that the host does not export.
target_compile_definitions(tvgraph_kuzu PRIVATE __64BIT__ NDEBUG)
if(NOT CMAKE_BUILD_TYPE MATCHES "Rel")
  set_target_properties(tvgraph_kuzu PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)  # they were made without it
endif()
target_link_libraries(tvgraph_kuzu PRIVATE tvgraph_c_objects tvgraph_core nlohmann_json::nlohmann_json)
tvgraph_export_only(tvgraph_kuzu exports.map)
# A symbol that the host lacks then fails LOAD, and not the host in the middle of a query.
target_link_options(tvgraph_kuzu PRIVATE LINKER:-z,now)
add_dependencies(tvgraph_product tvgraph_kuzu)
