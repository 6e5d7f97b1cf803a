function(shoal_sources variable folder)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Intel's Skylake to Cascade Lake decode a loop anew each time if a jump lies across 32 bytes. The padding that
# avoids it gains 4% there.
include(CheckCXXCompilerFlag)
set(SHOAL_PADDED_JUMPS -Wa,-mbranches-within-32B-boundaries)
check_cxx_compiler_flag(${SHOAL_PADDED_JUMPS} SHOAL_CAN_PAD_JUMPS)

# Nothing here depends on the processor that builds it: wider vector code is chosen at run time.
function(shoal_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # Most of the compiler's time goes on headers, so files are compiled in groups.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${SHOAL_UNITY_FILES})
  # Fused multiply-adds would make deterministic results differ between processors.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
  # GCC 12 raises these two falsely inside std::string and std::optional.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")
  target_compile_definitions(${target} PRIVATE SHOAL_VERSION="${PROJECT_VERSION}")
  if(SHOAL_CAN_PAD_JUMPS)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${SHOAL_PADDED_JUMPS}>)
  endif()
  if(SHOAL_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(SHOAL_SANITIZE)
    string(REPLACE "fuzzer," "" sanitizers ${SHOAL_SANITIZE})
    target_compile_options(${target} PRIVATE -fsanitize=${sanitizers} -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=${sanitizers})
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  endif()
  if(SHOAL_SANITIZE MATCHES "thread")
    target_compile_definitions(${target} PRIVATE SHOAL_THREAD_SANITIZER)
  endif()
endfunction()

# With SHOAL_JOIN_LAYERS, parallel and core are one library and io and run another, so that
# their headers are read half as often.
function(shoal_add_layer layer)
  shoal_sources(sources ${layer})
  set(target shoal_${layer})
  set(needs ${ARGN})
  if(SHOAL_JOIN_LAYERS AND layer MATCHES "parallel|core")
    set(target shoal_kernels)
    list(FILTER needs EXCLUDE REGEX "^shoal_")
  elseif(SHOAL_JOIN_LAYERS AND layer MATCHES "io|run")
    set(target shoal_readers)
    list(FILTER needs EXCLUDE REGEX "^shoal_io")
  endif()
  if(NOT target STREQUAL shoal_${layer})
    add_library(shoal_${layer} INTERFACE)
    target_link_libraries(shoal_${layer} INTERFACE ${target})
  endif()
  if(NOT TARGET ${target})
    add_library(${target} STATIC)
    # Or make would finish each layer before it begins the next.
    set_target_properties(${target} PROPERTIES OPTIMIZE_DEPENDENCIES ON)
    shoal_configure(${target})
  endif()
  # Fuzzers are guided by the code that reads bytes. Tracing the kernels would only slow them down.
  if(SHOAL_SANITIZE MATCHES "fuzzer" AND layer MATCHES "io|run")
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${target} PUBLIC -fsanitize=fuzzer-no-link)
  endif()
  # The public API is the shared library's own.
  list(FILTER sources EXCLUDE REGEX "/run/api/[^/]*$")
  # ThreadSanitizer cannot see how oneTBB and OpenMP order their threads' work, so plain threads stand in.
  if(SHOAL_SANITIZE MATCHES "thread" AND layer STREQUAL "parallel")
    list(FILTER sources EXCLUDE REGEX "/parallel/runtimes/[^/]*$")
    list(APPEND sources ${PROJECT_SOURCE_DIR}/tests/sanitizer/plain_threads.cpp)
  endif()
  target_sources(${target} PRIVATE ${sources})
  target_link_libraries(${target} PUBLIC ${needs})
endfunction()

# For code that takes longer to optimise than it ever takes to run.
function(shoal_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  if(SHOAL_SANITIZE)
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

# Makes web_assets.hpp, in which a file such as style.css is the string web::style_css.
function(shoal_embed_web_assets target folder)
  file(GLOB assets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
  set(definitions "")
  foreach(asset IN LISTS assets)
    get_filename_component(name ${asset} NAME)
    string(MAKE_C_IDENTIFIER ${name} name)
    file(READ ${asset} text)
    string(APPEND definitions "inline constexpr std::string_view ${name} = R\"asset(${text})asset\";\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/web_assets.hpp @ONLY
       CONTENT "#pragma once\n#include <string_view>\nnamespace shoal::web {\n@definitions@}\n")
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()
