# `./dev fetched` runs the third check, which builds the library again.
add_test(NAME Package.installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh installed ${PROJECT_BINARY_DIR})
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS AND RocksDB_LIBDIR MATCHES "^/usr/lib")  # only the system's libraries have packages to depend on
  add_test(NAME Package.packaged COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh packaged ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.packaged PROPERTIES RESOURCE_LOCK install_manifest)
  get_property(packaged_postgres GLOBAL PROPERTY TVGRAPH_PACKAGED_POSTGRES)
  if(packaged_postgres)
    set_tests_properties(Package.packaged PROPERTIES ENVIRONMENT TVGRAPH_PG_CONFIG=${PG_CONFIG})
  endif()
endif()
set_tests_properties(Package.installed PROPERTIES RESOURCE_LOCK install_manifest)
