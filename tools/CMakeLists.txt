add_library(tvgraph_generators STATIC generate/generators.cc)
tvgraph_configure(tvgraph_generators)

# What the command-line programs share.
add_library(tvgraph_cli STATIC cli/framework/command.cc cli/framework/job.cc cli/framework/json.cc ../plugin/core/output_file.cc cli/framework/parse.cc cli/framework/process.cc cli/framework/terminal.cc)
tvgraph_configure(tvgraph_cli)
target_link_libraries(tvgraph_cli PUBLIC tvgraph_algorithms PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(cli/framework/parse.cc PROPERTIES COMPILE_DEFINITIONS TVGRAPH_VERSION="${PROJECT_VERSION}")
set_source_files_properties(cli/framework/json.cc cli/framework/parse.cc PROPERTIES COMPILE_OPTIONS -O1)  # large headers, and never hot

find_package(Boost 1.74 CONFIG REQUIRED)
add_library(tvgraph_plot STATIC ../plugin/core/plot/chart.cc ../plugin/core/plot/drawing.cc ../plugin/core/plot/layout.cc ../plugin/core/plot/markup.cc)
tvgraph_configure(tvgraph_plot)
target_link_libraries(tvgraph_plot PRIVATE tvgraph_base tvgraph_generators Boost::headers)

add_library(tvgraph_commands STATIC
  cli/commands/check.cc cli/commands/commands.cc cli/commands/evaluate.cc ../plugin/core/operations/explain.cc ../plugin/core/operations/export.cc cli/commands/generate.cc ../plugin/core/operations/info.cc cli/commands/ingest.cc cli/commands/input_flags.cc ../plugin/core/rows/label_columns.cc
  cli/commands/learn.cc ../plugin/core/operations/query.cc cli/commands/remove.cc ../plugin/core/operations/report.cc cli/commands/run.cc ../plugin/core/operations/suggest.cc
  ../plugin/core/report/graph.cc ../plugin/core/report/html.cc ../plugin/core/report/labels.cc ../plugin/core/report/run.cc ../plugin/core/report/scores.cc ../plugin/core/report/survey.cc)
tvgraph_configure(tvgraph_commands)
target_link_libraries(tvgraph_commands PUBLIC tvgraph_cli tvgraph_formats tvgraph_generators PRIVATE tvgraph_plot)

add_executable(tvgraph_program cli/main.cc)
tvgraph_configure(tvgraph_program)
set_target_properties(tvgraph_program PROPERTIES OUTPUT_NAME tvgraph)
target_link_libraries(tvgraph_program PRIVATE tvgraph_commands)

add_executable(tvgraph_manual_writer cli/manual.cc)
tvgraph_configure(tvgraph_manual_writer)
set_target_properties(tvgraph_manual_writer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(tvgraph_manual_writer PRIVATE TVGRAPH_VERSION="${PROJECT_VERSION}")
target_link_libraries(tvgraph_manual_writer PRIVATE tvgraph_commands)
add_custom_command(OUTPUT tvgraph.1 tvgraph.bash COMMAND tvgraph_manual_writer tvgraph.1 tvgraph.bash
                   DEPENDS tvgraph_manual_writer)
add_custom_target(tvgraph_manual ALL DEPENDS tvgraph.1 tvgraph.bash)
add_dependencies(tvgraph_product tvgraph_program tvgraph_manual)

add_executable(tvgraph-paper paper/experiment.cc paper/main.cc)
tvgraph_configure(tvgraph-paper)
target_link_libraries(tvgraph-paper PRIVATE tvgraph_cli tvgraph_generators tvgraph_plot)

if(TVGRAPH_BUILD_MPI)
  add_subdirectory(mpi)
endif()
if(TVGRAPH_BUILD_BENCH)
  add_subdirectory(bench)
endif()
