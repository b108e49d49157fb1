# The libraries that tvgraph links. cmake/packages.txt names the Debian package of each.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
# RocksDB's own CMake package asks for the headers of every compressor, which its shared library does not need.
pkg_check_modules(RocksDB REQUIRED IMPORTED_TARGET GLOBAL rocksdb>=7.8)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(FastFloat REQUIRED)
find_package(CLI11 REQUIRED)
pkg_check_modules(xxHash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
find_package(Eigen3 REQUIRED NO_MODULE)  # 3.4 or 5
pkg_check_modules(XGBoost REQUIRED IMPORTED_TARGET GLOBAL xgboost>=1.7)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(LZMA REQUIRED IMPORTED_TARGET GLOBAL liblzma)
pkg_check_modules(Zstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
find_package(EXPAT 2.4 REQUIRED)  # the first that bounds the expansion of entities
find_package(Iconv REQUIRED)

# Loaded only when a job meets Parquet. ./dev gets it with npm, or from conda-forge.
file(GLOB duckdb_builds ${PROJECT_SOURCE_DIR}/third_party/duckdb/node_modules/@duckdb/*)
find_library(DUCKDB_LIBRARY duckdb HINTS ${duckdb_builds})
if(DUCKDB_LIBRARY)
  file(CREATE_LINK ${DUCKDB_LIBRARY} ${PROJECT_BINARY_DIR}/libduckdb.so SYMBOLIC)
elseif(PROJECT_IS_TOP_LEVEL)
  message(NOTICE "tvgraph: DuckDB's library is missing, so Parquet will need one at run time")
endif()
# What is installed of it. Any other build has a package of its own.
set(DUCKDB_FILES "")
if(DUCKDB_LIBRARY MATCHES "/node_modules/")
  cmake_path(REPLACE_FILENAME DUCKDB_LIBRARY LICENSE OUTPUT_VARIABLE duckdb_licence)
  configure_file(${duckdb_licence} libduckdb.LICENSE COPYONLY)
  set(DUCKDB_FILES ${DUCKDB_LIBRARY} ${PROJECT_BINARY_DIR}/libduckdb.LICENSE)
endif()
