# A project in C alone that depends on bitprobe: installed, or the checkout that -DSOURCE names.
cmake_minimum_required(VERSION 3.21)
project(c-consumer LANGUAGES C)

if(SOURCE)
  add_subdirectory(${SOURCE} bitprobe EXCLUDE_FROM_ALL)
else()
  find_package(bitprobe 0.1 REQUIRED)
endif()

foreach(library bitprobe tables)
  add_executable(words-${library} ../released/words.c)
  target_link_libraries(words-${library} PRIVATE bitprobe::${library})
endforeach()
