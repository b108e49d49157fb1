find_package(MPI 3 QUIET COMPONENTS C)
if(NOT MPI_FOUND)
  message(NOTICE "tvgraph-mpi is left out: no MPI library is installed")
  return()
endif()

add_executable(tvgraph-mpi main.cc mpi_network.cc shared_inputs.cc)
tvgraph_configure(tvgraph-mpi)
set_target_properties(tvgraph-mpi PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)  # an MPI library may add flags of its own
target_compile_definitions(tvgraph-mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(tvgraph-mpi PRIVATE tvgraph_commands MPI::MPI_C)
add_dependencies(tvgraph_product tvgraph-mpi)
