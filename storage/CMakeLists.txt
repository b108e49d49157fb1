tvgraph_sources(sources base)
add_library(tvgraph_base STATIC ${sources})
tvgraph_configure(tvgraph_base)
target_link_libraries(tvgraph_base PUBLIC fmt::fmt Threads::Threads
                                   PRIVATE TBB::tbb FastFloat::fast_float PkgConfig::xxHash)

tvgraph_sources(sources db ingest neighbours sort store)
add_library(tvgraph_storage STATIC ${sources})
tvgraph_configure(tvgraph_storage)
target_link_libraries(tvgraph_storage PUBLIC tvgraph_base
  PRIVATE PkgConfig::RocksDB PkgConfig::xxHash hwy::hwy hwy::hwy_contrib nlohmann_json::nlohmann_json)
tvgraph_compile_with(-Og store/catalog.cc)  # all JSON, and never hot

add_subdirectory(formats)
