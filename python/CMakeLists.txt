find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS clusters.cpp module.cpp runs.cpp tables.cpp tracker.cpp)
shoal_configure(_core)
# It has other names under some builds of Python.
if(TARGET nanobind-static)
  shoal_optimise_lightly(nanobind-static)
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
target_link_libraries(_core PRIVATE shoal_analysis)
if(SKBUILD)
  install(TARGETS _core DESTINATION shoal)
  install(FILES _shoal_networkx_info.py DESTINATION .)
endif()

# With PYTHONPATH at this folder of the build, `import shoal` works without installing.
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/shoal)
configure_file(_shoal_networkx_info.py . COPYONLY)
file(GLOB package_files CONFIGURE_DEPENDS shoal/*.py)
foreach(file IN LISTS package_files)
  get_filename_component(name ${file} NAME)
  configure_file(${file} shoal/${name} COPYONLY)
endforeach()
