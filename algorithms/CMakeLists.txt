tvgraph_sources(sources .)
add_library(tvgraph_algorithms STATIC ${sources})
tvgraph_configure(tvgraph_algorithms)
target_link_libraries(tvgraph_algorithms PUBLIC tvgraph_formats
                                         PRIVATE Eigen3::Eigen PkgConfig::XGBoost hwy::hwy nlohmann_json::nlohmann_json PkgConfig::xxHash)
# The kernels need vectors of a fixed size, and gain nothing from the targets between SSE4, AVX2 and AVX-512.
target_compile_definitions(tvgraph_algorithms PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
tvgraph_compile_with(-Og learn_options.cc learn_summary.cc model/attribution.cc)  # never hot
if(TVGRAPH_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # The same checks as calls and traps: written out in every unrolled loop, they take minutes to compile.
  tvgraph_compile_with("--param=asan-instrumentation-with-call-threshold=0;-fsanitize-undefined-trap-on-error" engine/kernels.cc)
endif()
