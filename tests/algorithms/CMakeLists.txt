tvgraph_add_tests(engine_test
  SOURCES auto_test.cc dense.cc engine_test.cc learners_test.cc methods_test.cc scale_test.cc
          search_test.cc sparse_sum_test.cc
  LIBRARIES tvgraph_test_model tvgraph_experiment hwy::hwy)
tvgraph_compile_with(-O1 dense.cc)
