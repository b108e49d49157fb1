tvgraph_sources(sources .)
add_library(tvgraph_formats STATIC ${sources})
tvgraph_configure(tvgraph_formats)
target_link_libraries(tvgraph_formats
  PUBLIC tvgraph_storage
  PRIVATE TBB::tbb PkgConfig::xxHash nlohmann_json::nlohmann_json LibArchive::LibArchive EXPAT::EXPAT ZLIB::ZLIB Iconv::Iconv
          PkgConfig::LZMA PkgConfig::Zstd ${CMAKE_DL_LIBS})
tvgraph_compile_with(-Og arrow/table_notes.cc bytes/lakes.cc relations/schema_file.cc)  # all JSON, and never hot
file(RELATIVE_PATH modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/tvgraph)
set_source_files_properties(arrow/duckdb.cc PROPERTIES COMPILE_DEFINITIONS TVGRAPH_MODULES_FROM_PROGRAM="${modules}")
