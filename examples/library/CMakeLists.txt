cmake_minimum_required(VERSION 3.25)
project(labels LANGUAGES C CXX)

find_package(tvgraph 0.2 REQUIRED)

add_executable(labels_cpp labels.cc)
target_link_libraries(labels_cpp PRIVATE tvgraph::tvgraph)

add_executable(labels_c labels.c)
target_link_libraries(labels_c PRIVATE tvgraph::c)

add_executable(review review.c)
target_link_libraries(review PRIVATE tvgraph::c)
