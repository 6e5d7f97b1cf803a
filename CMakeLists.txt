cmake_minimum_required(VERSION 3.22)
project(shoal VERSION 1.0.0 LANGUAGES CXX)

option(SHOAL_BUILD_TESTS "Build the tests" OFF)
option(SHOAL_BUILD_BENCHMARKS "Build the microbenchmarks" OFF)
option(SHOAL_BUILD_PYTHON "Build the Python module; pip does this" OFF)
option(SHOAL_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(SHOAL_UNITY_FILES 14 CACHE STRING "Files compiled together: more is faster from scratch, and 1 after an edit")
set(SHOAL_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

# Each layer sees only the ones before it.
shoal_add_layer(parallel OpenMP::OpenMP_CXX PkgConfig::SHOAL_HWLOC)
shoal_add_layer(core shoal_parallel fmt::fmt)
shoal_add_layer(io shoal_core TBB::tbb date::date-tz ZLIB::ZLIB PkgConfig::SHOAL_ARCHIVE PkgConfig::SHOAL_XXHASH
                nlohmann_json::nlohmann_json FastFloat::fast_float)
target_compile_definitions(shoal_io PUBLIC SHOAL_VERSION="${PROJECT_VERSION}")
shoal_embed_web_assets(shoal_io io/report/web)

# Shared, so that users need none of our dependencies' headers, and see none of our other symbols.
add_library(shoal SHARED api/tracker.cpp)
add_library(shoal::shoal ALIAS shoal)
shoal_configure(shoal)
target_link_libraries(shoal PRIVATE shoal_io)
target_include_directories(shoal PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(shoal PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

shoal_sources(cli_sources tools/cli)
add_executable(shoal_program ${cli_sources})
shoal_configure(shoal_program)
target_link_libraries(shoal_program PRIVATE shoal_io CLI11::CLI11)
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  # The argument parser is the slowest thing to compile, and runs once.
  set_source_files_properties(tools/cli/main.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()
set_target_properties(shoal_program PROPERTIES OUTPUT_NAME shoal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(SHOAL_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(SKBUILD)
  install(TARGETS shoal_program DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  include(cmake/install.cmake)
endif()
if(SHOAL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SHOAL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
