# What `cmake --install` and `cpack -G DEB` deliver. An installed tree may be moved.
include(CMakePackageConfigHelpers)

install(TARGETS tvgraph_program)
if(TARGET tvgraph-mpi)
  # Only on request (--component mpi), so that the package does not depend on one MPI library.
  install(TARGETS tvgraph-mpi COMPONENT mpi EXCLUDE_FROM_ALL)
endif()
install(FILES ${PROJECT_BINARY_DIR}/tools/tvgraph.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/tools/tvgraph.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME tvgraph)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
if(DUCKDB_FILES)
  install(FILES ${DUCKDB_FILES} DESTINATION ${CMAKE_INSTALL_LIBDIR}/tvgraph)
endif()
if(TARGET tvgraph_kuzu)
  install(TARGETS tvgraph_kuzu LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/tvgraph)
endif()

# The libraries are shared, and their headers include no dependency's, so a user needs to find nothing else.
install(TARGETS tvgraph tvgraph_c EXPORT tvgraph)
install(DIRECTORY include/tvgraph TYPE INCLUDE)
install(EXPORT tvgraph NAMESPACE tvgraph:: FILE tvgraph-config.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tvgraph)
write_basic_package_version_file(tvgraph-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/tvgraph-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tvgraph)

file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(library tvgraph tvgraph_c)
  configure_file(cmake/library.pc.in ${library}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The tvgraph project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Semi-supervised learning on graphs far larger than memory: a command line,\nC and C++ libraries, and extensions for the databases PostgreSQL and Kuzu.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, libboost-dev")
get_property(CPACK_DEBIAN_PACKAGE_ENHANCES GLOBAL PROPERTY TVGRAPH_PACKAGED_POSTGRES)
include(CPack)
