# The kinds elias-fano and rrr. sdsl-lite is under the GPL-3, so bitprobe::bitprobe never links it.
find_path(SDSL_INCLUDE_DIR sdsl/sd_vector.hpp)
find_library(SDSL_LIBRARY sdsl)
set(found OFF)
if(SDSL_INCLUDE_DIR AND SDSL_LIBRARY)
  set(found ON)
endif()
set(wanted OFF)
if(found AND PROJECT_IS_TOP_LEVEL)
  set(wanted ON)
endif()
option(BITPROBE_WITH_SDSL "Build the kinds elias-fano and rrr, with sdsl-lite" ${wanted})

# Links the kinds into one of the project's programs, if they are built. The program registers them.
function(bitprobe_use_sdsl target)
  if(BITPROBE_WITH_SDSL)
    target_link_libraries(${target} PRIVATE bitprobe-sdsl-internals)
    target_compile_definitions(${target} PRIVATE BITPROBE_WITH_SDSL)
  endif()
endfunction()

if(NOT BITPROBE_WITH_SDSL)
  return()
endif()
if(NOT found)
  message(FATAL_ERROR "BITPROBE_WITH_SDSL needs sdsl-lite (libsdsl-dev)")
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp ../../layouts/elias_fano/*.cpp ../../layouts/rrr/*.cpp)
bitprobe_add_objects(bitprobe-sdsl-objects ${sources})
target_include_directories(bitprobe-sdsl-objects SYSTEM PRIVATE ${SDSL_INCLUDE_DIR})
set(objects $<TARGET_OBJECTS:bitprobe-sdsl-objects>)

bitprobe_add_library(bitprobe-sdsl ${objects})
target_link_libraries(bitprobe-sdsl PUBLIC bitprobe::bitprobe PRIVATE ${SDSL_LIBRARY})
set_target_properties(bitprobe-sdsl PROPERTIES EXPORT_NAME sdsl)
add_library(bitprobe::sdsl ALIAS bitprobe-sdsl)

if(NOT BUILD_SHARED_LIBS)
  add_library(bitprobe-sdsl-internals ALIAS bitprobe-sdsl)
  return()
endif()

bitprobe_add_library(bitprobe-sdsl-internals STATIC EXCLUDE_FROM_ALL ${objects})
target_link_libraries(bitprobe-sdsl-internals PUBLIC bitprobe-internals PRIVATE ${SDSL_LIBRARY})

# The shared library carries private copies of the internals that it calls. There must be only one
# registry, so that is left out: what these kinds need of it, the main library exports.
bitprobe_add_library(bitprobe-sdsl-copies STATIC EXCLUDE_FROM_ALL
                     "$<FILTER:${table_objects},EXCLUDE,/sets/registry[.]cpp>")
add_dependencies(bitprobe-sdsl-copies bitprobe-table-objects)
target_link_libraries(bitprobe-sdsl-copies PRIVATE ${table_dependencies})
target_link_libraries(bitprobe-sdsl PRIVATE bitprobe-sdsl-copies)
target_link_options(bitprobe-sdsl PRIVATE LINKER:--exclude-libs,ALL)
