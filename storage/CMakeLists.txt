add_library(tvgraph_base STATIC base/buffer.cc base/context.cc base/machine.cc base/spill.cc base/text.cc ingest/edge_source.cc)
tvgraph_configure(tvgraph_base)
target_link_libraries(tvgraph_base PUBLIC fmt::fmt Threads::Threads
                                   PRIVATE TBB::tbb FastFloat::fast_float PkgConfig::xxHash)

add_library(tvgraph_storage STATIC
  db/async_reads.cc db/block_reads.cc db/table_scan.cc db/database.cc db/directory.cc db/settings.cc db/unsynced_files.cc
  sort/number_sorter.cc sort/record_sorter.cc
  ingest/adjacency_writer.cc ingest/components.cc ingest/edge_log.cc ingest/id_table.cc ingest/ingest.cc
  ingest/numbering.cc
  store/catalog.cc store/check.cc store/dictionary.cc store/edge_list.cc store/graph_reader.cc store/label_match.cc store/neighbour_cache.cc
  store/result_table.cc store/store.cc store/temporary_directory.cc)
tvgraph_configure(tvgraph_storage)
target_link_libraries(tvgraph_storage PUBLIC tvgraph_base
  PRIVATE PkgConfig::RocksDB PkgConfig::xxHash hwy::hwy hwy::hwy_contrib nlohmann_json::nlohmann_json)

add_subdirectory(formats)
