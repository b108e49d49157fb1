# The project's language level, warnings and include roots.
function(tvgraph_set_flags target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  # Nothing reads errno or the exception flags after arithmetic; saying so lets loops over nodes be vectorised.
  # Programs get -fPIC too, and not -fPIE, so that they can share a precompiled header with the libraries.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
    -fno-math-errno -fno-trapping-math -fPIC)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)  # GCC bug 105329: false alarms inside std::string
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT TVGRAPH_SANITIZE)
    # A precompiled header loses the pragmas that silence the same false alarms. The sanitizers' build has these on.
    target_compile_options(${target} PRIVATE -Wno-stringop-overflow -Wno-array-bounds)
  endif()
  if(TVGRAPH_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(TVGRAPH_SANITIZE)
    # The check of virtual pointers needs type information that RocksDB and TBB do not export.
    set(flags -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${flags} -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE ${flags})
  endif()
  if(TVGRAPH_FUZZ)  # everywhere, as Clang takes no precompiled header that was made without it
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# Parsing the standard library is half the time of a typical file, so it is done once for each kind of target:
#   HOT    code that touches every edge or node, optimised as the build type says
#   COLD   code that runs once a job, where optimising costs more than it saves
#   TEST   not optimised at all, and with GoogleTest
set(TVGRAPH_HOT_FLAGS "")
set(TVGRAPH_COLD_FLAGS -Og)
set(TVGRAPH_TEST_FLAGS -O0 -Wno-conversion)

function(tvgraph_precompile kind)
  set(target tvgraph_headers_${kind})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/headers_${kind}.cc CONTENT "")
  add_library(${target} OBJECT ${PROJECT_BINARY_DIR}/headers_${kind}.cc)
  tvgraph_set_flags(${target})
  target_compile_options(${target} PRIVATE ${TVGRAPH_${kind}_FLAGS})
  target_link_libraries(${target} PRIVATE fmt::fmt Threads::Threads)
  target_precompile_headers(${target} PRIVATE
    <fmt/format.h> <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map> <memory> <mutex> <numeric>
    <optional> <span> <string> <variant> <vector> ${ARGN})
endfunction()

# tvgraph_configure(TARGET [HOT|COLD|TEST]) makes a target one of tvgraph's own. By default it is HOT.
function(tvgraph_configure target)
  set(kind HOT ${ARGN})
  list(GET kind -1 kind)
  tvgraph_set_flags(${target})
  target_compile_options(${target} PRIVATE ${TVGRAPH_${kind}_FLAGS})
  target_precompile_headers(${target} REUSE_FROM tvgraph_headers_${kind})
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:fmt::fmt>)
endfunction()

# Gives some files flags of their own, which a precompiled header does not allow.
function(tvgraph_compile_with flags)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${flags}" SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# The sources in these folders of the current one, and below them. A new file needs no line in any list.
function(tvgraph_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cc")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Limits what a shared object exports to the symbols of a version script.
function(tvgraph_export_only target script)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  # TBB's and RocksDB's threads outlive a job, so the code must stay mapped once it is loaded.
  target_link_options(${target} PRIVATE LINKER:--version-script=${script} LINKER:-z,nodelete LINKER:--as-needed)
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${script})
endfunction()
