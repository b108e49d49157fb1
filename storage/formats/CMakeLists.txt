add_library(tvgraph_formats STATIC
  text/ascii.cc detect.cc files.cc writers/graph_writer.cc label_values.cc text/numbers.cc reading.cc writers/row_writer.cc text/utf8.cc
  bytes/decode.cc bytes/decompress.cc bytes/libarchive.cc bytes/members.cc bytes/open.cc bytes/stream.cc
  graph/dot.cc graph/dot_lexer.cc graph/gexf.cc graph/gml.cc graph/graphml.cc graph/matrix_market.cc graph/metis.cc
  graph/output.cc graph/pajek.cc graph/renamer.cc graph/scanner.cc graph/xml.cc graph/xml_graph.cc
  table/chunks.cc table/column_names.cc table/edge_table.cc table/header.cc table/json_lines.cc table/layout.cc
  table/node_tables.cc table/parallel_edges.cc table/record.cc table/rows.cc table/sample.cc)
tvgraph_configure(tvgraph_formats)
target_link_libraries(tvgraph_formats
  PUBLIC tvgraph_base
  PRIVATE TBB::tbb nlohmann_json::nlohmann_json LibArchive::LibArchive EXPAT::EXPAT ZLIB::ZLIB Iconv::Iconv)
