# A project that can do without bitprobe. -DEXPECTED says whether it should be found.
cmake_minimum_required(VERSION 3.21)
project(optional LANGUAGES CXX)

find_package(bitprobe QUIET)
if(NOT bitprobe_CONSIDERED_CONFIGS)
  message(FATAL_ERROR "bitprobe is not installed")
elseif(EXPECTED AND NOT (bitprobe_FOUND AND TARGET bitprobe::bitprobe))
  message(FATAL_ERROR "bitprobe was not found")
elseif(NOT EXPECTED AND (bitprobe_FOUND OR TARGET bitprobe::bitprobe))
  message(FATAL_ERROR "bitprobe was found without a dependency")
endif()
