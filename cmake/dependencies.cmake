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
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
pkg_check_modules(XGBoost REQUIRED IMPORTED_TARGET GLOBAL xgboost>=1.7)
find_path(HNSWLIB_INCLUDE_DIR hnswlib/hnswlib.h REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(EXPAT 2.4 REQUIRED)  # the first that bounds the expansion of entities
find_package(Iconv REQUIRED)
