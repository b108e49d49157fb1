add_subdirectory(formats)

add_library(tvgraph_test_model STATIC faulty_disk.cc model.cc)
tvgraph_configure(tvgraph_test_model TEST)
target_link_libraries(tvgraph_test_model PUBLIC tvgraph_algorithms tvgraph_test_support PRIVATE PkgConfig::RocksDB)

tvgraph_add_tests(storage_test
  SOURCES checkpoint_test.cc fault_test.cc ingest_test.cc labels_test.cc machine_test.cc neighbour_cache_test.cc
          paged_file_test.cc passes_test.cc sort_test.cc store_test.cc table_scan_test.cc
  LIBRARIES tvgraph_test_model PkgConfig::RocksDB)
