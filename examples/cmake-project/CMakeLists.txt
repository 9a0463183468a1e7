cmake_minimum_required(VERSION 3.18)
project(Layout CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Grafter 0.1 REQUIRED)

add_library(boxes STATIC measure.cpp place.cpp)
target_link_libraries(boxes PUBLIC Grafter::Grafter)

# The passes are in other files than their calls, so they meet only at link time.
target_compile_options(boxes PUBLIC -flto)
target_link_options(boxes PUBLIC -flto)

add_executable(layout main.cpp)
target_link_libraries(layout PRIVATE boxes)

enable_testing()
add_test(NAME layout COMMAND layout)
set_tests_properties(layout PROPERTIES PASS_REGULAR_EXPRESSION "height 12288, last label at x = 20\n")
