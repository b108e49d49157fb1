add_subdirectory(../../fuzz fuzz)

tvgraph_add_tests(formats_test
  SOURCES bytes_test.cc cells_test.cc edge_columns_test.cc features_test.cc graph_test.cc label_columns_test.cc list_formats_test.cc
          property_test.cc python_output_test.cc table_test.cc writer_test.cc read_back.cc
  LIBRARIES tvgraph_formats tvgraph_exercise LibArchive::LibArchive ZLIB::ZLIB)
set_source_files_properties(python_output_test.cc PROPERTIES
                            COMPILE_DEFINITIONS TVGRAPH_TEST_PYTHON="${TVGRAPH_TEST_PYTHON}")
