cmake_minimum_required(VERSION 3.22)
project(shoal VERSION 1.2.0 LANGUAGES CXX)

option(SHOAL_BUILD_TESTS "Build the tests" OFF)
option(SHOAL_BUILD_BENCHMARKS "Build the microbenchmarks" OFF)
option(SHOAL_BUILD_PYTHON "Build the Python module; pip does this" OFF)
option(SHOAL_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
option(SHOAL_JOIN_LAYERS "Compile layers in pairs: less work in all, but on fewer cores" OFF)
set(SHOAL_UNITY_FILES 200 CACHE STRING "Files compiled together: more is faster from scratch, and 1 after an edit")
set(SHOAL_SANITIZE "" CACHE STRING "Sanitizers, such as fuzzer,address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

# Each layer sees only the ones before it.
shoal_add_layer(parallel Threads::Threads TBB::tbb OpenMP::OpenMP_CXX PkgConfig::SHOAL_HWLOC)
shoal_add_layer(core shoal_parallel fmt::fmt)
shoal_add_layer(io shoal_core date::date ${SHOAL_CCTZ} EXPAT::EXPAT ZLIB::ZLIB PkgConfig::SHOAL_ZSTD PkgConfig::SHOAL_ARCHIVE PkgConfig::SHOAL_XXHASH
                PkgConfig::SHOAL_UTF8PROC nlohmann_json::nlohmann_json)
shoal_add_layer(run shoal_io)
shoal_add_layer(analysis shoal_run)
shoal_optimise_lightly(shoal_analysis)
shoal_embed_web_assets(shoal_analysis analysis/report/web)

# Shared, so that users need none of our dependencies' headers, and see none of our other symbols.
add_library(shoal SHARED run/api/tracker.cpp)
add_library(shoal::shoal ALIAS shoal)
shoal_configure(shoal)
target_link_libraries(shoal PRIVATE shoal_run)
target_include_directories(shoal PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# A minor version may add fields to a struct, so programs are compiled again for it.
set_target_properties(shoal PROPERTIES VERSION ${PROJECT_VERSION}
                                       SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

shoal_sources(cli_sources tools/cli)
# Apart from the program, so that it is compiled beside the layers and not after them.
add_library(shoal_commands OBJECT ${cli_sources})
shoal_configure(shoal_commands)
set_target_properties(shoal_commands PROPERTIES OPTIMIZE_DEPENDENCIES ON)
target_link_libraries(shoal_commands PUBLIC shoal_analysis CLI11::CLI11)
shoal_optimise_lightly(shoal_commands)
add_executable(shoal_program)
target_link_libraries(shoal_program PRIVATE shoal_commands)
set_target_properties(shoal_program PROPERTIES OUTPUT_NAME shoal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(SHOAL_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(SKBUILD)
  install(TARGETS shoal_program DESTINATION shoal/bin)
  install(FILES python/_shoal_command.py DESTINATION .)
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
