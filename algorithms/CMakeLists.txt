add_library(tvgraph_algorithms STATIC
  engine/block_feed.cc engine/engine.cc engine/executor.cc engine/journal.cc engine/kernels.cc engine/pairs.cc
  engine/plan.cc engine/state.cc engine/team.cc engine/windowed_gather.cc
  engine/ranks/halo.cc engine/ranks/network.cc engine/ranks/ownership.cc engine/ranks/rank_team.cc engine/ranks/share.cc
  selection/classes.cc selection/values.cc methods/poisson_tv/class_scores.cc numerics/linear_solve.cc methods/poisson_tv/harmonic.cc methods/poisson_tv/poisson_tv.cc
  methods/lp.cc methods/message_passing.cc methods/nesterov.cc methods/tv/tv.cc
  analysis/evaluate.cc learn.cc learn_options.cc methods/registry.cc problem/problem.cc problem/reach.cc ../plugin/core/resources.cc problem/save_result.cc problem/seeds.cc learn_summary.cc
  analysis/unreached.cc analysis/suggest.cc problem/trace.cc)
tvgraph_configure(tvgraph_algorithms)
target_link_libraries(tvgraph_algorithms PUBLIC tvgraph_storage
                                         PRIVATE hwy::hwy nlohmann_json::nlohmann_json PkgConfig::xxHash)
# The kernels need vectors of a fixed size, and gain nothing from the targets between SSE4, AVX2 and AVX-512.
target_compile_definitions(tvgraph_algorithms PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
