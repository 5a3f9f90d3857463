# What the library links. bitprobe-config.cmake.in finds the same for an installed static library.
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
set(BITPROBE_PKG_CONFIG_MODULES libhwy libhwy-contrib libidn2 libsodium libutf8proc libxxhash)
pkg_check_modules(BITPROBE_DEPS REQUIRED IMPORTED_TARGET GLOBAL ${BITPROBE_PKG_CONFIG_MODULES})
# Like zlib and bzip2, these are for key files, and stay out of bitprobe::tables.
set(BITPROBE_READER_MODULES liblzma libzip libzstd simdjson)
pkg_check_modules(BITPROBE_READER_DEPS REQUIRED IMPORTED_TARGET GLOBAL ${BITPROBE_READER_MODULES})

# What the C++ compiler links unasked, and the C compiler does not.
set(BITPROBE_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER BITPROBE_CXX_RUNTIME INCLUDE REGEX "^(stdc[+][+]|c[+][+]|c[+][+]abi|m)$")
if(NOT BITPROBE_CXX_RUNTIME)
  set(BITPROBE_CXX_RUNTIME stdc++ m)
endif()
