# Each folder here defines `const Layout <folder>_layout`. This writes layouts/declared.hpp, which
# declares them all, so that a new layout needs only its line in a kind.
file(GLOB layout_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/*/*.cpp)
list(TRANSFORM layout_sources REPLACE "/.*" "" OUTPUT_VARIABLE layouts)
list(REMOVE_DUPLICATES layouts)
list(JOIN layouts "_layout, " layouts)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/layouts/declared.hpp CONTENT [[
#pragma once
#include "table/layout.hpp"
namespace bitprobe {
extern const Layout @layouts@_layout;
}
]] @ONLY)
