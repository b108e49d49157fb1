add_library(tvgraph_generators STATIC generate/bank.cc generate/generators.cc)
tvgraph_configure(tvgraph_generators)

# What the command-line programs share, with the core inside.
tvgraph_sources(sources cli/framework)
add_library(tvgraph_cli STATIC ${sources})
tvgraph_configure(tvgraph_cli COLD)
target_link_libraries(tvgraph_cli PUBLIC tvgraph_core PRIVATE CLI11::CLI11)

tvgraph_sources(sources cli/commands)
add_library(tvgraph_commands STATIC ${sources} generate/command.cc)
tvgraph_configure(tvgraph_commands COLD)
tvgraph_compile_with(-O2 generate/command.cc)  # it spells every edge
target_link_libraries(tvgraph_commands PUBLIC tvgraph_cli tvgraph_generators)

add_executable(tvgraph_program cli/main.cc)
tvgraph_configure(tvgraph_program COLD)
set_target_properties(tvgraph_program PROPERTIES OUTPUT_NAME tvgraph)
target_link_libraries(tvgraph_program PRIVATE tvgraph_commands)

add_executable(tvgraph_manual_writer cli/manual.cc)
tvgraph_configure(tvgraph_manual_writer COLD)
set_target_properties(tvgraph_manual_writer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tvgraph_manual_writer PRIVATE tvgraph_commands)
add_custom_command(OUTPUT tvgraph.1 tvgraph.bash COMMAND tvgraph_manual_writer tvgraph.1 tvgraph.bash
                   DEPENDS tvgraph_manual_writer)
add_custom_target(tvgraph_manual ALL DEPENDS tvgraph.1 tvgraph.bash)
add_dependencies(tvgraph_product tvgraph_program tvgraph_manual)

add_library(tvgraph_experiment STATIC paper/experiment.cc)
tvgraph_configure(tvgraph_experiment)
target_link_libraries(tvgraph_experiment PUBLIC tvgraph_cli tvgraph_generators)
add_executable(tvgraph-paper paper/main.cc)
tvgraph_configure(tvgraph-paper COLD)
target_link_libraries(tvgraph-paper PRIVATE tvgraph_experiment)

if(TVGRAPH_BUILD_MPI)
  add_subdirectory(mpi)
endif()
if(TVGRAPH_BUILD_BENCH)
  add_subdirectory(bench)
endif()
